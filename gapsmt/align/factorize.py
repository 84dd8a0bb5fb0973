"""Links by matrix factorisation (Goutte, Yamada and Gaussier 2004)."""

import numpy as np

from gapsmt.align import _kernel
from gapsmt.align.links import Links
from gapsmt.support.arrays import Float32s, Int64s

SAMPLES = 20
"""The association matrix counts links in this many alignments. More of them justify more cepts."""


def factorize(cells: Links, probabilities: Float32s, threshold: float) -> Links:
    """Partition the words into cepts, and link all the words of each.

    The association matrix is sparse: each row of `cells` has a probability of being a link. A word
    whose probabilities sum to `threshold` or less is noise, and stays unlinked.
    """
    pair_of_cell = np.repeat(np.arange(len(cells)), cells.counts)
    positions = int(cells.pairs.max(initial=0)) + 1
    source, target = (
        _totals(pair_of_cell * positions + side, probabilities) for side in cells.pairs.T
    )
    counts = np.where(np.minimum(source, target) > threshold, probabilities * SAMPLES, 0)
    return Links(*_kernel.factorize(cells, counts.astype(np.float32)))


def _totals(words: Int64s, values: Float32s) -> Float32s:
    """For each value, the sum of those of the same word."""
    _, which = np.unique(words, return_inverse=True)
    return np.bincount(which, values).astype(np.float32)[which]
