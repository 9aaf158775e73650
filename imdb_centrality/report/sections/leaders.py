"""Who held first place, where they came from, and which films put them there."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from imdb_centrality import options as o
from imdb_centrality.report import document as d
from imdb_centrality.report import findings as f
from imdb_centrality.report.figures.canvas import Chart
from imdb_centrality.report.figures.ranks import Bars, Ridges
from imdb_centrality.report.model import SCORE_DIGITS, Entry, Reason, Snapshot, Study, absence
from imdb_centrality.report.sections.method import command_on_view
from imdb_centrality.report.words import (
    LIVING,
    PEOPLE_NAMED,
    Words,
    also_tied,
    film,
    first_few,
    in_years,
    percent,
    series,
    span,
    who_is_charted,
)

_USUAL_ROWS, _MOST_ROWS = 12, 24


def first_place(study: Study, words: Words) -> Iterator[d.Block]:
    yield d.Heading("Who led", "leaders")
    [*earlier, last] = study.snapshots
    yield d.Figure("ranks.svg", _chart(study, words), year=None if earlier else last.year)
    if any(study.died_before(e.id, s.year) for s in study.snapshots for e in s.top(1)):
        why = "The dead can lead, because their films remain and go on linking others."
        yield d.Paragraph(f"{why} {LIVING}" if any(study.living.values()) else why)
    if not earlier:
        return
    yield from _table(f.as_reported(study), words)
    yield from _even_series(study)
    every = f.Reign([entry for s in study.snapshots for entry in s.top(1)], study.snapshots)
    if caution := words.new_cautions(
        [*_cautions_about(study, words, every), *_local(study, words)]
    ):
        yield d.Aside(caution)


def _local(study: Study, words: Words) -> Iterator[str]:
    """A caution if first place reached under half of the others in several snapshots."""
    years = [s.year for s in study.snapshots if f.is_local(s.ranking[0], s)]
    if len(years) > 1:
        yield f"first place could reach under half of the other {words.everyone} {in_years(years)}"


def _table(study: Study, words: Words) -> Iterator[d.Block]:
    """A row for each reign. Its deaths, firmness and living are those of its last year."""
    reigns, shares = f.reigns(study.snapshots), study.firmness.first_shares
    columns: dict[str, list[d.Text]] = {
        "Years": [span(r.years) + ("†" if f.is_cut_short(r, study) else "") for r in reigns],
        "First place": [_leaders(study, words, r.leaders, r.years[-1]) for r in reigns],
        "Rank before": [_rank_before(study, words, reign) for reign in reigns],
        "Firmness": [percent(shares[r.years[-1]]) if r.years[-1] in shares else "" for r in reigns],
        "Best of the living at its end": [
            best_living(study, words, r.snapshots[-1]) for r in reigns
        ],
    }
    shown = {heading: cells for heading, cells in columns.items() if any(cells)}
    rows, right = list(zip(*shown.values(), strict=True)), [name == "Firmness" for name in shown]
    yield d.folded_if_long(d.Table("Each leader", [*shown], rows, right))
    keys = []
    if "Firmness" in shown:
        keys.append(
            "Firmness is how often the leader stays first without a random tenth of the films, in "
            "the reign’s last year."
        )
    if any(f.is_cut_short(reign, study) for reign in reigns):
        keys.append("† marks a reign that may run on beyond these snapshots.")
    if keys:
        yield d.Paragraph(" ".join(keys))


def _even_series(study: Study) -> Iterator[d.Block]:
    """The last step may be shorter, and a year in which nobody is ranked leaves no gap to fill."""
    years = study.years
    step = min(
        [after - before for before, after in pairwise(years[:-1])], default=years[-1] - years[0]
    )
    grid, careers = range(years[0], years[-1], step), study.careers.values()
    gaps = [year for year in grid if year not in years]
    if any(absence(study.view, career, year) == "below" for year in gaps for career in careers):
        yield d.Paragraph(
            "The snapshots are unevenly spaced, so a long reign may hide other leaders. This "
            "command reports on an even series."
        )
        span = o.START.of(years[0]), o.END.of(years[-1]), o.EVERY.of(step)
        yield d.ShellLines(
            "The command for an even series", [command_on_view(study, "report", *span)]
        )


def _leaders(study: Study, words: Words, leaders: Sequence[Entry], year: int) -> d.Text:
    def describe(entry: Entry) -> d.Text:
        died = study.died_before(entry.id, year)
        return [words.name(entry), [" ", d.Span("small", f"(died {died})")] if died else ""]

    return series(first_few(leaders, PEOPLE_NAMED, describe))


def _rank_before(study: Study, words: Words, reign: f.Reign) -> str:
    """The leader's rank in the snapshot before the reign, if there is one and no tie for first."""
    earlier = [snapshot for snapshot in study.snapshots if snapshot.year < reign.years[0]]
    if not earlier or len(reign.leaders) > 1:
        return ""
    rank = study.rank_in(reign.leaders[0].id, earlier[-1])
    return f"no {words.film} here yet" if rank == "unseen" else words.nth(rank)


