"""Reading a bank back as bi-segments: all of them, or those of one source."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from gapsmt.bank.bank import Bank
from gapsmt.bank.indexed import IndexedBank
from gapsmt.bank.settings import MAX_SPAN
from gapsmt.corpus.vocabulary import GAP
from gapsmt.support.arrays import Float32s, Int32s, Int64s, Integers, UInt32s

END = -1
"""Fills the row of a segment after its last word."""

_BLOCK_ENTRIES = 1 << 15


@dataclass(frozen=True, eq=False)
class Listing:
    """Some bi-segments of a bank, one to a row. A segment is word ids and GAP, then END."""

    sources: Int32s
    targets: Int32s
    places: UInt32s
    """Rows of (start, mask): where each target stands in the bank's text."""
    counts: UInt32s
    scores: Float32s
    orientations: Float32s

    def __len__(self) -> int:
        return len(self.counts)

    def select(self, rows: Integers) -> Self:
        return type(self)(**{name: column[rows] for name, column in vars(self).items()})

    @property
    def gaps(self) -> tuple[Int64s, Int64s]:
        """How many each source has, and each target."""
        return (self.sources == GAP).sum(axis=1), (self.targets == GAP).sum(axis=1)


def listings(bank: Bank) -> Iterator[Listing]:
    """Every bi-segment, a block at a time, sorted by source."""
    last = np.empty(0, dtype=np.int32)
    while len(block := _listing(bank, **bank.kernel.list(after=last, enough=_BLOCK_ENTRIES))):
        yield block
        last = block.sources[-1][block.sources[-1] != END]


def look_up(bank: Bank, source: Sequence[int]) -> Listing:
    """The bi-segments of exactly this source, the most frequent first."""
    found = _listing(bank, **bank.kernel.look_up(np.array(source, dtype=np.int32)))
    return found.select(np.argsort(-found.counts.astype(np.int64), kind="stable"))


def source_at(bank: Bank, words: Sequence[int], positions: Sequence[int]) -> list[int]:
    """The source segment that matches these positions of a sentence."""
    span, is_wide = range(positions[0], positions[-1] + 1), bank.layout.source_gap_width > 1
    kept = [at for at in span if at in positions or at - 1 in positions or not is_wide]
    return [words[at] if at in positions else GAP for at in kept]


def gap_table(bank: Bank) -> Int64s:
    """Table 2 of Simard et al. 2005.

    Row `n` counts the bi-segments with at most `n` gaps in the source, in the target, and in each.
    """
    if isinstance(bank, IndexedBank):
        by_gaps = bank.by_gaps
    else:
        by_gaps = np.zeros((MAX_SPAN, MAX_SPAN), dtype=np.int64)
        for listing in listings(bank):
            np.add.at(by_gaps, listing.gaps, 1)
    at_most = by_gaps.cumsum(axis=0).cumsum(axis=1)
    table = np.column_stack([at_most[:, -1], at_most[-1], at_most.diagonal()])
    return table[: np.argwhere(by_gaps).max(initial=0) + 1]


def _listing(bank: Bank, rows: UInt32s, **arrays: Any) -> Listing:
    """From the arrays of listing.hpp."""
    _, masks, counts, source_lengths = rows.T
    return Listing(
        _padded(arrays["sources"], source_lengths),
        _padded(arrays["targets"], np.frexp(masks)[1]),
        rows[:, :2],
        counts,
        arrays["scores"].reshape(len(rows), len(bank.layout.features)),
        arrays["orientations"].reshape(len(rows), len(bank.layout.orientation_features)),
    )


def _padded(words: Int32s, lengths: Integers) -> Int32s:
    rows = np.full((len(lengths), lengths.max(initial=0)), END, dtype=np.int32)
    rows[np.arange(rows.shape[1]) < lengths[:, None]] = words
    return rows
