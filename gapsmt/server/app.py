"""The web application: its routes, and what is common to their answers."""

import asyncio
from collections.abc import Awaitable, Callable
from importlib.resources import files

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.types import Receive, Scope, Send

from gapsmt.server import limits
from gapsmt.server.api import Api
from gapsmt.server.fields import Fields, read_fields
from gapsmt.server.openapi import description
from gapsmt.server.workers import busy
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'"
)
_COMMON_HEADERS = [
    (b"access-control-allow-origin", b"*"),  # plug-ins call from the page that they translate
    (b"x-content-type-options", b"nosniff"),
    (b"cache-control", b"no-cache"),
]
_PREFLIGHT_HEADERS = {
    "Access-Control-Allow-Methods": "GET, POST",
    "Access-Control-Allow-Headers": "*, Authorization",
    "Access-Control-Max-Age": "86400",
}
_MEDIA_TYPES = {
    "html": "text/html",
    "css": "text/css",
    "js": "text/javascript",
    "svg": "image/svg+xml",
}


class App:
    """An ASGI application. Answers that never change are made once, and need no key."""

    def __init__(self, api: Api) -> None:
        self._api = api
        self._open_requests = 0
        self._actions: dict[str, Callable[[Fields], Awaitable[Response]]] = {
            "/translate": api.translate,
            "/detect": api.detect,
            "/derivations": api.derivations,
        }
        self._fixed: dict[str, Response] = {
            **_page(),
            "/languages": JSONResponse(api.languages()),
            "/frontend/settings": JSONResponse(api.settings()),
            "/health": JSONResponse({"status": "ok"}),
            "/openapi.json": JSONResponse(description()),
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            response = await self._answer(Request(scope, receive))
        except ClientDisconnect:
            return
        except HTTPException as refusal:
            response = _error(refusal)
        except asyncio.CancelledError:
            response = _error(HTTPException(503, "The server is shutting down. Try again."))
        except Exception as error:
            cause = str(error) if isinstance(error, GapsmtError) else repr(error)
            log.warning("A request failed: %s", cause)
            response = _error(HTTPException(500, "Cannot translate text: see the server's log"))
        headers = response.raw_headers + _COMMON_HEADERS
        await send(
            {"type": "http.response.start", "status": response.status_code, "headers": headers}
        )
        await send({"type": "http.response.body", "body": response.body})

    async def _answer(self, request: Request) -> Response:
        # A client that joins "http://host/" and "/translate" means the same route.
        path, method = "/" + request.scope["path"].strip("/"), request.method
        if method == "OPTIONS":
            return Response(status_code=204, headers=_PREFLIGHT_HEADERS)
        if action := self._actions.get(path):
            _check_method(method, "POST")
            return await self._act(action, request)
        if path not in self._fixed:
            raise HTTPException(404, "Not found. /openapi.json lists the routes.")
        if (path, method) != ("/languages", "POST"):  # as older clients ask
            _check_method(method, "GET", "HEAD")
        return self._fixed[path]

    async def _act(
        self, action: Callable[[Fields], Awaitable[Response]], request: Request
    ) -> Response:
        if self._open_requests >= limits.OPEN_REQUESTS:
            raise busy()
        self._open_requests += 1
        try:
            fields = await read_fields(request)
            self._api.check_key(fields)
            return await action(fields)
        finally:
            self._open_requests -= 1


def _check_method(method: str, *allowed: str) -> None:
    if method not in allowed:
        message = f"Method not allowed. Use {allowed[0]}."
        raise HTTPException(405, message, {"Allow": ", ".join(allowed)})


def _error(refusal: HTTPException) -> Response:
    return JSONResponse({"error": refusal.detail}, refusal.status_code, refusal.headers)


def _page() -> dict[str, Response]:
    headers = {"Content-Security-Policy": _POLICY, "Referrer-Policy": "no-referrer"}
    responses = {}
    for file in (files("gapsmt.server") / "static").iterdir():
        if media_type := _MEDIA_TYPES.get(file.name.rpartition(".")[2]):
            path = "/" if file.name == "index.html" else f"/static/{file.name}"
            responses[path] = Response(file.read_bytes(), headers=headers, media_type=media_type)
    return responses
