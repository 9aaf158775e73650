"""What was studied, and what was found."""

from collections.abc import Iterator
from itertools import pairwise

from imdb_centrality.films.filter import make_filter
from imdb_centrality.output.words import counted, listed, ordinal
from imdb_centrality.report import findings as f
from imdb_centrality.report.document import Aside, Block, Bullets, Heading, Paragraph, Text, strong
from imdb_centrality.report.model import Study
from imdb_centrality.report.sections.leaders import warnings
from imdb_centrality.report.sections.words import (
    Words,
    dashed,
    kinds,
    period,
    series,
    span,
    take_care,
)
from imdb_centrality.store.view import ACTIVE_YEARS

_NAMED = 3
_LONG_GONE = 10  # Years without a film, after which the lead says so.
_GROUPS = {
    "living": "Living means not yet dead in that year or, where no death is known, born at most "
    "100 years before.",
    "active": "Active means in one of these films in the {years} up to that year.",
}


def title(study: Study, words: Words) -> str:
    view, (types, limits) = study.view, _narrowing(study)
    genres = listed([genre.lower() for genre in view.genres])
    if view.among or genres or types or limits:
        films = f"{genres} {types or 'films'}".strip() if genres or types else "film"
        parts = [f"The most central {words.ranked} in {films}", *limits]
    else:
        parts = ["The centre of the film world"]
    if view.measure == "harmonic":
        parts.append("by harmonic closeness")
    years = study.years
    if view.window:
        if len(years) > 1:
            usual = {1: "one year at a time", 10: "a decade at a time"}
            parts.append(usual.get(view.window, f"{view.window} years at a time"))
        years = [max(view.film_years(years[0]).start, min(study.releases)), years[-1]]
    return ", ".join([*parts, span(years)])


def _narrowing(study: Study) -> tuple[str, list[str]]:
    """What the filter keeps if it lacks a usual type, and how else it keeps less than is usual."""
    filter, usual = study.origin.filter, make_filter()
    limits = []
    if {*usual.roles} - {*filter.roles}:
        limits.append(f"counting only {listed(filter.roles).replace('_', ' ')} credits")
    if dropped := [genre for genre in filter.exclude_genres if genre not in usual.exclude_genres]:
        limits.append(f"leaving out {listed(dropped).lower()}")
    return kinds(filter.types) if {*usual.types} - {*filter.types} else "", limits


def lead(study: Study, words: Words) -> Iterator[Block]:
    if study.origin.invented:
        yield Aside([strong("The data is invented."), " Every name and title here is made up."])
    if study.about:
        yield Aside(study.about)
    yield Paragraph(list(_centre(study, words)))
    last, cautions = study.snapshots[-1], []
    if drought := f.drought(study.releases, study.view.film_years(last.year)):
        cautions.append(f"{words.thin(drought)}, so the ranking says little about that time")
    if last.board[0].reach > 1 and (isolated := words.isolated(last.board[0], last)):
        cautions.append(isolated)
    if cautions:
        yield Aside(take_care(cautions))
    yield Paragraph(" ".join(_terms(study, words)))


def _centre(study: Study, words: Words) -> Iterator[Text]:
    last, (types, limits) = study.snapshots[-1], _narrowing(study)
    firsts = last.top(1)
    films = ", ".join(
        [dashed(study.view.films(last.year)).replace("films", types or "films"), *limits]
    )
    leader = firsts[0]
    if leader.mean_distance is None:
        yield f"In {films}, none of the {words.ranked} shared a film with anyone."
        return
    verb = "was" if len(firsts) == 1 else "were"
    field = f"{last.ranked:,} {words.ranked}"
    rank = f"the most central of the {field}" if last.ranked > 1 else f"alone among {words.ranked}"
    yield [f"In {last.year}, ", strong(words.names(firsts)), f" {verb} {rank} in {films}. "]
    yield (
        f"{words.labels[leader.id]} stood on average {leader.mean_distance:.2f} steps from the "
        f"{words.people(leader.reach - 1)} within reach"
    )
    farewell = max(year for year in study.careers[leader.id].years if year <= last.year)
    long_gone = last.year - farewell >= _LONG_GONE
    yield f", and was last in one of these films in {farewell}." if long_gone else "."


