"""A bank that stores the scores of every entry: that of an imported model, or of format 1."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from gapsmt.bank import _kernel
from gapsmt.bank.bank import Bank, BankLayout
from gapsmt.bank.tree import FIRST_NODE, add_nodes
from gapsmt.support.arrays import Float32s, Int32s, UInt32s
from gapsmt.support.errors import GapsmtError
from gapsmt.support.storage import ArrayWriter, damaged, load_array, save_arrays

START, MASK, COUNT, ORIENTATION_ROW = range(4)
"""The columns of an entry. Its target is `words[START + i]` for each bit `i` of MASK."""

MAX_ROWS = 2**32 - 4
"""A bank's arrays are indexed by 32 bits, and the decoder reserves the highest values."""


@dataclass(frozen=True, eq=False)
class ScoredBank(Bank):
    roots: UInt32s
    """The node of each first word."""
    nodes: UInt32s
    """See tree.py."""
    entries: UInt32s
    words: Int32s
    scores: Float32s
    """One row for each entry."""
    orientations: Float32s
    """Rows that entries share. Row 0 is for bi-segments that were never counted."""

    @classmethod
    def load(cls, folder: Path, layout: BankLayout) -> Self:
        bank = cls(
            layout,
            load_array(folder, "roots", np.uint32),
            load_array(folder, "nodes", np.uint32, 2),
            load_array(folder, "entries", np.uint32, 2),
            load_array(folder, "words", np.int32),
            load_array(folder, "scores", np.float32, 2),
            load_array(folder, "orientations", np.float32, 2),
        )
        if (
            bank.scores.shape != (len(bank), len(layout.features))
            or bank.orientations.shape[1] != len(layout.orientation_features)
            or (bank.nodes.shape[1], bank.entries.shape[1]) != (4, 4)
        ):
            raise damaged(folder, "holds files that do not belong together")
        return bank

    def __len__(self) -> int:
        return len(self.entries)

    def _open(self) -> _kernel.Bank:
        return _kernel.open_scored(self)


@dataclass(frozen=True, eq=False)
class BankPart:
    """All bi-segments that start with some source words."""

    prefixes: UInt32s
    """Rows of (depth, word, number of entries): each node before its children, sorted by word."""
    entries: UInt32s
    """In the order of `prefixes`. Their orientation rows count from this part's first."""
    scores: Float32s
    orientations: Float32s


def write_bank(
    folder: Path,
    layout: BankLayout,
    parts: Iterable[BankPart],
    *,
    words: Int32s,
    source_vocabulary_size: int,
    uncounted_orientations: Float32s,
) -> None:
    """Write what `ScoredBank.load` reads, holding one part at a time."""
    roots = np.zeros(source_vocabulary_size, dtype=np.uint32)
    with (
        ArrayWriter(folder, "nodes", np.uint32, 4) as nodes,
        ArrayWriter(folder, "entries", np.uint32, 4) as entries,
        ArrayWriter(folder, "scores", np.float32, len(layout.features)) as scores,
        ArrayWriter(
            folder, "orientations", np.float32, len(uncounted_orientations)
        ) as orientations,
    ):
        nodes.append(np.zeros((FIRST_NODE, 4)))
        orientations.append(uncounted_orientations[None, :])
        for part in parts:
            nodes.append(add_nodes(part.prefixes, roots, nodes.rows, entries.rows))
            part.entries[:, ORIENTATION_ROW] += orientations.rows
            entries.append(part.entries)
            scores.append(part.scores)
            orientations.append(part.orientations)
            if max(nodes.rows, entries.rows, len(words)) > MAX_ROWS:
                raise GapsmtError(
                    f"The table has over {MAX_ROWS:,} rows, which is more than an imported bank "
                    "can index. Prune it first."
                )
    save_arrays(folder, roots=roots, words=words)
