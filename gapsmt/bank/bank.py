"""A stored bank: a tree of source segments whose nodes point at scored targets."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from gapsmt.support.arrays import Float32s, Int32s, UInt32s
from gapsmt.support.storage import damaged, load_array

WORD, FIRST_CHILD, FIRST_ENTRY, ENTRY_COUNT = range(4)
"""The columns of a node. Its children, sorted by word, end where those of the next node start."""

START, MASK, COUNT, ORIENTATION_ROW = range(4)
"""The columns of an entry. Its target is `words[START + i]` for each bit `i` of MASK."""

NO_NODE = 0
"""Node 0 is a stand-in without children or entries."""


@dataclass(frozen=True)
class BankLayout:
    """What the manifest says of a bank."""

    features: Mapping[str, float]
    """The name of each column of `scores`, and its value for a copied word."""
    orientation_features: Mapping[str, int]
    """The name of each column of `orientations`, and its `orientations.trigger`."""
    source_gap_width: int = 1


@dataclass(frozen=True, eq=False)
class Bank:
    layout: BankLayout
    roots: UInt32s
    """The node of each first word."""
    nodes: UInt32s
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
        """The number of bi-segments."""
        return len(self.entries)
