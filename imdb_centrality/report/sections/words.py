"""People, films, years and ranks, as one study's sentences give them."""

import re
from collections import Counter
from collections.abc import Sequence

from imdb_centrality.films.filter import make_filter
from imdb_centrality.output.escape import plain
from imdb_centrality.output.words import counted, listed, ordinal
from imdb_centrality.report.document import Span, Text, link, unmarked
from imdb_centrality.report.findings import Drought
from imdb_centrality.report.model import Entry, Film, Profile, Snapshot, Standing, Study

_IMDB_PERSON = re.compile(r"nm[0-9]{7,}")
_LONGEST_NAME = 60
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

Someone = Entry | Profile


def period(years: Sequence[int]) -> str:
    return f"in {years[0]}" if years[0] == years[-1] else f"from {years[0]} to {years[-1]}"


def span(years: Sequence[int]) -> str:
    return str(years[0]) if years[0] == years[-1] else f"{years[0]}–{years[-1]}"


def dashed(text: str) -> str:
    """With a dash, and not a hyphen, between two years."""
    return re.sub(r"(?<=\d)-(?=\d{4}\b)", "–", text)


def take_care(cautions: Sequence[str]) -> Text:
    return [" ", Span("em", "Take care:"), f" {'. Also, '.join(cautions)}."] if cautions else ""


def shortened(text: str) -> str:
    text = plain(text)
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1].rstrip() + "…"


def series(items: Sequence[Text], most: int | None = None) -> list[Text]:
    """As `listed`, for marked text: about `most` items, and a count of the rest."""
    if most is not None and len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most:,} more"]
    *others, last = items
    comma, final = ("; ", "; and ") if "," in unmarked(others) else (", ", " and ")
    marks = [*[comma] * (len(others) - 1), final]
    return [*([item, mark] for item, mark in zip(others, marks, strict=False)), last]


def film(film: Film) -> Text:
    return [Span("em", shortened(film.title)), f" ({film.year})"]


def kinds(types: Sequence[str], conjunction: str = "and") -> str:
    return listed([_TYPES.get(type, f"{type} titles") for type in types], conjunction)


class Words:
    def __init__(self, study: Study) -> None:
        self._study = study
        view, filter = study.view, study.origin.filter
        self.measure = "harmonic closeness" if view.measure == "harmonic" else "closeness"
        self.film = f"{listed(view.genres, 'or').lower()} film".strip()
        acting = not {*filter.roles}.isdisjoint(make_filter().roles)
        self._nouns = ("actor", "actors") if acting else ("person", "people")
        self.everyone = self._nouns[1]
        self.ranked = view.people().replace("actors", self.everyone, 1)

        people: list[Someone] = [*study.profiles, *(e for s in study.snapshots for e in s.board)]
        names = {id: shortened(name) for id, name in {p.id: p.name for p in people}.items()}
        bearers = Counter(names.values())
        self.labels = {
            id: name if bearers[name] == 1 else f"{name} ({shortened(id)})"
            for id, name in names.items()
        }
        self.by_name_alone = all(person.id == person.name for person in people)

    def people(self, number: int) -> str:
        return counted(number, *self._nouns)

    def address(self, id: str) -> str | None:
        """Their page at IMDb. Invented ids look real, and would lead to strangers."""
        real = _IMDB_PERSON.fullmatch(id) and not self._study.origin.invented
        return f"https://www.imdb.com/name/{id}/" if real else None

    def name(self, person: Someone) -> Text:
        label, address = self.labels[person.id], self.address(person.id)
        return link(label, address) if address else label

    def names(self, people: Sequence[Someone]) -> Text:
        return series(list(map(self.name, people)), 4)

    def place(self, standing: Standing) -> str:
        if isinstance(standing, int):
            return ordinal(standing)
        return f"outside the top {self._study.depth}" if standing == "below" else "unranked"

    def mark(self, before: Standing, rank: int) -> str:
        """A move, as short as a table needs it."""
        if isinstance(before, int):
            return f"▲{before - rank}" if before > rank else f"▼{rank - before}" * (rank > before)
        least = self._study.depth + 1 - rank
        return {"below": f"▲{least}+", "unseen": "debut", "unranked": "back"}[before]

    def thin(self, drought: Drought) -> str:
        noun = self.film
        films = f"only {counted(drought.films, noun)}" if drought.films else f"no {noun}s"
        most = self._study.releases[drought.busiest]
        return (
            f"the source has {films} for {span(drought.years)}, against {most:,} for "
            f"{drought.busiest} alone"
        )

    def isolated(self, leader: Entry, snapshot: Snapshot) -> str | None:
        """A warning, if most of the snapshot is out of the leader's reach."""
        if 2 * (leader.reach - 1) >= snapshot.actors - 1:
            return None
        return (
            f"in {snapshot.year} {self.labels[leader.id]} could reach only {leader.reach - 1:,} of "
            f"the {snapshot.actors - 1:,} other {self.everyone}, so this centre is a local one"
        )
