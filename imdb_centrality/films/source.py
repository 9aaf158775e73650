"""Telling what kind of source a path is, and which files belong to it."""

import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from pathlib import Path
from typing import Literal, NamedTuple

from imdb_centrality.errors import CentralityError
from imdb_centrality.films import dumps, legacy
from imdb_centrality.films.loading import Reading
from imdb_centrality.films.staging import Staging
from imdb_centrality.films.synthetic import TRUTH
from imdb_centrality.films.tables.credits import stage_credits
from imdb_centrality.system.files import checksum
from imdb_centrality.system.waiting import awaited
from imdb_centrality.text.file import GZIP_MAGIC

_ENDINGS = [ending + gz for ending in (".tsv", ".csv", ".txt", "") for gz in (".gz", "")]


class Source(NamedTuple):
    kind: Literal["dumps", "legacy", "credits"]
    files: dict[str, Path]
    invented: bool = False

    def checksums(self) -> dict[str, str]:
        with ThreadPoolExecutor() as pool:
            sums = {key: pool.submit(checksum, path) for key, path in self.files.items()}
            return {key: awaited(task) for key, task in sums.items()}

    def stage(self, reading: Reading, staging: Staging) -> None:
        if self.kind == "credits":
            stage_credits(self.files["credits"], reading.columns, staging)
        elif reading.columns:
            raise CentralityError("Only a credits table has columns to name. Leave them out.")
        elif self.kind == "dumps":
            dumps.stage_dumps(self.files, staging)
        else:
            legacy.stage_legacy(self.files, staging)


def identify(path: Path) -> Source:
    """A folder is dumps or legacy lists, by the files in it. A file is a credits table."""
    if path.is_file():
        if path.name.lower().startswith((*dumps.NAMES, *legacy.CAST_LISTS)):
            raise CentralityError(
                f"{path} is one of several files that belong together. Give their folder instead."
            )
        return Source("credits", {"credits": path})
    if not path.is_dir():
        raise CentralityError(
            f"There is no file or folder {path}. Check the path; `imdb-centrality fetch` "
            "downloads IMDb's dumps."
        )
    if files := _find(path, dumps.NAMES):
        _require(path, files, dumps.NAMES, "`imdb-centrality fetch` downloads all three.")
        return Source("dumps", files, invented=(path / TRUTH).exists())
    if files := _find(path, [*legacy.CAST_LISTS, *legacy.OTHER_LISTS]):
        _require(path, files, legacy.CAST_LISTS, "Put both cast lists there.")
        return Source("legacy", files)
    raise CentralityError(
        f"{path} holds neither IMDb's dumps ({', '.join(dumps.NAMES)}) nor its legacy lists "
        f"({', '.join(legacy.CAST_LISTS)}). For a credits table, give the file itself."
    )


def made_on(file: Path) -> date:
    """The day that gzip recorded, which survives copying; or else that of the last change."""
    with file.open("rb") as raw:
        header = raw.read(8)
    packed = int.from_bytes(header[4:], "little") if header.startswith(GZIP_MAGIC) else 0
    return date.fromtimestamp(min(packed or file.stat().st_mtime, time.time()))


def _find(folder: Path, names: Iterable[str]) -> dict[str, Path]:
    """Where a file is there in several forms, the one as downloaded is taken."""
    entries = {entry.name.lower(): entry for entry in sorted(folder.iterdir())}
    found = {}
    for name in names:
        forms = [entries[name + ending] for ending in _ENDINGS if name + ending in entries]
        # Unpacking by hand can leave a folder with the file in it.
        inside = ("data.tsv", "data.tsv.gz", f"{name}.tsv", name)
        candidates = [path for form in forms for path in (form, *(form / file for file in inside))]
        if file := next(filter(Path.is_file, candidates), None):
            found[name] = file
    return found


def _require(folder: Path, found: dict[str, Path], names: Iterable[str], advice: str) -> None:
    if missing := [name for name in names if name not in found]:
        raise CentralityError(f"{folder} lacks {' and '.join(missing)}. {advice}")
