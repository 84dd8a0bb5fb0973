"""The lines to translate in a text of either `format`, and the text with their translations."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from gapsmt.documents.document import Document
from gapsmt.server.fields import refusing

_BREAKS = re.compile(r"([\n\r\v\f\x1c-\x1e\x85\u2028\u2029]+)")


class Layout(NamedTuple):
    lines: list[str]
    filled: Callable[[Sequence[str]], str]


def text_layout(text: str) -> Layout:
    parts = _BREAKS.split(text)
    breaks = [*parts[1::2], ""]
    return Layout(parts[::2], lambda translations: "".join(map(str.__add__, translations, breaks)))


def html_layout(text: str) -> Layout:
    """Unlike in a file, attributes stay as they are. They are the segments that have a note."""
    with refusing():  # the byte order mark overrules any encoding that the page declares
        document = Document(text.encode("utf-8-sig"), "q.html")

    def filled(translations: Sequence[str]) -> str:
        remaining = iter(translations)
        written = document.write([None if note else next(remaining) for note in document.notes])
        return written.decode("utf-8-sig")

    noted = zip(document.segments, document.notes, strict=True)
    return Layout([segment for segment, note in noted if not note], filled)


LAYOUTS = {"text": text_layout, "html": html_layout}
