"""Reading a stored bank back as bi-segments: all of them, or those of one source."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from gapsmt.bank.bank import (
    COUNT,
    ENTRY_COUNT,
    FIRST_CHILD,
    FIRST_ENTRY,
    MASK,
    NO_NODE,
    START,
    WORD,
    Bank,
)
from gapsmt.bank.settings import MAX_SPAN
from gapsmt.corpus.vocabulary import GAP
from gapsmt.support.arrays import Float32s, Int32s, Int64s, Integers, UInt32s, concatenated_ranges

END = -1
"""Fills the row of a segment after its last word."""

_BLOCK_ENTRIES = 1 << 18
_LISTING_ENTRIES = 1 << 15


@dataclass(frozen=True, eq=False)
class Listing:
    """Some bi-segments of a bank, one to a row. A segment is word ids and GAP, then END."""

    bank: Bank
    entries: Int64s
    sources: Int32s

    def __len__(self) -> int:
        return len(self.entries)

    def select(self, rows: Integers) -> Self:
        return type(self)(self.bank, self.entries[rows], self.sources[rows])

    @property
    def counts(self) -> UInt32s:
        counts: UInt32s = self.bank.entries[self.entries, COUNT]
        return counts

    @property
    def scores(self) -> Float32s:
        return self.bank.scores[self.entries]

    @property
    def targets(self) -> Int32s:
        starts, masks = (self.bank.entries[self.entries, column] for column in (START, MASK))
        offsets = np.arange(_spans(masks).max(initial=0))
        rest = masks[:, None] >> offsets
        targets = np.where(rest != 0, GAP, END).astype(np.int32)
        is_word = rest & 1 == 1
        targets[is_word] = self.bank.words[(starts[:, None] + offsets)[is_word]]
        return targets

    @property
    def gaps(self) -> tuple[Int64s, Int64s]:
        """How many each source has, and each target."""
        masks = self.bank.entries[self.entries, MASK]
        return (self.sources == GAP).sum(axis=1), _spans(masks) - np.bitwise_count(masks)


def listings(bank: Bank) -> Iterator[Listing]:
    """Every bi-segment, a block at a time, with those of one source together."""
    roots = np.sort(bank.roots[bank.roots != NO_NODE]).astype(np.int64)
    blocks = bank.nodes[roots, FIRST_ENTRY] // _BLOCK_ENTRIES
    for group in np.split(roots, np.flatnonzero(np.diff(blocks)) + 1):
        if len(group):
            yield from _in_blocks(bank, *_sources_under(bank, group))


def look_up(bank: Bank, source: Sequence[int]) -> Listing:
    """The bi-segments of exactly this source, the most frequent first."""
    node = int(bank.roots[source[0]]) if source and source[0] < len(bank.roots) else NO_NODE
    for word in source[1:]:
        first, last = bank.nodes[node : node + 2, FIRST_CHILD].tolist()
        matches = np.flatnonzero(bank.nodes[first:last, WORD] == word)
        node = first + int(matches[0]) if len(matches) else NO_NODE
    found = _listing(bank, np.array([node]), np.array([source], dtype=np.int32))
    return found.select(np.argsort(-found.counts.astype(np.int64), kind="stable"))


def gap_table(bank: Bank) -> Int64s:
    """Table 2 of Simard et al. 2005.

    Row `n` counts the bi-segments with at most `n` gaps in the source, in the target, and in each.
    """
    counts = np.zeros((MAX_SPAN, 3), dtype=np.int64)
    for listing in listings(bank):
        source, target = listing.gaps
        for column, gaps in enumerate([source, target, np.maximum(source, target)]):
            counts[:, column] += np.bincount(gaps, minlength=MAX_SPAN)
    return counts[: np.flatnonzero(counts[:, 2]).max(initial=0) + 1].cumsum(axis=0)


def _spans(masks: UInt32s) -> Int64s:
    return np.frexp(masks)[1].astype(np.int64)


def _sources_under(bank: Bank, roots: Int64s) -> tuple[Int64s, Int32s]:
    """The nodes that have entries, in the order of the entries, and the source of each."""
    nodes, paths = roots, np.empty((len(roots), 0), dtype=np.int32)
    levels: list[tuple[Int64s, Int32s]] = []
    while len(nodes) and len(levels) < MAX_SPAN:
        rows = bank.nodes[nodes].astype(np.int64)
        paths = np.column_stack([paths, rows[:, WORD].astype(np.int32)])
        has_entries = rows[:, ENTRY_COUNT] > 0
        levels.append((nodes[has_entries], paths[has_entries]))
        children = bank.nodes[nodes + 1, FIRST_CHILD] - rows[:, FIRST_CHILD]
        nodes, paths = (
            concatenated_ranges(rows[:, FIRST_CHILD], children),
            paths.repeat(children, 0),
        )
    nodes = np.concatenate([level for level, _ in levels])
    paddings = [((0, 0), (0, missing)) for missing in reversed(range(len(levels)))]
    sources = np.vstack(
        [np.pad(x, pad, constant_values=END) for (_, x), pad in zip(levels, paddings, strict=True)]
    )
    order = np.argsort(bank.nodes[nodes, FIRST_ENTRY], kind="stable")
    return nodes[order], sources[order]


def _in_blocks(bank: Bank, nodes: Int64s, sources: Int32s) -> Iterator[Listing]:
    blocks = bank.nodes[nodes, FIRST_ENTRY] // _LISTING_ENTRIES
    for first, last in pairwise([0, *(np.flatnonzero(np.diff(blocks)) + 1), len(nodes)]):
        yield _listing(bank, nodes[first:last], sources[first:last])


def _listing(bank: Bank, nodes: Int64s, sources: Int32s) -> Listing:
    firsts, counts = bank.nodes[nodes][:, [FIRST_ENTRY, ENTRY_COUNT]].T.astype(np.int64)
    if (firsts + counts > len(bank)).any():
        raise IndexError("a node points past the entries")
    return Listing(bank, concatenated_ranges(firsts, counts), sources.repeat(counts, axis=0))
