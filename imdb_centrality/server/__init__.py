"""`serve`: the third front on `app`, beside the commands and the Python API.

A request passes `guards`, and reaches `api` or `pages`. These turn its `parameters` into questions,
which `jobs` runs on threads, against the `site`'s one database.
"""

import asyncio
import re
import socket
import webbrowser
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import closing, contextmanager
from ipaddress import ip_address
from time import sleep
from urllib.parse import quote, unquote

import uvicorn
from starlette.applications import Starlette
from starlette.routing import Mount, Router

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.output.message import Message
from imdb_centrality.server import api, pages
from imdb_centrality.server.guards import guarded
from imdb_centrality.server.site import Site
from imdb_centrality.store.database import Store
from imdb_centrality.system.resources import give_back_large_blocks
from imdb_centrality.system.threads import awaited, in_background

_PUBLIC_URL = re.compile(
    r"https?://(?P<host>[\w.-]+|\[[0-9a-f:.]+\])(:\d+)?(?P<prefix>(/[^/?#{}]+)*)/?",
    re.ASCII | re.IGNORECASE,
)


def serve(store: Store, host: str, port: int, opens_browser: bool, public_url: str | None) -> None:
    """Answer requests until Ctrl-C. The first line on standard output is the address."""
    give_back_large_blocks()
    with running(store, host, port, public_url) as (url, ended):
        print(url, flush=True)
        behind = f" for {public_url}" if public_url else ""
        store.progress.note(f"Serving {store.path}{behind}. Ctrl-C stops it.")
        if opens_browser:
            in_background(lambda: webbrowser.open(public_url or url))
        awaited(ended)


@contextmanager
def running(
    store: Store, host: str, port: int, public_url: str | None = None
) -> Iterator[tuple[str, Future[None]]]:
    """A server that answers while the block runs: its address, and the future of its thread."""
    public_host, prefix = _public_address(public_url) if public_url else (None, "")
    with _listening(host, port) as listener, closing(Site(store)) as site:
        address, port = listener.getsockname()[:2]
        if not ip_address(address).is_loopback:
            store.progress.note(
                f"Warning: other machines can reach this server at {host}. It has no accounts, "
                "and IMDb's data may not be republished."
            )
        config = uvicorn.Config(
            guarded(_application(site, prefix), host, public_host),
            log_config=None,
            access_log=False,
            lifespan="off",
            ws="none",
            loop=f"{__name__}:_event_loop",
            proxy_headers=False,
            server_header=False,
            log_level="critical",  # We report our own faults, and a dropped request is none.
            timeout_graceful_shutdown=1,
        )
        # On a thread of its own, uvicorn leaves Ctrl-C to this one.
        server = uvicorn.Server(config)
        ended = in_background(lambda: server.run([listener]))
        try:
            while not (server.started or ended.done()):
                sleep(0.005)
            yield _url(address, port), ended
        finally:
            site.close()  # Requests that wait get their error before the connections close.
            server.should_exit = True
            awaited(ended)


def _event_loop() -> asyncio.AbstractEventLoop:
    """On Windows, a connection that is reset before it is accepted is an error of the loop's.

    The default loop would then stop listening, and this one would print a traceback.
    """

    def report(loop: asyncio.AbstractEventLoop, context: dict[str, object]) -> None:
        if not isinstance(context.get("exception"), OSError):
            loop.default_exception_handler(context)

    (loop := asyncio.SelectorEventLoop()).set_exception_handler(report)
    return loop


def _application(site: Site, prefix: str) -> Starlette:
    """It also answers under the prefix, so that its links work for a visitor who has no proxy."""
    routes = [*api.routes(site), *pages.routes(site, prefix)]
    under_prefix = Mount(unquote(prefix), Router(routes, redirect_slashes=False))
    app = Starlette(
        routes=[*routes, under_prefix] if prefix else routes,
        exception_handlers=pages.handlers(site, prefix),
    )
    app.router.redirect_slashes = False  # Such a redirect would lack the prefix.
    return app


def _public_address(url: str) -> tuple[str, str]:
    """The host name and the path's prefix of the address at which a proxy offers the server."""
    if not (found := _PUBLIC_URL.fullmatch(url)):
        raise CentralityError(
            Message("{} takes an address with no query or password, such as ", o.PUBLIC_URL)
            + "https://hub.example.org/user/me/proxy/8000/."
        )
    return found["host"].strip("[]").lower(), quote(found["prefix"], safe="/%@")


def _listening(host: str, port: int) -> socket.socket:
    try:
        if not host:  # The system would take that for every address.
            raise socket.gaierror
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, *_, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
        listener = socket.create_server(address, family=family)
    except (OSError, UnicodeError) as error:
        cause = error.strerror if isinstance(error, OSError) and error.strerror else "no such host"
        raise CentralityError(
            f"The server cannot listen at {host!r}, port {port}: {cause}. "
            + Message("Check {}, or give {} for any free port.", o.HOST, o.PORT.of(0))
        ) from None
    # Otherwise a response's body waits 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _url(address: str, port: int) -> str:
    """Where a browser on this machine finds the server."""
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
