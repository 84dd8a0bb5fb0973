"""CommonMark, with GitHub's additions. The parser is pulldown-cmark, which gives offsets."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from string import punctuation
from typing import Any, NamedTuple

import numpy as np

from gapsmt.documents.formats.html import TEMPLATE, Markup
from gapsmt.documents.formats.markdown_writer import (
    EMPHASIS,
    MarkdownWriter,
    event_name,
    parser_for,
)
from gapsmt.documents.inline import Code, Inline, Text, nested, plain_text
from gapsmt.documents.paragraphs import paragraph
from gapsmt.documents.passages import Draft, Part, Passage, Span
from gapsmt.support.limits import DOCUMENT_NESTING

_INLINE = (*EMPHASIS, "Link", "Image")
_WORDS = ("Code", "InlineMath", "DisplayMath")
_LEAVES = ("Text", "InlineHtml", "FootnoteReference", "SoftBreak", "HardBreak")
_IN_PARAGRAPH = frozenset((*_INLINE, *_WORDS, *_LEAVES))
_MARGIN = re.compile(r"[ \t>]*")
# Lines that belong to a site generator: containers, template tags, MDX.
_DIRECTIVE = re.compile(r""":::|\{%|\{\{[<%]|\[TOC\]|import .* from ["']""")
# What the parser does not know: a template tag, a wiki link, the colon that starts a definition,
# and the head of MkDocs's indented blocks.
_FOREIGN = re.compile(
    rf"(?<!\\)(?:{TEMPLATE}|\[\[[^\[\]]+\]\](?![(\[]))|^:(?= )"
    r'|^(?P<indent> *)(?:(?:!!!|\?\?\?\+?) [\w-]{3,}(?: inline| end)*(?: ".*")?|=== ".+")'
    r" *(?=\r?$)",
    re.MULTILINE,
)
_MASK = "\ue000"
_MASKED = re.compile(f"({_MASK}+)")
_TITLE = re.compile(r"""\s("(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|\((?:[^()\\]|\\.)*+\))\s*$""")


class _Node(NamedTuple):
    name: str
    value: Any
    span: Span
    children: list["_Node"]


def read(part: Part) -> Iterator[Passage]:
    text = _FOREIGN.sub(_masked, re.sub("\r(?!\n)", "\n", part.text))
    # The parser counts bytes, and we count characters.
    characters = np.cumsum(
        np.frombuffer(b"\x80" + text.encode(), np.uint8) >> 6 != 2, dtype=np.int32
    ).data

    def span_of(place: Any) -> Span:
        return characters[place["start"]], characters[place["end"]]

    parser, reader = parser_for(text), _Reader(part)
    levels: list[list[_Node]] = [[]]
    for event, place in parser.events_with_range(text):
        kind, name, value = event_name(event)
        if kind == "End":
            levels.pop()
            continue
        levels[-1].append(node := _Node(name, value, span_of(place), []))
        if kind == "Start":
            levels.append(node.children)
            DOCUMENT_NESTING.check(len(levels), part.file)
    reader.block(_Node("Document", None, (0, len(text)), levels[0]))
    for definition in parser.reference_definitions(text).values():
        reader.title(definition["title"], span_of(definition["span"]))
    return iter(reader.markup.passages)


def _masked(foreign: re.Match[str]) -> str:
    """As many characters that mean nothing. A block's head passes for a list item's heading."""
    if "`" in foreign[0] or "\n" in foreign[0]:
        return foreign[0]
    start = "" if foreign["indent"] is None else foreign["indent"] + "-   # "
    return start.ljust(len(foreign[0]), _MASK)


class _Reader:
    def __init__(self, part: Part) -> None:
        self._part, self._text = part, part.text
        self._writer = MarkdownWriter(part)
        self.markup = Markup(part)

    def title(self, title: str | None, span: Span) -> None:
        """Take the title of a link, which ends the span."""
        if title and _MASK not in title and (match := _TITLE.search(self._text, *span)):
            render = partial(_as_title, match[1][0], match[1][-1])
            passages = paragraph(match.span(1), [Text(title)], render)
            self.markup.passages += (each._replace(notes=["title"]) for each in passages)

    def block(self, block: _Node) -> None:
        if block.name == "HtmlBlock":
            return self._html(block)
        run: list[_Node] = []
        for node in () if block.name in ("CodeBlock", "MetadataBlock") else block.children:
            if node.name not in _IN_PARAGRAPH:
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
        if nodes:
            self.markup.end_paragraph()

    def _image(self, nodes: list[_Node], end: int, *, is_label: bool) -> None:
        """Take an image's description. If that is also its label, the label is written after it."""
        if not (items := list(self._inline(nodes))):
            return
        span = _span_of(items[0])[0], _span_of(items[-1])[1]
        rest = f"][{self._text[slice(*span)]}]" if is_label else ""

        def render(draft: Draft, nodes: list[Inline]) -> str:
            return self._writer.render(span, "Image", draft, nodes) + rest

        replaced = (span[0], end) if is_label else span
        self.markup.passages += paragraph(replaced, nested(items, self._part.file), render)

    def _inline(self, nodes: list[_Node]) -> Iterator[Text | Code]:
        is_directive = False
        for index, node in enumerate(nodes):
            start, end = self._extent(node)
            if not index or nodes[index - 1].name.endswith("Break"):
                is_directive = bool(_DIRECTIVE.match(self._text, start, start + 200))
            if node.name.endswith("Break"):
                end = self._after_margin(end, nodes[index + 1 : index + 2])
                is_soft = node.name == "SoftBreak" and not is_directive
                is_soft = is_soft and not self._text.startswith(": ", end)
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
        is_label = link in ("Shortcut", "Collapsed")
        if link == "Inline":
            after = node.children[-1].span[1] if node.children else start
            self.title(node.value["title"], (after, end - 1))
        if node.name == "Text" and node.value and _MASK not in node.value:
            yield Text(node.value, (start, end))
        elif node.name == "Text":
            yield from self._text_and_foreign(node.value, start, end)
        elif node.name in EMPHASIS:
            width = 2 if node.name == "Strong" else 1
            width += node.name == "Strikethrough" and self._text.startswith("~~", start)
            yield Code(((start, start + width),), opens=node.name)
            yield from self._inline(node.children)
            yield Code(((end - width, end),), closes=node.name)
        elif node.name == "Link" and node.children and link not in ("Autolink", "Email"):
            inner = list(self._inline(node.children))
            closing = Code(((_span_of(inner[-1])[1], end),), closes="a")
            if is_label:
                self._writer.labels[closing] = start + 1, closing.spans[0][0]
            yield from (Code(((start, start + 1),), opens="a"), *inner, closing)
        else:
            if node.name == "Image":
                self._image(node.children, end, is_label=is_label)
            yield Code(((start, end),), "word" if node.name in (*_WORDS, "Link") else "mark")

    def _text_and_foreign(self, text: str, start: int, end: int) -> Iterator[Text | Code]:
        """Only the first character may be spelt with an escape, so places count from the end."""
        remaining = len(text)
        for piece in filter(None, _MASKED.split(text)):
            remaining -= len(piece)
            span = start, end - remaining
            if piece[0] != _MASK:
                yield Text(piece, span)
            else:
                is_word = self._text.startswith(("{{", "[["), start)
                yield Code((span,), "word" if is_word else "mark")
            start = span[1]

    def _extent(self, node: _Node) -> Span:
        """The parser leaves out the backslash of an escape, and the `[]` of `[label][]`."""
        start, end = node.span
        if node.name == "Text" and self._text[start - 1 : start] == "\\":
            before = self._text[max(start - 200, 0) : start]
            is_escape = (len(before) - len(before.rstrip("\\"))) % 2
            start -= is_escape and self._text[start] in punctuation
        if node.name in ("Link", "Image") and node.value["link_type"] == "Collapsed":
            end += 2 * self._text.startswith("[]", end)
        return start, end

    def _after_margin(self, position: int, following: list[_Node]) -> int:
        if following:
            return self._extent(following[0])[0]
        margin = _MARGIN.match(self._text, position)
        return margin.end() if margin else position


def _as_title(opening: str, closing: str, _draft: Draft, nodes: list[Inline]) -> str:
    special = rf"[\\|{opening}{closing}]|&(?=#?\w+;)"
    return opening + re.sub(special, r"\\\g<0>", plain_text(nodes)) + closing


def _span_of(item: Text | Code) -> Span:
    return item.spans[0] if isinstance(item, Code) else item.span or (0, 0)
