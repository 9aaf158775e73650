"""People, films, years and ranks, as one study's sentences give them."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from imdb_centrality.films.origin import Origin
from imdb_centrality.methods import other_nodes
from imdb_centrality.output.escape import plain
from imdb_centrality.output.words import counted, listed, ordinal
from imdb_centrality.report.document import Span, Text, link, strong, unmarked
from imdb_centrality.report.findings import SparseYears, is_local
from imdb_centrality.report.model import (
    Entry,
    Mover,
    Named,
    Profile,
    RankOrAbsence,
    Reason,
    Snapshot,
    Study,
    is_frame,
    is_imdbs,
)
from imdb_centrality.store.view import View

T = TypeVar("T")

PEOPLE_NAMED = 4
LIVING = (
    "Living means not dead before that year or, where no death is known, born at most 100 years "
    "before."
)
IMDB_CREDIT = "Information courtesy of IMDb (https://www.imdb.com). Used with permission."

_IMDB_ID = re.compile(r"(?:nm|tt)[0-9]{7,}")
_NUMERAL = re.compile(r" \([IVXLC]+\)$")
_LONGEST_NAME = 60
_YEARS_NAMED = 3
# First place is firm if it holds in this share of the trials, and a toss-up in under this one.
_FIRM, _TOSS_UP = 0.9, 0.6
_TYPES = {
    "movie": "cinema films",
    "short": "shorts",
    "tvEpisode": "TV episodes",
    "tvMiniSeries": "TV miniseries",
    "tvMovie": "TV films",
    "tvPilot": "TV pilots",
    "tvSeries": "TV series",
    "tvShort": "TV shorts",
    "tvSpecial": "TV specials",
    "video": "videos",
    "videoGame": "video games",
}

AnyPerson = Entry | Mover | Named | Profile


def period(years: Sequence[int]) -> str:
    return f"in {years[0]}" if years[0] == years[-1] else f"from {years[0]} to {years[-1]}"


def span(years: Sequence[int]) -> str:
    return str(years[0]) if years[0] == years[-1] else f"{years[0]}–{years[-1]}"


def in_years(years: Sequence[int]) -> str:
    """As in "in 1950, 1955, 1960 and 4 more snapshots"."""
    named = years if len(years) <= _YEARS_NAMED + 1 else years[:_YEARS_NAMED]
    rest = [f"{len(years) - len(named)} more snapshots"] if named != years else []
    return f"in {listed([*map(str, named), *rest])}"


def percent(share: float) -> str:
    """A share that is neither 0 nor 1 is never rounded to either."""
    rounded = round(100 * share)
    return f"{min(max(rounded, 1), 99) if 0 < share < 1 else rounded}%"


def also_tied(number: int) -> str:
    """The sentence after a list that ends within a tie, if this many are cut from it."""
    return f" {number:,} more {'ties' if number == 1 else 'tie'} with the last." if number else ""


def who_is_charted(shown: int, leaders: int) -> str:
    """The rule of `findings.spread_leaders`."""
    if shown == leaders:
        return "Everyone who led."
    return (
        f"{shown} of the {leaders:,} who led: the snapshots are cut into equal stretches, and each "
        "adds whoever else led most often in it."
    )


def how_firm(name: str, share: float, trials: int) -> Text:
    """What it means that the leader stayed first in this share of the trials."""
    verdict: Text = "firm" if share >= _FIRM else "fairly firm, but not safe"
    return [
        f"Any source has gaps, so we ranked again {counted(trials, 'time')}, each time without a ",
        f"random tenth of the films. {name} stayed first in {percent(share)} of these trials, so ",
        ["first place is ", strong("a toss-up") if share < _TOSS_UP else verdict, "."],
    ]


def few_films(run: SparseYears, releases: Mapping[int, int], noun: str) -> str:
    films = f"only {counted(run.films, noun)}" if run.films else f"no {noun}s"
    return (
        f"there {'is' if run.films == 1 else 'are'} {films} here for {span(run.years)}, against "
        f"{releases[run.busiest]:,} for {run.busiest} alone"
    )


def film_noun(view: View) -> str:
    """What one of a view's films is called, as in "chosen horror film"."""
    kind = ["chosen" if view.conditions() else "", listed(view.genres, "or").lower(), "film"]
    return " ".join(filter(None, kind))


