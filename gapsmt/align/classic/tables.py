"""The translation table of IBM-5 and of Yamada and Knight, and how learnt tables are listed."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from gapsmt.align import _kernel
from gapsmt.align.classic.models import EMPTY_WORD, estimate_translations
from gapsmt.align.parameters import Pairs
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.vocabulary import Vocabulary
from gapsmt.support.arrays import Float32s, Float64s, Int32s, Int64s, Integers

MAX_LENGTH = 100
"""Of a side, for IBM-5, the ITG, and Yamada and Knight's model."""

NO_WORD = -1
"""The position of the empty word, which `with_empty_word` puts last."""

NEGLIGIBLE = 0.001
"""A smaller expected count is dropped, and a smaller conditional probability is not listed."""

_ESCAPES = str.maketrans({mark: f"\\{mark}" for mark in "\\/[]<> "} | {"\t": r"\t"})
_NOT_TEXT = re.compile(r'^(?=["=+@]|-(?!\d*$))')  # a spreadsheet would see a quotation or a formula


class Row(NamedTuple):
    """table(outcome | given) = probability."""

    table: str
    given: str
    outcome: str
    probability: float


def tsv_lines(rows: Iterable[Row]) -> Iterator[str]:
    yield "\t".join(Row._fields) + "\n"
    for *texts, probability in rows:
        yield "\t".join(
            [*(_NOT_TEXT.sub(r"\\", str(text)) for text in texts), f"{probability:.4g}\n"]
        )


def escaped(word: str) -> str:
    """The word, with a backslash before whatever is a mark in a bracketing."""
    return r"\ε" if word == "ε" else word.translate(_ESCAPES)


def speller(vocabulary: Vocabulary) -> Callable[[int], str]:
    return lambda word: "ε" if word == EMPTY_WORD else escaped(vocabulary.word(word))


def rows_of(table: str, given: str, outcomes: Iterable[object], values: Float64s) -> Iterator[Row]:
    """One distribution, likeliest first."""
    for outcome, value in sorted(zip(outcomes, values, strict=True), key=lambda each: -each[1]):
        if value >= NEGLIGIBLE:
            yield Row(table, given, str(outcome), float(value))


def with_empty_word(words: Int32s) -> Int32s:
    return np.append(words, np.int32(EMPTY_WORD))


def keys_of(sources: Integers, targets: Integers) -> Int64s:
    """A number for each pair of words. `divmod(key, 1 << 32)` undoes it."""
    return np.asarray((sources.astype(np.int64) << 32) + targets)


class LinkCounts:
    """The expected links between words, summed over sentence pairs."""

    def __init__(self) -> None:
        self._counts = _kernel.PairCounts()

    def add(self, sources: Int32s, targets: Int32s, expected: Float64s) -> None:
        """`expected[i, j]` is for sources[i] and targets[j]."""
        i, j = np.nonzero(expected > NEGLIGIBLE)
        self._counts.add(sources[i], targets[j], expected[i, j].astype(np.float32))

    def pairs(self) -> Pairs:
        return Pairs(*self._counts.entries())


@dataclass(frozen=True, eq=False)
class TranslationTable:
    """t(f | e) is the value at the key of e and f, if there is one, plus `floors[e]`."""

    keys: Int64s
    values: Float64s
    floors: Float32s

    @classmethod
    def estimate(cls, counts: Pairs, corpus: Corpus) -> Self:
        sizes = len(corpus.source_vocabulary), len(corpus.target_vocabulary)
        return cls.of(*estimate_translations(counts, *sizes))

    @classmethod
    def of(cls, translations: Pairs, floors: Float32s) -> Self:
        """A pair of words may come more than once. A last key is added, above every real one."""
        keys = np.append(keys_of(*translations[:2]), np.iinfo(np.int64).max)
        distinct, which = np.unique(keys, return_inverse=True)
        values = np.bincount(which, np.append(translations.values, 0)).astype(np.float64)
        return cls(distinct, values, floors)

    def between(self, sources: Int32s, targets: Int32s) -> Float64s:
        """t(targets[j] | sources[i]), as [i, j]."""
        keys = keys_of(sources[:, None], targets)
        at = self.keys.searchsorted(keys)
        return np.where(self.keys[at] == keys, self.values[at], 0) + self.floors[sources, None]

    def rows(self, corpus: Corpus) -> Iterator[Row]:
        source, target = speller(corpus.source_vocabulary), speller(corpus.target_vocabulary)
        sources, targets = np.divmod(self.keys[:-1], 1 << 32)
        values = self.values[:-1] + self.floors[sources]
        for at in np.lexsort((-values, sources)):
            if values[at] >= NEGLIGIBLE:
                yield Row("t", source(int(sources[at])), target(int(targets[at])), values[at])
