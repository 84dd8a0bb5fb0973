"""Fitting the weights to the corpus's rarest words, each of which is treated as if unknown.

The words that one is linked to say which of its candidates were right. The weights make those
links as likely as they can be, when a candidate is drawn and then translated word for word.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy import sparse
from scipy.optimize import minimize

from gapsmt.corpus.vocabulary import GAP
from gapsmt.guessing.candidates import Candidates, Proposer
from gapsmt.guessing.weights import FIRST_FORM, FIRST_KEY, FORM, KEYS, PRIOR
from gapsmt.support.arrays import Float32s, Float64s, Int64s

_NOISE = 0.3
"""The share of links that go to any target word, whatever the source word means."""
_DENSE_COST, _KEY_COST = 1.0, 2.0
"""Of a weight's squared distance from where it starts."""
_MOST_STEPS = 30


def calibrated(proposer: Proposer, words: Sequence[int]) -> Float32s:
    start = np.append(PRIOR, np.zeros(KEYS))
    if not words:
        return start.astype(np.float32)
    lists = [proposer.candidates(proposer.source.word(word)) for word in words]
    features, owners = _design(lists)
    gains = _gains(proposer, words, lists)
    costs = np.append(np.full(FIRST_KEY, _DENSE_COST), np.full(KEYS, _KEY_COST))
    # Measuring each weight in units of its feature's size lets the optimiser end in few steps.
    units = 1 / np.sqrt(costs + features.power(2).sum(axis=0) / 50)

    def loss(point: Float64s) -> tuple[float, Float64s]:
        moved = point * units
        odds = np.exp((features @ (start + moved)).clip(-50, 50))
        totals, likelihoods = (1 + np.bincount(owners, each) for each in (odds, odds * gains))
        slopes = odds / totals[owners] - odds * gains / likelihoods[owners]
        value = np.log(totals / likelihoods).sum() + (costs * moved**2).sum() / 2
        return value, (slopes @ features + costs * moved) * units

    found = minimize(
        loss,
        np.zeros_like(start),
        jac=True,
        method="L-BFGS-B",
        options={"maxiter": _MOST_STEPS, "ftol": 1e-5},
    )
    return np.asarray(start + found.x * units, np.float32)


def _design(lists: Sequence[Candidates]) -> tuple[sparse.csr_array, Int64s]:
    """A row for each spelling of each word, then one for each relative; and the word of each."""
    spelt = np.array([row for each in lists for row in each.spelling_features])
    words, features, keys = map(
        np.concatenate, zip(*(each.relatives for each in lists), strict=True)
    )
    is_spelling = np.array([at > 0 for each in lists for at in range(len(each.spellings))])
    own = np.arange(spelt.shape[1]) + spelt.shape[1] * is_spelling[:, None]
    theirs = FIRST_FORM + np.arange(len(FORM)) + len(FORM) * (words[:, 1:] != GAP)
    blocks = (
        (spelt, own),
        (np.hstack([features, np.ones(keys.shape)]), np.hstack([theirs, FIRST_KEY + keys % KEYS])),
    )
    matrices = [
        sparse.csr_array(
            (values.ravel(), columns.ravel(), np.arange(len(values) + 1) * values.shape[1]),
            shape=(len(values), FIRST_KEY + KEYS),
        )
        for values, columns in blocks
    ]
    sizes = [len(each.spellings) for each in lists] + [len(each.relatives.words) for each in lists]
    matrix = sparse.vstack(matrices, format="csr")
    matrix.eliminate_zeros()
    return matrix, np.repeat(np.tile(np.arange(len(lists)), 2), sizes)


def _gains(proposer: Proposer, words: Sequence[int], lists: Sequence[Candidates]) -> Float64s:
    """How much likelier than by chance each candidate makes its word's links, as in `_design`."""
    lexicon, row = proposer.lexicon, cache(proposer.lexicon.row)
    sources, targets = lexicon.source_totals.tolist(), lexicon.target_totals.tolist()
    everything, of_spellings, of_relatives = sum(targets), [], []
    for word, each in zip(words, lists, strict=True):
        spelt, related = [1.0] * len(each.spellings), [1.0] * len(each.relatives.words)
        pairs = each.relatives.words.tolist()
        for target in row(word):
            scale, text = (
                (1 - _NOISE) * everything / targets[target],
                proposer.target.word(target).lower(),
            )
            for at, spelling in enumerate(each.spellings):
                spelt[at] *= _NOISE + scale * (spelling.lower() == text)
            for at, (first, second) in enumerate(pairs):
                share = row(first).get(target, 0) / sources[first]
                if second != GAP:
                    share = (share + row(second).get(target, 0) / sources[second]) / 2
                related[at] *= _NOISE + scale * share
        of_spellings += spelt
        of_relatives += related
    return np.array(of_spellings + of_relatives).clip(max=1e100)
