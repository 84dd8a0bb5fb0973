"""The linked corpus laid out for counting: one row for each word, kept on disk."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from gapsmt.align.cepts import UNLINKED, Cepts
from gapsmt.align.links import Links
from gapsmt.bank.lexicon import EMPTY_WORD, Lexicon
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import SENTENCE_END
from gapsmt.support.arrays import Int16s, Int32s, Int64s, UInt32s
from gapsmt.support.storage import ArrayWriter, load_array, save_arrays

WORD, PARTNER, NEXT, LEXICAL = range(4)
"""The columns of a token; see `Token` in extraction.hpp."""

_CHUNK_PAIRS = 50_000


@dataclass(frozen=True, eq=False)
class Side:
    """One language of the linked corpus."""

    tokens: UInt32s
    by_word: UInt32s
    """All positions, sorted by their word."""
    word_starts: Int64s
    """Where each word's positions start in `by_word`."""
    lexicon: Lexicon
    """P(word of this side | word of the other)."""

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(
            load_array(folder, "tokens", np.uint32, 2),
            load_array(folder, "by_word", np.uint32),
            load_array(folder, "word_starts", np.int64),
            Lexicon.load(folder),
        )

    def occurrences(self, words: range) -> UInt32s:
        return self.by_word[self.word_starts[words.start] : self.word_starts[words.stop]]


def padded_positions(sentences: Sentences) -> Int64s:
    """Where each word stands once a boundary is put before, between and after the sentences."""
    return np.arange(len(sentences.words)) + np.repeat(
        np.arange(1, len(sentences) + 1), sentences.lengths
    )


def write_sides(
    corpus: Corpus, links: Links, cepts: Cepts, source_folder: Path, target_folder: Path
) -> None:
    """Write what `Side.load` reads, for both languages."""
    sizes = len(corpus.source_vocabulary), len(corpus.target_vocabulary)
    source_lexicon, target_lexicon = _count_links(corpus, links, sizes)
    with (
        ArrayWriter(source_folder, "tokens", np.uint32, 4) as source_file,
        ArrayWriter(target_folder, "tokens", np.uint32, 4) as target_file,
    ):
        for file in source_file, target_file:
            file.append(np.array([[SENTENCE_END, 0, 0, 0]]))
        for source, target in _chunks(corpus, links):
            here, there = len(source.sentences.words), len(target.sentences.words)
            source_rings = _Rings.of(source.sentences, cepts.source[:here], source_file.rows)
            target_rings = _Rings.of(target.sentences, cepts.target[:there], target_file.rows)
            cepts = Cepts(cepts.source[here:], cepts.target[there:])
            source_file.append(_tokens(source, target, source_rings, target_rings, source_lexicon))
            target_file.append(_tokens(target, source, target_rings, source_rings, target_lexicon))
    source_lexicon.save(source_folder)
    target_lexicon.save(target_folder)
    _write_index(source_folder, sizes[0])
    _write_index(target_folder, sizes[1])


@dataclass(frozen=True, eq=False)
class _Half:
    """One language of a run of sentence pairs."""

    sentences: Sentences
    links: Links
    ends: Int64s
    """For each link, the index in `sentences.words` of its word on this side."""

    def translations(self, other: "_Half") -> tuple[Int64s, Int32s]:
        """Words of this side by their indices, with what each translates: a word, or nothing."""
        unlinked = np.flatnonzero(np.bincount(self.ends, minlength=len(self.sentences.words)) == 0)
        given = other.sentences.words[other.ends], np.full(len(unlinked), EMPTY_WORD, np.int32)
        return np.concatenate([self.ends, unlinked]), np.concatenate(given)


def _chunks(corpus: Corpus, links: Links) -> Iterator[tuple[_Half, _Half]]:
    for first in range(0, len(corpus), _CHUNK_PAIRS):
        last = min(first + _CHUNK_PAIRS, len(corpus))
        part = links.slice(first, last)
        source, target = corpus.source.slice(first, last), corpus.target.slice(first, last)
        yield (
            _Half(source, part, np.repeat(source.starts[:-1], part.counts) + part.pairs[:, 0]),
            _Half(target, part, np.repeat(target.starts[:-1], part.counts) + part.pairs[:, 1]),
        )


def _count_links(corpus: Corpus, links: Links, sizes: tuple[int, int]) -> tuple[Lexicon, Lexicon]:
    """P(source word | target word) and P(target word | source word)."""
    counts = [csr_array(sizes[::-1], dtype=np.int64), csr_array(sizes, dtype=np.int64)]
    for halves in _chunks(corpus, links):
        for side, half in enumerate(halves):
            indices, given = half.translations(halves[1 - side])
            cells = given, half.sentences.words[indices]
            ones = np.ones(len(given), dtype=np.int64)
            counts[side] = counts[side] + csr_array((ones, cells), shape=counts[side].shape)
    return Lexicon.from_counts(counts[0]), Lexicon.from_counts(counts[1])


@dataclass(frozen=True, eq=False)
class _Rings:
    """The linked words of one side, cept by cept; both sides list the cepts in the same order."""

    offset: int
    """The position of the first word of these sentences in the whole corpus."""
    members: Int64s
    """Positions, counted from `offset`."""
    firsts: Int64s
    """The index in `members` of each cept's first word."""

    @classmethod
    def of(cls, sentences: Sentences, cepts: Int16s, offset: int) -> Self:
        linked = np.flatnonzero(cepts != UNLINKED)
        positions = padded_positions(sentences)[linked] - 1
        keys = (positions - linked) << 16 | cepts[linked]
        order = np.argsort(keys, kind="stable")
        return cls(offset, positions[order], np.flatnonzero(np.diff(keys[order], prepend=-1)))


def _tokens(
    half: _Half, other: _Half, rings: _Rings, partners: _Rings, lexicon: Lexicon
) -> UInt32s:
    words = half.sentences.words
    positions = padded_positions(half.sentences) - 1
    tokens = np.zeros((len(words) + len(half.sentences), 4), dtype=np.uint32)
    tokens[:, WORD] = SENTENCE_END
    tokens[positions, WORD] = words

    sizes = np.diff(rings.firsts, append=len(rings.members))
    following = np.roll(rings.members, -1)
    following[rings.firsts + sizes - 1] = rings.members[rings.firsts]
    tokens[rings.members, NEXT] = following + rings.offset
    first_partners = partners.members[partners.firsts] + partners.offset
    tokens[rings.members, PARTNER] = np.repeat(first_partners, sizes)

    # A word's share of the lexical weight (Koehn, Och and Marcu 2003): the mean over its links.
    indices, given = half.translations(other)
    means = np.bincount(indices, lexicon.look_up(given, words[indices])) / np.bincount(indices)
    tokens[positions, LEXICAL] = np.log(means).astype(np.float32).view(np.uint32)
    return tokens


def _write_index(folder: Path, vocabulary_size: int) -> None:
    keys = load_array(folder, "tokens", np.uint32, 2)[:, WORD].astype(np.uint64)
    keys <<= 32
    keys |= np.arange(len(keys), dtype=np.uint32)
    keys.sort()
    word_starts = np.searchsorted(keys, np.arange(vocabulary_size + 1, dtype=np.uint64) << 32)
    save_arrays(folder, by_word=keys.astype(np.uint32), word_starts=word_starts.astype(np.int64))
