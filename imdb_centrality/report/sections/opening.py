"""What was studied, and what was found."""

from collections.abc import Iterator
from itertools import pairwise

from imdb_centrality.films.options import make_filter, three_genres_caveat
from imdb_centrality.output.words import counted, listed, ordinal
from imdb_centrality.report import findings as f
from imdb_centrality.report.document import (
    Aside,
    Block,
    Bullets,
    Contents,
    Heading,
    Paragraph,
    Text,
    strong,
    unmarked,
)
from imdb_centrality.report.model import Snapshot, Study, is_imdb_dumps, kept_types, was_applied
from imdb_centrality.report.sections.leaders import best_living
from imdb_centrality.report.words import (
    LIVING,
    Words,
    dashed,
    first_few,
    how_firm,
    kinds,
    period,
    series,
    span,
)
from imdb_centrality.store.view import ACTIVE_YEARS

_NAMED = 3
_LONG_GONE = 10  # The opening says so if the leader has made no film for this many years.


def title(study: Study, words: Words) -> str:
    view, (types, limits) = study.view, _narrowing(study)
    genres = listed([genre.lower() for genre in view.genres], "or")
    if view.among or view.chooses_films or types or limits:
        films = f"{genres} {types or 'films'}{view.conditions()}".strip()
        films = "film" if films == "films" else films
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
    """Words for how the filter is narrower than the default: its types, and its other limits."""
    origin = study.origin
    filter, usual = origin.filter, make_filter()
    types, limits = "", []
    if {*usual.types} - {*filter.types} and was_applied(origin, "type"):
        types = kinds(kept_types(origin))
    if {*usual.roles} - {*filter.roles} and was_applied(origin, "role"):
        limits.append(f"counting only {listed(filter.roles).replace('_', ' ')} credits")
    if filter.billed:
        limits.append(f"counting only the first {filter.billed:,} billed in each")
    dropped = [genre for genre in filter.exclude_genres if genre not in usual.exclude_genres]
    if dropped and was_applied(origin, "excluded genre"):
        limits.append(f"leaving out {listed(dropped).lower()}")
    return types, limits


def _films(study: Study, year: int | None = None) -> str:
    """What one snapshot holds, or each, under both the view and the filter."""
    types, limits = _narrowing(study)
    films = dashed(study.view.films_of_period(year)).replace("each year", "its year")
    noun, conditions = types or "films", study.view.conditions()
    if conditions and year is None:  # The opening has already said which films are chosen.
        noun, conditions = f"chosen {noun}", ""
    films = films.removeprefix("all ").replace("films", noun)
    return ", ".join([f"this source’s {films}{conditions}", *limits])


def lead(study: Study, words: Words) -> Iterator[Block]:
    if study.origin.invented:
        yield Aside([strong("The data is invented."), " Every name and title here is made up."])
    if study.about:
        yield Aside(study.about)
    yield Paragraph(_headline(study, words))
    yield Paragraph(" ".join(_terms(study, words)))
    if caution := words.new_cautions(_cautions(study, words)):
        yield Aside(caution)
    if is_imdb_dumps(study.origin) and (caveat := " ".join(_lost_genres(study))):
        yield Aside(caveat)
    yield Contents()


def summary(study: Study, words: Words) -> str:
    return unmarked(_headline(study, words))


def _headline(study: Study, words: Words) -> Text:
    return [*_centre(study, words), *_rivalry(study, words, f.headline(study))]


def _centre(study: Study, words: Words) -> Iterator[Text]:
    snapshot = f.headline(study)
    year, firsts, films = snapshot.year, snapshot.top(1), _films(study, snapshot.year)
    leader = firsts[0]
    if leader.mean_distance is None:
        yield f"In {films}, none of the {words.ranked} shared a film with anyone."
        return
    yield [f"In {year}, ", strong(words.names(firsts))]
    last_film = max(made for made in study.careers[leader.id].years if made <= year)
    if len(firsts) == 1 and (died := study.died_before(leader.id, year)):
        yield f", who had died in {died},"
    elif len(firsts) == 1 and year - last_film >= _LONG_GONE:
        yield f", whose last {words.film} here was in {last_film},"
    if snapshot.ranked == 1:
        yield f" had no rival: there were no other {words.ranked} in {films}. "
    elif snapshot.ranked == len(firsts):
        yield f" were equally central, and the only {words.ranked} in {films}. "
    else:
        verb = "was" if len(firsts) == 1 else "were jointly"
        yield f" {verb} the most central of the {snapshot.ranked:,} {words.ranked} in {films}. "
    whom = f" from {words.label(leader.id)}" if len(firsts) > 1 else ""
    if leader.reach == 2:
        yield f"The only {study.view.nouns[0]} within reach was one step away{whom}."
    else:
        yield f"The {words.people(leader.reach - 1)} within reach were on average "
        yield f"{leader.mean_distance:.2f} steps away{whom}."
    if living := best_living(study, words, snapshot):
        verb = "were" if len(study.living[year]) > 1 else "was"
        yield [f" The best-placed of the living {verb} ", living, "."]


