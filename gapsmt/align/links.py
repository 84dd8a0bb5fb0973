"""Word links of many sentence pairs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from gapsmt.support.arrays import Bools, Int16s, Int64s, Integers, concatenated_ranges, starts_of

Link = tuple[int, int]

POSITIONS = 1 << 15
"""How many positions of a sentence a link can name."""


@dataclass(frozen=True, eq=False)
class Links:
    """The links of pair `i` are the rows `pairs[starts[i]:starts[i + 1]]`.

    A row is (source position, target position), counted from 0 within the sentence. The rows of a
    sentence pair are sorted and distinct.
    """

    pairs: Int16s
    starts: Int64s

    @classmethod
    def of(cls, sentence_pairs: Iterable[Iterable[Link]]) -> Self:
        """From the links of each sentence pair, in any order."""
        rows = [sorted(set(links)) for links in sentence_pairs]
        pairs = np.array([link for links in rows for link in links], dtype=np.int16)
        return cls(pairs.reshape(-1, 2), starts_of(np.array(list(map(len, rows)), dtype=np.int64)))

    @classmethod
    def concatenate(cls, parts: Iterable[Self]) -> Self:
        """The sentence pairs of each part in turn."""
        shards = [cls.of([]), *parts]
        return cls(
            np.concatenate([shard.pairs for shard in shards]),
            starts_of(np.concatenate([shard.counts for shard in shards])),
        )

    def __len__(self) -> int:
        """The number of sentence pairs."""
        return len(self.starts) - 1

    def __getitem__(self, index: int) -> list[Link]:
        return [(i, j) for i, j in self.pairs[self.starts[index] : self.starts[index + 1]].tolist()]

    def __iter__(self) -> Iterator[list[Link]]:
        return map(self.__getitem__, range(len(self)))

    @property
    def counts(self) -> Int64s:
        """The number of links of each sentence pair."""
        return np.diff(self.starts)

    @property
    def owners(self) -> Int64s:
        """The sentence pair of each row."""
        return np.repeat(np.arange(len(self)), self.counts)

    def slice(self, first: int, last: int) -> Self:
        """Sentence pairs `first` to `last - 1`, sharing their rows with these."""
        starts = self.starts[first : last + 1]
        return type(self)(self.pairs[starts[0] : starts[-1]], starts - starts[0])

    def where(self, kept: Bools) -> Self:
        """The same sentence pairs, with only the rows that are marked."""
        return type(self)(self.pairs[kept], starts_of(kept.view(np.uint8))[self.starts])

    def select(self, indices: Integers) -> Self:
        """A copy of the links of the sentence pairs at these indices."""
        counts = self.counts[indices]
        rows = concatenated_ranges(self.starts[indices], counts)
        return type(self)(self.pairs[rows], starts_of(counts))

    def transposed(self) -> Self:
        """The same links with source and target swapped."""
        order = np.lexsort((self.pairs[:, 0], self.pairs[:, 1], self.owners))
        return type(self)(np.ascontiguousarray(self.pairs[order, ::-1]), self.starts)
