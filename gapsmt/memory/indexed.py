"""A corpus whose phrases can be found at once, with the cepts that link its two languages."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Self

import numpy as np

from gapsmt.align.cepts import Cepts
from gapsmt.align.links import Link
from gapsmt.corpus.sentences import Sentences
from gapsmt.memory.indexed_text import IndexedText
from gapsmt.support.arrays import Int64s, Integers, concatenated_ranges

Weights = tuple[Integers, Integers] | tuple[None, None]
"""The column WEIGHT of the source words, and of the target words."""

_BLOCK_PLACES = 1024


@dataclass(frozen=True, eq=False)
class IndexedCorpus:
    source: IndexedText
    target: IndexedText

    @classmethod
    def of(
        cls, source: Sentences, target: Sentences, cepts: Cepts, weights: Weights = (None, None)
    ) -> Self:
        """Only the source gets a suffix array: a target phrase is found by reading the text."""
        return cls(
            IndexedText.of(source, cepts.source, weights[0]).with_suffixes(),
            IndexedText.of(target, cepts.target, weights[1]),
        )

    @classmethod
    def empty(cls) -> Self:
        """A corpus to add pairs to."""
        return cls(IndexedText.empty(), IndexedText.empty())

    def with_pairs(
        self, source: Sentences, target: Sentences, cepts: Cepts, weights: Weights = (None, None)
    ) -> Self:
        """A copy with more pairs, of a corpus that began as `empty`."""
        return type(self)(
            self.source.extended(source, cepts.source, weights[0]),
            self.target.extended(target, cepts.target, weights[1]),
        )

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(IndexedText.load(folder / "source"), IndexedText.load(folder / "target"))

    def save(self, folder: Path) -> None:
        self.source.save(folder / "source")
        self.target.save(folder / "target")

    def __len__(self) -> int:
        return len(self.source)

    def links(self, pair: int) -> list[Link]:
        """Each source word with every target word of its cept."""
        source, target = self._cepts(pair)
        is_linked = (source[:, None] == target) & (target > 0)
        return [(here, there) for here, there in np.argwhere(is_linked).tolist()]

    def counterpart(self, pair: int, offsets: Sequence[int]) -> list[int]:
        """The target words that share a cept with the source words at these offsets."""
        return sorted({there for here, there in self.links(pair) if here in offsets})

    def examples(
        self, source: Sequence[int], target: Sequence[int], most: int, gap_width: int = 1
    ) -> list[int]:
        """The first pairs in which these two segments hold the same whole cepts."""
        places = self.source.find(source, gap_width)
        blocks = (places[at : at + _BLOCK_PLACES] for at in range(0, len(places), _BLOCK_PLACES))
        seen: set[int] = set()
        pairs = (pair for block in blocks for pair in self._translating(block, target, seen))
        return list(islice(pairs, most))

    def _translating(self, places: Int64s, target: Sequence[int], seen: set[int]) -> Iterator[int]:
        """The pairs not yet seen in which one of these source places is translated as `target`."""
        pairs = self.source.locate(places[:, 0])[0]
        distinct = np.unique(pairs)
        firsts = self.target.starts[distinct].astype(np.int64)
        starts = concatenated_ranges(firsts, self.target.starts[distinct + 1] - firsts - 1)
        for there in self.target.match(target, starts):
            pair = int(self.target.locate(there[:1])[0][0])
            if pair not in seen and any(self._agree(pair, x, there) for x in places[pairs == pair]):
                seen.add(pair)
                yield pair

    def _agree(self, pair: int, here: Int64s, there: Int64s) -> bool:
        held = self.source.cepts(here), self.target.cepts(there)
        cepts = np.setdiff1d(np.concatenate(held), [0])
        return len(cepts) > 0 and all(
            np.isin(whole, cepts).sum() == np.count_nonzero(part)
            for whole, part in zip(self._cepts(pair), held, strict=True)
        )

    def _cepts(self, pair: int) -> tuple[Int64s, Int64s]:
        source, target = self.source, self.target
        return source.cepts(source.positions(pair)), target.cepts(target.positions(pair))
