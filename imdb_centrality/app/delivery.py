"""Putting finished files in their places, without losing anything that a user made."""

import os
from collections.abc import Collection, Mapping
from pathlib import Path

from imdb_centrality.errors import CentralityError
from imdb_centrality.films.origin import origin_of
from imdb_centrality.output.words import listed
from imdb_centrality.store.database import Store
from imdb_centrality.system.files import checksum, move_aside


def deliver(store: Store, finished: Mapping[Path, Path], ours: Collection[str]) -> None:
    """Move each finished file, in order, to the place that it maps to.

    `ours` are the checksums of files that we wrote before. Any other that is in the way, and
    differs from the new one, is moved aside first.
    """
    refuse_inputs(store, finished.values())
    kept = [
        move_aside(place)
        for file, place in finished.items()
        if _is_theirs(place, {*ours, checksum(file)})
    ]
    if kept:
        store.progress.note(
            f"What was in the way was not known to be our own, unedited output. It is kept in "
            f"{kept[0].parent.absolute()} as {listed([file.name for file in kept])}."
        )
    for file, place in finished.items():
        file.replace(place)


def refuse_inputs(store: Store, places: Collection[Path]) -> None:
    """The database and its source may not even be moved, as later commands look for them."""
    origin = origin_of(store)
    sources = {(size, digest) for _, size, digest in origin.files.data}
    for place in filter(os.path.isfile, places):  # `Path.is_file` raises on a name too long.
        if place.samefile(store.path):
            raise CentralityError(f"{place} is the database itself. Name another place.")
        size = place.stat().st_size
        if any(size == known and checksum(place) == digest for known, digest in sources):
            raise CentralityError(
                f"{place} is the source of this database, and was left as it is. Name another "
                "place."
            )


def _is_theirs(place: Path, ours: Collection[str]) -> bool:
    if place.is_symlink() or place.is_dir():
        return True
    return place.exists() and (not place.is_file() or checksum(place) not in ours)
