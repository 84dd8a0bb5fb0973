"""The best sequence of beads within a band, by dynamic programming."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gapsmt.align.sentences.bands import Band
from gapsmt.align.sentences.scoring import LARGEST, PRIORS, Scorer
from gapsmt.support.arrays import Bools, Float32s, Int64s
from gapsmt.support.progress import Advance

OMISSION_OPENS, OMISSION_GOES_ON = -6.0, -0.7
"""Scores of a sentence with no translation. As in Gotoh (1982), a run pays the first only once."""

_SHAPES = list(PRIORS)
_BLOCK_ROWS = 64


class _Choices(NamedTuple):
    """How the best paths reach the cells of one row."""

    shape: NDArray[np.int8]
    """The last bead of the best path that ends in a pair."""
    omits: Bools
    """A path that ends in an omission is better."""
    omits_target: Bools
    """The best of those omits a target sentence, not a source one."""
    stays_open: Bools
    """A further omission is better added to that path than to the one that ends in a pair."""


def best_path(scorer: Scorer, band: Band, advance: Advance) -> Int64s:
    """The corners of the beads, from (0, 0) to the sizes of the documents."""
    width = len(scorer.target) + 1
    recent = np.full((LARGEST + 1, LARGEST + width), -np.inf)  # a ring of rows, padded on the left
    open_above = np.full(width, -np.inf)
    choices = []
    for row, scores in enumerate(_rows_of_scores(scorer, band, advance)):
        low, end = int(band.lows[row]), int(band.highs[row]) + 1
        before = [recent[(row - i) % len(recent), LARGEST + low - j :] for i, j in _SHAPES]
        candidates = np.array([each[: end - low] for each in before]) + scores
        paired = candidates.max(axis=0)
        if row == 0:
            paired[0] = 0
        # An omission that ends at a cell starts at one to its left, or comes down from above.
        down = open_above[low:end] + OMISSION_GOES_ON
        opened = paired + (OMISSION_OPENS - OMISSION_GOES_ON)
        slope = OMISSION_GOES_ON * np.arange(end - low)
        across = np.full(end - low, -np.inf)
        across[1:] = np.maximum.accumulate(np.maximum(opened, down) - slope)[:-1] + slope[1:]
        omitted = np.maximum(down, across)
        shape = candidates.argmax(axis=0).astype(np.int8)
        choices.append(_Choices(shape, omitted > paired, across > down, omitted > opened))
        open_above[low:end] = np.maximum(omitted, opened)
        recent[row % len(recent)] = -np.inf
        recent[row % len(recent), LARGEST + low : LARGEST + end] = np.maximum(paired, omitted)
    return _trace_back(choices, band)


def _rows_of_scores(scorer: Scorer, band: Band, advance: Advance) -> Iterator[Float32s]:
    for first in range(0, len(band.lows), _BLOCK_ROWS):
        last = min(first + _BLOCK_ROWS, len(band.lows))
        top, left = max(first - LARGEST, 0), max(band.lows[first] - LARGEST, 0)
        scores = scorer.scores(range(top, last), range(left, band.highs[last - 1] + 1))
        for row in range(first, last):
            yield scores[:, row - top, band.lows[row] - left : band.highs[row] + 1 - left]
        advance(last - first)


def _trace_back(choices: list[_Choices], band: Band) -> Int64s:
    row, column = len(choices) - 1, int(band.highs[-1])
    path, omits = [(row, column)], False
    while row or column:
        choice, at = choices[row], column - band.lows[row]
        omits = bool((choice.stays_open if omits else choice.omits)[at])
        if omits:
            height, width = (0, 1) if choice.omits_target[at] else (1, 0)
        else:
            height, width = _SHAPES[choice.shape[at]]
        row, column = row - height, column - width
        path.append((row, column))
    return np.array(path[::-1], dtype=np.int64)
