"""Filling a model's tables: in memory, or in files a slice at a time."""

import shutil
import tempfile
import weakref
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.lib.format import open_memmap
from numpy.typing import ArrayLike

from gapsmt.corpus.vocabulary import UNKNOWN
from gapsmt.lm import _kernel
from gapsmt.lm.model import (
    BACKOFF,
    COLUMNS,
    CONTEXT,
    NEXT,
    SCORE,
    SUFFIX,
    WORD,
    LanguageModel,
    Rows,
)
from gapsmt.support.arrays import Int32s, starts_of
from gapsmt.support.errors import GapsmtError
from gapsmt.support.storage import ArrayWriter, save_arrays

_ROW_BYTES = 16
_MAX_ROWS = 2**32 - 1
_BLOCK_ROWS = 1 << 20
_MIN_SLICE_ROWS = 1 << 12
_MAX_SLICES = 256


def arc_rows(contexts: ArrayLike, words: Int32s, scores: ArrayLike, nexts: ArrayLike) -> Rows:
    rows = np.empty((len(words), COLUMNS), dtype=np.uint32)
    rows[:, CONTEXT], rows[:, WORD], rows[:, NEXT] = contexts, words, nexts
    rows.view(np.float32)[:, SCORE] = scores
    return rows


def context_rows(backoffs: ArrayLike, suffixes: Rows) -> Rows:
    """Contexts whose Bloom filters are still empty."""
    rows = np.zeros((len(suffixes), COLUMNS), dtype=np.uint32)
    rows[:, SUFFIX] = suffixes
    rows.view(np.float32)[:, BACKOFF] = backoffs
    return rows


def unigram_table(arcs: Rows, vocabulary_size: int) -> Rows:
    """The unigrams by word id. Each word that has none gets a copy of UNKNOWN's."""
    table = np.repeat(arcs[arcs[:, WORD] == UNKNOWN], vocabulary_size, axis=0)
    table[arcs[:, WORD]] = arcs
    return table


def table_bytes(row_count: int, arc_count: int) -> int:
    return (row_count + _slots_for(arc_count)) * _ROW_BYTES


def _slots_for(arc_count: int) -> int:
    slots = arc_count * 10 // 7 + 1
    if slots > _MAX_ROWS:
        raise GapsmtError(
            f"The language model has {arc_count:,} n-grams, and the limit is 3 billion. "
            "Lower its order, or prune it."
        )
    return slots


class TablesInMemory:
    """Tables for `row_count` rows of contexts and `arc_count` arcs, which come in any order."""

    def __init__(self, row_count: int, arc_count: int) -> None:
        self.contexts = np.zeros((row_count, COLUMNS), dtype=np.uint32)
        self.arcs = np.zeros((_slots_for(arc_count), COLUMNS), dtype=np.uint32)

    def add_contexts(self, first: int, rows: Rows) -> None:
        self.contexts[first : first + len(rows)] = rows

    def add_arcs(self, rows: Rows) -> None:
        for first in range(0, len(rows), _BLOCK_ROWS):
            _kernel.insert_arcs(self.arcs, rows[first : first + _BLOCK_ROWS])

    def model(self, unigrams: Rows, start: int, order: int) -> LanguageModel:
        return LanguageModel(self.contexts, unigrams, self.arcs, start, order)


class TablesOnDisk:
    """The same tables, made in files under `scratch` with about `memory` bytes.

    Arcs wait in a file for each slice of the hash table, which is then filled slice by slice.
    The files last as long as the model that maps them.
    """

    def __init__(self, row_count: int, arc_count: int, memory: int, scratch: Path | None) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="lm-tables-", dir=scratch))
        self._remove = weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)
        self._slots = _slots_for(arc_count)
        self._slice_rows = max(
            memory // _ROW_BYTES, _MIN_SLICE_ROWS, self._slots // _MAX_SLICES + 1
        )
        _write_zeros(self._folder, "contexts", row_count)
        _write_zeros(self._folder, "arcs", self._slots)

    def add_contexts(self, first: int, rows: Rows) -> None:
        self._map("contexts")[first : first + len(rows)] = rows

    def add_arcs(self, rows: Rows) -> None:
        slices = (_kernel.home_slots(rows, self._slots) // self._slice_rows).astype(np.uint8)
        rows = rows.take(np.argsort(slices, kind="stable"), axis=0)
        for number, part in enumerate(np.split(rows, starts_of(np.bincount(slices))[1:-1])):
            with (self._folder / f"{number}.waiting").open("ab") as file:
                file.write(part.data)

    def model(self, unigrams: Rows, start: int, order: int) -> LanguageModel:
        for path in sorted(self._folder.glob("*.waiting")):
            self._fill_slice(path)
            path.unlink()
        contexts, arcs = (np.asarray(self._map(name, "r")) for name in ("contexts", "arcs"))
        model = _ModelOnDisk(contexts, unigrams, arcs, start, order, self._folder)
        self._remove.detach()
        weakref.finalize(model, shutil.rmtree, self._folder, ignore_errors=True)
        return model

    def _fill_slice(self, path: Path) -> None:
        table = self._map("arcs")
        with path.open("rb") as file:
            while block := file.read(_BLOCK_ROWS * _ROW_BYTES):
                _kernel.insert_arcs(table, np.frombuffer(block, np.uint32).reshape(-1, COLUMNS))

    def _map(self, name: str, mode: str = "r+") -> Rows:
        """A fresh mapping, whose pages leave the process when it is dropped."""
        rows: Rows = open_memmap(self._folder / f"{name}.npy", mode)
        return rows


def _write_zeros(folder: Path, name: str, rows: int) -> None:
    # Not a sparse file: on a full disk, writing through a mapping would kill the process.
    with ArrayWriter(folder, name, np.uint32, COLUMNS) as writer:
        for first in range(0, rows, _BLOCK_ROWS):
            writer.append(np.zeros((min(_BLOCK_ROWS, rows - first), COLUMNS), dtype=np.uint32))


@dataclass(frozen=True, eq=False)
class _ModelOnDisk(LanguageModel):
    folder: Path

    def save(self, folder: Path) -> None:
        """Copy the large files, rather than draw them into memory through their mappings."""
        save_arrays(folder, header=self._header(), unigrams=self.unigrams)
        for name in ("contexts.npy", "arcs.npy"):
            shutil.copyfile(self.folder / name, folder / name)
