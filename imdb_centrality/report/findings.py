"""What happened in the rankings, and where the data is too sparse to say much."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby, pairwise
from math import sqrt
from typing import NamedTuple

from imdb_centrality.report.model import Entry, RankOrAbsence, Snapshot, Study

MOST_EXPLAINED = 3  # If more new leaders tie in one snapshot, only this many get a reason.
_FOLLOWED = 4
_SPARSE = 10  # A year is sparse if an earlier one has more than this many times its films.


class Reign(NamedTuple):
    """Snapshots in a row in which the same people were first."""

    leaders: list[Entry]  # As they stood in its first snapshot.
    snapshots: list[Snapshot]

    @property
    def years(self) -> list[int]:
        return [snapshot.year for snapshot in self.snapshots]


class Move(NamedTuple):
    """Someone's change of rank from one snapshot to the next."""

    entry: Entry
    years: tuple[int, int]
    before: RankOrAbsence
    after: RankOrAbsence

    @property
    def gain(self) -> int:
        """How many ranks they rose, or 0 unless both ranks are known."""
        if isinstance(self.before, int) and isinstance(self.after, int):
            return self.before - self.after
        return 0


class SparseYears(NamedTuple):
    """Sparse years in a row, and the earlier year that has the most films."""

    years: range
    films: int
    busiest: int


def headline(study: Study) -> Snapshot:
    return reported_snapshots(study.snapshots, study.releases)[-1]


def reported_snapshots(snapshots: list[Snapshot], releases: dict[int, int]) -> list[Snapshot]:
    """Those on which findings are based: up to the last whose own year is not sparse, if any."""
    covered = (s for s in snapshots if not is_sparse(releases, s.year))
    last = [snapshots[-1], *covered][-1]
    return [snapshot for snapshot in snapshots if snapshot.year <= last.year]


def as_reported(study: Study) -> Study:
    """The study with only its `reported_snapshots`."""
    return replace(study, snapshots=reported_snapshots(study.snapshots, study.releases))


def is_sparse(releases: dict[int, int], year: int) -> bool:
    return sparse_years(releases, range(year, year + 1)) is not None


def default_followed(study: Study) -> list[str]:
    """The ids of the few people whom the explorer charts at first, starting with the leader.

    The others are chosen greedily. A person has a height in each interval between two snapshots,
    which is greater for high ranks and for leaders. The next one chosen is the one who adds most to
    the heights of those chosen so far.
    """
    heights: dict[str, dict[int, float]] = defaultdict(dict)
    for step, (old, new) in enumerate(pairwise(as_reported(study).snapshots)):
        before = {entry.id: entry.rank for entry in old.ranking[: study.depth]}
        for entry in new.ranking[: study.depth]:
            if entry.id in before:
                weight = 3 if entry.id in study.reasons else 1
                heights[entry.id][step] = weight / sqrt(entry.rank + before[entry.id])
    leader, *runners_up = (entry.id for entry in headline(study).ranking[:_FOLLOWED])
    chosen, shown = [leader], dict(heights.pop(leader, {}))

    def gain(id: str) -> float:
        return sum(max(height - shown.get(step, 0), 0) for step, height in heights[id].items())

    while len(chosen) < _FOLLOWED and heights and gain(best := max(heights, key=gain)):
        chosen.append(best)
        shown |= {step: max(h, shown.get(step, 0)) for step, h in heights.pop(best).items()}
    return list(dict.fromkeys(chosen + runners_up))[:_FOLLOWED]


def is_local(leader: Entry, snapshot: Snapshot) -> bool:
    """Whether the leader can reach fewer than half of the other actors."""
    return 2 * (leader.reach - 1) < snapshot.actors - 1


def reigns(snapshots: Sequence[Snapshot]) -> list[Reign]:
    """The runs of snapshots in which first place had the same holders."""
    runs = groupby(snapshots, lambda snapshot: [entry.id for entry in snapshot.top(1)])
    return [Reign(run[0].top(1), run) for run in (list(run) for _, run in runs)]


def years_tested(snapshots: Sequence[Snapshot]) -> list[int]:
    """The last year of each reign of one person. Its firmness is that of this year."""
    return [reign.years[-1] for reign in reigns(snapshots) if len(reign.leaders) == 1]


def length_of(years: Sequence[int], releases: dict[int, int]) -> int:
    """The years from a reign's first snapshot to its last. Sparse years do not count."""
    return sum(not is_sparse(releases, year) for year in range(years[0] + 1, years[-1] + 1))


def is_cut_short(reign: Reign, study: Study) -> bool:
    """Whether it may go on beyond the study's years, in years that the data covers."""
    first, last, releases = study.years[0], study.years[-1], study.releases
    has_earlier = reign.years[0] == first and min(releases) < first
    later = (year for year in releases if year > last and not is_sparse(releases, year))
    return has_earlier or (reign.years[-1] == last and any(later))


