"""The one database that is served, with what is kept in memory for it."""

import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any, NamedTuple

from imdb_centrality.app.loader import SnapshotLoader
from imdb_centrality.app.scope import Scope, SnapshotCache
from imdb_centrality.app.views import CannotGiveError, choices
from imdb_centrality.compiler import preloading
from imdb_centrality.effort import ALLOWANCE, Effort
from imdb_centrality.errors import CentralityError, NotFoundError
from imdb_centrality.films.origin import origin_of
from imdb_centrality.server.jobs import BusyError, Job, JobProgress, Jobs
from imdb_centrality.server.parameters import for_visitors
from imdb_centrality.store.database import LockedError, ReplacedError, StorageError, Store
from imdb_centrality.store.resident import ResidentStore
from imdb_centrality.store.view import ALL_YEARS, View
from imdb_centrality.system.threads import in_background

_MOST_VIEWS = 32  # Each is at most a bit for each film. `SnapshotCache` bounds their graphs.
_MOST_ANSWERS = 32
_KERNELS = ["search.scan", "app.why", "app.searches", "search.sampling"]


class Question(NamedTuple):
    """A call of `function(scope, *arguments)`, on a view."""

    function: Callable[..., Any]
    view: View
    arguments: tuple[Hashable, ...] = ()
    is_remembered: bool = False  # For an answer that is small, costly, and never stored.


class Refusal(NamedTuple):
    status: int
    message: str


class Data:
    """All that holds until the database's data is replaced."""

    def __init__(self, store: ResidentStore) -> None:
        self.store = store
        with store.read():
            self.origin, self.choices = origin_of(store), choices(store)
        cache = SnapshotCache(takes_all_years=True)
        self.scope = lru_cache(_MOST_VIEWS)(lambda view: Scope(store, view, cache))
        self._remembered = lru_cache(_MOST_ANSWERS)(self._answer)

    def answer(self, question: Question) -> Any:
        self.store.verify()
        found = (self._remembered if question.is_remembered else self._answer)(question)
        self.store.verify()
        return found

    def warm_up(self) -> None:
        """Questions are answered meanwhile, though more slowly. Any fault will be met by them."""
        with suppress(CentralityError):
            self.store.build_index()
            SnapshotLoader(self.scope(View()), [ALL_YEARS - 1]).memberships.index()

    def _answer(self, question: Question) -> Any:
        return question.function(self.scope(question.view), *question.arguments)


class Site:
    def __init__(self, store: Store) -> None:
        self._terminal = store.progress
        self._new_store = partial(
            ResidentStore, store.path, JobProgress(store.progress), store.threads
        )
        self.data = Data(self._new_store())
        self._replacing, self._jobs = threading.Lock(), Jobs()
        in_background(self.data.warm_up)
        self._kernels = in_background(partial(self._load_kernels, store.threads))

    def close(self) -> None:
        self._jobs.close()
        self.data.store.discard_copy()

    async def ask(self, question: Question, patience: float | None = None) -> Job:
        """As `Jobs.ask`."""
        return await self._jobs.ask(question, partial(self._answer, question), patience)

    def refusal(self, error: BaseException) -> Refusal:
        """What a visitor is told. Whatever may name a file goes only to the terminal."""
        if isinstance(error, BusyError):
            return Refusal(503, error.message)
        if isinstance(error, LockedError):
            return Refusal(503, "Another program has locked the database. Ask again when it ends.")
        if isinstance(error, StorageError):
            self._terminal.note(f"Error: {error.message}")
            return Refusal(503, "The database cannot be used now. The server's terminal says why.")
        if isinstance(error, CannotGiveError):
            return Refusal(
                400,
                f"This view needs {error.lacking}, which the database cannot give. Choose another. "
                "The same question as a command tells the database's owner what to do.",
            )
        if isinstance(error, CentralityError):
            message = for_visitors(error.message)
            return Refusal(404 if isinstance(error, NotFoundError) else 400, message)
        if isinstance(error, MemoryError):
            return Refusal(503, "The server has too little memory for this. Narrow the view.")
        self._terminal.note(f"Error: a question failed with {error!r}.")
        return Refusal(500, "The server has failed. Its terminal says why.")

    def _answer(self, question: Question) -> Any:
        if (allowance := ALLOWANCE.get()) and allowance.effort > Effort.LOOKUP:
            self._await_kernels()
        try:
            return (data := self.data).answer(question)
        except StorageError as error:
            with self._replacing:
                if self.data is data:  # If not, another question has met the new data first.
                    if not isinstance(error, ReplacedError):
                        raise
                    self.data = Data(self._new_store())
                    data.store.discard_copy()
                    in_background(self.data.warm_up)
            return self.data.answer(question)

    def _load_kernels(self, threads: int | None) -> None:
        with preloading(_KERNELS, self._terminal, threads):
            pass

    def _await_kernels(self) -> None:
        """They are loaded once, for all jobs. After an install, they are compiled first."""
        if not self._kernels.done():
            with self.data.store.progress.task("Getting the search ready") as advance:
                while not self._kernels.done():
                    advance(0)
                    with suppress(TimeoutError):
                        self._kernels.exception(timeout=0.1)
