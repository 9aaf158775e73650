"""The pages. Each asks its questions, and is rendered with whatever has come in time.

A part that is still being worked on shows its progress, and the browser asks for the page again.
"""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import replace
from importlib.resources import files
from itertools import starmap
from typing import Any

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.routing import Route

from imdb_centrality import options as o
from imdb_centrality.app import overview, questions
from imdb_centrality.app.actor import ActorQuery, actor
from imdb_centrality.app.arguments import Arguments, years_of
from imdb_centrality.app.distances import distances
from imdb_centrality.app.overview import Candidates
from imdb_centrality.app.path import nearest_linked_year, some_chains
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.why import losses_of
from imdb_centrality.app.years import Years, whole_span
from imdb_centrality.errors import NotFoundError
from imdb_centrality.output.rows import Rows
from imdb_centrality.report import page as report_page
from imdb_centrality.server import api
from imdb_centrality.server.links import place_of
from imdb_centrality.server.page import Page, Part
from imdb_centrality.server.parameters import MOST_PEOPLE, PAGE, RIVALS
from imdb_centrality.server.site import Call, Refusal, Site
from imdb_centrality.store.people import BACON, Person
from imdb_centrality.store.view import View

_CHAINS_ON_A_PAGE = 25
_WHO = o.WHO.but(is_required=False)
_SPAN = (o.START, o.END, o.EVERY, o.YEARS)


async def _home(page: Page) -> Response:
    k, chosen = page.read(o.K).k, await page.chosen_year()
    links = page.links("/", {"k": None if k == o.K.default else k})
    if page.faults:
        return await page.render("home", links, chosen=chosen)
    span = await page.answer(_span, Years(), chosen.year, 0)
    ranking, leaders = await page.parts(
        Call(overview.ranking, page.view, (chosen.year, k), is_remembered=True),
        Call(overview.leaders, page.view, (span,)),
    )
    # The trials start once the ranking is there, so that they never delay it.
    firmness = await _firmness(page, chosen.year) if ranking.value else Part(doing=ranking.doing)
    parts = {"ranking": ranking, "firmness": firmness, "leaders": leaders}
    return await page.render("home", links, chosen=chosen, k=k, span=span.only, **parts)


async def _firmness(page: Page, year: int) -> Part:
    return await page.glance(Call(overview.firmness, page.view, (year,), is_remembered=True))


async def _actor(page: Page) -> Response:
    args, chosen = page.read(_WHO, RIVALS, *_SPAN, o.EXACT), await page.chosen_year()
    own = {option.parameter: getattr(args, option.name) for option in (*_SPAN, o.EXACT)}
    rivals, too_many = _first_rivals(getattr(args, RIVALS.name))
    if not (person := await page.person(o.WHO, args.who) if args.who else None):
        return await page.render("people", page.links("/actor", {"with": rivals, **own}))

    found = {who: await page.person(RIVALS, who) for who in rivals}
    people = list(dict.fromkeys([person, *filter(None, found.values())]))
    mistyped = [who for who in rivals if found[who] is None]
    profile = await page.answer(overview.profile, person, page.year)
    if profile.year != chosen.year and not chosen.fault:
        page.year = profile.year
        chosen = await page.chosen_year()
    span = await _years_of_careers(page, args, people, chosen.year)
    path, identity = place_of("actor", o.WHO.parameter, person.id)
    own = {**identity, "with": [*(rival.who for rival in people[1:]), *mistyped], **own}
    links = page.links(path, {name: own[name] for name in own if name not in page.faults})
    values = {
        "chosen": chosen,
        "people": people,
        "mistyped": mistyped,
        "too_many": too_many,
        "profile": profile,
        "namesakes": await page.answer(overview.namesakes, person),
    }
    if page.faults:
        return await page.render("actor", links, **values)

    query = ActorQuery(tuple(someone.who for someone in people), span, args.exact)
    parts = await _parts_of_actor(page, query, chosen.year, profile)
    if parts["ranks"].value and (person.id, chosen.year, 1) in _ranks(parts["ranks"].value):
        parts["firmness"] = await _firmness(page, chosen.year)
    return await page.render("actor", links, span=span.only, **values, **parts)


def _first_rivals(given: Sequence[str]) -> tuple[list[str], int]:
    """As many as the chart has colours for, and how many are then left out."""
    rivals = list(dict.fromkeys(given))
    return rivals[: MOST_PEOPLE - 1], len(rivals[MOST_PEOPLE - 1 :])


async def _years_of_careers(page: Page, args: Arguments, people: list[Person], year: int) -> Years:
    """The years of an actor's chart. The page's own year is among them, and does not limit them."""
    debut = min(person.first_year for person in people)
    with page.blaming(next(filter(page.has, _SPAN), o.YEARS)):
        span: Years = await page.answer(
            _span, years_of(Arguments(**vars(args), year=None)), year, debut
        )
        await page.answer(api.check_years, span)
        return span
    return Years()


async def _parts_of_actor(
    page: Page, query: ActorQuery, year: int, profile: overview.Profile
) -> dict[str, Part]:
    view, one = page.view, (query.whos[0], year)
    calls = {"ranks": Call(_watched_ranks, view, (query,))}
    if profile.career.has_film_in(view.film_years(year)):
        calls["why"] = Call(losses_of, view.only(questions.why.view), one, is_remembered=True)
        of_films = view.only(questions.distances.view)
        calls["distances"] = Call(distances, of_films, (*one, None), is_remembered=True)
    return dict(zip(calls, await page.parts(*calls.values()), strict=True))


