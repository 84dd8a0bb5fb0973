"""The text of a phrase table or a reordering table, parsed into arrays a batch at a time."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gapsmt.corpus.sentences import Sentences
from gapsmt.files.lines import read_lines
from gapsmt.moses.ini import Line
from gapsmt.moses.support import check_first_row
from gapsmt.support.arrays import Float32s, Int64s, UInt32s, starts_of
from gapsmt.support.errors import GapsmtError

LOWEST_SCORE = -100.0
"""Moses's floor under the log of a score."""

WordIds = Callable[[str], int]

_BATCH_LINES = 1 << 15
_COUNTS = 4  # the field that holds the counts of the target, the source and the pair


class TableBatch(NamedTuple):
    sources: Sentences
    targets: Sentences
    scores: Float32s
    """Natural logs."""
    counts: UInt32s
    """Of each pair; 0 where the table does not say."""


class TableReader(NamedTuple):
    path: Path
    columns: int
    source_id: WordIds
    target_id: WordIds
    has_targets: bool = True

    def batches(self) -> Iterator[TableBatch]:
        lines, first = read_lines(self.path), 1
        while batch := list(islice(lines, _BATCH_LINES)):
            if first == 1:
                check_first_row(Line(self.path, 1, batch[0]))
            numbers = [number for number, line in enumerate(batch, first) if line.strip()]
            if numbers:
                yield self._parse([batch[number - first] for number in numbers], numbers)
            first += len(batch)

    def _parse(self, lines: list[str], numbers: Sequence[int]) -> TableBatch:
        # Tuples of strings, unlike lists, drop out of the garbage collector's sight.
        rows = [tuple(line.split("|||")) for line in lines]
        if not self.has_targets:
            rows = [(row[0], "", *row[1:][-1:]) for row in rows]
        if min(map(len, rows)) < 3:
            number = next(n for n, row in zip(numbers, rows, strict=True) if len(row) < 3)
            shape = "source ||| target ||| scores" if self.has_targets else "source ||| scores"
            raise self._error(number, f"expected `{shape}`")
        return TableBatch(
            _phrases([row[0] for row in rows], self.source_id),
            _phrases([row[1] for row in rows], self.target_id),
            self._scores([row[2] for row in rows], numbers),
            np.array([_count(row[_COUNTS]) if row[_COUNTS:] else 0 for row in rows], np.uint32),
        )

    def _scores(self, fields: list[str], numbers: Sequence[int]) -> Float32s:
        texts, lengths = _split(fields)
        for row in np.flatnonzero(lengths != self.columns)[:1]:
            fault = f"{lengths[row]} scores, where moses.ini says {self.columns}"
            raise self._error(numbers[row], fault)
        try:
            scores = texts.astype(np.float64)
        except ValueError:
            scores = np.array(list(map(_number_or_nan, texts)))
        for at in np.flatnonzero(~((scores >= 0) & (scores < np.inf)))[:1]:
            fault = f"{texts[at][:40]!r} is not a probability (Moses takes the logs itself)"
            raise self._error(numbers[at // self.columns], fault)
        with np.errstate(divide="ignore"):
            logs: Float32s = np.maximum(np.log(scores), LOWEST_SCORE).astype(np.float32)
        return logs.reshape(-1, self.columns)

    def _error(self, number: int, fault: str) -> GapsmtError:
        return Line(self.path, number, "").error(f"{fault}. Correct the row, or remove it.")


def _split(fields: list[str]) -> tuple[NDArray[np.object_], Int64s]:
    """The items of all fields, and how many each has. Only spaces and tabs divide them."""
    text = " \n ".join(chain(fields, [""])).replace("\t", " ")
    items = np.fromiter(filter(None, text.split(" ")), dtype=np.object_)
    is_end = items == "\n"
    return items[~is_end], np.diff(np.flatnonzero(is_end), prepend=-1) - 1


def _phrases(fields: list[str], word_id: WordIds) -> Sentences:
    words, lengths = _split(fields)
    return Sentences(np.fromiter(map(word_id, words), np.int32, len(words)), starts_of(lengths))


def _count(field: str) -> int:
    count = _number_or_nan(counts[2]) if len(counts := field.split()) > 2 else 0
    return round(count) if 0 <= count < 2**31 else 0


def _number_or_nan(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