def dashed(text: str) -> str:
    """With a dash, and not a hyphen, between two years."""
    return re.sub(r"(?<=\d)-(?=\d{4}\b)", "–", text)


def rank_cell(row: Mapping[str, Any]) -> str:
    """The rank in a row of `actor`, with its interval if it is an estimate."""
    if row["rank_exact"]:
        return f"{row['rank']:,}"
    return f"≈ {row['rank']:,} ({row['rank_low']:,}–{row['rank_high']:,})"


def unique_labels(names: Mapping[str, str]) -> dict[str, str]:
    """A label for each id: the name, with the id after it if others here have that name too."""
    short = {id: shortened(name) for id, name in names.items()}
    counts = Counter(short.values())

    def with_id(id: str, name: str) -> str:
        part = _NUMERAL.search(id) if _is_name(id, names[id]) else None
        return f"{name}{part[0]}" if part else f"{name} ({shortened(id)})"

    return {id: name if counts[name] == 1 else with_id(id, name) for id, name in short.items()}


def _is_name(id: str, name: str) -> bool:
    """Whether the id is only the name, with a numeral if that was found to be several people's."""
    return name in (id, _NUMERAL.sub("", id))


def _by_name_alone(origin: Origin, people: Sequence[AnyPerson]) -> str | None:
    """The words "people" or "some people" if a table identifies them only by name, or else None.

    Someone with no name is shown by id. Their id then equals their name too, but they do not count.
    """
    if origin.kind != "credits":
        return None
    by_name = {person.id for person in people if _is_name(person.id, person.name)}
    if len(by_name) <= origin.count("actors", "shown by id, having no name"):
        return None
    return "people" if by_name == {person.id for person in people} else "some people"


def imdb_address(origin: Origin, id: str) -> str | None:
    """A person's or a film's page at IMDb. In other data, a similar id could lead to a stranger."""
    if not (_IMDB_ID.fullmatch(id) and is_imdbs(origin)):
        return None
    return f"https://www.imdb.com/{'name' if id.startswith('nm') else 'title'}/{id}/"


def shortened(text: str) -> str:
    text = plain(text)
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1].rstrip() + "…"


def first_few(items: Sequence[T], most: int, describe: Callable[[T], Text]) -> list[Text]:
    """About `most` of the items, and a count of the rest. `describe` is called only on those."""
    if len(items) <= most + 1:
        return list(map(describe, items))
    return [*map(describe, items[:most]), f"{len(items) - most:,} more"]


def series(items: Sequence[Text]) -> list[Text]:
    """As `listed`, for marked text."""
    *others, last = items
    comma, final = ("; ", "; and ") if "," in unmarked(others) else (", ", " and ")
    marks = [*[comma] * (len(others) - 1), final]
    return [*([item, mark] for item, mark in zip(others, marks, strict=False)), last]


def film(film: Reason) -> Text:
    return [Span("em", shortened(film.title)), f" ({film.year})"]


def kinds(types: Sequence[str], conjunction: str = "and") -> str:
    return listed([_TYPES.get(type, f"{type} titles") for type in types], conjunction)


