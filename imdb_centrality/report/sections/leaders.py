"""Who held first place, where they came from, and which films put them there."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from imdb_centrality.output.words import counted
from imdb_centrality.report import findings as f
from imdb_centrality.report.document import Block, Bullets, Figure, Heading, Paragraph, Text, strong
from imdb_centrality.report.figures.canvas import Chart
from imdb_centrality.report.figures.ranks import Bars, Ridges
from imdb_centrality.report.model import SCORE_DIGITS, Entry, Snapshot, Study
from imdb_centrality.report.words import Words, also_tied, film, series, span, take_care

_FILMS_NAMED = 3
_USUAL_ROWS, _MOST_ROWS = 12, 24


def first_place(study: Study, words: Words) -> Iterator[Block]:
    yield Heading("Who led, and why")
    yield Figure("ranks.svg", _chart(study, words))
    yield Paragraph(
        f"A place depends on a film by as much as the {words.measure} would fall without that one "
        "credit. Films that lead to a part of the film world with few other ways in count most, "
        "and they need not be the famous ones."
    )
    firsts = f.new_leaders(study.snapshots)
    yield Bullets([list(_reign(study, words, r, firsts)) for r in f.reigns(study.snapshots)])


def _reign(study: Study, words: Words, reign: f.Reign, firsts: dict[str, int]) -> Iterator[Text]:
    start, [leader, *others] = reign.snapshots[0], reign.leaders
    yield strong(f"{span(reign.years)}: ", words.names(reign.leaders))
    earlier = [snapshot for snapshot in study.snapshots if snapshot.year < start.year]
    if others:
        yield ", tied"
    elif earlier:
        before, year = study.rank_in(leader.id, earlier[-1]), earlier[-1].year
        yield " again" * (before != 1 and any(s.ranks.get(leader.id) == 1 for s in earlier))
        yield {
            1: ", now alone",
            "unseen": f", a debut: no {words.film} here by {year}",
            "unranked": f", after having no rank in {year}",
        }.get(before, f", up from {words.nth(before)} in {year}")
    yield "."
    for entry in reign.leaders:
        if firsts.get(entry.id) == start.year and entry.score > 0:
            whose = f"{words.labels[entry.id]}’s place" if others else "The place"
            when = f" in {start.year}" * (len(reign.snapshots) > 1)
            yield [f" {whose}{when} ", *_why(study, words, entry, start)]
    yield take_care(cautions_about(study, words, reign))


def _why(study: Study, words: Words, leader: Entry, snapshot: Snapshot) -> Iterator[Text]:
    films = study.reasons[leader.id]
    if len(films) == 1:
        yield ["rested on a single film, ", film(films[0]), "."]
        return
    if not (weighty := [found for found in films[:_FILMS_NAMED] if found.loss > 0]):
        any_one = "either of the two" if len(films) == 2 else f"any one of the {len(films):,}"
        yield f"depended on no one film: {any_one} could go, at no loss."
        return
    if weighty == films:
        yield [f"rested on {len(films)} films: ", series(list(map(film, films))), ". "]
    else:
        yield ["depended most on ", series(list(map(film, weighty)))]
        yield f", out of their {len(films):,} films in that snapshot. "
    yield f"Without {'the first of these' if weighty[1:] else 'it'}, the {words.measure} "
    scores = [leader.score, max(leader.score - films[0].loss, 0)]
    if second := next((entry for entry in snapshot.ranking if entry.rank == 2), None):
        scores.append(second.score)
    own, without, *rival = _told_apart(scores)
    yield f"would fall from {own} to {without}"
    yield f"; 2nd place had {rival[0]}." if rival else "."
    if equal := sum(other.loss == weighty[-1].loss for other in films[len(weighty) :]):
        yield f" {counted(equal, 'other film')} counted as much as the last one named."


def _told_apart(scores: list[float]) -> list[str]:
    """The scores to four decimals, or to as many more as it takes to show which of them differ."""
    scores = [round(score, SCORE_DIGITS) for score in scores]
    for digits in range(4, SCORE_DIGITS + 1):
        texts = [f"{score:.{digits}f}" for score in scores]
        if len({*texts}) == len({*scores}):
            break
    return texts


def cautions_about(study: Study, words: Words, reign: f.Reign) -> list[str]:
    """What makes a reign less than it seems: years with few films, or a leader with few links."""
    added, cautions = f.sparse_snapshots(study), []
    runs = [list(years) for sparse, years in groupby(reign.years, added.__contains__) if sparse]
    if run := max(runs, key=len, default=None):
        found = f.sparse_years(study.releases, range(added[run[0]].start, run[-1] + 1))
        cautions += [words.sparse(found)] if found else []
    return cautions + words.isolated(reign.leaders, reign.snapshots)


def _chart(study: Study, words: Words) -> Chart:
    last = study.snapshots[-1]
    if len(study.snapshots) == 1:
        best = last.ranking[: min(study.k, _MOST_ROWS)]
        bars = [(words.labels[e.id], e.score, e.rank == 1) for e in best]
        note = f"By {words.measure}.{also_tied(len(last.tied_after(best[-1])))}"
        return Bars(f"The most central in {last.year}", note, bars)
    leads = Counter(entry.id for snapshot in study.snapshots for entry in snapshot.top(1))
    most_often = dict(leads.most_common(_MOST_ROWS))
    shown = [id for id in leads if id in most_often]
    others = [entry for entry in last.ranking[: study.k] if entry.id not in leads]
    others = others[: max(_USUAL_ROWS - len(shown), 0)]
    who = "Everyone who led."
    if len(shown) < len(leads):
        who = f"{len(shown)} of the {len(leads):,} who led; none of the rest led more often."
    elif others:
        tied = sum(entry.id not in leads for entry in last.tied_after(others[-1]))
        who = f"Everyone who led, then the next best of {last.year}.{also_tied(tied)}"
    return Ridges(
        "Where the leaders came from",
        f"{who} The higher the line, the better the rank; orange marks first place. A dotted line "
        f"is outside the top {study.depth}, and where nothing is drawn there is no rank.",
        study.years,
        [
            (words.labels[id], [study.rank_in(id, s) for s in study.snapshots])
            for id in [*shown, *(entry.id for entry in others)]
        ],
        study.depth,
    )
