"""The search for one sentence: its active vocabulary, and the score of everything it may do."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gapsmt.align.classic.models import EMPTY_WORD, offset_weights
from gapsmt.support.arrays import Float64s, Int32s
from gapsmt.wordbased.channel import Channel


@dataclass(frozen=True, kw_only=True)
class Weights:
    """Of each log probability, where t(f | e) has 1. From `experiments/word_based.py --tune`."""

    language_model: float = 0.7
    alignment: float = 1.15
    fertility: float = 0.25
    length: float = 0.7
    word_count: float = 0.6


@dataclass(frozen=True, kw_only=True)
class Pruning:
    translations: int = 10
    """The thesis's N: how many target words each source word makes active."""
    beta: float = 1.5
    """The thesis's BETA: a hypothesis may cost this many times as much as the best of its stack."""
    beam: int = 30
    """The most hypotheses in a stack."""
    window: int = 5
    """A word's source positions start within this many, counted from the first free one."""
    insertions: int = 2
    """The most words of fertility 0 in a row."""


class SourceWord(NamedTuple):
    id: int
    copy: int
    """Its spelling as a target id. It is copied if it has no translation."""


class Problem(NamedTuple):
    """Scores are weighted logs. Source positions are j, target positions i, active words e."""

    words: Int32s
    """The active vocabulary."""
    candidates: Int32s
    """[j, n]: the words that may start at j, as indices into `words`, padded with -1."""
    translations: Float64s
    """[e, j]"""
    fertilities: Float64s
    """[e, fertility]"""
    alignments: Float64s
    """[i, j]"""
    nulls: Float64s
    """[j]: for giving j to the empty word."""
    lengths: Float64s
    """By the length of the translation."""
    estimates: Float64s
    """[i, j]: what j may be expected to add once the translation has i words."""
    language_model_weight: float
    first_copy: int
    """The words from this index on are copies, each of one source word."""


def pose(
    sentence: Sequence[SourceWord], channel: Channel, weights: Weights, pruning: Pruning
) -> Problem:
    size = len(sentence)
    active = [channel.active_words(word.id, pruning.translations) for word in sentence]
    known = np.unique(np.concatenate(active))
    copied = np.array([j for j in range(size) if not len(active[j])], dtype=np.int64)
    copies = len(known) + np.arange(len(copied))
    candidates = np.full((size, max(1, *map(len, active))), -1, np.int32)
    for j, words in enumerate(active):
        candidates[j, : len(words)] = np.searchsorted(known, words)
    candidates[copied, 0] = copies

    translations = np.full((len(known) + len(copied) + 1, size), -np.inf)
    producers = np.append(known, np.int32(EMPTY_WORD))
    for j, word in enumerate(sentence):
        if len(active[j]):
            scores = np.log(channel.translation_probabilities(word.id, producers))
            translations[: len(known), j], translations[-1, j] = scores[:-1], scores[-1]
    translations[copies, copied] = 0
    nulls = translations[-1] + weights.alignment * np.log(channel.null_probability)

    fertilities = np.full((len(known) + len(copied), channel.fertilities.shape[1]), -np.inf)
    fertilities[: len(known)] = weights.fertility * np.log(channel.fertilities[known])
    fertilities[copies, 1] = 0
    fertilities += weights.word_count

    unigrams = np.append(np.log(channel.unigrams[known]), np.zeros(len(copied)))
    alone = translations[:-1] + (fertilities[:, 1] + weights.language_model * unigrams)[:, None]
    longest = (size + 1) * (pruning.insertions + 1)
    alignments = weights.alignment * _alignment_scores(channel, size, longest + 1)
    best_ahead = np.maximum.accumulate(alignments[::-1])[::-1]
    return Problem(
        np.append(known, np.array([sentence[j].copy for j in copied], np.int32)),
        candidates,
        translations[:-1],
        fertilities,
        alignments,
        nulls,
        weights.length * _length_scores(channel.length_ratio, size, longest),
        np.maximum(alone.max(axis=0) + best_ahead, nulls),
        weights.language_model,
        len(known),
    )


def _alignment_scores(channel: Channel, size: int, positions: int) -> Float64s:
    """log a(i | j, J, I). The search cannot know I, so it takes the likeliest."""
    expected = max(1, round(size / channel.length_ratio))
    weights = offset_weights(channel.offsets, expected, size, positions)
    return np.log((1 - channel.null_probability) * weights)


def _length_scores(ratio: float, size: int, longest: int) -> Float64s:
    """log p(J | I) for I from 0: Poisson, with a mean in proportion to I."""
    means = ratio * np.arange(1, longest + 1)
    scores = size * np.log(means) - means - np.log(np.arange(1, size + 1)).sum()
    return np.append(-np.inf, scores)