def longest_reigns(snapshots: Sequence[Snapshot], releases: dict[int, int]) -> list[Reign]:
    """The longest unbroken holds on first place, shared or not. Several may be equally long."""
    running: dict[str, list[Snapshot]] = {}
    held: list[tuple[Entry, list[Snapshot]]] = []
    for snapshot in snapshots:
        running = {entry.id: running.get(entry.id, []) for entry in snapshot.top(1)}
        for entry in snapshot.top(1):
            if not running[entry.id]:
                held.append((entry, running[entry.id]))
            running[entry.id].append(snapshot)
    length = cache(lambda first, last: length_of([first, last], releases))
    lengths = [length(run[0].year, run[-1].year) for _, run in held]
    max_length = max(lengths)
    longest = (hold for hold, own in zip(held, lengths, strict=True) if own == max_length)
    equals = groupby(longest, lambda hold: [snapshot.year for snapshot in hold[1]])
    runs = [list(holds) for _, holds in equals]
    return [Reign([entry for entry, _ in holds], holds[0][1]) for holds in runs]


def new_leaders(snapshots: Sequence[Snapshot]) -> dict[str, int]:
    """The year in which each leader first led, leaving out all but a few of those who tie."""
    seen: set[str] = set()
    firsts: dict[str, int] = {}
    for snapshot in snapshots:
        new = [entry.id for entry in snapshot.top(1) if entry.id not in seen]
        firsts |= dict.fromkeys(new[:MOST_EXPLAINED], snapshot.year)
        seen.update(new)
    return firsts


def spread_leaders(firsts: Sequence[Sequence[str]], most: int) -> list[str]:
    """Whom a chart shows, given the ids in first place in each snapshot: all, if there is room.

    Otherwise the snapshots are cut into `most` equal stretches, so that no era is left out. Each
    gives whoever led most often in it, of those who are not yet chosen.
    """
    if len(everyone := dict.fromkeys(id for ids in firsts for id in ids)) <= most:
        return [*everyone]
    chosen: list[str] = []
    for start, stop in pairwise(len(firsts) * part // most for part in range(most + 1)):
        leads = Counter(id for ids in firsts[start:stop] for id in ids if id not in chosen)
        chosen += [id for id, _ in leads.most_common(1)]
    return chosen


def moves(study: Study) -> list[Move]:
    """Every change from one snapshot to the next that starts or ends in the top k."""
    found = []
    for earlier, later in pairwise(study.snapshots):
        entries = {entry.id: entry for entry in earlier.top(study.k) + later.top(study.k)}
        for id, entry in entries.items():
            before, after = study.rank_in(id, earlier), study.rank_in(id, later)
            if before != after:
                found.append(Move(entry, (earlier.year, later.year), before, after))
    return found


def newcomers(study: Study) -> list[int]:
    """For each snapshot but the first, how many of its top k were not in the one before's."""
    tops = [{entry.id for entry in snapshot.top(study.k)} for snapshot in study.snapshots]
    return [len(later - earlier) for earlier, later in pairwise(tops)]


def crossings(study: Study, *, rising: bool) -> list[Move]:
    """The moves into the top k from a lower rank, or else those out of it to a lower rank."""

    def is_lower(rank: RankOrAbsence) -> bool:
        return rank > study.k if isinstance(rank, int) else rank == "below"

    return [move for move in moves(study) if is_lower(move.before if rising else move.after)]


def regulars(snapshots: Sequence[Snapshot], k: int) -> tuple[list[Entry], int]:
    """Those who are in the top k most often, and how often that is."""
    tops = [entry for snapshot in snapshots for entry in snapshot.top(k)]
    entries, counts = {entry.id: entry for entry in tops}, Counter(entry.id for entry in tops)
    most = max(counts.values())
    return [entries[id] for id, count in counts.items() if count == most], most


def sparse_years(releases: dict[int, int], years: range) -> SparseYears | None:
    """The run of sparse years within `years` that ends with the last of them, if there is one."""
    sparse: list[int] = []
    most = 0
    for year in range(min(releases), years.stop):
        films = releases.get(year, 0)
        most = max(most, films)
        sparse = [*sparse, year] if films * _SPARSE < most and year in years else []
    if not sparse:
        return None
    busiest = max((year for year in releases if year < sparse[0]), key=releases.__getitem__)
    return SparseYears(
        range(sparse[0], years.stop), sum(releases.get(y, 0) for y in sparse), busiest
    )


def sparse_snapshots(study: Study) -> dict[int, range]:
    """The snapshots that add only sparse years to the one before, with those years."""
    steps = {after: range(before + 1, after + 1) for before, after in pairwise(study.years)}
    return {
        year: step
        for year, step in steps.items()
        if (found := sparse_years(study.releases, step)) and found.years == step
    }
