"""The routes that take a file: LibreTranslate's, and two for a client that edits the segments.

The server keeps no file. The same bytes always give the same segments, so a client sends the file
again with its translations.
"""

import asyncio
import logging
from collections.abc import Callable, Collection, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import islice
from pathlib import PurePosixPath
from typing import NamedTuple, TypeVar

from starlette.responses import JSONResponse, Response

from gapsmt.corpus.languages import standard_code
from gapsmt.documents.document import Document
from gapsmt.documents.formats import DOCX, format_of
from gapsmt.documents.lines import Lines
from gapsmt.server import limits
from gapsmt.server.downloads import Downloads, attachment
from gapsmt.server.fields import Fields, Upload, check_lines, invalid, refusing, too_long
from gapsmt.server.languages import Languages, codes_of
from gapsmt.server.pairs import Pair, Texts
from gapsmt.server.workers import Workers
from gapsmt.support.progress import log
from gapsmt.translation.model import stored_of

Result = TypeVar("Result")

_warnings: ContextVar[list[str]] = ContextVar("warnings")


def _is_for_the_log(record: logging.LogRecord) -> bool:
    """A warning about an upload is for its sender."""
    if (warnings := _warnings.get(None)) is None:
        return True
    warnings.append(record.getMessage())
    return False


log.addFilter(_is_for_the_log)


class _Opened(NamedTuple):
    data: bytes
    document: Document
    parts: Lines
    lines: list[str]
    """Those of all the segments. A catalogue's message may have several."""
    pair: Pair | None
    name: str
    """For the translation."""


@dataclass(frozen=True)
class FileRoutes:
    languages: Languages
    workers: Workers
    downloads: Downloads

    async def translate_file(self, fields: Fields) -> Response:
        warnings: list[str] = []
        opened = await _aside(lambda: self._open(fields, by_sentence=False), warnings)
        data = await self._written(opened, [None] * len(opened.lines), (), None, warnings)
        url = fields.root_url() + self.downloads.add(data, opened.name)
        return JSONResponse({"translatedFileUrl": url, "warnings": warnings})

    async def segments(self, fields: Fields) -> Response:
        warnings: list[str] = []
        opened = await _aside(lambda: self._open(fields, by_sentence=True), warnings)
        noted = zip(opened.parts.of_segments, opened.document.notes, strict=True)
        segments = [{"text": line, "note": note} for lines, note in noted for line in lines]
        answer = {"format": opened.document.format, "segments": segments, "warnings": warnings}
        return JSONResponse(answer)

    async def write_file(self, fields: Fields) -> Response:
        opened = await _aside(lambda: self._open(fields, by_sentence=True), [])
        edits = [edit and edit.strip() for edit in fields.strings("translations")]
        if len(edits) != len(opened.lines):
            raise invalid(f"give a translation, or null, for each of {len(opened.lines)} segments")
        confirmed = set(fields.numbers("confirmed"))
        max_gaps = fields.number("max_gaps", limits.MAX_GAPS)
        data = await self._written(opened, edits, confirmed, max_gaps, [])
        return attachment(data, opened.name)

    def _open(self, fields: Fields, *, by_sentence: bool) -> _Opened:
        upload, (source, target) = fields.upload(), codes_of(fields)
        self.languages.choices(fields, [""])  # refuses wrong codes before the work of parsing
        kind = format_of(upload.name, "")
        if not (kind and (kind.has_messages or kind is DOCX)):
            _check_size(len(upload.data))
        document = Document(
            upload.data,
            upload.name,
            source_lang=None if source == "auto" else source,
            target_lang=target,
            encoding=fields.string("encoding", "") or None,
            by_sentence=by_sentence,
            most_bytes=limits.FILE_BYTES,
        )
        _check_size(sum(map(len, document.segments)))
        (choice,) = self.languages.choices(fields, [" ".join(document.segments[:100])])
        # An editor's segments must not depend on the memory, which changes between its requests.
        memory = stored_of(choice.pair.model).memory if choice.pair and not by_sentence else None
        parts = Lines(document, memory.exact_matches) if memory else Lines(document)
        lines = [line for some in parts.of_segments for line in some]
        check_lines(lines)
        return _Opened(
            upload.data, document, parts, lines, choice.pair, _translated_name(upload, target)
        )

    async def _written(
        self,
        opened: _Opened,
        edits: Sequence[str | None],
        confirmed: Collection[int],
        max_gaps: int | None,
        warnings: list[str],
    ) -> bytes:
        """The model translates each line that has no edit."""
        drafts: dict[str, str] = {}
        if opened.pair:
            pairs = zip(opened.lines, edits, strict=True)
            left = list(dict.fromkeys(line for line, edit in pairs if not edit))
            found = await self.workers.run(Texts(opened.pair, max_gaps), left)
            drafts.update(zip(left, found, strict=True))
        elif not any(edits):
            return opened.data
        return await _aside(lambda: _filled(opened, edits, confirmed, drafts), warnings)


def _check_size(size: int) -> None:
    if size > limits.FILE_CHARACTERS:
        raise too_long("the file", size, limits.FILE_CHARACTERS, "Use gapsmt translate-file.")


def _filled(
    opened: _Opened, edits: Sequence[str | None], confirmed: Collection[int], drafts: dict[str, str]
) -> bytes:
    """A text that breaks a message's placeholders is left out; or if it is the user's, fuzzy."""
    numbers = iter(range(len(edits)))
    groups = [list(islice(numbers, len(lines))) for lines in opened.parts.of_segments]
    texts = [[edits[n] or drafts.get(opened.lines[n], "") for n in group] for group in groups]
    checked, unchecked = opened.parts.filled(texts), opened.parts.filled(texts, check=False)
    translations, reviewed = [], []
    for index, group in enumerate(groups):
        translations.append((unchecked if any(edits[n] for n in group) else checked)[index])
        if checked[index] and group and all(edits[n] and n in confirmed for n in group):
            reviewed.append(index)
    return opened.document.write(translations, reviewed=reviewed)


async def _aside(function: Callable[[], Result], warnings: list[str]) -> Result:
    def call() -> Result:
        _warnings.set(warnings)  # in this call's own copy of the context
        with refusing():
            return function()

    return await asyncio.to_thread(call)


def _translated_name(upload: Upload, target: str) -> str:
    name = PurePosixPath(upload.name)
    return f"{name.stem}.{standard_code(target)}{'.po' if name.suffix == '.pot' else name.suffix}"
