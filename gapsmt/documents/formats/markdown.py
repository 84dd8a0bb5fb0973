"""CommonMark, with GitHub's additions. The parser is pulldown-cmark, which gives offsets."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from string import punctuation
from typing import Any, NamedTuple

import numpy as np

from gapsmt.documents.formats.html import Markup
from gapsmt.documents.formats.markdown_writer import (
    EMPHASIS,
    MarkdownWriter,
    event_name,
    parser_for,
)
from gapsmt.documents.inline import Code, Text, nested
from gapsmt.documents.paragraphs import paragraph
from gapsmt.documents.passages import Part, Passage, Span
from gapsmt.support.limits import DOCUMENT_NESTING

_INLINE = (*EMPHASIS, "Link", "Image")
_WORDS = ("Code", "InlineMath", "DisplayMath")
_LEAVES = ("Text", "InlineHtml", "FootnoteReference", "SoftBreak", "HardBreak")
_MARGIN = re.compile(r"[ \t>]*")
# Lines that belong to a site generator: admonitions, template tags, MDX.
_DIRECTIVE = re.compile(r""":::|!!! |\?\?\?\+? |=== "|\{%|\{\{[<%]|\[TOC\]|import .* from ["']""")


class _Node(NamedTuple):
    name: str
    value: Any
    span: Span
    children: list["_Node"]


def read(part: Part) -> Iterator[Passage]:
    reader = _Reader(part)
    reader.block(_Node("Document", None, (0, len(part.text)), _tree(part)))
    return iter(reader.markup.passages)


def _tree(part: Part) -> list[_Node]:
    text = re.sub("\r(?!\n)", "\n", part.text)
    data = text.encode()
    # The parser counts bytes, and we count characters.
    characters = np.cumsum(np.frombuffer(b"\x80" + data, np.uint8) >> 6 != 2, dtype=np.int32)
    levels: list[list[_Node]] = [[]]
    for event, place in parser_for(text).events_with_range(text):
        kind, name, value = event_name(event)
        if kind == "End":
            levels.pop()
            continue
        span = int(characters[place["start"]]), int(characters[place["end"]])
        levels[-1].append(node := _Node(name, value, span, []))
        if kind == "Start":
            levels.append(node.children)
            DOCUMENT_NESTING.check(len(levels), part.file)
    return levels[0]


class _Reader:
    def __init__(self, part: Part) -> None:
        self._part, self._text = part, part.text
        self._writer = MarkdownWriter(part)
        self.markup = Markup(part)

    def block(self, block: _Node) -> None:
        if block.name == "HtmlBlock":
            return self._html(block)
        run: list[_Node] = []
        for node in () if block.name in ("CodeBlock", "MetadataBlock") else block.children:
            if node.name not in (*_INLINE, *_WORDS, *_LEAVES):
                self._paragraph(run, block.name)
                self.block(node)
                run = []
            else:
                run.append(node)
        return self._paragraph(run, block.name)

    def _html(self, block: _Node) -> None:
        """Several lines of HTML in a quotation stay as they are: each `>` would pass for text."""
        lines = [line.span for line in block.children]
        margins = (self._text[one[1] : other[0]] for one, other in pairwise(lines))
        if ">" not in "".join(margins):
            self.markup.scan(*block.span)

    def _paragraph(self, nodes: list[_Node], context: str) -> None:
        if nodes and (items := list(self._inline(nodes))):
            span = _span_of(items[0])[0], _span_of(items[-1])[1]
            render = partial(self._writer.render, span, context)
            self.markup.passages += paragraph(span, nested(items, self._part.file), render)
        if nodes and context != "Image":
            self.markup.end_paragraph()

    def _inline(self, nodes: list[_Node]) -> Iterator[Text | Code]:
        is_directive = False
        for index, node in enumerate(nodes):
            start, end = self._extent(node)
            if not index or nodes[index - 1].name.endswith("Break"):
                is_directive = bool(_DIRECTIVE.match(self._text, start, start + 200))
            if node.name.endswith("Break"):
                end = self._after_margin(end, nodes[index + 1 : index + 2])
                is_soft = node.name == "SoftBreak" and not is_directive
                if is_soft and not _DIRECTIVE.match(self._text, end, end + 200):
                    yield Text("\n", (start, end))
                else:
                    yield Code(((start, end),), "break")
            elif node.name == "InlineHtml":
                yield self.markup.tag((start, end)) or Code(((start, end),), "break")
            elif is_directive or not self.markup.translates:
                yield Code(((start, end),), "word")
            else:
                yield from self._content(node, start, end)

    def _content(self, node: _Node, start: int, end: int) -> Iterator[Text | Code]:
        link = node.value["link_type"] if node.name in ("Link", "Image") else None
        if node.name == "Text":
            yield Text(node.value, (start, end))
        elif node.name in EMPHASIS:
            width = 2 if node.name == "Strong" else 1
            width += node.name == "Strikethrough" and self._text.startswith("~~", start)
            yield Code(((start, start + width),), opens=node.name)
            yield from self._inline(node.children)
            yield Code(((end - width, end),), closes=node.name)
        elif node.name == "Link" and node.children and link not in ("Autolink", "Email"):
            inner = list(self._inline(node.children))
            closing = Code(((_span_of(inner[-1])[1], end),), closes="a")
            if link in ("Shortcut", "Collapsed"):
                self._writer.labels[closing] = start + 1, closing.spans[0][0]
            yield from (Code(((start, start + 1),), opens="a"), *inner, closing)
        else:
            if node.name == "Image" and link in ("Inline", "Reference"):
                self._paragraph(node.children, node.name)
            yield Code(((start, end),), "word" if node.name in (*_WORDS, "Link") else "mark")

    def _extent(self, node: _Node) -> Span:
        """The parser leaves out the backslash of an escape, and the `[]` of `[label][]`."""
        start, end = node.span
        if node.name == "Text" and self._text[start - 1 : start] == "\\":
            before = self._text[max(start - 200, 0) : start]
            start -= (len(before) - len(before.rstrip("\\"))) % 2 and self._text[
                start
            ] in punctuation
        if node.name in ("Link", "Image") and node.value["link_type"] == "Collapsed":
            end += 2 * self._text.startswith("[]", end)
        return start, end

    def _after_margin(self, position: int, following: list[_Node]) -> int:
        if following:
            return self._extent(following[0])[0]
        margin = _MARGIN.match(self._text, position)
        return margin.end() if margin else position


def _span_of(item: Text | Code) -> Span:
    return item.spans[0] if isinstance(item, Code) else item.span or (0, 0)
