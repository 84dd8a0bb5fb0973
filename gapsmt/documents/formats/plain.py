"""Plain text: a segment is a line, or the lines of a sentence that was wrapped."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise, starmap

from gapsmt.documents.inline import Inline, Text, plain_text
from gapsmt.documents.paragraphs import has_words, paragraph
from gapsmt.documents.passages import Draft, Part, Passage
from gapsmt.documents.wrapping import wrapped

_LINE = re.compile(r"[^\r\n\f\v\x85\u2028\u2029]+")
_CELL = re.compile(r"(?:[^ \t]| (?!  ))+")  # tabs, or three spaces, set columns apart
_COLUMNS = re.compile(r"\t|   ")
_WRAPPED_WIDTHS = range(30, 101)
_FULL_WIDTH = 60
_SENTENCE_END = re.compile(r"[.!?…:][\"'”’»)]*\s*$")
_ITEM = re.compile(r"\s*(?:\w|\d\d)[.)] ")


def read(part: Part) -> Iterator[Passage]:
    for lines in _sentences(part.text):
        start, end = lines[0].start(), lines[-1].end()
        indent = _indent(lines[-1])
        gap = part.text[lines[0].end() : lines[1].start()] + indent if lines[1:] else ""
        cells = [(start, end)] if gap else [c.span() for c in _CELL.finditer(part.text, start, end)]
        for first, last in cells:
            text = part.text[first:last]
            if has_words(text):
                span = last - len(text.lstrip()), first + len(text.rstrip())
                yield from paragraph(span, [Text(text.strip())], partial(_render, len(lines), gap))


def _render(count: int, gap: str, _draft: Draft, nodes: list[Inline]) -> str:
    return gap.join(wrapped(plain_text(nodes), count))


def _sentences(text: str) -> Iterator[list[re.Match[str]]]:
    """Lines are joined where each seems to go on in the next, and the last ends a sentence."""
    lines = list(_LINE.finditer(text))
    is_wrapped = sum(starmap(_goes_on, pairwise(lines))) > len(lines) / 10
    run: list[re.Match[str]] = []
    for line in (*lines, None):
        if run and not (line and _goes_on(run[-1], line, is_wrapped=is_wrapped)):
            hangs = _indent(run[-1]) > _indent(run[0])  # as a list's item, which needs no stop
            is_one = hangs or _SENTENCE_END.search(run[-1][0][-20:])
            yield from [run] if is_one else ([x] for x in run)
            run = []
        run += [line] if line else []


def _goes_on(line: re.Match[str], following: re.Match[str], *, is_wrapped: bool = False) -> bool:
    """In a text that is plainly wrapped, a full line may go on with a name or a number."""
    first = following[0].lstrip()[:1]
    is_full = is_wrapped and len(line[0]) >= _FULL_WIDTH
    return (
        line.string[line.end() : following.start()] in ("\n", "\r\n", "\r")
        and len(line[0]) in _WRAPPED_WIDTHS
        and (first.islower() or (is_full and first.isalnum()))
        and not (_SENTENCE_END.search(line[0]) or _ITEM.match(following[0]))
        and not any(_COLUMNS.search(each[0].strip()) for each in (line, following))
    )


def _indent(line: re.Match[str]) -> str:
    return line[0].removesuffix(line[0].lstrip())