def _rivalry(study: Study, words: Words, snapshot: Snapshot) -> Iterator[Text]:
    """The runner-up, the margin, and how firm first place is, if one person holds it."""
    leader, *others = snapshot.top(2)
    if not others or others[0].rank == 1:
        return
    second = others[0].score
    digits = next((n for n in range(4, 9) if f"{leader.score:.{n}f}" != f"{second:.{n}f}"), 9)
    yield [" Next came ", words.names(others), f", with a {words.measure} of "]
    yield f"{second:.{digits}f} against {leader.score:.{digits}f}, "
    behind = 100 * (1 - second / leader.score)
    yield f"{behind:.1f}% behind." if behind >= 0.1 else "under 0.1% behind."
    if (share := study.firmness.first_shares.get(snapshot.year)) is not None:
        yield [" ", how_firm(words.label(leader.id), share, study.firmness.trials)]


def _cautions(study: Study, words: Words) -> Iterator[str]:
    last, snapshot = study.snapshots[-1], f.headline(study)
    years = study.view.film_years(last.year) if snapshot is last else range(last.year + 1)
    if found := f.sparse_years(study.releases, years):
        yield f"{words.sparse(found)}, so this report says little about that time"
    if snapshot.ranking[0].reach > 1:  # Otherwise the opening has already said so.
        yield from words.isolated(snapshot.top(1), [snapshot])
    if len(snapshot.top(1)) < snapshot.ranked == len(snapshot.top(study.k)):
        yield (
            f"in {snapshot.year} {words.top} holds all {snapshot.ranked:,} who are ranked, "
            "central or not"
        )


def _lost_genres(study: Study) -> Iterator[str]:
    """The dumps' limit on genres, for a reader who chose some to keep or to leave out."""
    filter = study.origin.filter
    chosen = filter.exclude_genres != make_filter(genres=filter.genres).exclude_genres
    excluded = listed(filter.exclude_genres, "or") if chosen else ""
    if study.view.genres:
        yield three_genres_caveat(study.view.genres).replace("IMDb's", "IMDb’s")
    elif excluded:
        yield "IMDb’s dumps keep at most three genres for each film."
    if excluded:
        yield f"A film that has more may have lost {excluded}, and so escape being left out."


def _terms(study: Study, words: Words) -> Iterator[str]:
    view, years = study.view, study.years
    yield f"A step is a film for which this source credits two {words.everyone}. They are ranked by"
    yield f"{words.measure}: how few steps part them from everyone else."
    if view.conditions():
        yield f"Only films{view.conditions()} count, and below they are called chosen."
    if view.min_votes:
        yield "A vote is one viewer’s rating."
        yield "Votes are those of the source’s date, not of a snapshot’s year."
    if len(years) > 1:
        yield f"There are {len(years)} snapshots, {period(years)}."
        yield f"Each holds {_films(study)}."
        shared = [pair for pair in pairwise(years) if pair[1] - pair[0] < (view.window or 0)]
        if len(shared) > 1:
            some = len(shared) < len(years) - 1
            yield f"{'Some neighbouring' if some else 'Neighbouring'} snapshots overlap."
        elif shared:
            yield f"Those of {shared[0][0]} and {shared[0][1]} overlap."
    if view.among:
        yield f"Only {words.ranked} are ranked, but steps may pass through anyone."
    if "living" in view.among:
        yield LIVING
    if "active" in view.among:
        recent = min(ACTIVE_YEARS, view.window or ACTIVE_YEARS)
        when = f"the {recent} years up to that year" if recent > 1 else "that year"
        yield f"Active means in one of these films in {when}."
    if words.by_name_alone:
        yield f"The source knows {words.by_name_alone} by name alone, so most namesakes cannot be"
        yield "told apart, and count as one."


def findings(study: Study, words: Words) -> Iterator[Block]:
    reported = f.as_reported(study)
    if len(reported.snapshots) > 1 and (found := list(_findings(reported, words))):
        yield Heading("Findings", "findings")
        if reported.years != study.years:
            yield Paragraph(f"These leave out the snapshots after {reported.years[-1]}.")
        yield Bullets([[strong(f"{label}:"), " ", text] for label, text in found])