class Words:
    def __init__(self, study: Study) -> None:
        self._study = study
        view = study.view
        self.measure = "harmonic closeness" if view.measure == "harmonic" else "closeness"
        self.film = film_noun(view)
        self.everyone = view.nouns[1]
        self.ranked = view.people()
        self.costars = "co-stars" if view.of_actors else "collaborators"
        self.top = "first place" if study.k == 1 else f"the top {study.k}"
        # To stay small, the page cuts each snapshot's list at the depth, even within a tie.
        cut = any(len(snapshot.ranking) > study.depth for snapshot in study.snapshots)
        self.explored = (
            f"among the first {study.depth} names" if cut else f"in the top {study.depth}"
        )

        people: list[AnyPerson] = [
            *study.profiles,
            *(study.comparison.movers if study.comparison else []),
            *(entry for snapshot in study.snapshots for entry in snapshot.ranking),
            *(person for people in study.living.values() for person in people),
            *(person for reason in study.reasons.values() for person in reason.leads_to),
        ]
        self.named: dict[str, None] = {}  # The ids of those whose names have been asked for.
        self._cautions: set[str] = set()
        self._labels = unique_labels({person.id: person.name for person in people})
        self.by_name_alone = _by_name_alone(study.origin, people)

    def people(self, number: int) -> str:
        return counted(number, *self._study.view.nouns)

    def label(self, id: str) -> str:
        """Their name as plain text. The page can find everyone for whom this has been called."""
        self.named[id] = None
        return self._labels[id]

    def name(self, person: AnyPerson) -> Text:
        label, address = self.label(person.id), imdb_address(self._study.origin, person.id)
        return link(label, address) if address else label

    def names(self, people: Sequence[AnyPerson]) -> Text:
        return series(first_few(people, PEOPLE_NAMED, self.name))

    def nth(self, rank: RankOrAbsence) -> str:
        if isinstance(rank, int):
            return ordinal(rank)
        return f"outside the top {self._study.depth}" if rank == "below" else "unranked"

    def mark(self, before: RankOrAbsence, rank: int) -> str:
        """The mark that a table shows for a change of rank."""
        if isinstance(before, int):
            if before == rank:
                return ""
            return f"▲{before - rank}" if before > rank else f"▼{rank - before}"
        return {"below": "leap", "unseen": "debut", "unranked": "back"}[before]

    def new_cautions(self, cautions: Iterable[str]) -> Text:
        """A "Take care" note with those of the cautions that the report has not given yet."""
        new = []
        for caution in cautions:
            if (fact := caution.partition(", so ")[0]) not in self._cautions:
                self._cautions.add(fact)
                new.append(caution)
        return [" ", Span("em", "Take care:"), f" {'. Also, '.join(new)}."] if new else ""

    def view(self, year: int | None) -> str:
        """The view, as the caption of a figure of one year or of all."""
        return plain(f"{dashed(self._study.view.describe(year))}.")

    @property
    def source(self) -> str:
        """The source and its credit, as a figure's caption."""
        origin = self._study.origin
        name = "a data frame" if is_frame(origin) else f"“{shortened(origin.name)}”"
        if is_imdbs(origin):
            return f"Source: {name}. {IMDB_CREDIT}"
        return f"Source: {name}. The data is invented." if origin.invented else f"Source: {name}."

    def sparse(self, run: SparseYears) -> str:
        return few_films(run, self._study.releases, self.film)

    def isolated(self, leaders: Sequence[Entry], snapshots: Sequence[Snapshot]) -> list[str]:
        """A warning about the leader who reaches the least of a snapshot, if that is under half."""
        ids = {leader.id for leader in leaders}
        held = [(entry, s) for s in snapshots for entry in s.top(1) if entry.id in ids]
        leader, snapshot = min(held, key=_share_reached)
        if leader.reach == 1:
            return [
                f"in {snapshot.year} nobody who is ranked shared a film, so first place scored 0"
            ]
        if not is_local(leader, snapshot):
            return []
        return [
            f"in {snapshot.year} {self.label(leader.id)} could reach only {leader.reach - 1:,} of "
            f"the {snapshot.actors - 1:,} other {self.everyone}, so this centre is a local one"
        ]


def _share_reached(held: tuple[Entry, Snapshot]) -> float:
    leader, snapshot = held
    return (leader.reach - 1) / other_nodes(snapshot.actors)
