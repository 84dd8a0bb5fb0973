"""The log-linear model that says which candidate is right. That none is has the score 0.

Each feature is listed with the weight that calibration starts from, and that a tiny corpus stays
near. These lie among the weights that corpora in six languages gave. Sizes and links are logs.
"""

import numpy as np

from gapsmt.corpus.vocabulary import GAP
from gapsmt.guessing.candidates import Candidates
from gapsmt.support.arrays import Float32s, Float64s

_COPY_AND_SPELLING = {
    "constant": (0.3, -0.7),
    "is capitalised": (1.5, 0.5),
    "is in capitals": (2.5, 0.3),
    "has a symbol": (0.0, 0.0),
    "is in a script that the target lacks": (-3.0, 1.5),
    "size": (0.0, -0.3),
    "score of its best spelling, a letter": (0.3, 1.4),
    "how far this one is behind": (0.4, 0.3),
    "is the best": (1.0, 1.0),
    "size of this one": (0.0, 0.5),
    "is a known target word": (2.2, 2.2),
    "links of that word": (0.4, -0.2),
}
FORM = {
    "constant": -2.0,
    "size of the shared stem": 1.7,
    "size of the prefix": -0.7,
    "size of the known word's prefix": -0.4,
    "size of the suffix": 0.0,
    "size of the known word's suffix": 0.2,
    "both have a prefix": 0.0,
    "edit distance": -0.7,
    "share of its trigrams that the known word lacks": -3.1,
    "share of the known word's that it lacks": -3.3,
    "links of the known word": 0.1,
    "1 / links": -1.1,
    "differs in case": -0.3,
    "the known word is translated as itself": -0.3,
}
COMPOUND = {
    "constant": -4.4,
    "size of the first stem": 0.4,
    "size of the second stem": 1.2,
    "size of the joint": -1.3,
    "size of the suffix": -1.0,
    "size of the first word's lost suffix": -1.8,
    "size of the second word's": -1.0,
    "links of the first word": 0.0,
    "links of the second": 0.1,
    "1 / links of the first": -0.4,
    "1 / links of the second": -0.4,
    "the first is translated as itself": -0.3,
    "differs in case": -0.3,
    "the second is translated as itself": -0.5,
}
OTHER_CASE = list(FORM).index("differs in case")

KEYS = 1 << 13
"""Affixes and parts of compounds share this many more weights, by their hashes."""

PRIOR = np.concatenate(
    [*np.array([*_COPY_AND_SPELLING.values()]).T, [*FORM.values()], [*COMPOUND.values()]]
)
FIRST_FORM, FIRST_KEY = 2 * len(_COPY_AND_SPELLING), len(PRIOR)


def probabilities(candidates: Candidates, weights: Float32s) -> Float64s:
    """Of the spellings, and then of the relatives. What is left of 1 is the chance of none."""
    words, features, keys = candidates.relatives
    spelt = np.array(candidates.spelling_features)
    copies, spellings = np.einsum("kf,nf->kn", weights[:FIRST_FORM].reshape(2, -1), spelt)
    forms, compounds = np.einsum(
        "kf,nf->kn", weights[FIRST_FORM:FIRST_KEY].reshape(2, -1), features
    )
    affixes = weights[FIRST_KEY:].take(keys % KEYS).sum(axis=1)
    relatives = np.where(words[:, 1] == GAP, forms, compounds) + affixes
    odds: Float64s = np.exp(np.minimum(np.concatenate([copies[:1], spellings[1:], relatives]), 50))
    odds /= 1 + odds.sum()
    return odds
