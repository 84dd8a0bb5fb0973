"""Fitting the weights to the corpus's rarest words, each of which is treated as if unknown.

The words that one is linked to say which of its candidates were right. The weights make those
links as likely as they can be, when a candidate is drawn and then translated word for word.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from gapsmt.bank.lexicon import EMPTY_WORD, Lexicon
from gapsmt.corpus.vocabulary import GAP
from gapsmt.guessing.candidates import Candidates, Proposer
from gapsmt.guessing.weights import FIRST_KEY, KEYS, PRIOR
from gapsmt.support.arrays import Float32s, Float64s, Int32s, Int64s, concatenated_ranges
from gapsmt.support.bfgs import minimise

_NOISE = 0.3
"""The share of links that go to any target word, whatever the source word means."""
_DENSE_COST, _KEY_COST = 1.0, 2.0
"""Of a weight's squared distance from where it starts."""
_MOST_EVALUATIONS, _LEAST_GAIN = 32, 0.01


def calibrated(proposer: Proposer, examples: Mapping[int, Candidates]) -> Float32s:
    """From some source words, with their candidates."""
    start = np.append(PRIOR, np.zeros(KEYS))
    if not examples:
        return start.astype(np.float32)
    design = _Design(list(examples.values()))
    owners, words = design.owners, np.array(list(examples))
    of_spellings = _spelling_gains(proposer, examples)
    of_relatives = _relative_gains(
        proposer.lexicon, words[owners[len(of_spellings) :]], design.relatives
    )
    gains = np.append(of_spellings, of_relatives).clip(max=1e100)
    costs = np.append(np.full(FIRST_KEY, _DENSE_COST), np.full(KEYS, _KEY_COST))
    # Measuring each weight in units of its feature's size lets the optimiser end in few steps.
    units = 1 / np.sqrt(costs + design.sums(np.ones(len(owners)), 2) / 50)

    def loss(point: Float64s) -> tuple[float, Float64s]:
        moved = point * units
        odds = np.exp(design.scores(start + moved).clip(-50, 50))
        totals, likelihoods = (1 + np.bincount(owners, each) for each in (odds, odds * gains))
        slopes = odds / totals[owners] - odds * gains / likelihoods[owners]
        value = np.log(totals / likelihoods).sum() + (costs * moved**2).sum() / 2
        return value, (design.sums(slopes) + costs * moved) * units

    found = minimise(
        loss, 0 * start, first_step=1, least_gain=_LEAST_GAIN, most_evaluations=_MOST_EVALUATIONS
    )
    return np.asarray(start + found * units, np.float32)


class _Design:
    """The features of the candidates, in the order copies, spellings, forms, compounds.

    That is also the order of their weights, and those of the relatives' keys come last.
    """

    def __init__(self, lists: Sequence[Candidates]) -> None:
        rows = [each.spelling_features for each in lists]
        spelt = np.array([each[0] for each in rows] + [row for each in rows for row in each[1:]])
        relatives = (each.relatives for each in lists)
        words, features, keys = map(np.concatenate, zip(*relatives, strict=True))
        is_compound = words[:, 1] != GAP
        order, numbers = np.argsort(is_compound, kind="stable"), np.arange(len(lists))
        self.owners: Int64s = np.concatenate(
            [
                numbers,
                numbers.repeat([len(each) - 1 for each in rows]),
                numbers.repeat([len(each.relatives.words) for each in lists])[order],
            ]
        )
        """The list of each candidate."""
        self.relatives: Int32s = words[order]
        blocks = *np.split(spelt, [len(lists)]), features[~is_compound], features[is_compound]
        self._blocks = [np.array(block.T, np.float64, order="C") for block in blocks]
        self._keys = np.array(keys[order].T % KEYS, np.intp, order="C")

    def scores(self, weights: Float64s) -> Float64s:
        *dense, of_keys = np.split(weights, np.cumsum([len(each) for each in self._blocks]))
        pairs = zip(dense, self._blocks, strict=True)
        scores = np.concatenate([np.einsum("f,fn", *pair) for pair in pairs])
        scores[len(scores) - len(self.relatives) :] += of_keys.take(self._keys).sum(axis=0)
        return scores

    def sums(self, values: Float64s, power: int = 1) -> Float64s:
        """Of a power of each feature over the candidates, which count as much as their values."""
        parts = np.split(values, np.cumsum([each.shape[1] for each in self._blocks[:-1]]))
        blocks = self._blocks if power == 1 else [each**power for each in self._blocks]
        dense = [np.einsum("fn,n", *pair) for pair in zip(blocks, parts, strict=True)]
        of_relatives = values[len(values) - len(self.relatives) :]
        of_keys = [np.bincount(keys, of_relatives, KEYS) for keys in self._keys]
        return np.concatenate([*dense, np.sum(of_keys, axis=0)])


def _spelling_gains(proposer: Proposer, examples: Mapping[int, Candidates]) -> list[float]:
    """How much likelier than by chance each copy, then each spelling, makes its word's links."""
    scales, copies, spellings = _scales(proposer.lexicon).tolist(), [], []
    for word, each in examples.items():
        links = [(proposer.target.word(at).lower(), at) for at in proposer.lexicon.row(word)]
        copy, *others = (
            math.prod(_NOISE + scales[at] * (text == spelling) for text, at in links)
            for spelling in map(str.lower, each.spellings)
        )
        copies.append(copy)
        spellings += others
    return copies + spellings


def _relative_gains(lexicon: Lexicon, words: Int64s, relatives: Int32s) -> Float64s:
    """The same for a relative of each of these words. A compound is each of its parts by half."""
    sizes = np.diff(lexicon.starts)[words]
    targets = lexicon.words[concatenated_ranges(lexicon.starts[words], sizes)]
    owners = np.repeat(np.arange(len(words)), sizes)[targets != EMPTY_WORD]
    targets = targets[targets != EMPTY_WORD]
    first, second = relatives[owners].T
    parts = first, np.where(second == GAP, first, second)
    shares = sum(lexicon.count(part, targets) / lexicon.source_totals[part] for part in parts) / 2
    logs = np.log(_NOISE + _scales(lexicon)[targets] * shares)
    return np.exp(np.bincount(owners, logs, len(words)))


def _scales(lexicon: Lexicon) -> Float64s:
    """What a sure translation of each target word gains over chance."""
    totals = lexicon.target_totals
    return np.asarray((1 - _NOISE) * totals.sum() / np.maximum(totals, 1))
