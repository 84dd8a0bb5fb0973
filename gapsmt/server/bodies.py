"""Reading the fields of a request from its query and its body: JSON, a form or multipart."""

import asyncio
import json
from collections.abc import AsyncGenerator
from pathlib import PureWindowsPath
from urllib.parse import parse_qsl

from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import Request

from gapsmt.server import limits
from gapsmt.server.fields import Fields, Upload, invalid
from gapsmt.server.workers import aside

_MOST_FIELDS = 100
_LONGEST_NAME = 200
_CLOSE = {"Connection": "close"}


async def read_fields(request: Request, *, takes_file: bool) -> Fields:
    body = await _body(request, takes_file)
    kind = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if kind == "multipart/form-data":
        values = await _multipart(request, body, takes_file)
    elif body.lstrip().startswith(b"{") or (body and kind.endswith("json")):
        values = _json(body)  # `curl -d` and `fetch` send JSON under other types
    else:
        values = await aside(len(body), lambda: _form(body))
    return Fields(_form(request.scope["query_string"]) | values, request.headers)


async def _body(request: Request, takes_file: bool) -> bytes:
    """A chunked body declares no length, so the bytes are counted as they come."""
    most = limits.UPLOAD_BYTES if takes_file else limits.BODY_BYTES
    declared = int(request.headers.get("content-length", 0))
    if declared > (most if "expect" in request.headers else limits.DRAINED_BYTES):
        raise _too_large(takes_file)
    body, size = bytearray(), 0
    try:
        async with asyncio.timeout(limits.BODY_SECONDS):
            async for chunk in request.stream():
                size += len(chunk)
                if size > limits.DRAINED_BYTES:
                    break
                if max(size, declared) <= most:
                    body += chunk
    except TimeoutError:
        message = f"Invalid request: the body took over {limits.BODY_SECONDS} seconds to arrive"
        raise HTTPException(408, message, _CLOSE) from None
    if size > most:
        raise _too_large(takes_file)
    return bytes(body)


def _too_large(is_file: bool) -> HTTPException:
    problem = f"the body is over {limits.BODY_BYTES} bytes. Send it in parts."
    if is_file:
        problem = f"the file is over {limits.FILE_BYTES >> 20} MiB. Use gapsmt translate-file."
    return HTTPException(413, f"Invalid request: {problem}", _CLOSE)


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


class _MemoryParser(MultiPartParser):
    spool_max_size = limits.UPLOAD_BYTES  # or a large file would go to the disk


async def _multipart(request: Request, body: bytes, takes_file: bool) -> dict[str, object]:
    async def stream() -> AsyncGenerator[bytes, None]:
        yield body

    most = {"max_files": int(takes_file), "max_fields": _MOST_FIELDS, "max_part_size": len(body)}
    try:
        if not takes_file:
            body.decode()  # the parser would take anything else for Latin-1
        form = await _MemoryParser(request.headers, stream(), **most).parse()
    except (MultiPartException, ValueError):
        files = "one file" if takes_file else "no files"
        raise invalid(f"a multipart form must be well-formed UTF-8, with {files}") from None
    if len(form.getlist("q")) > 1:
        raise invalid("q parameter is repeated. Send a list of texts as JSON.")
    return {name: x if isinstance(x, str) else _upload(x) for name, x in form.items()}


def _upload(part: UploadFile) -> Upload:
    with part.file as file:
        if len(data := file.read()) > limits.FILE_BYTES:
            raise _too_large(is_file=True)
    # Some clients send a whole path.
    name = "".join(filter(str.isprintable, PureWindowsPath(part.filename or "").name))
    return Upload(name[-_LONGEST_NAME:] or "file", data)
