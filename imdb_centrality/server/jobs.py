"""Running questions on threads, so that a slow one never holds up a quick one.

There is a queue for each `Effort`. A job starts in the first, and moves to a later one if it needs
more (see `effort.py`). Requests that ask the same question share its job, and once none waits for
it, the job stops at its next step. Whatever it has stored is kept.
"""

import asyncio
import os
import sys
import threading
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from time import monotonic
from typing import Any, NamedTuple

from imdb_centrality.effort import ALLOWANCE, Allowance, Effort, MoreEffortError
from imdb_centrality.errors import CentralityError
from imdb_centrality.progress import Advance, Progress

MOST_ROWS = 200_000
MOST_SECONDS_QUEUED = 20.0
_SECONDS_KEPT = 3.0  # A page that shows progress must ask again within this time.


class _Limits(NamedTuple):
    running: int
    waiting: int
    niceness: int


# A search takes all cores, and half a GiB at IMDb's size, so one of each kind runs at a time.
LIMITS = {
    Effort.LOOKUP: _Limits(running=32, waiting=100, niceness=0),
    Effort.PASS: _Limits(running=2, waiting=32, niceness=0),
    Effort.SEARCH: _Limits(running=1, waiting=8, niceness=5),
    Effort.STUDY: _Limits(running=1, waiting=8, niceness=10),
}


class BusyError(CentralityError):
    def __init__(self) -> None:
        super().__init__("The server has too much work waiting. Ask again in a few seconds.")


class _AbandonedError(Exception):
    """Nobody waits for this job any more."""


class Job:
    def __init__(self, work: Callable[[], Any]) -> None:
        self.work = work
        self.outcome: Future[Any] = Future()
        self.so_far: Any = None  # What the work has offered to be shown meanwhile.
        self.doing, self.share_done = "", 0.0
        self.queued_at: float | None = None  # None while it runs.
        self.waiters, self.wanted_until = 0, 0.0

    @property
    def is_wanted(self) -> bool:
        return self.waiters > 0 or monotonic() < self.wanted_until

    def stop_if_abandoned(self) -> None:
        if not self.is_wanted:
            raise _AbandonedError


_CURRENT: ContextVar[Job | None] = ContextVar("job", default=None)


def show_so_far(value: object) -> None:
    """Offer a part of the answer, from within a job."""
    if job := _CURRENT.get():
        job.so_far = value


class JobProgress(Progress):
    """Progress goes to the job of the calling thread, and outside any job to the terminal."""

    def __init__(self, terminal: Progress) -> None:
        self._terminal = terminal

    def note(self, text: str) -> None:
        if _CURRENT.get() is None:
            self._terminal.note(text)

    @contextmanager
    def task(self, description: str, total: int | None = None) -> Iterator[Advance]:
        if (job := _CURRENT.get()) is None:
            with self._terminal.task(description, total) as to_terminal:
                yield to_terminal
            return

        def advance(steps: int) -> None:
            job.stop_if_abandoned()
            job.share_done += steps / (total or 1)

        job.stop_if_abandoned()
        job.doing, job.share_done = description, 0.0
        yield advance


class Jobs:
    def __init__(self) -> None:
        self._pools = {
            effort: ThreadPoolExecutor(limits.running, effort.name, _be_nice, (limits.niceness,))
            for effort, limits in LIMITS.items()
        }
        self._admitted: dict[Effort, set[Job]] = {effort: set() for effort in Effort}
        self._by_question: dict[Hashable, Job] = {}  # Only the event loop uses this.
        self._lock = threading.Lock()

    async def ask(self, question: Hashable, work: Callable[[], Any], patience: float | None) -> Job:
        """The question's job, once it is done or has been waited for so many seconds.

        With no `patience` given, only the time in a queue is limited.
        """
        while True:
            job = self._join(question, work)
            try:
                await _wait(job, patience)
            finally:
                job.waiters -= 1
            if not job.outcome.done():
                job.wanted_until = monotonic() + _SECONDS_KEPT
                return job
            job.wanted_until = 0.0
            if not isinstance(
                job.outcome.exception(), _AbandonedError
            ):  # Else it stopped too soon.
                return job

    def close(self) -> None:
        with self._lock:
            for job in set().union(*self._admitted.values()):
                job.waiters, job.wanted_until = -sys.maxsize, 0.0
        for pool in self._pools.values():
            pool.shutdown(wait=False, cancel_futures=True)

    def _join(self, question: Hashable, work: Callable[[], Any]) -> Job:
        """A job that is done stays only until a page has come back for it."""
        self._by_question = {
            key: job
            for key, job in self._by_question.items()
            if not job.outcome.done() or monotonic() < job.wanted_until
        }
        is_new = question not in self._by_question
        job = self._by_question.setdefault(question, Job(work))
        job.waiters += 1
        if is_new:
            self._queue(job, Effort.LOOKUP)
        return job

    def _queue(self, job: Job, effort: Effort) -> None:
        limits, admitted = LIMITS[effort], self._admitted[effort]
        with self._lock:
            if sum(other.is_wanted for other in admitted) >= limits.running + limits.waiting:
                job.outcome.set_exception(BusyError())
                return
            admitted.add(job)
        job.queued_at = monotonic()
        self._pools[effort].submit(self._run, job, effort)

    def _run(self, job: Job, effort: Effort) -> None:
        job.queued_at = None
        _CURRENT.set(job)
        ALLOWANCE.set(Allowance(effort, MOST_ROWS))
        try:
            job.stop_if_abandoned()
            job.outcome.set_result(job.work())
        except MoreEffortError as more:
            self._queue(job, more.effort)
        except (CentralityError, _AbandonedError) as error:
            # Its traceback would keep a search's arrays alive.
            job.outcome.set_exception(error.with_traceback(None))
        except BaseException as error:
            job.outcome.set_exception(error)
        finally:
            _CURRENT.set(None)
            with self._lock:
                self._admitted[effort].discard(job)


async def _wait(job: Job, patience: float | None) -> None:
    is_done, loop = asyncio.Event(), asyncio.get_running_loop()

    def wake(_: object) -> None:
        with suppress(RuntimeError):  # The server has stopped.
            loop.call_soon_threadsafe(is_done.set)

    job.outcome.add_done_callback(wake)
    while not job.outcome.done():
        with suppress(TimeoutError):
            async with asyncio.timeout(patience or 0.5):
                await is_done.wait()
        if patience:
            return
        if (since := job.queued_at) and monotonic() - since > MOST_SECONDS_QUEUED:
            raise BusyError


def _be_nice(niceness: int) -> None:
    """On Linux a priority belongs to one thread, and to those that it starts."""
    if niceness and sys.platform == "linux":
        os.nice(niceness)
