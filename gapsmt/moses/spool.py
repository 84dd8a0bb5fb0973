"""Rows kept on disk in any order, and fetched by their first source word."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gapsmt.support.arrays import Int32s, Int64s

Records = NDArray[np.void]


class Spool:
    """Each batch is written sorted, so the rows of a range of words are one read from each."""

    def __init__(self, path: Path) -> None:
        self._path = path
        path.touch()
        self._size = 0
        self._batches: list[tuple[np.dtype[Any], Int32s, Int64s]] = []
        """The type of a batch's rows, its distinct words, and the offsets of their rows."""

    def add(self, first_words: Int32s, fields: Mapping[str, NDArray[Any]]) -> None:
        kind = np.dtype([(name, rows.dtype, rows.shape[1:]) for name, rows in fields.items()])
        order = np.argsort(first_words, kind="stable")
        records = np.empty(len(order), dtype=kind)
        for name, rows in fields.items():
            records[name] = rows[order]
        words, starts = np.unique(first_words[order], return_index=True)
        offsets = self._size + np.append(starts, len(order)) * kind.itemsize
        self._batches.append((kind, words, offsets))
        with self._path.open("ab") as file:
            self._size += file.write(records.tobytes())

    def row_counts(self, vocabulary_size: int) -> Int64s:
        """How many rows start with each word."""
        counts = np.zeros(vocabulary_size, dtype=np.int64)
        for kind, words, offsets in self._batches:
            counts[words] += np.diff(offsets) // kind.itemsize
        return counts

    def fetch(self, first_words: range) -> list[Records]:
        """The rows that start with these words. Those of one word keep their order."""
        found = []
        with self._path.open("rb") as file:
            for kind, words, offsets in self._batches:
                start, end = offsets[np.searchsorted(words, [first_words.start, first_words.stop])]
                if start < end:
                    file.seek(start)
                    found.append(np.frombuffer(file.read(end - start), dtype=kind))
        return found
