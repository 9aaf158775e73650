"""Who held first place, where they came from, and which films put them there."""

from collections.abc import Iterator
from itertools import groupby

from imdb_centrality.output.words import ordinal
from imdb_centrality.report import findings as f
from imdb_centrality.report.document import Block, Bullets, Figure, Heading, Paragraph, Text, strong
from imdb_centrality.report.figures.canvas import Chart
from imdb_centrality.report.figures.rows import Bars, Ridges
from imdb_centrality.report.model import Entry, Snapshot, Study
from imdb_centrality.report.sections.words import Words, film, series, span, take_care

_FILMS_NAMED = 3
_USUAL_ROWS, _MOST_ROWS = 12, 24


def first_place(study: Study, words: Words) -> Iterator[Block]:
    yield Heading("Who led, and why")
    yield Figure("ranks.svg", _chart(study, words))
    yield Paragraph(
        f"A place depends on a film by as much as the {words.measure} would fall without that one "
        "credit. Films that lead to a part of the film world with few other ways in count most, "
        "and they are often not the famous ones."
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
        before, year = study.standing(leader.id, earlier[-1]), earlier[-1].year
        yield " again" * (before != 1 and any(s.ranks.get(leader.id) == 1 for s in earlier))
        yield {
            1: ", now alone",
            "unseen": f", a debut: no {words.film} here by {year}",
            "unranked": f", who was not ranked in {year}",
        }.get(before, f", up from {words.place(before)} in {year}")
    yield "."
    for entry in reign.leaders:
        if firsts.get(entry.id) == start.year:
            whose = f"{words.labels[entry.id]}’s place" if others else "The place"
            when = f" in {start.year}" * (len(reign.snapshots) > 1)
            yield [f" {whose}{when} ", *_why(study, words, entry, start)]
    yield warnings(study, words, reign)


def _why(study: Study, words: Words, leader: Entry, snapshot: Snapshot) -> Iterator[Text]:
    films = study.reasons[leader.id]
    if len(films) == 1:
        yield ["rested on a single film, ", film(films[0]), "."]
        return
    if not (weighty := [found for found in films[:_FILMS_NAMED] if found.loss > 0]):
        yield f"depended on no one film: any of the {len(films):,} could go, at no loss."
        return
    if weighty == films:
        yield [f"rested on {len(films)} films: ", series(list(map(film, films))), ". "]
    else:
        yield ["depended most on ", series(list(map(film, weighty)))]
        yield f", out of {len(films):,} films in that snapshot. "
    yield f"Without {'the first of these' if weighty[1:] else 'it'}, the {words.measure} "
    without = max(leader.score - films[0].loss, 0)
    rival = next((entry for entry in snapshot.board if entry.rank > 1), None)
    scores = {leader.score, without, *([rival.score] if rival else [])}
    digits = next((n for n in range(4, 9) if len({f"{s:.{n}f}" for s in scores}) == len(scores)), 4)
    yield f"would fall from {leader.score:.{digits}f} to {without:.{digits}f}"
    yield f"; {ordinal(rival.rank)} place had {rival.score:.{digits}f}." if rival else "."


def warnings(study: Study, words: Words, reign: f.Reign) -> Text:
    """What makes a reign less than it seems: years with few films, or a leader with few links."""
    idle, cautions = f.idle(study), []
    runs = [list(years) for thin, years in groupby(reign.years, idle.__contains__) if thin]
    if run := max(runs, key=len, default=None):
        drought = f.drought(study.releases, range(idle[run[0]].start, run[-1] + 1))
        cautions += [words.thin(drought)] if drought else []
    id = reign.leaders[0].id
    entries = [(next(e for e in s.board if e.id == id), s) for s in reign.snapshots]
    worst = min(entries, key=lambda pair: pair[0].reach / pair[1].actors)
    cautions += filter(None, [words.isolated(*worst)])
    return take_care(cautions)


def _chart(study: Study, words: Words) -> Chart:
    last = study.snapshots[-1]
    if len(study.snapshots) == 1:
        best = last.board[: min(study.k, _MOST_ROWS)]
        bars = [(words.labels[e.id], e.score, e.rank == 1) for e in best]
        return Bars(f"The most central in {last.year}", f"By {words.measure}.", bars)
    leads: dict[str, int] = {}
    for snapshot in study.snapshots:
        for entry in snapshot.top(1):
            leads[entry.id] = leads.get(entry.id, 0) + 1
    longest = sorted(leads, key=lambda id: -leads[id])[:_MOST_ROWS]
    shown = [id for id in leads if id in longest]
    others = [entry.id for entry in last.board[: study.k] if entry.id not in leads]
    others = others[: max(_USUAL_ROWS - len(shown), 0)]
    who = "Everyone who led" if len(shown) == len(leads) else f"The {len(shown)} who led longest"
    return Ridges(
        "Where the leaders came from",
        f"{who}{f', then the next best of {last.year}' * bool(others)}. The higher the line, the "
        f"better the rank; orange marks first place. A dotted line is outside the top "
        f"{study.depth}, and with no line there is no rank.",
        study.years,
        [
            (words.labels[id], [study.standing(id, s) for s in study.snapshots])
            for id in shown + others
        ],
        study.depth,
    )
