"""What the space between two target tokens is learnt from: what they are, and how the source
had them."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, Self

from gapsmt.text.tokenising import patterns
from gapsmt.text.tokenising.tokens import CLITIC, MARK, NUMBER, TAG, WORD

LEFT, RIGHT = -1, 1
IS_UNSPACED = re.compile(patterns.UNSPACED).match

_HAN, _HANGUL = "han", "hangul"
LONGEST_OPERATOR = 4  # marks in a row, as in `a->*b`


class SourceSpaces(NamedTuple):
    words: Sequence[str]
    kinds: Sequence[str]
    spaces: Sequence[str]
    """Before each token, and after the last."""

    @classmethod
    def of(
        cls, text: str, words: Sequence[str], kinds: Sequence[str], spans: Sequence[tuple[int, int]]
    ) -> Self:
        inner = [text[end:start] for (_, end), (start, _) in pairwise(spans)]
        return cls(words, kinds, [" ", *inner, " "])

    def space(self, position: int, side: int) -> str:
        return self.spaces[position + (side == RIGHT)]

    def touches_text(self, position: int, side: int) -> bool:
        """Chinese and Korean are left aside: they would touch anything."""
        for _ in range(LONGEST_OPERATOR if self.kinds[position] == MARK else 1):
            if self.space(position, side):
                break
            position += side
            if self.kinds[position] != MARK:
                return self.kinds[position] != TAG and script_of(self.words[position]) == WORD
        return False

    def ties(self, position: int) -> str:
        """`++` for the colon of "a:b", `+_` for that of "a: b"."""
        return "_+"[self.touches_text(position, LEFT)] + "_+"[self.touches_text(position, RIGHT)]


def script_of(word: str) -> str:
    if word < "\u2e80":
        return WORD
    return _HAN if IS_UNSPACED(word) else _HANGUL if "\uac00" <= word < "\ud7a4" else WORD


def contexts(left: tuple[str, str, str], right: tuple[str, str, str]) -> list[str]:
    """The most telling first. Each token is a word, a kind, and its ties if the source has it."""
    before, after = _name(*left, RIGHT), _name(*right, LEFT)
    if after == _HANGUL and before != _HANGUL:  # a particle or a counter touches; a noun does not
        return [f"{before} {right[0]}", f"{before} {after}"]
    return [f"{before} {after}"]


def _name(word: str, kind: str, ties: str, side: int) -> str:
    if kind in (WORD, CLITIC):
        return script_of(word)
    if kind == MARK:
        return word + ties
    return kind if kind == NUMBER else kind + ties[side == RIGHT :][:1]
