"""The part of the table of sentence pairs that is worth searching."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gapsmt.align.sentences.documents import Document
from gapsmt.support.arrays import Float32s, Int64s

_MOST_OCCURRENCES = 3  # of a cognate that serves as an anchor
_RUN, _STRIDE, _LEAST_CORRELATION = 12, 3, 0.93
_DOUBTED_ANCHORS = 3  # so many in a row may be wrong
_MARGIN = 10
_DRIFT = 100  # how far a path may stray from the diagonals of its two nearest anchors
_BLOCK_CELLS = 1 << 22


class Band(NamedTuple):
    """After `i` source sentences, a path has passed `lows[i]` to `highs[i]` target sentences."""

    lows: Int64s
    highs: Int64s


def anchors_of(source: Document, target: Document) -> Int64s:
    """Rows of a source and a target sentence that probably correspond, rising in both."""
    return _longest_chain(
        np.concatenate([_by_cognates(source, target), _by_lengths(source, target)])
    )


def band_through(points: Int64s, size: tuple[int, int]) -> Band:
    """The paths that pass near these points, with room for an omission between any two."""
    points = np.concatenate([[(0, 0)], points, [size]])
    rows = np.arange(size[0] + 1)
    previous = np.searchsorted(points[:, 0], rows - _MARGIN) - 1 - _DOUBTED_ANCHORS
    following = np.searchsorted(points[:, 0], rows + _MARGIN, side="right") + _DOUBTED_ANCHORS
    before, after = (points[at.clip(0, len(points) - 1)].T for at in (previous, following))
    diagonals = np.stack([before[1] + rows - before[0], after[1] + rows - after[0]])
    lows = np.maximum(before[1], diagonals.min(axis=0) - _DRIFT).clip(0, size[1])
    highs = np.minimum(after[1], diagonals.max(axis=0) + _DRIFT).clip(0, size[1])
    lows, highs = np.minimum.accumulate(lows[::-1])[::-1], np.maximum.accumulate(highs)
    lows[0], highs[-1] = 0, size[1]
    highs[:-1] = np.maximum(highs[:-1], lows[1:])  # so that a path always gets through
    return Band(lows, highs)


def _by_cognates(source: Document, target: Document) -> Int64s:
    """The occurrences, in order, of each rare stem that both documents have equally often."""
    left, right = source.counts.tocsc(), target.counts.tocsc()
    counts = np.diff(left.indptr), np.diff(right.indptr)
    is_anchor = (counts[0] == counts[1]) & (counts[0] <= _MOST_OCCURRENCES)
    sides = left.indices[is_anchor.repeat(counts[0])], right.indices[is_anchor.repeat(counts[1])]
    return np.stack(sides, axis=1).astype(np.int64)


def _by_lengths(source: Document, target: Document) -> Int64s:
    """Runs of sentences whose lengths rise and fall together. These need no common script."""
    found = [np.zeros((0, 2), dtype=np.int64)]
    if min(len(source), len(target)) >= _RUN:
        left, right = _length_profiles(source)[::_STRIDE], _length_profiles(target).T.copy()
        height = _BLOCK_CELLS // len(target) + 1
        for first in range(0, len(left), height):
            correlations = left[first : first + height] @ right
            rows = np.flatnonzero(correlations.max(axis=1) > _LEAST_CORRELATION)
            starts = (first + rows) * _STRIDE, correlations[rows].argmax(axis=1)
            found.append(np.stack(starts, axis=1) + _RUN // 2)
    return np.concatenate(found)


def _length_profiles(document: Document) -> Float32s:
    """Each run of log lengths as a unit vector, rounded so that dot products are exact."""
    runs = sliding_window_view(np.log(document.lengths + 10), _RUN)
    runs = runs - runs.mean(axis=1, keepdims=True)
    runs /= np.linalg.norm(runs, axis=1, keepdims=True) + 1e-9
    shapes: Float32s = (np.round(runs * 1024) / 1024).astype(np.float32)
    return shapes


def _longest_chain(points: Int64s) -> Int64s:
    """The longest increasing subsequence, by patience sorting."""
    points = points[np.lexsort((-points[:, 1], points[:, 0]))]
    least_ends: list[int] = []
    ranks = []
    for column in points[:, 1].tolist():
        ranks.append(bisect_left(least_ends, column))
        least_ends[ranks[-1] : ranks[-1] + 1] = [column]
    chain: list[int] = []
    for index in reversed(range(len(points))):
        if ranks[index] == len(least_ends) - len(chain) - 1:
            chain.append(index)
    return points[chain[::-1]]
