"""Many sentences of word ids in two flat arrays: the form that every kernel takes."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from gapsmt.support.arrays import Int32s, Int64s, Integers, concatenated_ranges, starts_of


@dataclass(frozen=True, eq=False)
class Sentences:
    """Sentence `i` is `words[starts[i]:starts[i + 1]]`."""

    words: Int32s
    starts: Int64s

    @classmethod
    def of(cls, sentences: Iterable[Iterable[int]]) -> Self:
        words, starts = array("i"), array("q", [0])
        for sentence in sentences:
            words.extend(sentence)
            starts.append(len(words))
        return cls(np.frombuffer(words, dtype=np.int32), np.frombuffer(starts, dtype=np.int64))

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        lengths = np.concatenate([part.lengths for part in parts])
        return cls(np.concatenate([part.words for part in parts]), starts_of(lengths))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, index: int) -> Int32s:
        return self.words[self.starts[index] : self.starts[index + 1]]

    def __iter__(self) -> Iterator[Int32s]:
        return (self.words[first:last] for first, last in pairwise(self.starts.tolist()))

    @property
    def lengths(self) -> Int64s:
        return np.diff(self.starts)

    def slice(self, first: int, last: int) -> Self:
        """Sentences `first` to `last - 1`, sharing their words with these."""
        starts = self.starts[first : last + 1]
        return type(self)(self.words[starts[0] : starts[-1]], starts - starts[0])

    def select(self, indices: Integers) -> Self:
        """A copy of the sentences at these indices."""
        lengths = self.lengths[indices]
        positions = concatenated_ranges(self.starts[indices], lengths)
        return type(self)(self.words[positions], starts_of(lengths))
