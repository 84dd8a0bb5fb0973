"""The web application: its routes, and what is common to their answers."""

import asyncio
from collections.abc import Awaitable, Callable
from importlib.resources import files
from typing import NamedTuple

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.types import Receive, Scope, Send

from gapsmt.documents.formats import SUFFIXES
from gapsmt.server import downloads, limits
from gapsmt.server.access import Access, Permission
from gapsmt.server.bodies import read_fields
from gapsmt.server.fields import Fields
from gapsmt.server.file_routes import FileRoutes
from gapsmt.server.languages import Languages, described
from gapsmt.server.memory_routes import MemoryRoutes
from gapsmt.server.openapi import description
from gapsmt.server.text_routes import TextRoutes
from gapsmt.server.typing_routes import TypingRoutes
from gapsmt.server.workers import Workers, busy
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'"
)
_COMMON_HEADERS = [(b"x-content-type-options", b"nosniff"), (b"cache-control", b"no-cache")]
_ANY_ORIGIN = b"access-control-allow-origin", b"*"  # plug-ins call from the page they translate
_PREFLIGHT_HEADERS = {
    "Access-Control-Allow-Methods": "GET, POST",
    "Access-Control-Allow-Headers": "*, Authorization",
    "Access-Control-Max-Age": "86400",
}
_TYPING_PAUSE_MS = 150
_MEDIA_TYPES = {
    "html": "text/html",
    "css": "text/css",
    "js": "text/javascript",
    "svg": "image/svg+xml",
}


class Route(NamedTuple):
    """What a POST does."""

    action: Callable[[Fields], Awaitable[Response]]
    permission: Permission | None = None
    """What a private route needs."""
    takes_file: bool = False


class App:
    """An ASGI application. Answers that never change are made once, and need no key."""

    def __init__(self, languages: Languages, workers: Workers, access: Access) -> None:
        self._access = access
        self._open_requests = self._open_uploads = 0
        self._downloads = downloads.Downloads()
        texts, typing = TextRoutes(languages, workers), TypingRoutes(languages, workers)
        memory = MemoryRoutes(languages, workers)
        uploads = FileRoutes(languages, workers, self._downloads)
        self._routes = {
            "/translate": Route(texts.translate),
            "/detect": Route(texts.detect),
            "/derivations": Route(texts.derivations),
            "/complete": Route(typing.complete),
            "/alternatives": Route(typing.alternatives),
            "/translate_file": Route(uploads.translate_file, takes_file=True),
            "/segments": Route(uploads.segments, takes_file=True),
            "/write_file": Route(uploads.write_file, takes_file=True),
            "/suggest": Route(memory.suggest, "learn"),
            "/memory/search": Route(memory.search, "memory"),
            "/memory/match": Route(memory.match, "memory"),
        }
        self._fixed: dict[str, Response] = {
            **_page(),
            "/languages": JSONResponse(languages.listing()),
            "/frontend/settings": JSONResponse(_settings(languages, access)),
            "/health": JSONResponse({"status": "ok"}),
            "/openapi.json": JSONResponse(description()),
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # A client that joins "http://host/" and "/translate" means the same route.
        path = "/" + scope["path"].strip("/")
        try:
            response = await self._answer(path, Request(scope, receive))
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
        if not (path in self._routes and self._routes[path].permission):
            headers.append(_ANY_ORIGIN)
        await send(
            {"type": "http.response.start", "status": response.status_code, "headers": headers}
        )
        await send({"type": "http.response.body", "body": response.body})

    async def _answer(self, path: str, request: Request) -> Response:
        route, method = self._routes.get(path), request.method
        if route and route.permission:
            self._access.check_private(route.permission, request.headers)
        if method == "OPTIONS":
            return Response(status_code=204, headers=_PREFLIGHT_HEADERS)
        if route:
            _check_method(method, "POST")
            return await self._act(route, request)
        if path.startswith(downloads.PATH):
            _check_method(method, "GET", "HEAD")
            return self._downloads.fetch(path, keep=method == "HEAD")
        if path not in self._fixed:
            raise HTTPException(404, "Not found. /openapi.json lists the routes.")
        if (path, method) != ("/languages", "POST"):  # as older clients ask
            _check_method(method, "GET", "HEAD")
        return self._fixed[path]

    async def _act(self, route: Route, request: Request) -> Response:
        uploads = self._open_uploads + route.takes_file
        if self._open_requests >= limits.OPEN_REQUESTS or uploads > limits.OPEN_UPLOADS:
            raise busy()
        self._open_requests += 1
        self._open_uploads += route.takes_file
        try:
            fields = await read_fields(request, takes_file=route.takes_file)
            self._access.check_key(fields)
            return await route.action(fields)
        finally:
            self._open_requests -= 1
            self._open_uploads -= route.takes_file


def _settings(languages: Languages, access: Access) -> dict[str, object]:
    """LibreTranslate's, and then what our own page needs."""
    pairs = [
        {"source": described(pair.source), "target": described(pair.target)}
        for pair in languages.pairs
    ]
    return {
        "apiKeys": access.key is not None,
        "keyRequired": access.key is not None,
        "charLimit": limits.TEXT_CHARACTERS,
        "frontendTimeout": _TYPING_PAUSE_MS,
        "language": pairs[0],
        "filesTranslation": True,
        "supportedFilesFormat": SUFFIXES,
        "suggestions": access.learn,
        "memory": access.memory,
        "fileLimit": limits.FILE_BYTES,
        "pairs": pairs,
    }


def _check_method(method: str, *allowed: str) -> None:
    if method not in allowed:
        message = f"Method not allowed. Use {allowed[0]}."
        raise HTTPException(405, message, {"Allow": ", ".join(allowed)})


def _error(refusal: HTTPException) -> Response:
    return JSONResponse({"error": refusal.detail}, refusal.status_code, refusal.headers)


def _page() -> dict[str, Response]:
    headers = {"Content-Security-Policy": _POLICY, "Referrer-Policy": "same-origin"}
    responses = {}
    for file in (files("gapsmt.server") / "static").iterdir():
        if media_type := _MEDIA_TYPES.get(file.name.rpartition(".")[2]):
            path = "/" if file.name == "index.html" else f"/static/{file.name}"
            responses[path] = Response(file.read_bytes(), headers=headers, media_type=media_type)
    return responses
