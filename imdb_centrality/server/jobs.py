"""Running questions on threads, so that a slow one never holds up a quick one.

Each job has a thread, on which its question runs once from start to end. There is a queue for each
`Effort`: a job starts with a slot for lookups. It gives that up for good at its first costly step,
and waits in that step's queue (see `budget.py`). Requests that ask the same question share its job,
and once none waits for it, the job stops at its next step. Whatever it has stored is kept.
"""

import asyncio
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import Future, InvalidStateError, wait
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from time import monotonic
from typing import Any, NamedTuple

from imdb_centrality.budget import Budget, Effort
from imdb_centrality.errors import CentralityError
from imdb_centrality.progress import Advance, Progress
from imdb_centrality.system.semaphore import FairSemaphore
from imdb_centrality.system.threads import in_background

MOST_SECONDS_QUEUED = 20.0
_SECONDS_KEPT = 3.0  # A job is kept this long for a page that polls it.


class _Limits(NamedTuple):
    running: int
    waiting: int
    niceness: int = 0


# A search takes all cores, and half a GiB at IMDb's size, so one of each kind runs at a time.
LIMITS = {
    Effort.LOOKUP: _Limits(running=32, waiting=100),
    Effort.PASS: _Limits(running=2, waiting=32),
    Effort.SHORT_SEARCH: _Limits(running=1, waiting=16, niceness=5),
    Effort.LONG_SEARCH: _Limits(running=1, waiting=16, niceness=10),
}
_BUSY = "The server has too much work waiting. Ask again in a few seconds."
_STOPPING = "The server is stopping. Ask again when it has been started again."


class BusyError(CentralityError):
    """The question is good, but must be asked again later."""


class Job(Budget, Progress):
    """One running question. It is that question's `Budget`, and records its progress for pages."""

    most_rows = 200_000
    series_at_once = 1  # Other questions need the memory.
    reads_all_years = True

    def __init__(self, queues: dict[Effort, FairSemaphore], kernels: Future[None]) -> None:
        self.outcome: Future[Any] = Future()
        self.so_far: Any = None  # A partial result, which a page shows until the outcome is there.
        self.doing, self.share_done = "", 0.0
        self.queued_at: float | None = None  # None while it runs.
        self.waiters, self.wanted_until = 1, 0.0
        self._queues, self._kernels = queues, kernels
        self._lookup_slot, self._has_turn = ExitStack(), False

    @property
    def progress(self) -> Progress:
        return self

    def show_so_far(self, answer: object) -> None:
        self.so_far = answer

    def run(self, work: Callable[["Job"], Any]) -> None:
        try:
            with self._lookup_slot:
                self._lookup_slot.enter_context(self._slot_in(Effort.LOOKUP))
                self.outcome.set_result(work(self))  # This raises if the job has failed already.
        except BaseException as error:
            self.fail(error.with_traceback(None))  # Its traceback would keep arrays alive.

    def release(self) -> None:
        """The page that asked is whole, and will not poll again."""
        self.wanted_until = 0.0

    def fail(self, error: BaseException) -> None:
        with suppress(InvalidStateError):  # It has ended already.
            self.outcome.set_exception(error)

    @contextmanager
    def turn(self, effort: Effort) -> Iterator[None]:
        if self._has_turn:
            yield
            return
        self._lookup_slot.close()
        self.niceness = LIMITS[effort].niceness
        with self._slot_in(effort):
            while wait([self._kernels], timeout=0.1).not_done:  # After an install, they compile.
                self.doing = "Getting the search ready"
                self._stop_if_abandoned()
            try:
                self.doing, self._has_turn = "", True
                yield
            finally:
                self._has_turn = False

    @contextmanager
    def task(self, description: str, total: int | None = None) -> Iterator[Advance]:
        def advance(steps: int) -> None:
            self._stop_if_abandoned()
            self.share_done += steps / (total or 1)

        self._stop_if_abandoned()
        self.doing, self.share_done = description, 0.0
        yield advance

    @contextmanager
    def _slot_in(self, effort: Effort) -> Iterator[None]:
        def while_waiting(ahead: int) -> None:
            if ahead >= LIMITS[effort].running + LIMITS[effort].waiting:
                raise BusyError(_BUSY)
            self._stop_if_abandoned()

        self.queued_at = monotonic()
        with self._queues[effort].holding(1, while_waiting):
            self.queued_at = None
            self._stop_if_abandoned()
            yield

    def _stop_if_abandoned(self) -> None:
        if not self.waiters and monotonic() >= self.wanted_until:
            self.fail(BusyError(_BUSY))  # From now on, the same question gets a new job.
        if self.outcome.done():
            raise BusyError(_BUSY)


class Jobs:
    def __init__(self, kernels: Future[None]) -> None:
        """No costly step starts until numba has loaded the `kernels`, the compiled searches."""
        queues = {effort: FairSemaphore(limits.running) for effort, limits in LIMITS.items()}
        self._new_job = partial(Job, queues, kernels)
        self._by_question: dict[Hashable, Job] = {}  # Only the event loop changes this.
        self._is_closed = False

    async def ask(
        self, question: Hashable, work: Callable[[Job], Any], timeout: float | None
    ) -> Job:
        """The question's job, once it is done or `timeout` seconds have passed.

        With no `timeout` given, only the time in a queue is limited. With one, the job is kept for
        the caller's next poll, until it is released.
        """
        job = self._join(question, work)
        try:
            await _wait(job, timeout)
            is_polled = timeout and not (job.outcome.done() and job.outcome.exception())
            job.wanted_until = monotonic() + _SECONDS_KEPT if is_polled else 0.0
        finally:
            job.waiters -= 1
        return job

    def close(self) -> None:
        """Every request that waits gets an error at once, and so does any later one."""
        self._is_closed = True
        for job in self._by_question.copy().values():
            job.fail(BusyError(_STOPPING))

    def _join(self, question: Hashable, work: Callable[[Job], Any]) -> Job:
        """The question's job, or a new one. A finished job is kept only while a page may poll."""
        self._by_question = {
            key: job
            for key, job in self._by_question.items()
            if not job.outcome.done() or monotonic() < job.wanted_until
        }
        if job := self._by_question.get(question):
            job.waiters += 1
            return job
        job = self._by_question[question] = self._new_job()
        if self._is_closed:
            job.fail(BusyError(_STOPPING))
        else:
            in_background(partial(job.run, work))
        return job


async def _wait(job: Job, timeout: float | None) -> None:
    outcome = asyncio.wrap_future(job.outcome)
    outcome.add_done_callback(asyncio.Future.exception)  # Otherwise asyncio would log an error.
    if timeout:
        await asyncio.wait([outcome], timeout=timeout)
        return
    while True:
        await asyncio.wait([outcome], timeout=0.5)
        if outcome.done():
            return
        if (since := job.queued_at) and monotonic() - since > MOST_SECONDS_QUEUED:
            raise BusyError(_BUSY)