def _terms(study: Study, words: Words) -> Iterator[str]:
    view, years = study.view, study.years
    yield f"A step is a shared film, and {words.everyone} are ranked by {words.measure}:"
    yield "how few steps part them from everyone else."
    if len(years) > 1:
        holds = "" if view.window else ", so old films never stop counting"
        yield f"There are {len(years)} snapshots, {period(years)}."
        yield f"Each holds {view.films().replace('each year', 'its year')}{holds}."
        shared = [pair for pair in pairwise(years) if pair[1] - pair[0] < (view.window or 0)]
        if len(shared) > 1:
            yield "Neighbouring snapshots overlap."
        elif shared:
            yield f"Those of {shared[0][0]} and {shared[0][1]} overlap."
    if view.among:
        yield f"Only {words.ranked} are ranked, but steps may pass through anyone."
        recent = counted(min(ACTIVE_YEARS, view.window or ACTIVE_YEARS), "year")
        yield from (_GROUPS[group].format(years=recent) for group in view.among if group in _GROUPS)
    if words.by_name_alone:
        yield "The source knows people by name alone, so namesakes count as one."


def findings(study: Study, words: Words) -> Iterator[Block]:
    if len(study.snapshots) > 1:
        yield Heading("Findings")
        yield Bullets([[strong(f"{label}:"), " ", text] for label, text in _findings(study, words)])


def _findings(study: Study, words: Words) -> Iterator[tuple[str, Text]]:
    longest = f.longest_reigns(study.snapshots)
    if (length := len(longest[0].snapshots)) == 1:
        yield "Longest reign", "nobody led two snapshots in a row."
    else:
        holds = [[words.names(reign.leaders), f" {period(reign.years)}"] for reign in longest]
        cautions = [warnings(study, words, reign) for reign in longest[: _NAMED + 1]]
        text = [f"{length} snapshots in a row, by ", series(holds, _NAMED), ".", *cautions]
        yield "Longest reign", text

    if not (moves := f.moves(study)):
        yield "No change", f"the top {study.k} was the same throughout."
        return
    yield from _extremes(study, words, moves, rising=True)
    yield from _extremes(study, words, moves, rising=False)
    if debuts := _best([move for move in moves if move.before == "unseen"], rising=True):
        first = [move for move in debuts if move.after == debuts[0].after]
        told = [
            [words.name(m.entry), f", {_at(m, 1)}, with no {words.film} here by {m.years[0]}"]
            for m in first
        ]
        yield "Highest debut", [series(told, _NAMED), "."]
    entries, times = f.regulars(study)
    if times > 1:
        idle, every = len(f.idle(study)), len(study.years)
        thin = f"{idle} of the {every} {'adds' if idle == 1 else 'add'} few or no films"
        caution = take_care([thin] * bool(idle))
        text = [words.names(entries), f", in {times} of {every} snapshots.", caution]
        yield f"Most often in the top {study.k}", text


def _extremes(
    study: Study, words: Words, moves: list[f.Move], *, rising: bool
) -> Iterator[tuple[str, Text]]:
    """Moves that cross the known depth have no known length, and so are told apart."""
    far = _best([m for m in moves if (m.before if rising else m.after) == "below"], rising=rising)
    sign, top, deep = (1 if rising else -1), f"the top {study.k}", f"the top {study.depth}"
    if (furthest := max(sign * move.gain for move in moves)) > 0:
        told = [
            [words.name(move.entry), f", from {_at(move, 0)} to {_at(move, 1)}"]
            for move in moves
            if sign * move.gain == furthest
        ]
        label = f"Biggest rise to {top}" if rising else f"Biggest fall from {top}"
        yield label + f", within {deep}" * bool(far), [series(told, _NAMED), "."]
    if far:
        told = [[words.name(move.entry), f" ({_at(move, int(rising))})"] for move in far]
        label = (
            f"Straight into {top} from outside {deep}"
            if rising
            else f"From {top} to outside {deep} at once"
        )
        yield label, [series(told, _NAMED), "."]


def _best(moves: list[f.Move], *, rising: bool) -> list[f.Move]:
    """By the place that they end in, or start from."""
    return sorted(moves, key=lambda move: int(move.after if rising else move.before))


def _at(move: f.Move, end: int) -> str:
    return f"{ordinal(int((move.before, move.after)[end]))} in {move.years[end]}"
