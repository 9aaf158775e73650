"""Middleware: it checks the Host header, adds security headers, and cancels abandoned requests."""

import asyncio
import re
import socket

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    "content-security-policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "x-content-type-options": "nosniff",
    "referrer-policy": "no-referrer",
    "cross-origin-resource-policy": "same-origin",
    "cache-control": "no-cache",
}
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([^:\[\]]+))(?::\d+)?")


def guarded(app: ASGIApp, host: str, public_host: str | None = None) -> ASGIApp:
    """The application, answering only to this machine's names, and to that of its proxy.

    That stops DNS rebinding, in which a web page points its own host name at this machine, and so
    reads the answers.
    """
    names = {"localhost", "127.0.0.1", "::1", host.lower()}
    if public_host:
        names.add(public_host)
    if host in ("0.0.0.0", "::"):
        machine = socket.gethostname().lower()
        names |= {machine, f"{machine}.local"}

    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        named = _HOST.fullmatch(Headers(scope=scope).get("host", "").lower())
        if named and (named[1] or named[2]) in {*names, scope["server"][0]}:
            await _while_connected(app, scope, receive, send_with_headers)
        else:
            error = "This server answers only to its own host names. Use the address it printed."
            await JSONResponse({"error": error}, 400)(scope, receive, send_with_headers)

    return guard


async def _while_connected(app: ASGIApp, scope: Scope, receive: Receive, send: Send) -> None:
    """Run the application, and cancel it if the client leaves. No route reads a request's body."""

    async def until_disconnected() -> None:
        while (await receive())["type"] != "http.disconnect":
            pass

    answering = asyncio.ensure_future(app(scope, receive, send))
    leaving = asyncio.ensure_future(until_disconnected())
    try:
        await asyncio.wait([answering, leaving], return_when=asyncio.FIRST_COMPLETED)
        if answering.done():
            answering.result()
    finally:
        answering.cancel()
        leaving.cancel()