def _findings(study: Study, words: Words) -> Iterator[tuple[str, Text]]:
    if posthumous := study.living.keys() & study.years:
        count = f"{len(posthumous)} of the {len(study.years)} snapshots"
        yield "Posthumous leaders", f"in {count}, whoever led had died in an earlier year."
    longest = f.longest_reigns(study.snapshots, study.releases)
    if f.length_of(longest[0].years, study.releases):
        yield "Longest reign", _longest_reign(study, words, longest)
    if not (moves := f.moves(study)):
        yield "No change", f"{words.top} was the same throughout."
        return
    yield from _extremes(study, words, rising=True)
    yield from _extremes(study, words, rising=False)
    if debuts := _best([move for move in moves if move.before == "unseen"], rising=True):
        first = [move for move in debuts if move.after == debuts[0].after]

        def debut(move: f.Move) -> Text:
            unseen = f"with no {words.film} here by {move.years[0]}"
            return [words.name(move.entry), f", {_at(move, 1)}, {unseen}"]

        yield "Highest debut", [series(first_few(first, _NAMED, debut)), "."]
    sparse = f.sparse_snapshots(study)
    covered = [snapshot for snapshot in study.snapshots if snapshot.year not in sparse]
    entries, times = f.regulars(covered, study.k)
    if times > 1:
        often = f", {'each ' if len(entries) > 1 else ''}in {times} of {len(covered)} snapshots"
        counting = ", not counting those that add few films" if sparse else ""
        yield f"Most often in {words.top}", [words.names(entries), often, counting, "."]


def _longest_reign(study: Study, words: Words, longest: list[f.Reign]) -> Text:
    length = f.length_of(longest[0].years, study.releases)
    named = longest if len(longest) <= _NAMED + 1 else longest[:_NAMED]
    holds: list[Text] = [[words.names(r.leaders), f" {period(r.years)}"] for r in named]
    if others := sum(len(reign.leaders) for reign in longest[len(named) :]):
        holds.append(f"{others:,} more")
    shared = any(len(snapshot.top(1)) > 1 for reign in longest for snapshot in reign.snapshots)
    has_sparse_years = any(reign.years[-1] - reign.years[0] > length for reign in named)
    is_cut_short = any(f.is_cut_short(reign, study) for reign in named)
    cautions = [caution for r in named for caution in words.isolated(r.leaders, r.snapshots)]
    return [
        counted(length, "year"),
        ", not counting those with few films" if has_sparse_years else "",
        [", by ", series(holds), "."],
        " It may run on beyond these snapshots." if is_cut_short else "",
        " A shared first place counts." if shared else "",
        words.new_cautions(cautions),
    ]


def _extremes(study: Study, words: Words, *, rising: bool) -> Iterator[tuple[str, Text]]:
    """The biggest rises or falls. One that crosses the known depth has no size, and is separate."""
    moves, top, deep = f.crossings(study, rising=rising), words.top, f"the top {study.depth}"
    far = _best([move for move in moves if "below" in (move.before, move.after)], rising=rising)
    if furthest := max((abs(move.gain) for move in moves), default=0):

        def change(move: f.Move) -> Text:
            return [words.name(move.entry), f", from {_at(move, 0)} to {_at(move, 1)}"]

        phrases = first_few([move for move in moves if abs(move.gain) == furthest], _NAMED, change)
        label = f"Biggest rise into {top}" if rising else f"Biggest fall from {top}"
        within = f" from within {deep}" if rising else f" that stayed within {deep}"
        yield (label + within if far else label), [series(phrases), "."]
    if 0 < len(far) <= _NAMED + 1:  # Where many do it, as from decade to decade, it is no news.
        phrases = [[words.name(move.entry), f" ({_at(move, int(rising))})"] for move in far]
        if study.k == study.depth:
            label = f"Up into {top}" if rising else f"Down out of {top}"
        elif rising:
            label = f"Straight into {top} from outside {deep}"
        else:
            label = f"From {top} to outside {deep} at once"
        yield label, [series(phrases), "."]


def _best(moves: list[f.Move], *, rising: bool) -> list[f.Move]:
    """By the rank that they end in, or start from."""
    return sorted(moves, key=lambda move: int(move.after if rising else move.before))


def _at(move: f.Move, end: int) -> str:
    return f"{ordinal(int((move.before, move.after)[end]))} in {move.years[end]}"
