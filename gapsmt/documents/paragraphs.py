"""The segments of a paragraph of formatted text, and the paragraph with their translations."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from gapsmt.documents.inline import Code, Inline, Pair, Tagged, Text, plain_text
from gapsmt.documents.passages import Draft, Passage, Span, Translations

Render = Callable[[Draft, list[Inline]], str]

WIDE = "\u3000-\u30ff\u3400-\u9fff\uff00-\uff60"
"""Chinese and Japanese, whose lines may be wrapped between any two characters."""
_WRAP_IN_WIDE = re.compile(rf"(?<=[{WIDE}])[\r\n][ \t\r\n]*(?=[{WIDE}])")
_SPACES = re.compile(r"[ \t\r\n\f\v\x85\u2028\u2029]+")
_ADDRESS = re.compile(r"\s*(?:[a-z]+://\S+|[\w.+-]+@[\w-]+\.[\w.-]+)\s*")


def paragraph(span: Span, nodes: Sequence[Inline], render: Render) -> Iterator[Passage]:
    """The passage that replaces `span`, unless there is nothing in it to translate."""
    segments: list[Tagged] = []
    plan = _planned(nodes, segments)

    def write(draft: Draft, translations: Translations, _reviewed: bool) -> None:
        changed = [
            None if new is None or new == old else segment.nodes_of(on_one_line(new))
            for segment, old, new in zip(segments, texts, translations, strict=True)
        ]
        if any(changed):
            draft.replace(*span, render(draft, _filled(plan, iter(changed))))

    # A soft hyphen would hide its word from the model.
    if texts := [on_one_line(segment.text.replace("\xad", "")) for segment in segments]:
        yield Passage(span[0], texts, write)


def spelt(draft: Draft, nodes: Iterable[Inline], escape: Callable[[str], str]) -> str:
    """The usual way to render: markup as the file has it, and new text escaped."""
    pieces = []
    for node in nodes:
        if isinstance(node, Text):
            pieces.append(draft.read(node.span) if node.span else escape(node.text))
        elif isinstance(node, Code):
            pieces.append(draft.read(*node.spans))
        else:
            pieces.append(spelt(draft, [node.opening, *node.children, node.closing], escape))
    return "".join(pieces)


def on_one_line(text: str) -> str:
    return _SPACES.sub(" ", _WRAP_IN_WIDE.sub("", text)).strip(" ")


def has_words(text: str) -> bool:
    return any(map(str.isalpha, text)) and not _ADDRESS.fullmatch(text)


@dataclass(slots=True)
class _Step:
    """Nodes that are kept, or are a segment; or one pair, with the steps inside it."""

    nodes: Sequence[Inline]
    is_segment: bool = False
    inside: Sequence["_Step"] = ()


def _planned(nodes: Sequence[Inline], segments: list[Tagged]) -> list[_Step]:
    """A segment lies between breaks, without the markup and white space around its words."""
    plan = []
    for _, group in groupby(nodes, lambda node: isinstance(node, Code) and node.kind == "break"):
        before, core, after = _trimmed(list(group))
        pairs = [node for node in core if isinstance(node, Pair)]
        plan += [_Step(before)] if before else []
        if pairs and (len(core) == 1 or _is_menu(pairs, core)):
            plan += [
                _Step([node], inside=_planned(node.children, segments))
                if isinstance(node, Pair)
                else _Step([node])
                for node in core
            ]
        elif has_words(plain_text(core)):
            segments.append(Tagged(core))
            plan.append(_Step(core, is_segment=True))
        else:
            plan.append(_Step(core))
        plan += [_Step(after)] if after else []
    return plan


def _is_menu(pairs: Iterable[Pair], nodes: Iterable[Inline]) -> bool:
    between = (node for node in nodes if not isinstance(node, Pair))
    return all(map(_is_item, pairs)) and not has_words(plain_text(between))


def _is_item(pair: Pair) -> bool:
    """A link; or a span or a custom element whose text starts as a label does."""
    name = pair.opening.opens or ""
    start = plain_text(pair.children).lstrip()[:2].ljust(2)
    is_box = name == "span" or "-" in name
    return name == "a" or (is_box and start.isalpha() and start.istitle())


def _trimmed(nodes: list[Inline]) -> tuple[list[Inline], list[Inline], list[Inline]]:
    """The marks and white space at the start, what follows, and those at the end."""
    start, end = 0, len(nodes)
    while start < end and not _is_seen(nodes[start]):
        start += 1
    if start == end:
        return nodes, [], []
    while not _is_seen(nodes[end - 1]):
        end -= 1
    before, core, after = nodes[:start], nodes[start:end], nodes[end:]
    if isinstance(first := core[0], Text) and first.text[0].isspace():
        space, core[0] = _cut(first, len(first.text) - len(first.text.lstrip()))
        before.append(space)
    if isinstance(last := core[-1], Text) and last.text[-1].isspace():
        core[-1], space = _cut(last, len(last.text.rstrip()))
        after.insert(0, space)
    return before, core, after


def _is_seen(node: Inline) -> bool:
    if isinstance(node, Text):
        return bool(node.text.strip())
    return node.kind == "word" if isinstance(node, Code) else any(map(_is_seen, node.children))


def _cut(node: Text, at: int) -> tuple[Text, Text]:
    if not node.span or node.span[1] - node.span[0] != len(node.text):  # spelt with escapes
        return Text(node.text[:at]), Text(node.text[at:])
    start, end = node.span
    return Text(node.text[:at], (start, start + at)), Text(node.text[at:], (start + at, end))


def _filled(plan: Iterable[_Step], translations: Iterator[list[Inline] | None]) -> list[Inline]:
    nodes: list[Inline] = []
    for step in plan:
        if step.inside and isinstance(pair := step.nodes[0], Pair):
            nodes.append(pair.holding(_filled(step.inside, translations)))
        else:
            new = next(translations) if step.is_segment else None
            nodes += new or step.nodes
    return nodes
