"""The bilingual bracketing that an ITG gives a sentence pair."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gapsmt.align.classic.tables import NO_WORD, escaped
from gapsmt.align.links import Link

STRAIGHT, INVERTED = -1, -2


class Bracket(NamedTuple):
    """Its parts are in source order. A leaf is a link, with NO_WORD in a singleton."""

    is_inverted: bool
    parts: list["Bracket | Link"]

    def links(self) -> Iterator[Link]:
        for part in self.parts:
            if isinstance(part, Bracket):
                yield from part.links()
            elif NO_WORD not in part:
                yield part

    def text(self, source: Sequence[str], target: Sequence[str]) -> str:
        """As in `[ the/la < blue/bleue mountain/montagne > ]`."""
        texts = [
            part.text(source, target)
            if isinstance(part, Bracket)
            else f"{_spelt(source, part[0])}/{_spelt(target, part[1])}"
            for part in self.parts
        ]
        return " ".join(["<", *texts, ">"] if self.is_inverted else ["[", *texts, "]"])


def bracket_of(derivation: Sequence[int], leaves: Sequence[Link]) -> Bracket:
    """From the rules and leaves of a derivation, each rule before its two children.

    [[a b] c] and [a [b c]] are equally likely and mean the same, so both become [a b c]. Without a
    derivation, each word is a singleton.
    """
    stack: list[Bracket | Link] = []
    for rule in reversed(derivation):
        if rule in (STRAIGHT, INVERTED):
            stack.append(_joined(rule == INVERTED, [stack.pop(), stack.pop()]))
        else:
            stack.append(leaves[rule])
    if stack and isinstance(stack[0], Bracket):
        return stack[0]
    return Bracket(False, stack or [leaf for leaf in leaves if NO_WORD in leaf])


def _joined(is_inverted: bool, children: list[Bracket | Link]) -> Bracket:
    parts: list[Bracket | Link] = []
    for child in children:
        is_alike = isinstance(child, Bracket) and child.is_inverted == is_inverted
        parts += child.parts if isinstance(child, Bracket) and is_alike else [child]
    return Bracket(is_inverted, parts)


def _spelt(words: Sequence[str], position: int) -> str:
    return "ε" if position == NO_WORD else escaped(words[position])
