"""Formatted text as a tree, and as one string with numbered tags for a translator."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from gapsmt.documents.passages import Span
from gapsmt.support.limits import DOCUMENT_NESTING

TAG = re.compile(r'<g id="(?P<pair>[0-9]{1,9})">|<x id="(?P<code>[0-9]{1,9})"/>|</g>')
_WORD_END = re.compile(r"[^\W\d_][.,;:]?$")


@dataclass(slots=True)
class Text:
    text: str
    span: Span | None = None
    """Where the file spells it, if it is still the file's own text."""


@dataclass(slots=True, eq=False)
class Code:
    """Markup that is copied from the file.

    A word, such as a code span, may move in its sentence. Marks, such as bookmarks, keep their
    order. A break ends a segment.
    """

    spans: tuple[Span, ...]
    kind: Literal["word", "mark", "break"] = "mark"
    opens: str | None = None
    closes: str | None = None
    """A name, by which `nested` finds the two ends of a pair."""


@dataclass(slots=True, eq=False)
class Pair:
    opening: Code
    closing: Code
    children: list["Inline"] = field(default_factory=list)
    style: tuple[Span, ...] = ()
    """For a format that repeats it on each run of text."""

    def holding(self, children: list["Inline"]) -> "Pair":
        return Pair(self.opening, self.closing, children, self.style)


Inline = Text | Code | Pair


def nested(items: Iterable[Inline], file: str) -> list[Inline]:
    """Make a pair of each two codes that open and close a name. Those left over stay marks."""
    done: list[Inline] = []
    opened: list[tuple[Code, int]] = []
    for item in items:
        if isinstance(item, Code) and opened and item.closes in [x.opens for x, _ in opened]:
            while opened[-1][0].opens != item.closes:
                opened.pop()
            opening, index = opened.pop()
            done[index:] = [paired(opening, item, done[index + 1 :])]
            continue
        if isinstance(item, Code) and item.opens is not None:
            opened.append((item, len(done)))
            DOCUMENT_NESTING.check(len(opened), file)
        done.append(item)
    return done


def paired(opening: Code, closing: Code, children: list[Inline]) -> Inline:
    """A pair; or one code, if there is only markup between its ends."""
    codes = [child for child in children if isinstance(child, Code)]
    if len(codes) < len(children):
        return Pair(opening, closing, children)
    spans = tuple(span for code in (opening, *codes, closing) for span in code.spans)
    return Code(spans, "word" if any(code.kind == "word" for code in codes) else "mark")


def plain_text(nodes: Iterable[Inline]) -> str:
    texts = []
    for node in nodes:
        if not isinstance(node, Code):
            texts.append(node.text if isinstance(node, Text) else plain_text(node.children))
    return "".join(texts)


class Tagged:
    """Some nodes as a string, in which pairs are `<g id="1">..</g>` and codes `<x id="2"/>`."""

    def __init__(self, nodes: Sequence[Inline]) -> None:
        self._nodes: list[Inline] = []
        self._ancestors: dict[int, tuple[int, ...]] = {}  # of each number that is spelt as a pair
        self.text = self._spelt(nodes, ())

    def _spelt(self, nodes: Sequence[Inline], ancestors: tuple[int, ...]) -> str:
        spelt, run = [], []
        for node in nodes:
            if isinstance(node, Text):
                run.append(node.text)
                continue
            spelt.append(self._hidden("".join(run)))
            run, own = [], self._number(node)
            if isinstance(node, Pair) and not _is_note_number(spelt[-1], node):
                self._ancestors[own] = ancestors
                spelt.append(f'<g id="{own}">{self._spelt(node.children, (*ancestors, own))}</g>')
            else:
                spelt.append(f'<x id="{own}"/>')
        return "".join(spelt) + self._hidden("".join(run))

    def _number(self, node: Inline) -> int:
        self._nodes.append(node)
        return len(self._nodes)

    def _hidden(self, text: str) -> str:
        """Text that looks like one of our tags stands as a code."""
        if "<" not in text:
            return text
        return TAG.sub(lambda match: f'<x id="{self._number(Text(match[0]))}"/>', text)

    def nodes_of(self, translation: str) -> list[Inline]:
        """A sound tree, whatever became of the tags: each code once, and marks in their order.

        A tag that comes again is dropped, one that is lost goes at the end, and one that the source
        lacks is text.
        """
        top: list[Inline] = []
        inside: list[tuple[int, list[Inline]]] = [(0, top)]
        unclosed: list[int] = []  # the number that each </g> will close
        unused = dict(enumerate(self._nodes, 1))
        marks = (n for n, node in enumerate(self._nodes, 1) if _is_mark(node))
        position = 0
        for tag in TAG.finditer(translation):
            inside[-1][1].append(Text(translation[position : tag.start()]))
            position, number = tag.end(), int(tag["pair"] or tag["code"] or 0)
            if tag[0] == "</g>" and unclosed:
                if unclosed.pop() == inside[-1][0]:
                    inside.pop()
            elif not 0 < number <= len(self._nodes):
                if tag[0] != "</g>" or "</g>" not in self.text:
                    position = tag.start()
            else:
                number = next(marks, 0) if _is_mark(self._nodes[number - 1]) else number
                node = unused.pop(number, None)
                pair = self._emptied(number, node)
                # Such as a link in a link: a pair nests only where the source has it nest.
                while pair and inside[-1][0] not in (0, *self._ancestors[number]):
                    inside.pop()
                inside[-1][1].extend([pair or node] if node else [])
                if tag["pair"]:
                    unclosed.append(number if pair else -1)
                    inside += [(number, pair.children)] if pair else []
        inside[-1][1].append(Text(translation[position:]))
        top += (self._emptied(number, node) or node for number, node in unused.items())
        return _tidied(top)

    def _emptied(self, number: int, node: Inline | None) -> Pair | None:
        """A new pair for the translation to fill, if the node was spelt as one."""
        if isinstance(node, Pair) and number in self._ancestors:
            return node.holding([])
        return None


def _is_note_number(before: str, pair: Pair) -> bool:
    """As in `word<sup>1</sup>`. It stands as a code, or it would be taken for part of the word."""
    if not _WORD_END.search(before[-2:]):
        return False
    return all(isinstance(child, Text) for child in pair.children) and plain_text([pair]).isdigit()


def _is_mark(node: Inline) -> bool:
    return isinstance(node, Code) and node.kind != "word"


def _tidied(nodes: Iterable[Inline]) -> list[Inline]:
    """With neighbouring texts joined, so that a format sees all that it must escape."""
    tidy: list[Inline] = []
    for node in nodes:
        if isinstance(node, Pair):
            tidy.append(node.holding(_tidied(node.children)))
        elif isinstance(node, Text) and tidy and isinstance(tidy[-1], Text):
            tidy[-1] = Text(tidy[-1].text + node.text)
        elif isinstance(node, Code) or node.text:
            tidy.append(node)
    return tidy
