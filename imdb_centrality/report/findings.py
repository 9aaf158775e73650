"""What happened in the rankings: reigns, rises and falls."""

from collections import Counter
from itertools import groupby, pairwise
from typing import NamedTuple

from imdb_centrality.report.study import Boards, Entry


class Reign(NamedTuple):
    leaders: list[Entry]
    years: list[int]


class Move(NamedTuple):
    """A rank of None is outside the top k, and counts as k + 1: the least that it can be."""

    entry: Entry
    years: tuple[int, int]
    before: int | None
    after: int | None
    gain: int


def reigns(boards: Boards) -> list[Reign]:
    """The runs of snapshots in which first place had the same holders."""
    firsts = {year: [entry for entry in board if entry.rank == 1] for year, board in boards.items()}
    runs = [list(years) for _, years in groupby(firsts, lambda year: [e.id for e in firsts[year]])]
    return [Reign(firsts[years[0]], years) for years in runs]


def longest_reigns(boards: Boards) -> list[Reign]:
    """The longest unbroken holds on first place, shared or not. Several may be equally long."""
    running: dict[str, list[int]] = {}
    held: list[tuple[Entry, list[int]]] = []
    for year, board in boards.items():
        firsts = [entry for entry in board if entry.rank == 1]
        running = {entry.id: running.get(entry.id, []) for entry in firsts}
        for entry in firsts:
            if not running[entry.id]:
                held.append((entry, running[entry.id]))
            running[entry.id].append(year)
    longest = max(len(years) for _, years in held)
    equals = groupby((hold for hold in held if len(hold[1]) == longest), lambda hold: hold[1])
    return [Reign([entry for entry, _ in holds], years) for years, holds in equals]


def moves(boards: Boards, k: int) -> list[Move]:
    """Every change of rank from one snapshot to the next, earliest first."""
    found = []
    for years in pairwise(boards):
        before, after = ({entry.id: entry.rank for entry in boards[year]} for year in years)
        for id, entry in {e.id: e for year in years for e in boards[year]}.items():
            if gain := before.get(id, k + 1) - after.get(id, k + 1):
                found.append(Move(entry, years, before.get(id), after.get(id), gain))
    return found


def regulars(boards: Boards) -> tuple[list[Entry], int]:
    """Those who are in the top k most often, and how often that is."""
    entries = {entry.id: entry for board in boards.values() for entry in board}
    counts = Counter(entry.id for board in boards.values() for entry in board)
    most = max(counts.values())
    return [entries[id] for id, count in counts.items() if count == most], most
