"""Which stems translate which: first the cognates, then what a first alignment shows."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array

from gapsmt.align.sentences.documents import Document
from gapsmt.support.arrays import Int64s

_LEAST_COUNT = 3
"""A pair seen less often would only confirm the first alignment, right or wrong."""
_LEAST_DICE = 0.3
_COGNATE_WEIGHT = 0.1
_LONGEST_BEAD = 300  # distinct stems; the pairs of a bead grow with their square


class Lexicon(NamedTuple):
    forward: csr_array
    """t(target stem | source stem), with a row for each source stem. A row may be empty."""
    backward: csr_array


def cognates(source: Document, target: Document) -> Lexicon:
    shared = (source.counts.sum(axis=0) > 0) & (target.counts.sum(axis=0) > 0)
    same = csr_array(diags_array(shared.astype(np.float32)))
    return Lexicon(same, same)


def learn_lexicon(source: Document, target: Document, path: Int64s) -> Lexicon:
    """Cognates, and the stems that share their beads, each pair weighted by Dice's coefficient."""
    left, right = _presence(source, path[:, 0]), _presence(target, path[:, 1])
    sizes = np.stack([np.diff(left.indptr), np.diff(right.indptr)])
    paired = np.flatnonzero((sizes.min(axis=0) > 0) & (sizes.max(axis=0) <= _LONGEST_BEAD))
    left, right = left[paired], right[paired]
    together = (left.T @ right).tocoo()
    dice = 2 * together.data / (left.sum(axis=0)[together.row] + right.sum(axis=0)[together.col])
    kept = (together.data >= _LEAST_COUNT) & (dice >= _LEAST_DICE)
    learnt = csr_array((dice[kept] ** 2, (together.row[kept], together.col[kept])), together.shape)
    weights = learnt + _COGNATE_WEIGHT * cognates(source, target).forward
    return Lexicon(_normalised(weights), _normalised(weights.T))


def _presence(document: Document, bounds: Int64s) -> csr_array:
    """Beads by stems: 1 where the bead has the stem."""
    size = len(document)
    members = csr_array(
        (np.ones(size, np.float32), np.arange(size), bounds), (len(bounds) - 1, size)
    )
    return csr_array(members @ document.counts > 0, dtype=np.float32)


def _normalised(weights: csr_array) -> csr_array:
    return csr_array(
        diags_array(1 / np.maximum(weights.sum(axis=1), 1e-9)) @ weights, dtype=np.float32
    )