def best_living(study: Study, words: Words, snapshot: Snapshot) -> d.Text:
    """The best-placed of the living with their rank, if all who led had died."""
    if not (people := study.living.get(snapshot.year)):
        return ""
    rank = words.nth(snapshot.ranks.get(people[0].id, "below"))
    return [words.names(people), " ", d.Span("small", f"({rank})")]


def reasons(study: Study, words: Words) -> Iterator[d.Block]:
    snapshots = {snapshot.year: snapshot for snapshot in study.snapshots}
    cases = [
        (entry, snapshots[year], study.reasons[id])
        for id, year in f.new_leaders(f.as_reported(study).snapshots).items()
        for entry in snapshots[year].top(1)
        if entry.id == id and entry.score > 0
    ]
    if not cases:
        return
    yield d.Heading("Why they led", "why")
    yield d.Paragraph(
        f"A film matters when it leads to {words.costars} who share no other credit here with a "
        "leader, and through them to others. They may have met in films or parts that this "
        "source lacks."
    )
    if with_loss := [case for case in cases if case[2].loss > 0]:
        yield d.Paragraph(
            [*_greatest(words, with_loss), _decisive(cases) if len(cases) > 1 else ""]
        )
    if len(cases) > 1 or not with_loss:
        header = [
            "Leader",
            "Year",
            "The film that mattered most",
            f"{words.costars.capitalize()} linked only by it",
            "People it brings closer",
        ]
        rows = [
            [words.name(entry), str(snapshot.year), *_cells(words, reason)]
            for entry, snapshot, reason in cases
        ]
        right = [False, False, False, False, True]
        yield d.folded_if_long(d.Table("Each leader’s film", header, rows, right))


_Case = tuple[Entry, Snapshot, Reason]


def _greatest(words: Words, cases: Sequence[_Case]) -> Iterator[d.Text]:
    """The case in which most people depend on the one film."""
    leader, snapshot, reason = max(cases, key=lambda case: case[2].farther)
    yield ["Without ", film(reason), f", {words.people(reason.farther)} would have been farther "]
    yield ["from ", words.name(leader), f" in {snapshot.year}, or out of reach. "]
    yield [
        f"In these credits it is {words.label(leader.id)}’s only film with ",
        _leads_to(words, reason),
        ".",
    ]


def _decisive(cases: Sequence[_Case]) -> str:
    """How often the film is worth more than the lead over second place."""
    count = sum(
        round(leader.score - reason.loss, SCORE_DIGITS) < round(second.score, SCORE_DIGITS)
        for leader, snapshot, reason in cases
        for second in snapshot.ranking[1:2]
        if second.rank == 2
    )
    if not count:
        return ""
    some = "each" if count == len(cases) else count
    return (
        f" Without their one film, {some} of the {len(cases)} leaders below would have "
        "scored less than second place did."
    )


def _cells(words: Words, reason: Reason) -> list[d.Text]:
    if not reason.loss:
        return ["No one film", "", ""]
    return [film(reason), _leads_to(words, reason), f"{reason.farther:,}"]


def _leads_to(words: Words, reason: Reason) -> d.Text:
    names = list(map(words.name, reason.leads_to))
    if rest := reason.sole_costars - len(reason.leads_to):
        names.append(f"{rest:,} more")
    return series(names)


def _cautions_about(study: Study, words: Words, reign: f.Reign) -> list[str]:
    """What makes a reign less than it seems: years with few films, or a leader with few links."""
    added, cautions = f.sparse_snapshots(study), []
    runs = [list(years) for sparse, years in groupby(reign.years, added.__contains__) if sparse]
    if run := max(runs, key=len, default=None):
        found = f.sparse_years(study.releases, range(added[run[0]].start, run[-1] + 1))
        if found:
            cautions.append(words.sparse(found))
    return cautions + words.isolated(reign.leaders, reign.snapshots)


def _chart(study: Study, words: Words) -> Chart:
    last = study.snapshots[-1]
    if len(study.snapshots) == 1:
        best = last.ranking[: min(study.k, _MOST_ROWS)]
        bars = [(words.label(e.id), e.score, e.rank == 1) for e in best]
        note = f"By {words.measure}.{also_tied(len(last.tied_after(best[-1])))}"
        return Bars(f"The most central in {last.year}", note, bars)
    firsts = [[entry.id for entry in snapshot.top(1)] for snapshot in study.snapshots]
    leads, shown = {id for ids in firsts for id in ids}, f.spread_leaders(firsts, _MOST_ROWS)
    others = [entry for entry in last.ranking[: study.k] if entry.id not in leads]
    others = others[: max(_USUAL_ROWS - len(leads), 0)]
    who = who_is_charted(len(shown), len(leads))
    if others:
        tied = sum(entry.id not in leads for entry in last.tied_after(others[-1]))
        who = f"Everyone who led, then the next best of {last.year}.{also_tied(tied)}"
    return Ridges(
        "Where the leaders came from",
        f"{who} The higher the line, the better the rank; orange marks first place. A dotted line "
        f"is outside the top {study.depth}, and where nothing is drawn there is no rank.",
        study.years,
        [
            (words.label(id), [study.rank_in(id, s) for s in study.snapshots])
            for id in [*shown, *(entry.id for entry in others)]
        ],
        study.depth,
    )
