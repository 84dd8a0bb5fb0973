"""Translated files that wait to be fetched. They are held in memory, and never touch the disk."""

import asyncio
import secrets
from urllib.parse import quote

from starlette.exceptions import HTTPException
from starlette.responses import Response

from gapsmt.server import limits
from gapsmt.server.workers import busy

PATH = "/download_file/"


def attachment(data: bytes, name: str) -> Response:
    """A browser must save it: shown, an uploaded page would run as one of this server's own."""
    plain, encoded = "".join(x if x.isascii() else "_" for x in name), quote(name, safe="")
    disposition = f"attachment; filename=\"{quote(plain, safe=' ')}\"; filename*=UTF-8''{encoded}"
    headers = {
        "Content-Disposition": disposition,
        "Content-Security-Policy": "sandbox; default-src 'none'",
        "Cache-Control": "no-store",
    }
    return Response(data, headers=headers, media_type="application/octet-stream")


class Downloads:
    """A file goes when it is fetched, or when its time is up. Only the event loop touches this."""

    def __init__(self) -> None:
        self._waiting: dict[str, Response] = {}

    def add(self, data: bytes, name: str) -> str:
        """Gives a path that cannot be guessed, since clients fetch it without the key."""
        held = sum(len(each.body) for each in self._waiting.values())
        if held + len(data) > limits.WAITING_BYTES or len(self._waiting) >= limits.WAITING_FILES:
            raise busy()
        token = secrets.token_urlsafe(24)
        self._waiting[token] = attachment(data, name)
        asyncio.get_running_loop().call_later(limits.WAITING_SECONDS, self._drop, token)
        return f"{PATH}{token}.{quote(name, safe='')}"

    def fetch(self, path: str, *, keep: bool) -> Response:
        token = path.removeprefix(PATH).partition(".")[0]
        if not (response := self._waiting.get(token)):
            raise HTTPException(404, "This file has been fetched, or has expired. Send it again.")
        if not keep:
            self._drop(token)
        return response

    def _drop(self, token: str) -> None:
        self._waiting.pop(token, None)
