"""A database, seen through a view. Every question is asked of one."""

import hashlib
import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike, fspath
from typing import Any, cast

from imdb_centrality.errors import CentralityError
from imdb_centrality.films.filter import Values, filter_from_json, make_filter
from imdb_centrality.output.advice import command
from imdb_centrality.output.rows import Rows
from imdb_centrality.progress import Progress
from imdb_centrality.search.methods import Measure
from imdb_centrality.store.database import Store
from imdb_centrality.store.view import GIVEN, GROUPS, View

Among = str | PathLike[str] | Iterable[str | PathLike[str]]


def make_view(
    window: int | None = None,
    genres: Values | None = None,
    among: Among | None = None,
    measure: str = "closeness",
    given: Sequence[str | int] = (),
) -> View:
    """A view from options as people write them: in any case and order, as lists or with commas."""
    names = {name for item in _each(among or ()) for name in _groups_and_files(item)}
    groups = [group for group in GROUPS if group in names]
    return View(
        window,
        make_filter(genres=genres).genres,
        (*groups, *sorted(names - {*groups}), *[GIVEN] * bool(given)),
        cast(Measure, measure.lower()),
        tuple(given),
    )


def names_groups_or_files(text: str) -> bool:
    """Whether `make_view` can take this for `among`. Otherwise it may be a person's name."""
    return all(name in GROUPS or os.path.isfile(name) for name in _groups_and_files(text))  # noqa: PTH113


def _each(among: Among) -> Iterable[str | PathLike[str]]:
    return [among] if isinstance(among, str | PathLike) else among


def _groups_and_files(item: str | PathLike[str]) -> list[str]:
    if isinstance(item, PathLike):  # A file that is named like a group is told by its folder.
        return [f"./{path}" if (path := fspath(item)) in GROUPS else path]
    parts = [item] if "," in item and os.path.lexists(item) else item.split(",")
    names = filter(None, map(str.strip, parts))
    return [name.lower() if name.lower() in GROUPS else name for name in names]


@dataclass(frozen=True)
class Scope:
    store: Store
    view: View = field(default_factory=View)

    @property
    def progress(self) -> Progress:
        return self.store.progress

    @property
    def threads(self) -> int | None:
        return self.store.threads

    @cached_property
    def listed(self) -> frozenset[int] | None:
        """The actors whom all of the view's lists name, if it has any."""
        if not self.view.files and not self.view.given:
            return None
        from imdb_centrality.app.groups import people_given, people_in

        lists = [people_in(self.store, file) for file in self.view.files]
        if self.view.given:
            lists.append(people_given(self.store, self.view.given))
        return frozenset.intersection(*lists)

    @cached_property
    def key(self) -> str:
        """What the view's results are stored under. A view that the data cannot give has none."""
        if self.view.genres or self.view.among:
            from imdb_centrality.app.groups import check_facts

            check_facts(self.store, self.view)
        among = [group for group in self.view.among if group in GROUPS]
        if self.listed is not None:  # By whom they name, as files are moved and edited.
            digest = hashlib.sha256(json.dumps(sorted(self.listed)).encode()).hexdigest()
            among.append(f"list:{digest[:16]}")
        return " ".join(replace(self.view, among=tuple(among)).arguments())

    @cached_property
    def shown(self) -> View:
        """The view as words should give it: with the filter's genres, and its kind of people."""
        with self.store.read() as connection:
            [(stored,)] = connection.execute("select filter from source").fetchall()
        filter = filter_from_json(stored)
        genres = self.view.genres or filter.genres
        return replace(self.view, genres=genres, of_actors=filter.keeps_actors)

    def parameters(self, **more: object) -> dict[str, Any]:
        """What SQL may ask of the view."""
        return {
            "view": self.key,
            "window": len(self.view.film_years(0)),
            "genres": [genre.lower() for genre in self.view.genres],
            **{group: group in self.view.among for group in GROUPS},
            **more,
        }

    def query(self, name: str, **parameters: object) -> Rows:
        """The rows of a query on the view. They have a column `harmonic` only by that measure."""
        rows = self.store.query(name, **self.parameters(**parameters))
        return rows if self.view.measure == "harmonic" else rows.without("harmonic")

    def command(self, *words: object) -> str:
        """A command on this view of this database, for a message."""
        if self.view.given:  # They came from Python, and are too many to repeat.
            return f"{command(*words)} on the same view"
        return self.store.command(*words, *self.view.arguments())

    def empty(self, year: int) -> CentralityError:
        return CentralityError(
            f"{self.shown.describe(year)}: there is nobody to rank. Choose another year, or "
            "widen the view."
        )
