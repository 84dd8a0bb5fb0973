"""Word translation probabilities, from the counts of links."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from gapsmt.align.links import Links
from gapsmt.corpus.sentences import Sentences
from gapsmt.support.arrays import Float32s, Int32s, Int64s, UInt32s, starts_of
from gapsmt.support.storage import load_array, save_arrays

EMPTY_WORD = 0
"""What a word without a link is counted as translating."""

_BLOCK_PAIRS = 50_000


@dataclass(frozen=True, eq=False)
class Lexicon:
    """How often each source word was linked to each target word, in compressed sparse rows."""

    starts: Int64s
    words: Int32s
    counts: UInt32s
    source_totals: Int64s
    target_totals: Int64s
    """The links of each word to real words, and then a 0 that stands for all later words."""

    @classmethod
    def of(cls, source: Sentences, target: Sentences, links: Links) -> Self:
        keys, counts = np.zeros((2, 0), dtype=np.int64)
        for block in _blocks(source, target, links):
            more_keys, more_counts = np.unique(block.keys, return_counts=True)
            keys, cells = np.unique(np.append(keys, more_keys), return_inverse=True)
            counts = np.bincount(cells, np.append(counts, more_counts))
        starts = starts_of(np.bincount(keys >> 32))
        sides = keys >> 32, keys & 0xFFFFFFFF
        totals = (
            np.append(np.bincount(own, counts * (other != EMPTY_WORD)), 0).astype(np.int64)
            for own, other in (sides, sides[::-1])
        )
        return cls(starts, sides[1].astype(np.int32), counts.astype(np.uint32), *totals)

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(
            load_array(folder, "starts", np.int64),
            load_array(folder, "words", np.int32),
            load_array(folder, "counts", np.uint32),
            load_array(folder, "source_totals", np.int64),
            load_array(folder, "target_totals", np.int64),
        )

    def save(self, folder: Path) -> None:
        save_arrays(folder, **{each.name: getattr(self, each.name) for each in fields(self)})

    def row(self, word: int) -> dict[int, int]:
        """The real words that a source word was linked to, and how often."""
        if word >= len(self.starts) - 1:
            return {}
        cells = slice(*self.starts[word : word + 2].tolist())
        row = dict(zip(self.words[cells].tolist(), self.counts[cells].tolist(), strict=False))
        row.pop(EMPTY_WORD, None)
        return row

    def count(self, sources: Int32s, targets: Int32s) -> UInt32s:
        """Of the links between each source word and the target word beside it."""
        return self._counts_of(sources.astype(np.int64) << 32 | targets)

    @cached_property
    def probabilities(self) -> Float32s:
        """P(target word | source word), for each cell."""
        totals = self.source_totals[self._keys >> 32]
        return np.asarray(self.counts / np.maximum(totals, 1), dtype=np.float32)

    def weights(
        self, source: Sentences, target: Sentences, links: Links, *, are_new: bool = False
    ) -> tuple[Float32s, Float32s]:
        """Each word's share of the log lexical weight (Koehn, Och and Marcu 2003), on each side.

        That is the mean probability of the word over its links. If the pairs `are_new`, each link
        is counted once more than the lexicon has it.
        """
        sides: tuple[list[Float32s], list[Float32s]] = [], []
        for block in _blocks(source, target, links):
            counts = self._counts_of(block.keys) + are_new
            givens = (
                self.target_totals.take(block.keys & 0xFFFFFFFF, mode="clip"),
                self.source_totals.take(block.keys >> 32, mode="clip"),
            )
            for side, ends in enumerate(block.ends):
                has_end = ends >= 0
                shares = (counts[has_end] / (givens[side][has_end] + are_new)).astype(np.float32)
                means = np.bincount(ends[has_end], shares) / np.bincount(ends[has_end])
                sides[side].append(np.log(means).astype(np.float32))
        return np.concatenate(sides[0]), np.concatenate(sides[1])

    def _counts_of(self, keys: Int64s) -> UInt32s:
        cells = np.searchsorted(self._keys, keys).clip(max=len(self._keys) - 1)
        return np.where(self._keys[cells] == keys, self.counts[cells], 0)

    @cached_property
    def _keys(self) -> Int64s:
        sizes = np.diff(self.starts.clip(0, len(self.words)))
        if (sizes < 0).any() or not sizes.sum() == len(self.words) == len(self.counts):
            raise IndexError("the lexicon's rows do not fit its words")
        return np.repeat(np.arange(len(sizes)), sizes) << 32 | self.words


class _Block(NamedTuple):
    """The links of some pairs, and one more to the empty word for each word that has none."""

    keys: Int64s
    """The source word in the high half, and the target word in the low."""
    ends: tuple[Int64s, Int64s]
    """The index of each link's word among the block's source words, and target words; or -1."""


def _blocks(source: Sentences, target: Sentences, links: Links) -> Iterator[_Block]:
    for first in range(0, len(source), _BLOCK_PAIRS):
        last = min(first + _BLOCK_PAIRS, len(source))
        sides, part = (
            (source.slice(first, last), target.slice(first, last)),
            links.slice(first, last),
        )
        linked = [np.repeat(sides[n].starts[:-1], part.counts) + part.pairs[:, n] for n in (0, 1)]
        alone = [
            np.flatnonzero(np.bincount(linked[n], None, len(sides[n].words)) == 0) for n in (0, 1)
        ]
        here = np.concatenate([linked[0], alone[0], np.full(len(alone[1]), -1)])
        there = np.concatenate([linked[1], np.full(len(alone[0]), -1), alone[1]])
        words = [np.append(side.words, EMPTY_WORD).astype(np.int64) for side in sides]
        yield _Block(words[0][here] << 32 | words[1][there], (here, there))
