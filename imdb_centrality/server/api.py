"""The JSON routes. `/api/NAME` gives the rows of the question of that name."""

import asyncio
import re
from dataclasses import replace
from typing import Any
from urllib.parse import quote

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from imdb_centrality import options as o
from imdb_centrality.app import overview, questions
from imdb_centrality.app.arguments import Arguments, named, top_options_of, view_of, years_of
from imdb_centrality.app.questions import Question, question
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.top import look_up
from imdb_centrality.app.years import Years, study_years, year_or_last
from imdb_centrality.errors import CentralityError, NotFoundError
from imdb_centrality.output.formats import as_csv, as_json
from imdb_centrality.output.message import Message, command
from imdb_centrality.output.rows import Rows
from imdb_centrality.output.words import listed
from imdb_centrality.server import parameters
from imdb_centrality.server.parameters import MOST_K, MOST_YEARS
from imdb_centrality.server.site import Call, Refusal, Site
from imdb_centrality.store import people

_FORMATS = {"json": (as_json, "application/json"), "csv": (as_csv, "text/csv")}
_FORMAT = o.FORMAT.but(default="json", choices=tuple(_FORMATS))
_RETRY_SECONDS = 5
_LONGEST_FILE_NAME = 150


def check_years(scope: Scope, years: Years) -> None:
    if years != Years() and (count := len(study_years(scope, years))) > MOST_YEARS:
        raise CentralityError(f"That is {count:,} years, and the limit is {MOST_YEARS}.")


def _top(scope: Scope, args: Arguments) -> Rows:
    """Every method gives the same rows, so the quickest is used, and its cost is not stored."""
    if args.all:
        advice = "The server ranks at most {}. Give {}, or run {}."
        everyone = command("top", o.ALL.of(True))
        raise CentralityError(Message(advice, f"{MOST_K:,}", o.K, everyone))
    return look_up(scope, [year_or_last(scope, args.year)], top_options_of(args))


def _actor(scope: Scope, args: Arguments) -> Rows:
    if not args.who:
        raise CentralityError(Message("{} is missing. {}", o.WHO, o.WHO.help))
    return questions.actor.answer(scope, args)


def _search(scope: Scope, args: Arguments) -> Rows:
    """Counting the other matches, for a note that nobody would see, would double its time."""
    return people.search(scope.store, args.text, args.limit)


@question(*o.SPAN)
def leaders(scope: Scope, args: Arguments) -> Rows:
    """The table of leaders on the first page. It has no command."""
    return overview.leaders(scope, years_of(args)).firsts


@question(o.FILM_ID, view=())
def film(scope: Scope, args: Arguments) -> Rows:
    """The cast on a film's page. It has no command."""
    return overview.film(scope, args.id).cast


ROUTES: dict[str, Question[Rows]] = {
    **{question.name: question for question in questions.QUESTIONS if question.is_served},
    "top": replace(questions.top, answer=_top),
    "actor": replace(questions.actor, answer=_actor),
    "search": replace(questions.search, answer=_search),
    "leaders": leaders,
    "film": film,
}


def _call(name: str, args: Arguments) -> Call:
    route = ROUTES[name]
    values = tuple(named(args, route.own_options).items())
    is_small_and_costly = name == "why" or (name == "distances" and args.at is None)
    return Call(_answer, view_of(args, route.view), (route, values), is_small_and_costly)


def _answer(scope: Scope, route: Question[Rows], values: tuple[tuple[str, Any], ...]) -> Rows:
    """The arguments come as a tuple, as equal calls share their work."""
    args = Arguments(**dict(values))
    if o.YEARS in route.options:
        check_years(scope, years_of(args))
    return route.answer(scope, args)


def routes(site: Site) -> list[Route]:
    async def answer(request: Request) -> Response:
        try:
            if (name := request.path_params["name"]) not in ROUTES:
                raise NotFoundError(f"There is no such route. These exist: {listed([*ROUTES])}.")
            pairs = request.query_params.multi_items()
            args = parameters.read(pairs, *ROUTES[name].options, _FORMAT)
            rows = (await site.ask(_call(name, args))).outcome.result()
        except Exception as error:
            return as_error(site.refusal(error))
        write, media_type = _FORMATS[args.format]
        text = await asyncio.to_thread(lambda: "\n".join(write(rows)) + "\n")
        name = quote(f"{_file_name(name, pairs)}.{args.format}")
        how = "attachment" if args.format == "csv" else "inline"
        headers = {"content-disposition": f"{how}; filename=\"{name}\"; filename*=utf-8''{name}"}
        return Response(text.encode(errors="replace"), 200, headers, media_type)

    return [Route("/api/{name:path}", answer)]


def _file_name(route: str, pairs: list[tuple[str, str]]) -> str:
    """A name that tells the question, as in "top-year-1999-window-10"."""
    words = [route]
    for name, value in pairs:
        if name == o.YEARS.parameter:
            value = re.sub(",.*,", "-to-", value)
        if name != _FORMAT.parameter:
            words += [name] if value == "true" else [name, value]
    return re.sub(r"\W+", "-", " ".join(words))[:_LONGEST_FILE_NAME].rstrip("-")


def as_error(refusal: Refusal) -> Response:
    headers = {"retry-after": str(_RETRY_SECONDS)} if refusal.status == 503 else None
    message = parameters.for_visitors(refusal.message)
    return JSONResponse({"error": message}, refusal.status, headers)
