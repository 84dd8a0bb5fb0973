"""The paragraphs in one part of a Word document: its body, a header, its footnotes.

Word gives each run of text its whole style. The style of most of a paragraph is taken as its own,
and each stretch in another becomes a pair.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import NamedTuple

from gapsmt.documents.formats.xml_tree import Element, as_xml, parse_xml
from gapsmt.documents.inline import Code, Inline, Pair, Text, nested, paired
from gapsmt.documents.paragraphs import paragraph
from gapsmt.documents.passages import Draft, Part, Passage, Span

_CONTAINERS = ("hyperlink", "ins", "moveTo", "smartTag", "customXml", "sdt", "dir", "bdo")
_LEFT_BY_WORD = ("proofErr", "lastRenderedPageBreak", "softHyphen")  # true only of the old text
_UNSEEN_PROPERTIES = ("lang", "noProof", "webHidden")
_BREAKS = ("br", "cr", "tab", "ptab")
_FIELD_WITH_TEXT = re.compile(r"\s*(HYPERLINK|TOC)\b")
_NO_MARKUP = Code(())


class _Run(NamedTuple):
    text: str
    style: tuple[Span, ...]
    """The run's start tag and properties."""
    look: str
    """The same for runs that look the same."""


def read(part: Part) -> Iterator[Passage]:
    root = parse_xml(part.text, part.file)
    paragraphs = [each for each in root.walk() if each.tag == "p" and each.prefix == root.prefix]
    reader = _Reader(part, root)
    for element in paragraphs:
        if content := [child for child in element.children if child.tag != "pPr"]:
            nodes, style = reader.styled(content)
            span = content[0].span[0], content[-1].span[1]
            yield from paragraph(span, nodes, partial(_render, root.prefix, style))


def _render(prefix: str, style: tuple[Span, ...], draft: Draft, nodes: list[Inline]) -> str:
    pieces = []
    for node in nodes:
        if isinstance(node, Text):
            opening = draft.read(*style) if style else f"<{prefix}r>"
            text = f'<{prefix}t xml:space="preserve">{as_xml(node.text)}</{prefix}t>'
            pieces.append(f"{opening}{text}</{prefix}r>")
        elif isinstance(node, Code):
            pieces.append(draft.read(*node.spans))
        else:
            inside = [node.opening, *node.children, node.closing]
            pieces.append(_render(prefix, node.style or style, draft, inside))
    return "".join(pieces)


class _Reader:
    def __init__(self, part: Part, root: Element) -> None:
        self._part, self._prefix = part, root.prefix
        self._in_fields = set(_field_elements(root))

    def styled(self, elements: list[Element]) -> tuple[list[Inline], tuple[Span, ...]]:
        """The nodes of a paragraph or a link, and the style of the text that is in no pair."""
        items = list(self._fields_joined([item for each in elements for item in self._items(each)]))
        runs = [item for item in items if isinstance(item, _Run)]
        letters: Counter[str] = Counter()
        for run in runs:
            letters[run.look] += len(run.text.strip())
        plainest = min(letters, key=lambda look: (-letters[look], len(look)), default="")
        nodes: list[Inline] = []
        for look, group in groupby(items, lambda x: x.look if isinstance(x, _Run) else None):
            stretch = list(group)
            if isinstance(first := stretch[0], _Run):
                text = Text("".join(run.text for run in stretch if isinstance(run, _Run)))
                own = Pair(_NO_MARKUP, _NO_MARKUP, [text], first.style)
                nodes.append(text if look == plainest else own)
            else:
                nodes += [item for item in stretch if not isinstance(item, _Run)]
        style = next((run.style for run in runs if run.look == plainest), ())
        return nested(nodes, self._part.file), style

    def _items(self, element: Element) -> Iterator[_Run | Inline]:
        if element.name == f"{self._prefix}r":
            yield from self._run(element)
        elif element.tag in _CONTAINERS:
            yield self._container(element)
        elif element.tag not in _LEFT_BY_WORD:
            yield Code((element.span,), "word" if element.tag in ("fldSimple", "oMath") else "mark")

    def _container(self, element: Element) -> Inline:
        holder = element.find("sdtContent") or element
        content = [child for child in holder.children if not child.tag.endswith("Pr")]
        if not content or any(each.tag == "dataBinding" for each in element.walk()):
            return Code((element.span,), "word" if content else "mark")
        opens = "a" if element.tag == "hyperlink" else None
        opening = Code(((element.span[0], content[0].span[0]),), opens=opens)
        nodes, style = self.styled(content)
        node = paired(opening, Code(((content[-1].span[1], element.span[1]),)), nodes)
        return replace(node, style=style) if isinstance(node, Pair) else node

    def _run(self, run: Element) -> Iterator[_Run | Inline]:
        properties = run.find("rPr")
        style = (run.opening, properties.span) if properties else (run.opening,)
        look = "".join(
            self._part.text[slice(*each.span)]
            for each in (properties.children if properties else ())
            if each.tag not in _UNSEEN_PROPERTIES and [*each.attributes] != [f"{self._prefix}hint"]
        )
        for child in run.children:
            spans = *style, child.span, run.closing
            if child in self._in_fields:
                yield Code(spans, "word" if child.tag == "t" else "mark", opens="field")
            elif child.tag in ("t", "noBreakHyphen"):
                yield _Run(child.text if child.tag == "t" else "\u2011", style, look)
            elif child.tag != "rPr" and child.tag not in _LEFT_BY_WORD:
                yield Code(spans, "break" if child.tag in _BREAKS else "mark")

    def _fields_joined(self, items: list[_Run | Inline]) -> Iterator[_Run | Inline]:
        """A field is spread over several runs, between which no text may come."""
        for is_field, group in groupby(items, lambda x: isinstance(x, Code) and x.opens == "field"):
            if not is_field:
                yield from group
                continue
            codes = [code for code in group if isinstance(code, Code)]
            spans = tuple(span for code in codes for span in code.spans)
            markup = "".join(self._part.text[start:end] for start, end in spans)
            depth = markup.count('Type="begin"') - markup.count('Type="end"')
            if depth > 0 and "HYPERLINK" in markup:
                yield Code(spans, opens="a")
            elif depth:
                yield Code(spans, closes="a" if depth < 0 else None)
            else:
                is_word = any(code.kind == "word" for code in codes) and 'Type="begin"' in markup
                yield Code(spans, "word" if is_word else "mark")


def _field_elements(root: Element) -> Iterator[Element]:
    """What makes up each field, with its result unless that is text: Word computes the others."""
    fields: list[str] = []  # the instruction of each open field; "" once it has given way to text
    for run in (each for each in root.walk() if each.name == f"{root.prefix}r"):
        for child in run.children:
            kind = child.attributes.get(f"{root.prefix}fldCharType")
            if kind == "begin":
                fields.append(" ")
            if child.tag != "rPr" and (kind or any(fields)):
                yield child
            if child.tag == "instrText" and fields:
                fields[-1] += child.text
            elif kind == "separate" and fields and _FIELD_WITH_TEXT.match(fields[-1]):
                fields[-1] = ""
            elif kind == "end":
                del fields[-1:]
