"""The M-step: parameters from expected counts."""

from typing import NamedTuple

import numpy as np

from gapsmt.align import _kernel
from gapsmt.align.parameters import Lexicon, Pairs
from gapsmt.support.arrays import Float32s, Float64s, Int32s


class Smoothing(NamedTuple):
    discount: float
    """Taken from every count. A pair whose count is no larger is pruned."""
    prior: float
    """Pseudo-counts that each word spends on the back-off lexicon. They keep a rare word from
    becoming a garbage collector, linked to whatever nothing else explains."""


IBM1_STEMS = Smoothing(discount=0.002, prior=1)
HMM_STEMS = Smoothing(discount=0.3, prior=1)
WORDS = Smoothing(discount=0.7, prior=3)

FIRST_NULL_ODDS = 0.1
NULL_WEIGHT = 0.3
"""Agreement undercounts links, so the odds of null that the counts suggest are scaled down."""
LINKED_SHARE = 0.8
LINKED_SHARE_PRIOR = 3

JUMP_PRIOR = 100
LEAST_JUMP = 1e-6


def scaled_up(links: Pairs, words: float) -> Pairs:
    """The counts, grown if need be to link the usual share of this many words.

    The product of two unsure posteriors is tiny. Left so, the counts of a small corpus would never
    outweigh the priors.
    """
    total = float(links.values.sum(dtype=np.float64))
    if not 0 < total < LINKED_SHARE * words:
        return links
    return links._replace(values=links.values * np.float32(LINKED_SHARE * words / total))


def estimate_lexicon(counts: Pairs, sources: int, targets: int, smoothing: Smoothing) -> Lexicon:
    """Interpolated absolute discounting over vocabularies of these sizes.

    Models that agree share their counts, so one table serves both directions.
    """
    source_totals = np.bincount(counts.sources, counts.values, sources) + smoothing.prior
    target_totals = np.bincount(counts.targets, counts.values, targets) + smoothing.prior
    total = (source_totals.sum() + target_totals.sum()) / 2
    is_kept = counts.values > smoothing.discount
    rows, columns = counts.sources[is_kept], counts.targets[is_kept]
    kept = counts.values[is_kept].astype(np.float64) - smoothing.discount
    associations = kept * total / (source_totals[rows] * target_totals[columns])
    return Lexicon(
        Pairs(rows, columns, associations.astype(np.float32)),
        (1 - np.bincount(rows, kept, sources) / source_totals).astype(np.float32),
        (1 - np.bincount(columns, kept, targets) / target_totals).astype(np.float32),
    )


def linked_shares(
    ids: Int32s, links: Float32s, frequencies: Float64s, expected: Float64s | float = LINKED_SHARE
) -> Float64s:
    """The share of the occurrences of each id that are linked, drawn toward `expected`."""
    linked = np.bincount(ids, links, len(frequencies))
    return (linked + LINKED_SHARE_PRIOR * expected) / (frequencies + LINKED_SHARE_PRIOR)


def estimate_null_odds(shares: Float64s) -> Float32s:
    shares = np.clip(shares, 0.01, 0.999)
    return (NULL_WEIGHT * (1 - shares) / shares).astype(np.float32)


def estimate_jumps(counts: Float64s) -> Float32s:
    """Each row is drawn toward all rows together, and those toward a step to the next word."""
    distances = np.arange(-_kernel.REACH, _kernel.REACH + 1)
    monotone = np.append(np.where(distances == 1, 2, 0.4 ** np.abs(distances - 1)), 0.1)
    overall = counts.sum(axis=0) + JUMP_PRIOR * monotone / monotone.sum()
    rows = counts + JUMP_PRIOR * overall / overall.sum()
    weights: Float64s = np.maximum(rows / rows.sum(axis=1, keepdims=True), LEAST_JUMP)
    return weights.astype(np.float32)
