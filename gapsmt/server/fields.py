"""Reading the fields of a request from its query and its body: JSON, a form or multipart."""

import asyncio
import json
from collections.abc import AsyncGenerator, Iterable, Mapping
from dataclasses import dataclass
from urllib.parse import parse_qsl

from starlette.exceptions import HTTPException
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import Request

from gapsmt.server import limits
from gapsmt.server.workers import aside

_MOST_FIELDS = 100
_CLOSE = {"Connection": "close"}


def invalid(problem: str) -> HTTPException:
    return HTTPException(400, f"Invalid request: {problem}")


def too_long(what: str, size: int, limit: int, fix: str) -> HTTPException:
    return invalid(f"{what} ({size}) exceeds text limit ({limit}). {fix}")


def check_lines(lines: Iterable[str]) -> None:
    if (longest := max(map(len, lines), default=0)) > limits.LINE_CHARACTERS:
        raise too_long("a line", longest, limits.LINE_CHARACTERS, "Break it between sentences.")


@dataclass(frozen=True)
class Fields:
    """Fields that no route knows are ignored, since clients send some for other servers."""

    values: Mapping[str, object]

    def string(self, name: str, default: str | None = None) -> str:
        value = self.values.get(name)
        if value in (None, ""):
            if default is None:
                raise invalid(f"missing {name} parameter")
            return default
        return _text(value, name)

    def number(self, name: str, most: int) -> int | None:
        """As in LibreTranslate, a negative number counts as 0."""
        value = self.values.get(name)
        if value in (None, ""):
            return None
        try:
            number = int(str(value))
        except ValueError:
            raise invalid(f"{name} parameter is not a number") from None
        if number > most:
            raise invalid(f"{name} parameter must be <= {most}")
        return max(number, 0)

    @property
    def is_list(self) -> bool:
        return isinstance(self.values.get("q"), list)

    def texts(self) -> list[str]:
        """`q`, which is one text or a list of them."""
        given = self.values.get("q")
        if not given:
            raise invalid("missing q parameter")
        if isinstance(given, list) and len(given) > limits.TEXTS:
            raise too_long("the list", len(given), limits.TEXTS, "Send it in parts.")
        texts = [_text(each, "q") for each in (given if isinstance(given, list) else [given])]
        if (size := sum(map(len, texts))) > limits.TEXT_CHARACTERS:
            raise too_long("request", size, limits.TEXT_CHARACTERS, "Send it in parts.")
        return texts


def _text(value: object, name: str) -> str:
    if not isinstance(value, str):
        raise invalid(f"{name} parameter is not text")
    try:
        value.encode()
    except UnicodeEncodeError:
        raise invalid(f"{name} parameter holds half of a surrogate pair") from None
    return value


async def read_fields(request: Request) -> Fields:
    body = await _body(request)
    kind = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if kind == "multipart/form-data":
        values = await _multipart(request, body)
    elif body.lstrip().startswith(b"{") or (body and kind.endswith("json")):
        values = _json(body)  # `curl -d` and `fetch` send JSON under other types
    else:
        values = await aside(len(body), lambda: _form(body))
    return Fields(_form(request.scope["query_string"]) | values)


async def _body(request: Request) -> bytes:
    """A chunked body declares no length, so the bytes are counted as they come."""
    declared = int(request.headers.get("content-length", 0))
    if declared > (limits.BODY_BYTES if "expect" in request.headers else limits.DRAINED_BYTES):
        raise _too_large()
    body, size = bytearray(), 0
    try:
        async with asyncio.timeout(limits.BODY_SECONDS):
            async for chunk in request.stream():
                size += len(chunk)
                if size > limits.DRAINED_BYTES:
                    break
                if max(size, declared) <= limits.BODY_BYTES:
                    body += chunk
    except TimeoutError:
        message = f"Invalid request: the body took over {limits.BODY_SECONDS} seconds to arrive"
        raise HTTPException(408, message, _CLOSE) from None
    if size > limits.BODY_BYTES:
        raise _too_large()
    return bytes(body)


def _too_large() -> HTTPException:
    message = f"Invalid request: the body is over {limits.BODY_BYTES} bytes. Send it in parts."
    return HTTPException(413, message, _CLOSE)


def _json(body: bytes) -> dict[str, object]:
    try:
        values = json.loads(body)
    except (ValueError, RecursionError):
        values = None
    if not isinstance(values, dict):
        raise HTTPException(400, "Invalid JSON format")
    return values


def _form(encoded: bytes) -> dict[str, object]:
    if not encoded:
        return {}
    try:
        pairs = parse_qsl(encoded.decode(), errors="strict", max_num_fields=_MOST_FIELDS)
    except UnicodeDecodeError:
        raise invalid("the text is not UTF-8") from None
    except ValueError:
        raise invalid(f"over {_MOST_FIELDS} parameters") from None
    if sum(name == "q" for name, _ in pairs) > 1:
        raise invalid("q parameter is repeated. Send a list of texts as JSON.")
    return dict(pairs)


async def _multipart(request: Request, body: bytes) -> dict[str, object]:
    async def stream() -> AsyncGenerator[bytes, None]:
        yield body

    parser = MultiPartParser(request.headers, stream(), max_files=0, max_fields=_MOST_FIELDS)
    try:
        body.decode()  # the parser would take anything else for Latin-1
        form = await parser.parse()
    except (MultiPartException, ValueError):
        raise invalid("a multipart form must be well-formed UTF-8, with no files") from None
    if len(form.getlist("q")) > 1:
        raise invalid("q parameter is repeated. Send a list of texts as JSON.")
    return dict(form)