def _watched_ranks(scope: Scope, query: ActorQuery) -> Rows:
    """The rows of `actor`. Until they are final, the page shows the estimates so far."""
    return actor(scope, query, scope.budget.show_so_far)


def _ranks(rows: Rows) -> list[tuple[Any, ...]]:
    return [row[:3] for row in rows.select("id", "year", "rank", "rank_exact").data if row[3]]


def _span(scope: Scope, asked: Years, chosen: int, first: int) -> Years:
    """Explicit years, so that no question of a page falls back on the studied ones."""
    years = {year for year in whole_span(scope, asked, chosen) if year >= first}
    return Years(only=tuple(sorted({*years, chosen})))


async def _path(page: Page) -> Response:
    args, chosen = page.read(_WHO, o.WHOM, PAGE), await page.chosen_year()
    usual = await page.answer(overview.identify, BACON, None, 1)
    bacon = usual if isinstance(usual, Person) else None
    start = await page.person(o.WHO, args.who) if args.who else None
    end = await page.person(o.WHOM, args.whom) if args.whom else bacon
    own = {"who": start.who if start else args.who, "whom": end.who if end else args.whom}
    links = page.links("/path", own | {"page": args.page if args.page > 1 else None})
    values: dict[str, object] = {
        "chosen": chosen,
        "ends": [start, end],
        "bacon": bacon,
        "namesakes": [await page.answer(overview.namesakes, p) if p else [] for p in (start, end)],
    }
    if start and end and start != end and not page.faults:
        values |= await _parts_of_path(page, (start, end, chosen.year), args.page)
    return await page.render("path", links, **values)


async def _parts_of_path(
    page: Page, question: tuple[Person, Person, int], number: int
) -> dict[str, Part]:
    """The chains. If there are none, also a year that has some: in this view, or else in any."""
    view = page.view.only(questions.path.view)
    [chains] = await page.parts(Call(some_chains, view, (*question, number, _CHAINS_ON_A_PAGE)))
    if chains.value is None or chains.value.number:
        return {"chains": chains}
    in_view, in_any = await page.parts(
        *(Call(nearest_linked_year, own, question, is_remembered=True) for own in (view, View()))
    )
    if doing := in_view.doing or in_any.doing:
        return {"chains": Part(doing=doing)}
    return {"chains": chains, "linked_in_view": in_view, "linked_in_any": in_any}


async def _film(page: Page) -> Response:
    if (id := page.read(o.FILM_ID).id) is None:
        raise NotFoundError(page.faults[o.FILM_ID.parameter])
    await page.chosen_year()
    links = page.links(*place_of("film", o.FILM_ID.parameter, id))
    return await page.render("film", links, id=id, film=await page.answer(overview.film, id))


async def _search(page: Page) -> Response:
    """It leads straight to the one who is meant, unless a `limit` asks for the list."""
    text, _ = page.read(o.TEXT.but(is_required=False)).text, await page.chosen_year()
    found: Person | Candidates | None = None
    if text and page.has(o.LIMIT):
        found = await page.answer(overview.candidates, text, page.limit)
    elif text:
        found = await page.answer(overview.identify, text, page.year, page.limit)
    if isinstance(found, Person):
        # The address is relative, as some proxies add their prefix to any other, and some do not.
        return RedirectResponse(replace(page.links(), prefix=".").actor(found.id), 303)
    return await page.render("people", page.links("/search"), found=found)


_PAGES: dict[str, Callable[[Page], Awaitable[Response]]] = {
    "/": _home,
    "/actor": _actor,
    "/actor/{who:path}": _actor,
    "/path": _path,
    "/film": _film,
    "/film/{id:path}": _film,
    "/search": _search,
}


def routes(site: Site, prefix: str) -> Sequence[Route]:
    def route(path: str, make: Callable[[Page], Awaitable[Response]]) -> Route:
        async def endpoint(request: Request) -> Response:
            page = Page(site, request, prefix)
            try:
                return await make(page)
            except Exception as error:
                return await page.refuse(error)

        return Route(path, endpoint)

    def file(path: str, content: str, media_type: str) -> Route:
        """Starlette's `StaticFiles` needs a folder on disk, which a zipped install lacks."""
        return Route(path, Response(content, media_type=media_type), methods=["GET"])

    def static(name: str) -> str:
        return files(__package__).joinpath(f"static/{name}").read_text("utf-8")

    return [
        *starmap(route, _PAGES.items()),
        file("/static/icon.svg", static("icon.svg"), "image/svg+xml"),
        file("/static/site.css", report_page.style_sheet() + static("site.css"), "text/css"),
        file(
            "/static/site.js",
            report_page.common_script() + static("live.js") + static("suggest.js"),
            "text/javascript",
        ),
    ]


def handlers(
    site: Site, prefix: str
) -> dict[Any, Callable[[Request, Exception], Awaitable[Response]]]:
    """For the errors that arise before any route is reached."""

    async def no_route(request: Request, error: Exception) -> Response:
        if isinstance(error, HTTPException) and error.status_code == 405:
            response = api.as_error(Refusal(405, "This server takes only GET and HEAD."))
            response.headers["allow"] = "GET, HEAD"
            return response
        page = Page(site, request, prefix)
        return await page.refuse(NotFoundError("There is no page at this address."))

    return {HTTPException: no_route}
