"""Working through many years: which of them share a search, and two searches at a time.

Some steps of a search run on one thread. With two searches under way, the other threads always have
batches to take. Importing this loads numba.
"""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from imdb_centrality.app.history import History
from imdb_centrality.app.scope import Scope
from imdb_centrality.search.arrays import MAX_ERAS
from imdb_centrality.search.meter import Meter, metering
from imdb_centrality.search.workers import Workers
from imdb_centrality.system.waiting import awaited

R = TypeVar("R")


# Years share a search if the last has at most this many times the credits of the first.
GROWTH = 1.6


class Searcher:
    def __init__(self, scope: Scope, history: History, workers: Workers, meter: Meter) -> None:
        self.history, self.workers, self.meter = history, workers, meter
        self._grows = scope.view.window is None
        self._lock = threading.Lock()
        self._running, self._clock, self._read_at = 0, 0.0, 0.0

    def runs(self, years: list[int]) -> list[list[int]]:
        """Rising years, in runs that can be the eras of one graph."""
        runs: list[list[int]] = []
        for year in reversed(years):
            limit = GROWTH * self.history.credits(year) * self._grows
            if runs and len(runs[0]) < MAX_ERAS and 0 < self.history.credits(runs[0][-1]) <= limit:
                runs[0].insert(0, year)
            else:
                runs.insert(0, [year])
        return runs

    def each(
        self, runs: list[list[int]], job: Callable[[list[int], Meter], R], at_once: int = 2
    ) -> Iterator[R]:
        """The job's result for each run, in order."""

        def work(run: list[int], meter: Meter) -> R:
            self.clock(+1)
            result = job(run, meter)
            self.clock(-1)
            meter.finish()
            return result

        meters = self.meter.split([1 + self.history.credits(run[-1]) for run in runs])
        pool = ThreadPoolExecutor(min(at_once, self.workers.threads))
        try:
            tasks = [pool.submit(work, *task) for task in zip(runs, meters, strict=True)]
            while tasks:
                yield awaited(tasks.pop(0))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def clock(self, starting: int = 0) -> float:
        """Seconds, of which each is shared equally among the jobs that run in it."""
        with self._lock:
            before, self._read_at = self._read_at, time.perf_counter()
            self._clock += (self._read_at - before) / self._running if self._running else 0
            self._running += starting
            return self._clock


@contextmanager
def searching(scope: Scope, history: History) -> Iterator[Searcher]:
    with (
        Workers(scope.threads, scope.progress) as workers,
        metering(scope.progress, "Searching") as meter,
    ):
        yield Searcher(scope, history, workers, meter)
