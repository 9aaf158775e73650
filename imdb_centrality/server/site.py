"""The one database that is served, with what is kept in memory for it."""

import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple
from weakref import WeakSet

from imdb_centrality.app.loader import SnapshotLoader
from imdb_centrality.app.scope import Scope, credits_cache
from imdb_centrality.app.views import CannotGiveError, choices
from imdb_centrality.budget import Budget
from imdb_centrality.compiler import preloading
from imdb_centrality.errors import CentralityError, NotFoundError
from imdb_centrality.films.origin import origin_of
from imdb_centrality.output.message import Text
from imdb_centrality.server.jobs import BusyError, Job, Jobs
from imdb_centrality.store.database import LockedError, ReplacedError, StorageError, Store
from imdb_centrality.store.index import Index
from imdb_centrality.store.served import Quota, ServedStore
from imdb_centrality.store.view import ALL_YEARS, View
from imdb_centrality.system.cache import Cache
from imdb_centrality.system.threads import in_background

_MOST_VIEWS = 32  # Each is at most a bit for each film. `credits_cache` bounds their graphs.
_MOST_ANSWERS = 32
# The modules whose numba functions are loaded, or compiled, as the server starts.
_KERNELS = ["search.scan", "app.why", "app.searches", "search.sampling"]


class Call(NamedTuple):
    """A call of `function(scope, *arguments)`, on a view."""

    function: Callable[..., Any]
    view: View
    arguments: tuple[Hashable, ...] = ()
    is_remembered: bool = False  # For an answer that is small, costly, and never stored.


class Refusal(NamedTuple):
    status: int
    message: Text


class ServedDatabase:
    """All that holds until the database's data is replaced."""

    def __init__(self, store: ServedStore) -> None:
        self.store = store
        with store.batch():
            self.origin, self.choices = origin_of(store), choices(store)
        self.credits = credits_cache()
        self.views, self._answers = Cache(_MOST_VIEWS), Cache(_MOST_ANSWERS)

    def answer(self, call: Call, budget: Budget) -> Any:
        self.store.verify()
        if (found := self._answers.get(call)) is None:
            found = call.function(self._scope(call.view, budget), *call.arguments)
            self.store.verify()
        return self._answers.keep(call, found) if call.is_remembered else found

    def _scope(self, view: View, budget: Budget) -> Scope:
        memo = self.views.keep(view, self.views.get(view) or {})
        return Scope(self.store, view, self.credits, budget, memo)

    def warm_up(self) -> None:
        """Questions are answered meanwhile, though more slowly. Any fault will be met by them."""
        with suppress(CentralityError):
            self.store.index = Index(self.store)
            SnapshotLoader(self._scope(View(), Budget()), [ALL_YEARS - 1]).memberships.index()


class Site:
    def __init__(self, store: Store) -> None:
        self._terminal, quota = store.progress, Quota(store.path)
        self._new_store = partial(ServedStore, store.path, store.progress, store.threads, quota)
        self.data = ServedDatabase(self._new_store())
        self._in_use = WeakSet([self.data])  # A question under way may still have an earlier one.
        self._renewing = threading.Lock()
        in_background(self.data.warm_up)
        self._jobs = Jobs(in_background(partial(self._load_kernels, store.threads)))

    def close(self) -> None:
        self._jobs.close()
        for data in self._in_use.copy():
            data.store.discard_copies()

    async def ask(self, call: Call, timeout: float | None = None) -> Job:
        """As `Jobs.ask`."""
        return await self._jobs.ask(call, partial(self._answer, call), timeout)

    def refusal(self, error: BaseException) -> Refusal:
        """What a visitor is told. Whatever may name a file goes only to the terminal."""
        if isinstance(error, BusyError):
            return Refusal(503, error.message)
        if isinstance(error, LockedError):
            return Refusal(503, "Another program has locked the database. Ask again when it ends.")
        if isinstance(error, StorageError):
            self._terminal.tell("Error: " + error.message)
            return Refusal(503, "The database cannot be used now. The server's terminal says why.")
        if isinstance(error, CannotGiveError):
            return Refusal(
                400,
                f"This view needs {error.lacking}, which the database cannot give. Choose another. "
                "The same question as a command tells the database's owner what to do.",
            )
        if isinstance(error, CentralityError):
            return Refusal(404 if isinstance(error, NotFoundError) else 400, error.message)
        if isinstance(error, MemoryError):
            return Refusal(503, "The server has too little memory for this. Narrow the view.")
        self._terminal.note(f"Error: a question failed with {error!r}.")
        return Refusal(500, "The server has failed. Its terminal says why.")

    def _answer(self, call: Call, job: Job) -> Any:
        """A question starts again only if the data or the ranks that it has read are gone."""
        if (data := self.data).store.has_stale_copy():
            data = self._renew(data)
        try:
            return data.answer(call, job)
        except ReplacedError:
            return self._renew(data).answer(call, job)

    def _renew(self, stale: ServedDatabase) -> ServedDatabase:
        fresh = ServedDatabase(self._new_store())  # It may wait for the file, so it takes no lock.
        with self._renewing:
            if self.data is stale:  # If not, another question has been first.
                self.data = fresh
                self._in_use.add(fresh)
                in_background(fresh.warm_up)
            return self.data

    def _load_kernels(self, threads: int | None) -> None:
        with preloading(_KERNELS, self._terminal, threads):
            pass
