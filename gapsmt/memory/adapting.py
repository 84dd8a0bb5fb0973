"""Fitting a pair of the memory to a line that differs from it only in numbers and placeholders."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple, Self

from gapsmt.memory.keys import bare
from gapsmt.text.codec import TextCodec
from gapsmt.text.prepared import PreparedLine


class Template(NamedTuple):
    """A line cut at its protected items: numbers, placeholders, addresses and the like."""

    tokens: list[str]
    items: list[str]
    between: list[str]
    """The text before each item, and after the last."""

    @classmethod
    def of(cls, line: PreparedLine) -> Self:
        spans = [each.spans[at] for each in line.sentences for at in each.protected]
        edges = [0, *(edge for span in sorted(spans) for edge in span), len(line.text)]
        pieces = [line.text[start:end] for start, end in pairwise(edges)]
        tokens = [  # boundary marks have no width
            token
            for each in line.sentences
            for token, (start, end) in zip(each.tokens, each.spans, strict=True)
            if start < end
        ]
        return cls(tokens, pieces[1::2], pieces[::2])

    def fits(self, other: Self) -> bool:
        same_text = list(map(bare, self.between)) == list(map(bare, other.between))
        return same_text and self.tokens == other.tokens


def adapted(line: Template, source: str, target: str, codec: TextCodec) -> str | None:
    """The target with the line's items in place of the source's.

    None if the line differs in more than its items, or if one that differs is not in the target.
    """
    if not all(map(bare(source).__contains__, map(bare, line.between))):
        return None  # as most do, and reading the source would take far longer
    old = Template.of(codec.prepare(source))
    if not line.fits(old):
        return None
    if old.items == line.items:
        return target
    replacements: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for was, now in zip(old.items, line.items, strict=True):
        replacements[_identity(was)].append((was, now))
    _, items, between = Template.of(codec.prepare(target))
    identities = list(map(_identity, items))
    for identity, changes in replacements.items():
        if all(was == now for was, now in changes):
            continue
        places = [at for at, each in enumerate(identities) if each == identity]
        if len({now for _, now in changes}) == 1:
            changes = changes[:1] * max(len(places), 1)
        elif identity.isdecimal():
            return None  # two equal numbers became different ones, and either may come first
        if len(places) != len(changes):
            return None
        for at, (_, now) in zip(places, changes, strict=True):
            items[at] = now
    return "".join(map(str.__add__, between, [*items, ""]))


def _identity(item: str) -> str:
    """1,000.5 in one language is 1 000,5 in another."""
    digits = bare(item).translate(dict.fromkeys(map(ord, ".,'’")))
    return digits if digits.isdecimal() else item
