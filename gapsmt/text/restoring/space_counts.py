"""Counting the spaces between the target's tokens, in all the pairs of a sample at once."""

from collections import Counter, defaultdict

import numpy as np

from gapsmt.corpus.vocabulary import Numbering
from gapsmt.support.arrays import Bools, Int64s
from gapsmt.text.restoring.contexts import LONGEST_OPERATOR, contexts, script_of
from gapsmt.text.tokenising.tokens import CLITIC, MARK, NUMBER, QUOTES, TAG, WORD
from gapsmt.text.tokenising.typed import TypedLines

SPACES = ("", " ", "\xa0", "\u202f", "\u2009")
Counts = defaultdict[str, Counter[str]]

_TIES = "__", "_+", "+_", "++", "", None
"""How the source has a token: as `SourceSpaces.ties` gives it, not at all, or in several ways."""
_ABSENT, _VARIED = _TIES.index(""), _TIES.index(None)
_OUTER_QUOTES = {"‘": "“", "’": "”"}


def count_spaces(source: TypedLines, target: TypedLines) -> tuple[Counts, Counts]:
    """By the keys of `Style.spaces`, and by those of `Style.contexts`."""
    numbers: dict[tuple[str, str, str], int] = {}
    rows = zip(target.words, target.kinds, target.spaces, strict=True)
    alike = [numbers.setdefault(_essentials(*row), len(numbers)) for row in rows]
    tokens = [(*each, ties) for each in numbers for ties in _TIES]
    codes = np.array(alike, np.int64)[target.lines.words] * len(_TIES) + _ties(source, target)
    is_inside = np.diff(target.line_numbers()) == 0
    pairs, counts = np.unique((codes[:-1] << 32 | codes[1:])[is_inside], return_counts=True)

    spaces: Counts = defaultdict(Counter)
    in_context: Counts = defaultdict(Counter)
    for pair, count in zip(pairs.tolist(), counts.tolist(), strict=True):
        left, left_kind, _, before = tokens[pair >> 32]
        right, right_kind, space, after = tokens[pair & 0xFFFFFFFF]
        kinds = left_kind, right_kind
        if CLITIC in kinds or (kinds == (WORD, WORD) and left < "\u2e80" > right):
            continue
        if before is not None and after is not None:
            for key in contexts((left, left_kind, before), (right, right_kind, after)):
                in_context[key][space] += count
        is_prose = "++" not in (before, after) and QUOTES.isdisjoint((left, right))
        if is_prose and MARK in kinds and (WORD in kinds or NUMBER in kinds):
            key = f"{left} {right_kind}" if left_kind == MARK else f"{left_kind} {right}"
            spaces[key][space] += count
    return spaces, in_context


def known_space(space: str) -> str:
    return space if space in SPACES else " "


def _essentials(word: str, kind: str, space: str) -> tuple[str, str, str]:
    """Only marks, and the words of East Asian scripts, are told apart by their spelling."""
    is_telling = kind == MARK or word >= "\u2e80" or word in QUOTES
    return word if is_telling else "", kind, known_space(space)


def _ties(source: TypedLines, target: TypedLines) -> Int64s:
    """For each place of the target, an index into _TIES."""
    marks, ties = Numbering(), np.full(len(target.lines.words), _ABSENT)
    places, keys = _marks(source, (WORD, CLITIC, NUMBER), marks)
    keys, groups = np.unique(keys, return_inverse=True)
    own, usual = source_ties(source)[places], np.zeros(len(keys), np.int64)
    usual[groups] = own
    usual[groups[usual[groups] != own]] = _VARIED
    places, wanted = _marks(target, (WORD,), marks)
    is_shared = np.isin(wanted, keys)
    ties[places[is_shared]] = usual[np.searchsorted(keys, wanted[is_shared])]
    return ties


def _marks(side: TypedLines, ignored: tuple[str, ...], marks: Numbering) -> tuple[Int64s, Int64s]:
    """The places of the tokens of other kinds, and for each a key made of its line and its word."""
    of_row = [
        0 if kind in ignored else marks[TAG if kind == TAG else _OUTER_QUOTES.get(word, word)]
        for word, kind in zip(side.words, side.kinds, strict=True)
    ]
    numbers = np.array(of_row, np.int64)[side.lines.words]
    places = np.flatnonzero(numbers)
    return places, (side.line_numbers() << 32 | numbers)[places]


def source_ties(source: TypedLines) -> Int64s:
    """`SourceSpaces.ties` of each place, as an index into _TIES."""
    is_mark = source.spread(kind == MARK for kind in source.kinds)
    rows = zip(source.words, source.kinds, strict=True)
    is_text = source.spread(k != MARK and k != TAG and script_of(word) == WORD for word, k in rows)
    has_no_space = source.spread(not space for space in source.spaces)

    def touches_text(touches: Bools, shift: int) -> Bools:
        directly = through_marks = touches & np.roll(is_text, shift)
        for _ in range(LONGEST_OPERATOR - 1):
            through_marks = directly | (is_mark & touches & np.roll(is_mark & through_marks, shift))
        return through_marks

    left, right = touches_text(has_no_space, 1), touches_text(np.roll(has_no_space, -1), -1)
    return 2 * left.astype(np.int64) + right
