"""One request for a page: its question, the faults in that, and the answers that have come in time.

A value or a name that cannot be used does not end the request. It is recorded under its parameter,
and the page shows it beside that field, with the rest of the question as it was.
"""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from starlette.requests import Request
from starlette.responses import HTMLResponse, Response

from imdb_centrality import options as o
from imdb_centrality.app import overview
from imdb_centrality.app.arguments import Arguments, view_of
from imdb_centrality.app.overview import Candidates, ChosenYear
from imdb_centrality.errors import CentralityError
from imdb_centrality.options import Option
from imdb_centrality.output.message import Text
from imdb_centrality.server import rendering
from imdb_centrality.server.jobs import BusyError, Job
from imdb_centrality.server.links import Links, Parameters
from imdb_centrality.server.parameters import read_for_page
from imdb_centrality.server.site import Call, Site
from imdb_centrality.store.people import EXACTLY, Person

# How long a page waits for its main answer, for the others, and for one that is seldom ready.
MAIN_SECONDS, OTHER_SECONDS, GLANCE_SECONDS = 1.0, 0.3, 0.03

_OF_EVERY_PAGE = (o.YEAR, o.LIMIT, *o.VIEW)  # The limit is on the candidates for a name.


class Part(NamedTuple):
    """A question's answer, or as much of it as there is."""

    value: Any = None
    error: Text | None = None
    doing: str | None = None  # What is being done, while the answer is not final.
    share_done: float = 0.0


class Page:
    def __init__(self, site: Site, request: Request, prefix: str) -> None:
        self._site, self._prefix, self._in_path = site, prefix, request.path_params
        # An id in the path counts as the parameter that would give it.
        self._given = [*request.path_params.items(), *request.query_params.multi_items()]
        common, self.faults = read_for_page(self._given, *_OF_EVERY_PAGE)
        self.view, self.year, self.limit = view_of(common, o.VIEW), common.year, common.limit
        self.unclear: dict[str, Candidates] = {}  # By parameter, as the faults are.
        self._jobs: list[Job] = []

    def read(self, *options: Option) -> Arguments:
        """The page's own arguments. One that is at fault has its default."""
        args, faults = read_for_page(self._given, *options)
        self.faults |= faults
        return args

    def has(self, option: Option) -> bool:
        return any(name == option.parameter for name, _ in self._given)

    async def chosen_year(self) -> ChosenYear:
        """It also drops from the view, as faults, any options that the data cannot give."""
        try:
            chosen: ChosenYear = await self.answer(overview.chosen_year, self.year)
        except CentralityError:
            await self._keep_usable_options()
            chosen = await self.answer(overview.chosen_year, self.year)
        if chosen.fault:
            self.faults[o.YEAR.parameter], self.year = chosen.fault, None
        return chosen

    async def _keep_usable_options(self) -> None:
        """Add the options one by one, so that the fault is that of the one that goes too far."""
        asked, kept = self.view, list[Option]()
        for option, _ in asked.settings():
            with self.blaming(option):
                await self._outcome(
                    Call(overview.chosen_year, asked.only([*kept, option]), (None,))
                )
                kept.append(option)
        self.view = asked.only(kept)

    @contextmanager
    def blaming(self, option: Option) -> Iterator[None]:
        """If the block's question is refused, that is a fault of this parameter."""
        try:
            yield
        except CentralityError as error:
            if (refusal := self._site.refusal(error)).status != 400:
                raise
            self.faults[option.parameter] = refusal.message

    async def person(self, option: Option, who: str) -> Person | None:
        """The one who is meant. If that is unclear, the candidates are kept for the page."""
        text = EXACTLY + who if option.parameter in self._in_path else who
        found: Person | Candidates = await self.answer(
            overview.identify, text, self.year, self.limit
        )
        if isinstance(found, Person):
            return found
        self.unclear.setdefault(option.parameter, found)
        return None

    async def answer(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """To a quick question on the view, without which there is no page."""
        return await self._outcome(Call(function, self.view, arguments))

    async def _outcome(self, call: Call) -> Any:
        return (await self._site.ask(call)).outcome.result()

    async def parts(self, main: Call, *others: Call) -> list[Part]:
        """The answers to slow questions, which are asked side by side."""
        asked = [(main, MAIN_SECONDS), *((call, OTHER_SECONDS) for call in others)]
        jobs = await asyncio.gather(*(self._site.ask(*pair) for pair in asked))
        return list(map(self._part, jobs))

    async def glance(self, call: Call) -> Part:
        """The answer to a question for which the page does not wait."""
        return self._part(await self._site.ask(call, GLANCE_SECONDS))

    def _part(self, job: Job) -> Part:
        self._jobs.append(job)
        if job.outcome.done() and not isinstance(error := job.outcome.exception(), BusyError):
            if error:
                return Part(error=self._site.refusal(error).message)
            return Part(job.outcome.result())
        if job.outcome.done() or job.queued_at:
            return Part(job.so_far, doing="Waiting for other questions")
        return Part(job.so_far, doing=job.doing or "Working", share_done=job.share_done)

    def links(self, path: str = "/", own: Parameters | None = None) -> Links:
        return Links(self._prefix, self.view, self.year, path, own or {})

    async def render(self, template: str, links: Links, **values: Any) -> Response:
        is_busy = any(isinstance(part, Part) and part.doing for part in values.values())
        if not is_busy:
            for job in self._jobs:
                job.release()
        common = {
            "view": self.view,
            "links": links,
            "faults": self.faults,
            "unclear": self.unclear,
            "typed": dict(self._given),
            "origin": self._site.data.origin,
            "choices": self._site.data.choices,
            "is_busy": is_busy,
        }
        text = await asyncio.to_thread(rendering.render, template, common | values)
        return HTMLResponse(text.encode(errors="replace"), self._status())

    async def refuse(self, error: BaseException) -> Response:
        """The page for what no change of a field can mend."""
        refusal = self._site.refusal(error)
        response = await self.render("error", self.links(), refusal=refusal)
        response.status_code = refusal.status
        return response

    def _status(self) -> int:
        if self.faults or any(name.is_shared_name for name in self.unclear.values()):
            return 400
        return 404 if self.unclear else 200
