"""Word translation probabilities, from the counts of links."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from gapsmt.support.arrays import Float32s, Int32s, Int64s, Integers
from gapsmt.support.storage import load_array, save_arrays

EMPTY_WORD = 0
"""What a word without a link is counted as translating."""


@dataclass(frozen=True, eq=False)
class Lexicon:
    """P(word | given word), in compressed sparse rows."""

    starts: Int64s
    words: Int32s
    probabilities: Float32s

    @classmethod
    def from_counts(cls, counts: "csr_array[np.int64, tuple[int, int]]") -> Self:
        """Normalise each row of a matrix of counts."""
        counts.sum_duplicates()
        totals: Int64s = np.repeat(counts.sum(axis=1), np.diff(counts.indptr))
        return cls(
            counts.indptr.astype(np.int64),
            counts.indices.astype(np.int32),
            (counts.data / totals).astype(np.float32),
        )

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(
            load_array(folder, "starts", np.int64),
            load_array(folder, "words", np.int32),
            load_array(folder, "probabilities", np.float32),
        )

    def save(self, folder: Path) -> None:
        save_arrays(folder, starts=self.starts, words=self.words, probabilities=self.probabilities)

    def look_up(self, given: Integers, words: Integers) -> Float32s:
        """The probabilities of pairs that the lexicon holds."""
        shape = len(self.starts) - 1, int(self.words.max()) + 1
        matrix = csr_array((self.probabilities, self.words, self.starts), shape=shape)
        return np.asarray(matrix[given, words], dtype=np.float32)
