"""The factorisation of one connected association matrix, with dense matrices."""

from itertools import combinations

import numpy as np


def factorize(matrix):
    """The links of the cepts. Factors are two matrices of expected counts, [cept, word]."""
    best = fit(matrix, *seeds(matrix))
    while len(best[0]) > 1:
        fewer = fit(matrix, *merge_closest(*best))
        if aic(matrix, *fewer) >= aic(matrix, *best):
            break
        best = fewer
    source, target = (side.argmax(axis=0) for side in best)
    return [(i, j) for i, j in np.ndindex(matrix.shape) if source[i] == target[j]]


def seeds(matrix):
    left, source, target, totals = matrix.copy(), [], [], []
    while left.any():
        i, j = np.unravel_index(left.argmax(), left.shape)
        left[i] = left[:, j] = 0
        source.append(np.where(matrix[:, j], matrix[:, j], 0.01 * matrix[i, j]))
        target.append(np.where(matrix[i], matrix[i], 0.01 * matrix[i, j]))
        totals.append(matrix[i, j])
    return np.array(source), np.array(target), np.array(totals)


def fit(matrix, source, target, totals):
    for _ in range(10):
        joint = np.einsum("ki,kj,k->kij", source, target, 1 / totals)
        counts = joint * matrix / np.where(matrix, joint.sum(axis=0), 1)
        source, target, totals = counts.sum(axis=2), counts.sum(axis=1), counts.sum(axis=(1, 2))
    return source, target


def merge_closest(source, target):
    totals = source.sum(axis=1)
    overlaps = (source @ source.T + target @ target.T) / np.outer(totals, totals)
    kept, merged = max(combinations(range(len(source)), 2), key=overlaps.__getitem__)
    merging = np.eye(len(source))
    merging[kept, merged] = 1
    merging = np.delete(merging, merged, axis=0)
    return merging @ source, merging @ target, merging @ totals


def aic(matrix, source, target):
    joint = np.einsum("ki,kj,k->ij", source, target, 1 / source.sum(axis=1)) / matrix.sum()
    parameters = len(source) * (sum(matrix.shape) - 1) - 1
    seen = matrix > 0
    return 2 * parameters - 2 * (matrix[seen] * np.log(joint[seen])).sum()
