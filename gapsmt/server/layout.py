"""Cutting plain text or HTML into the lines to translate and what stays between them."""

import html
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

_BREAKS = re.compile(r"([\n\r\v\f\x1c-\x1e\x85\u2028\u2029]+)")

# No branch can fail once it has begun, so matching is linear even in broken HTML.
_MARKUP = re.compile(
    r"<!--.*?(?:-->|\Z)|<[!?][^>]*>?"
    r"|<(?P<raw>script|style|textarea)(?=[\s/>]).*?(?:</(?P=raw)\s*>|\Z)"
    r"""|<(?P<end>/?)(?P<name>[a-z][^\s/>]*)(?:=\s*"[^"]*"?|=\s*'[^']*'?|[^>])*+>?""",
    re.IGNORECASE | re.DOTALL,
)
_NOT_TO_TRANSLATE = re.compile(r"""\stranslate\s*=\s*["']?no\b|[\s"'=]notranslate[\s"'>]""", re.I)
_WORDS = re.compile(r"&nbsp;|&#160;|(?P<word>(?:(?!&nbsp;|&#160;)\S)+)")
_HTML_SPACE = re.compile(r"[ \t\n\r\f]+")
_ENDLESS_REFERENCE = re.compile(r"&#[0-9]{100,};?")  # more digits than `int` may take
_CODE = frozenset(["code", "kbd", "pre", "samp", "var"])
_VOID = frozenset(
    ["area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "wbr"]
)


class Layout(NamedTuple):
    lines: list[str]
    kept: list[str]
    """What stands before each line, and after the last."""
    escape: Callable[[str], str] = str

    def filled(self, translations: Sequence[str]) -> str:
        pairs = zip(self.kept[:-1], map(self.escape, translations), strict=True)
        return "".join(kept + translation for kept, translation in pairs) + self.kept[-1]


def text_layout(text: str) -> Layout:
    parts = _BREAKS.split(text)
    return Layout(parts[::2], ["", *parts[1::2], ""])


def html_layout(document: str) -> Layout:
    """Each run of text between two tags is a line, as no word may cross a tag in any case.

    Translations are escaped, so neither the corpus nor the glossary can add markup.
    """
    lines, kept, done = [], [], 0
    for start, end in _runs_of_text(document):
        if words := [each for each in _WORDS.finditer(document, start, end) if each["word"]]:
            first, last = words[0].start(), words[-1].end()
            text = html.unescape(_ENDLESS_REFERENCE.sub("\ufffd", document[first:last]))
            lines.append(_HTML_SPACE.sub(" ", text))
            kept.append(document[done:first])
            done = last
    return Layout(lines, [*kept, document[done:]], partial(html.escape, quote=False))


def _runs_of_text(document: str) -> Iterator[tuple[int, int]]:
    """Where each starts and ends, leaving out code and elements marked `translate="no"`."""
    start, skipped, depth = 0, "", 0
    for markup in _MARKUP.finditer(document):
        if not depth:
            yield start, markup.start()
        start, name = markup.end(), (markup["name"] or "").lower()
        if not name or name in _VOID or markup[0].endswith("/>"):
            continue
        if depth:
            depth += (name == skipped) * (-1 if markup["end"] else 1)
        elif not markup["end"] and (name in _CODE or _NOT_TO_TRANSLATE.search(markup[0])):
            skipped, depth = name, 1
    if not depth:
        yield start, len(document)


LAYOUTS = {"text": text_layout, "html": html_layout}
