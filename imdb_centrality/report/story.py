"""The report's opening: what was found, and the rankings that show it."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from math import ceil

from imdb_centrality.output.escape import markdown
from imdb_centrality.output.formats import markdown_table
from imdb_centrality.report.findings import Move, longest_reigns, moves, regulars, reigns
from imdb_centrality.report.study import Entry, Study
from imdb_centrality.report.words import Names, counted, listed, ordinal, period, span

_YEARS_PER_BLOCK = 4
_ROWS_IN_VIEW = 10
_EQUALS_NAMED = 3


def opening(study: Study, names: Names) -> Iterator[str]:
    years = list(study.boards)
    yield f"# The centre of the film world, {span(years)}"
    if study.origin.invented:
        yield "> **The data is invented.** Every name and title here is made up."
    if study.about:
        yield f"> {markdown(study.about)}"
    firsts = [entry for entry in study.boards[years[-1]] if entry.rank == 1]
    actors, steps = study.sizes[years[-1]]["actors"], firsts[0].mean_distance
    if steps is None:
        yield f"By {years[-1]}, none of the {counted(actors, 'actor')} had shared a film."
        return
    yield (
        f"In {years[-1]}, **{names.several(firsts)}** stood at the centre of {actors:,} actors, on "
        f"average {steps:.2f} steps from everyone within reach. A step is a shared film, and each "
        "year's snapshot holds all the films up to that year."
    )


def findings(study: Study, names: Names) -> Iterator[str]:
    yield "## Findings"
    if len(study.boards) > 1:
        yield "\n".join(f"- {line}" for line in _changes(study, names))
    rows = [
        [span(reign.years), names.several(reign.leaders), str(len(reign.years))]
        for reign in reigns(study.boards)
    ]
    yield "\n".join(
        markdown_table(["Years", "First place", "Snapshots"], rows, [False, False, True])
    )


def _changes(study: Study, names: Names) -> Iterator[str]:
    longest = longest_reigns(study.boards)
    if (length := len(longest[0].years)) == 1:
        yield "**Longest reign:** nobody led two snapshots in a row."
    else:
        holds = [f"{names.several(reign.leaders)} {period(reign.years)}" for reign in longest]
        yield f"**Longest reign:** {length} snapshots in a row, by {_some(holds)}."

    changes = moves(study.boards, study.k)
    for label, sign in (("rise", 1), ("fall", -1)):
        furthest = max((sign * move.gain for move in changes), default=0)
        if furthest > 0 and study.k > 1:
            equals = [move for move in changes if sign * move.gain == furthest]
            told = _some([_describe(move, study.k, names) for move in equals])
            yield f"**Biggest {label} that the top {study.k} shows:** {told}."
    if not changes:
        yield f"**The top {study.k} never changed.**"
    elif study.k > 1:
        entries, times = regulars(study.boards)
        yield (
            f"**Most often in the top {study.k}:** {names.several(entries)}, in {times} of "
            f"{len(study.boards)} snapshots."
        )


def _some(items: list[str]) -> str:
    more = [f"{len(items) - _EQUALS_NAMED} more"] if len(items) > _EQUALS_NAMED else []
    return listed(items[:_EQUALS_NAMED] + more)


def _describe(move: Move, k: int, names: Names) -> str:
    before, after = (
        ordinal(rank) if rank else f"outside the top {k}" for rank in (move.before, move.after)
    )
    name = names.one(move.entry.id, move.entry.name)
    return f"{name}, from {before} in {move.years[0]} to {after} in {move.years[1]}"


def ranking_tables(study: Study, names: Names) -> Iterator[str]:
    """The top k of each year, a few years side by side."""
    boards, years = study.boards, list(study.boards)
    legend = "▲ and ▼ count places moved since the snapshot before, and *new* marks an entry. "
    yield (
        legend if len(years) > 1 else ""
    ) + "A mark such as =6 gives the rank that tied actors share."
    previous = {year: boards[before] for before, year in pairwise(years)}
    blocks = ceil(len(years) / _YEARS_PER_BLOCK)
    for start, stop in pairwise(len(years) * block // blocks for block in range(blocks + 1)):
        block = years[start:stop]
        columns = [_column(boards[year], previous.get(year), study.k, names) for year in block]
        depth = max(map(len, columns))
        rows = [
            [str(row + 1), *(column[row] if row < len(column) else "" for column in columns)]
            for row in range(depth)
        ]
        tied = [boards[year][study.k :] for year in block]
        left = [_exits(boards[year], previous.get(year, [])) for year in block]
        footers = [
            [label, *("<br>".join(names.each(entries, _ROWS_IN_VIEW)) for entries in groups)]
            for label, groups in (("Also tied", tied), ("Left", left))
        ]
        footers = [footer for footer in footers if any(footer[1:])]
        if depth <= 2 * _ROWS_IN_VIEW:
            yield _table(block, rows + footers)
        else:
            yield _table(block, rows[:_ROWS_IN_VIEW])
            summary = f"Places {_ROWS_IN_VIEW + 1} to {depth}, {span(block)}"
            yield f"<details><summary>{summary}</summary>"
            yield _table(block, rows[_ROWS_IN_VIEW:] + footers)
            yield "</details>"


def _column(board: list[Entry], previous: list[Entry] | None, k: int, names: Names) -> list[str]:
    sharing = Counter(entry.rank for entry in board)
    before = {entry.id: entry.rank for entry in previous or []}
    cells = []
    for entry in board[:k]:
        tie = f"={entry.rank} " if sharing[entry.rank] > 1 else ""
        mark = " *new*" if previous is not None and entry.id not in before else ""
        if gain := before.get(entry.id, entry.rank) - entry.rank:
            mark = f" ▲{gain}" if gain > 0 else f" ▼{-gain}"
        cells.append(tie + names.one(entry.id, entry.name) + mark)
    return cells


def _exits(board: list[Entry], previous: list[Entry]) -> list[Entry]:
    staying = {entry.id for entry in board}
    return [entry for entry in previous if entry.id not in staying]


def _table(years: list[int], rows: list[list[str]]) -> str:
    header = ["Place", *map(str, years)]
    return "\n".join(markdown_table(header, rows, [True] + [False] * len(years)))
