"""Many lines of one language, cut into tokens that remember how they were typed."""

import sys
from array import array
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.support.arrays import Bools, Int64s
from gapsmt.text.tokenising.tokenizer import Tokenizer, accelerators_beside
from gapsmt.text.tokenising.tokens import (
    WORD,
    Rules,
    Token,
    between_spaces,
    tokenize,
    tokenize_chunk,
)


@dataclass(frozen=True, eq=False)
class TypedLines:
    """The lines, without their markup, as indices into a table of the distinct tokens."""

    lines: Sentences
    words: list[str]
    kinds: list[str]
    texts: list[str]
    """As they were typed."""
    spaces: list[str]
    """Before each. A line's first token has a plain space."""

    def select(self, indices: Int64s) -> Self:
        return replace(self, lines=self.lines.select(indices))

    def spread(self, flags: Iterable[bool]) -> Bools:
        """From a flag for each row of the table, one for each place in the lines."""
        return np.fromiter(flags, bool, len(self.words))[self.lines.words]

    def line_numbers(self) -> Int64s:
        """For each place."""
        return np.repeat(np.arange(len(self.lines)), self.lines.lengths)

    def by_line(self, is_wanted: Bools) -> dict[int, list[int]]:
        """The rows at the wanted places, for each line that has any."""
        found: dict[int, list[int]] = {}
        lines, rows = self.line_numbers()[is_wanted], self.lines.words[is_wanted]
        for line, row in zip(lines.tolist(), rows.tolist(), strict=True):
            found.setdefault(line, []).append(row)
        return found

    def text(self, line: int) -> str:
        return "".join([self.spaces[row] + self.texts[row] for row in self.lines[line].tolist()])


def read_typed(pairs: Iterable[tuple[str, str]], tokenizer: Tokenizer) -> tuple[TypedLines, Int64s]:
    """The first sides of these pairs, and the places where markup cuts a line."""
    table = _Table()
    packed = _Pieces(table, tokenizer.rules).__getitem__
    rows, ends, breaks = bytearray(), array("q", [0]), array("q")
    for line, translation in pairs:
        if visible := tokenizer.visible(line, accelerators_beside(translation)):
            breaks.extend([ends[-1] + at for at in visible.breaks])
            rows += table.packed(visible.tokens, visible.text)
        else:
            rows += b"".join(map(packed, between_spaces(line)))
        ends.append(len(rows) // 4)
    lines = Sentences(np.frombuffer(rows, np.int32), np.frombuffer(ends, np.int64))
    columns = ([row[column] for row in table] for column in range(4))
    return TypedLines(lines, *columns), np.frombuffer(breaks, np.int64)


class _Table(dict[tuple[str, str, str, str], bytes]):
    """The number of each row of `TypedLines`, as four bytes."""

    def __missing__(self, row: tuple[str, str, str, str]) -> bytes:
        self[row] = number = len(self).to_bytes(4, sys.byteorder)
        return number

    def packed(self, tokens: Iterable[Token], text: str) -> bytes:
        numbers, done = [], 0
        for word, kind, start, end in tokens:
            numbers.append(self[word, kind, text[start:end], text[done:start] if done else " "])
            done = end
        return b"".join(numbers)


class _Pieces(dict[str, bytes]):
    """The rows of each text between two spaces, so that it is tokenised only once."""

    def __init__(self, table: _Table, rules: Rules) -> None:
        self._table, self._rules = table, rules

    def __missing__(self, piece: str) -> bytes:
        if piece.isascii() and piece.isalpha():
            packed = self._table[piece, WORD, piece, " "]
        else:
            cut = tokenize_chunk if piece.isprintable() and " " not in piece else tokenize
            packed = self._table.packed(cut(piece, self._rules), piece)
        self[piece] = packed
        return packed
