"""One language of a corpus: its words and cepts, packed, with a suffix array to find phrases by.

A position counts the words, and a boundary before, between and after the sentences.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import Path
from typing import Self

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import GAP, SENTENCE_END
from gapsmt.memory import _kernel
from gapsmt.support.arrays import Int16s, Int32s, Int64s, Integers, UInt32s, starts_of
from gapsmt.support.errors import GapsmtError
from gapsmt.support.packed import Packed, Packer, cells, extended, pack_columns, row_count
from gapsmt.support.storage import load_array, save_arrays

WORD, CEPT, WEIGHT = range(3)
"""The columns of a token. CEPT counts from 1 in each pair, and is 0 for a word without a link.
WEIGHT is the bank's: the number of the word's lexical weight."""

MAX_POSITIONS = 2**32 - 64
"""Positions have 32 bits, and the decoder reserves the highest values."""

_SORTED_WORDS, _BLOCK_POSITIONS = 32, 64  # as in indexed_text.hpp
_NO_SUFFIXES = Packer([32]).finish()


@dataclass(frozen=True, eq=False)
class IndexedText:
    tokens: Packed
    """A row for each position. The word of a boundary is SENTENCE_END."""
    starts: UInt32s
    """The position of each sentence's first word, and then the number of positions."""
    block_sentences: UInt32s
    """The sentence at every 64th position."""
    suffixes: Packed
    """The positions of the words, sorted by what follows in their sentence. May be empty."""
    word_starts: UInt32s
    """Where each word's positions start in a full `suffixes`, and then their number."""

    @classmethod
    def of(cls, sentences: Sentences, cepts: Int16s, weights: Integers | None = None) -> Self:
        """As small as can be, and without suffixes."""
        starts, none = _starts(sentences, 1), np.zeros(0, dtype=np.uint32)
        tokens = pack_columns(*_columns(sentences, cepts, weights))
        word_starts = starts_of(np.bincount(sentences.words)).astype(np.uint32)
        return cls(tokens, starts, _block_sentences(starts), pack_columns(none), word_starts)

    @classmethod
    def empty(cls) -> Self:
        """A text to add sentences to."""
        tokens = extended(Packer([32, 16, 16]).finish(), np.array([[SENTENCE_END, 0, 0]]))
        return replace(cls.of(Sentences.of([]), np.zeros(0, dtype=np.int16)), tokens=tokens)

    def with_suffixes(self) -> Self:
        return replace(self, suffixes=pack_columns(_kernel.suffix_array(self, first=0)))

    def extended(self, sentences: Sentences, cepts: Int16s, weights: Integers | None) -> Self:
        """A copy with more sentences and their suffixes, of a text that began as `empty`."""
        first = row_count(self.tokens)
        tokens = extended(self.tokens, np.column_stack(_columns(sentences, cepts, weights))[1:])
        starts = np.concatenate([self.starts[:-1], _starts(sentences, first)])
        suffixes = _kernel.suffix_array(replace(self, tokens=tokens), first=first)
        old = np.diff(self.word_starts)
        counts = np.bincount(sentences.words, minlength=len(old))
        counts[: len(old)] += old
        return type(self)(
            tokens,
            starts,
            _block_sentences(starts),
            extended(_NO_SUFFIXES, suffixes[:, None]),
            starts_of(counts).astype(np.uint32),
        )

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(
            load_array(folder, "tokens", np.uint8),
            load_array(folder, "starts", np.uint32),
            load_array(folder, "block_sentences", np.uint32),
            load_array(folder, "suffixes", np.uint8),
            load_array(folder, "word_starts", np.uint32),
        )

    def save(self, folder: Path) -> None:
        save_arrays(folder, **vars(self))

    def __len__(self) -> int:
        return len(self.starts[1:])

    def __getitem__(self, sentence: int) -> Int32s:
        return self.words(self.positions(sentence))

    @property
    def word_count(self) -> int:
        return int(self.word_starts[-1])

    def frequencies(self, words: Integers) -> Int64s:
        """How often each of these words stands in the text. Any id is allowed."""
        firsts, lasts = (self.word_starts.take(words + n, mode="clip") for n in (0, 1))
        counts: Int64s = lasts.astype(np.int64) - firsts
        return counts

    def positions(self, sentence: int) -> Int64s:
        return np.arange(int(self.starts[sentence]), int(self.starts[sentence + 1]) - 1)

    def words(self, positions: Integers) -> Int32s:
        return cells(self.tokens, WORD, positions).astype(np.int32)

    def cepts(self, positions: Integers) -> Int64s:
        return cells(self.tokens, CEPT, positions)

    def sentences(self) -> Sentences:
        """The whole text, unpacked."""
        words = self.words(np.arange(row_count(self.tokens)))
        return Sentences(words[words != SENTENCE_END], starts_of(np.diff(self.starts) - 1))

    def positions_by_word(self) -> UInt32s:
        """The positions of all the words, sorted by word and then by position."""
        return _kernel.sort_by_word(self)

    def locate(self, positions: Integers) -> tuple[Int64s, Int64s]:
        """The sentence of each position, and how far into it the position lies."""
        sentences = np.searchsorted(self.starts, np.asarray(positions, np.uint32), "right") - 1
        return sentences, np.asarray(positions, np.int64) - self.starts[sentences].astype(np.int64)

    def find(self, phrase: Sequence[int], gap_width: int = 1) -> Int64s:
        """A row for each place where a phrase stands, in the text's order: its words' positions.

        The phrase starts with a word, and each GAP in it stands for 1 to `gap_width` words.
        """
        run = np.fromiter(takewhile(lambda word: word != GAP, phrase), np.int32)[:_SORTED_WORDS]
        if row_count(self.suffixes):
            return self.match(phrase, np.sort(_kernel.find_words(self, run)), gap_width)
        return self.match(phrase, np.arange(row_count(self.tokens)), gap_width)

    def match(self, phrase: Sequence[int], starts: Integers, gap_width: int = 1) -> Int64s:
        """The same, for the places that start at these positions."""
        ends, rows = starts.astype(np.int64), np.empty((len(starts), 0), dtype=np.int64)
        for word in phrase:
            if word == GAP:
                stops = self.starts[self.locate(ends)[0] + 1].astype(np.int64) - 1
                longer = ends[:, None] + np.arange(1, gap_width + 1)
                fits = longer < stops[:, None]
                ends, rows = longer[fits], rows.repeat(fits.sum(axis=1), axis=0)
            else:
                fits = (self.words(ends) == word) & (word != SENTENCE_END)
                ends, rows = ends[fits] + 1, np.column_stack([rows[fits], ends[fits]])
        return rows


def _starts(sentences: Sentences, first: int) -> UInt32s:
    starts = starts_of(sentences.lengths + 1) + first
    if starts[-1] > MAX_POSITIONS:
        raise GapsmtError(
            f"One language of the corpus has over {MAX_POSITIONS:,} words and sentence ends, which "
            "is more than a model can index. Train on fewer pairs."
        )
    return starts.astype(np.uint32)


def _block_sentences(starts: UInt32s) -> UInt32s:
    blocks = np.arange(0, starts[-1], _BLOCK_POSITIONS, dtype=np.uint32)
    return np.searchsorted(starts[1:], blocks, "right").astype(np.uint32)


def _columns(sentences: Sentences, cepts: Int16s, weights: Integers | None) -> list[Integers]:
    weights = np.zeros(len(cepts), dtype=np.uint8) if weights is None else weights
    columns = (sentences.words, SENTENCE_END), (cepts + 1, 0), (weights, 0)
    return [np.insert(values, sentences.starts, boundary) for values, boundary in columns]
