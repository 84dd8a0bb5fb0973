"""Plain versions of the tuning kernels, and a toy decoder to tune."""

import math
from itertools import combinations, pairwise

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.support.arrays import starts_of
from gapsmt.tuning.pool import NBestLists


def expect(features, statistics, starts, weights):
    probabilities = []
    for first, last in pairwise(starts):
        scores = [float(np.dot(row, weights)) for row in features[first:last].astype(float)]
        masses = [math.exp(score - max(scores)) for score in scores]
        probabilities += [mass / sum(masses) for mass in masses]
    return np.array(probabilities), np.array(probabilities) @ statistics


def gradient(features, statistics, starts, probabilities, gains):
    result = np.zeros(features.shape[1])
    for first, last in pairwise(starts):
        rows = range(first, last)
        mean = sum(probabilities[row] * features[row].astype(float) for row in rows)
        for row in rows:
            result += probabilities[row] * np.dot(statistics[row], gains) * (features[row] - mean)
    return result


def winners(scores, starts):
    return np.array([first + np.argmax(scores[first:last]) for first, last in pairwise(starts)])


def probes(intercepts, slopes, starts):
    """A step inside every interval between crossings of two lines of one list."""
    crossings = sorted(
        {
            (intercepts[a] - intercepts[b]) / (float(slopes[b]) - float(slopes[a]))
            for first, last in pairwise(starts)
            for a, b in combinations(range(first, last), 2)
            if slopes[a] != slopes[b]
        }
        | {0.0}
    )
    return [sum(pair) / 2 for pair in pairwise([crossings[0] - 1, *crossings, crossings[-1] + 1])]


class ToyDecoder:
    """Ranks a fixed set of damaged copies of each reference.

    The features: three noisy views of the damage, on very different scales; the length; a copy of
    the first feature; a constant of the sentence; and noise, to the width asked for.
    """

    CONSTANT = 5

    def __init__(self, sentences=40, candidates=60, width=7, seed=0, longest=20):
        random = np.random.default_rng(seed)
        references, translations, features = [], [], []
        for _ in range(sentences):
            reference = random.integers(0, 300, random.integers(longest // 2, longest + 1))
            references.append(reference)
            wrong = random.random((candidates, len(reference))) < 0.3
            words = np.where(wrong, random.integers(0, 300, wrong.shape), reference)
            lengths = np.maximum(len(reference) - random.integers(-2, 3, candidates), 0)
            words = np.hstack([words, random.integers(0, 300, (candidates, 2))])
            translations += [row[:n].tolist() for row, n in zip(words, lengths, strict=True)]
            rows = random.normal(0, 2, (candidates, width))
            rows[:, :3] = (rows[:, :3] - wrong.sum(axis=1)[:, None]) * [1, 100, 0.01]
            rows[:, 3], rows[:, 4], rows[:, self.CONSTANT] = lengths, rows[:, 0], len(reference)
            features.append(rows)
        self.references = [Sentences.of(references)]
        self.translations = Sentences.of(translations)
        self.features = np.array(features, dtype=np.float32)
        self.start = np.array([0.1, 0.0, 0.0, -0.3, 0.1, 0.7] + [0.1] * (width - 6))
        self.calls = 0

    def __call__(self, weights, nbest):
        self.calls += 1
        sentences, candidates, width = self.features.shape
        scores = np.einsum("scf,f->sc", self.features, weights)
        ranks = np.argsort(-scores, axis=1, kind="stable")[:, :nbest]
        rows = (ranks + candidates * np.arange(sentences)[:, None]).ravel()
        return NBestLists(
            self.features.reshape(-1, width)[rows],
            self.translations.select(rows),
            starts_of(np.full(sentences, ranks.shape[1])),
        )
