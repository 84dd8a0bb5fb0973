"""Monotone alignment by listing every way to cut a pair into units."""

import math
from collections import Counter


def cuts(source, target, longest):
    """Each is a list of (source tokens, target tokens). An unlinked token has an empty side."""
    if not source and not target:
        yield []
    sizes = {(1, 0), (0, 1), *(x for n in range(1, longest + 1) for x in [(n, 1), (1, n)])}
    for i, j in sorted(sizes):
        if i <= len(source) and j <= len(target):
            for rest in cuts(source[i:], target[j:], longest):
                yield [(source[:i], target[:j]), *rest]


def score(cut, scores, penalty):
    return sum(scores.get((s, t), penalty * max(len(s) + len(t) - 1, 1)) for s, t in cut)


def expected_counts(source, target, scores, longest, penalty):
    weighed = [(c, math.exp(score(c, scores, penalty))) for c in cuts(source, target, longest)]
    total, counts = sum(weight for _, weight in weighed), Counter()
    for cut, weight in weighed:
        for unit in filter(all, cut):
            counts[unit] += weight / total
    return counts


def links(cut):
    found, i, j = [], 0, 0
    for source, target in cut:
        found += [(i + a, j + b) for a in range(len(source)) for b in range(len(target))]
        i, j = i + len(source), j + len(target)
    return found
