"""The E-step of IBM-1, IBM-2 and the one-way HMM, from their equations."""

from collections import Counter
from types import SimpleNamespace

import numpy as np
from twins.align_hmm import hmm

EMPTY_WORD = 0


def posteriors(model, source, target, jump_counts):
    """[target position, source position]; the last column is the empty word's."""
    table = {(s, t): value for s, t, value in zip(*model.translations, strict=True)}
    t = np.array(
        [[table.get((e, f), 0) + model.floors[e] for e in [*source, EMPTY_WORD]] for f in target]
    )
    null = model.null_probability
    if len(model.jumps):
        side = SimpleNamespace(jumps=model.jumps, jump_rows=np.zeros(len(model.floors), int))
        picks = hmm(t[:, :-1], t[:, -1] * null / (1 - null), side, source, jump_counts)
        return np.column_stack([picks, 1 - picks.sum(axis=1)])
    if len(model.offsets):
        a = model.offsets[offset_indices(model, len(source), len(target))]
        t *= np.column_stack([(1 - null) * a / a.sum(axis=1, keepdims=True), [null] * len(a)])
    return t / t.sum(axis=1, keepdims=True)


def offset_indices(model, sources, targets):
    reach = len(model.offsets) // 2
    facing = [int((j + 0.5) * sources / targets) for j in range(targets)]
    return np.array(
        [[reach + np.clip(i - d, -reach, reach) for i in range(sources)] for d in facing]
    )


def expect(model, pairs):
    links, offsets, jumps = Counter(), np.zeros(model.offsets.shape), np.zeros(model.jumps.shape)
    for source, target in pairs:
        picks = posteriors(model, source, target, jumps)
        for (j, i), probability in np.ndenumerate(picks):
            if probability > 0.2 / (len(source) + 1):
                links[[*source, EMPTY_WORD][i], target[j]] += probability
        if len(offsets):
            np.add.at(offsets, offset_indices(model, len(source), len(target)), picks[:, :-1])
    return links, offsets, jumps
