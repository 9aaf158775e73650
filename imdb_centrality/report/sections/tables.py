"""The rankings themselves, a few years side by side."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise, zip_longest
from math import ceil

from imdb_centrality import options as o
from imdb_centrality.report import document as d
from imdb_centrality.report.model import Snapshot, Study
from imdb_centrality.report.sections.method import command_on_view
from imdb_centrality.report.sections.present import MOST_ROWS
from imdb_centrality.report.words import Words, first_few, span

PAGE = "report.html"

_YEARS_ACROSS = 4
_ROWS_IN_VIEW = 10
_TABLES_IN_VIEW = 5
_CELLS_ON_A_PAGE = 2_500  # With the explorer's data, more could take the page past a megabyte.

_Step = tuple[Snapshot | None, Snapshot]  # The previous snapshot, if any, and this one.


def explorer(study: Study, words: Words) -> Iterator[d.Block]:
    yield d.Explorer(
        [
            f"To look up anyone who is named here or is {words.explored}",
            ", and follow them through the years" if len(study.snapshots) > 1 else "",
            [", open ", d.link(PAGE, PAGE), "."],
        ],
        command_on_view(study, "actor", o.WHO.of("NAME")),
    )


def year_by_year(study: Study, words: Words) -> Iterator[d.Block]:
    if len(study.snapshots) == 1 and study.k <= MOST_ROWS:
        return  # The table of the headline's year has it all.
    steps: list[_Step] = list(zip([None, *study.snapshots], study.snapshots, strict=False))
    top = words.top.capitalize()
    heading = f"{top}, snapshot by snapshot" if len(steps) > 1 else f"{top} in {study.years[0]}"
    yield d.Heading(heading, "rankings")
    count = ceil(len(steps) / _YEARS_ACROSS)
    cuts = pairwise(len(steps) * part // count for part in range(count + 1))
    groups = [steps[start:stop] for start, stop in cuts]
    if legend := " ".join(_legend(study, words, steps)):
        yield d.Paragraph(legend)
    for group in groups:
        years = span([snapshot.year for _, snapshot in group])
        tables = list(_tables(study, words, group, years))
        in_view = count <= _TABLES_IN_VIEW or group is groups[-1]
        yield from tables if in_view else [d.Details(years, tables)]


def _legend(study: Study, words: Words, steps: list[_Step]) -> Iterator[str]:
    """A sentence for each mark that the tables use."""
    moves = [
        (study.rank_in(e.id, old), e.rank)
        for old, new in steps
        if old
        for e in new.ranking[: study.k]
    ]
    befores = {before for before, rank in moves if before != rank}
    if befores - {"below", "unseen", "unranked"}:
        yield "▲ and ▼ count the places moved since the snapshot before."
    if "below" in befores:
        yield f"“Leap” marks someone who came from outside the top {study.depth}."
    if "unseen" in befores:
        yield f"“Debut” marks someone who had no {words.film} here by the snapshot before."
    if "unranked" in befores:
        yield "“Back” marks someone who had an earlier film, but no rank in the snapshot before."
    tops = [snapshot.top(study.k) for _, snapshot in steps]
    if any(len({entry.rank for entry in top}) < len(top) for top in tops):
        yield "An equals sign gives a rank that is shared."


def _tables(study: Study, words: Words, steps: list[_Step], years: str) -> Iterator[d.Block]:
    columns = [_column(study, words, step) for step in steps]
    rows: list[list[d.Text]] = [
        [str(position), *cells]
        for position, cells in enumerate(zip_longest(*columns, fillvalue=""), 1)
    ]
    tied = [_also_tied(study, words, snapshot) for _, snapshot in steps]
    footers: list[list[d.Text]] = [["Also tied", *tied]] if any(tied) else []
    header = ["Place", *(str(snapshot.year) for _, snapshot in steps)]
    right = [True] + [False] * len(steps)
    if len(rows) <= 2 * _ROWS_IN_VIEW:
        yield d.Table(f"Rankings, {years}", header, rows + footers, right)
        return
    yield d.Table(f"Rankings, {years}", header, rows[:_ROWS_IN_VIEW], right)
    label = f"Places {_ROWS_IN_VIEW + 1} to {len(rows)}, {years}"
    rest = d.Table(label, header, rows[_ROWS_IN_VIEW:] + footers, right)
    bulky = len(rows) * len(study.snapshots) > _CELLS_ON_A_PAGE
    yield d.Details(label, [rest], "See the explorer above, or rankings.csv." if bulky else "")


def _column(study: Study, words: Words, step: _Step) -> list[d.Text]:
    old, new = step
    sharing = Counter(entry.rank for entry in new.ranking)
    cells: list[d.Text] = []
    for position, entry in enumerate(new.ranking[: study.k]):
        tie = f"={entry.rank} " if sharing[entry.rank] > 1 else ""
        name = words.name(entry) if position < _ROWS_IN_VIEW else words.label(entry.id)
        mark = words.mark(study.rank_in(entry.id, old), entry.rank) if old else ""
        remark = d.Span("em" if mark.isalpha() else "small", mark)
        cells.append([tie, name, *([" ", remark] if mark else [])])
    return cells


def _also_tied(study: Study, words: Words, snapshot: Snapshot) -> d.Text:
    """Those beyond the kth who share that rank: one on each line, or the first few and a count."""
    people = snapshot.top(study.k)[study.k :]
    lines = first_few(people, _ROWS_IN_VIEW, lambda entry: words.label(entry.id))
    return [[d.BREAK, line] if position else line for position, line in enumerate(lines)]
