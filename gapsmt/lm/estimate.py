"""Interpolated modified Kneser-Ney smoothing (Chen and Goodman 1998).

The details are those of KenLM's lmplz (Heafield, Pouzyrevsky, Clark and Koehn 2013). A first pass
counts each partition of the n-grams; a second smooths it and writes it into the tables.
"""

import math
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import SENTENCE_END, SENTENCE_START, UNKNOWN
from gapsmt.lm.counts import (
    Level,
    Partition,
    PartitionQueue,
    count_partition,
    marked_text,
    partitioned_positions,
    word_frequencies,
)
from gapsmt.lm.model import EMPTY_CONTEXT, FIRST_STATE, IMPOSSIBLE, LanguageModel, States
from gapsmt.lm.statistics import Statistics, counts_of_counts, discounts
from gapsmt.lm.tables import (
    EXACT_BITS,
    ROUNDED_BITS,
    Arcs,
    Block,
    Contexts,
    TableWriter,
    joined,
    unigram_table,
)
from gapsmt.support.arrays import Bools, Float64s, Int32s, Int64s, Integers
from gapsmt.support.errors import GapsmtError
from gapsmt.support.parallel import local_map
from gapsmt.support.progress import Advance, step

MAX_ORDER = 12

_WORKING_BYTES_PER_WORD = 20  # the text, the state numbers and the largest partition


class _Smoothed(NamedTuple):
    """The n-grams of a level, as the level above needs them."""

    contexts: States
    words: Int32s
    probabilities: Float64s
    nexts: States


def estimate(
    sentences: Sentences,
    vocabulary_size: int,
    order: int,
    *,
    min_counts: Sequence[int] | None = None,
    compact: bool = False,
    memory: int | None = None,
    folder: Path | None = None,
    jobs: int | None = 1,
) -> LanguageModel:
    """The model of these sentences, whose ids are below `vocabulary_size`.

    N-grams seen fewer than `min_counts[n - 1]` times are pruned; the last of `min_counts` also
    holds for the higher orders. A `compact` model drops the contexts whose suffix occurs only once,
    and rounds its scores to a byte.

    Given a `folder`, the model is saved there as it is made, and counts that do not fit in `memory`
    bytes wait there. With `memory`, one partition is counted at a time, and else `jobs`. The
    result depends on neither.
    """
    thresholds = pruning_thresholds(order, min_counts)
    budget = math.inf if memory is None else memory
    spare = max(0, budget - _WORKING_BYTES_PER_WORD * len(sentences.words))
    if folder is not None:
        folder.mkdir(parents=True, exist_ok=True)
    tokens = len(sentences.words) + len(sentences)
    with (
        step(f"Estimating a {order}-gram model", 2 * tokens) as advance,
        tempfile.TemporaryDirectory(prefix="lm-counts-", dir=folder) as scratch,
    ):
        queue = PartitionQueue(spare / 3, Path(scratch))
        frequencies, statistics = _count(
            sentences,
            vocabulary_size,
            thresholds,
            compact,
            queue,
            advance,
            jobs if memory is None else 1,
        )
        smoother = _Smoother(statistics, frequencies, thresholds[0])
        bits = ROUNDED_BITS if compact else EXACT_BITS
        writer = TableWriter(smoother.unigram_table, statistics.slot_count, order, bits)
        return writer.model(map(smoother.block, _drained(queue, tokens, advance)), folder)


def _drained(queue: PartitionQueue, work: int, advance: Advance) -> Iterator[list[Level]]:
    for remaining in range(len(queue), 0, -1):
        yield queue.pop()
        advance(share := work // remaining)
        work -= share


def pruning_thresholds(order: int, min_counts: Sequence[int] | None) -> list[int]:
    """The least count of an n-gram of each order. Settings that make no sense are an error."""
    if not 1 <= order <= MAX_ORDER:
        raise GapsmtError(f"The order is {order}. Choose an order from 1 to {MAX_ORDER}.")
    given = list(min_counts or [1])
    if len(given) > order or given != sorted(given) or given[0] < 1:
        raise GapsmtError(
            f"Cannot prune with the minimum counts {','.join(map(str, given))}. Give at most one "
            f"for each order up to {order}, each at least 1 and none below the one before it."
        )
    return given + given[-1:] * (order - len(given))


def _count(
    sentences: Sentences,
    vocabulary_size: int,
    thresholds: list[int],
    compact: bool,
    queue: PartitionQueue,
    advance: Advance,
    jobs: int | None,
) -> tuple[Int64s, Statistics]:
    text = marked_text(sentences)
    frequencies = word_frequencies(text, vocabulary_size)
    if frequencies[SENTENCE_START] + frequencies[SENTENCE_END] != 2 * len(sentences):
        raise ValueError("sentences must not hold the ids of the sentence markers")
    statistics = Statistics(frequencies, len(thresholds))

    def count(positions: Int64s) -> tuple[Partition, int]:
        levels = count_partition(text, positions, vocabulary_size, thresholds[1:], compact=compact)
        return levels, len(positions)

    if len(thresholds) > 1:
        for partition, size in local_map(count, partitioned_positions(text, frequencies), jobs):
            statistics.add(partition)
            queue.append(partition)
            advance(size)
    return frequencies, statistics


def _interpolate(
    counts: Integers, kept: Bools, context: Int64s, discount: Float64s, lower: Float64s
) -> tuple[Float64s, Float64s]:
    """Each n-gram's probability and each context's back-off weight (Heafield et al., 3.3 and 3.4).

    A pruned n-gram gives up its whole count to the lower order, so the context still sums to one.
    """
    discounted = np.where(kept, discount.take(counts, mode="clip"), counts)
    totals = np.bincount(context, counts)
    backoffs = np.bincount(context, discounted) / totals
    return (counts - discounted) / totals[context] + backoffs[context] * lower, backoffs


class _Smoother:
    """Turns the partitions, in order, into states and arcs."""

    def __init__(self, statistics: Statistics, frequencies: Int64s, min_count: int) -> None:
        self._discounts = [discounts(n) for n in statistics.counts_of_counts]
        self._known = frequencies >= min_count
        self._known[[UNKNOWN, SENTENCE_START, SENTENCE_END]] = True
        firsts, self._numbers = statistics.number_states(self._known)
        probabilities = self._unigram_probabilities(statistics.unigram_counts)
        scores = np.log(probabilities).astype(np.float32)
        scores[SENTENCE_START] = IMPOSSIBLE
        self.unigram_table = unigram_table(firsts, scores)
        words = np.arange(len(frequencies), dtype=np.int32)
        nexts = self.unigram_table[:, FIRST_STATE]
        self._unigrams = _Smoothed(np.zeros_like(nexts), words, probabilities, nexts)

    def _unigram_probabilities(self, counts: Int64s) -> Float64s:
        """Interpolated with a uniform choice among the known words, UNKNOWN and the end."""
        uniform = np.full(len(counts), 1 / (np.count_nonzero(self._known) - 1))
        if not counts.any():
            return uniform
        discount = discounts(counts_of_counts(counts))
        return _interpolate(counts, self._known, np.zeros_like(counts), discount, uniform)[0]

    def block(self, partition: list[Level]) -> Block:
        below, contexts, arcs = self._unigrams, [], []
        for index, level in enumerate(partition):
            below, states = self._smooth(index, level, below)
            contexts.append([each.compress(states.states != EMPTY_CONTEXT) for each in states])
            scores = np.log(below.probabilities).astype(np.float32)
            columns = below.contexts, below.words, scores, below.nexts
            arcs.append([each.compress(level.kept) for each in columns])
        return Contexts(*joined(contexts)), Arcs(*joined(arcs))

    def _smooth(self, index: int, level: Level, below: _Smoothed) -> tuple[_Smoothed, Contexts]:
        context = np.cumsum(level.starts_context) - 1
        lower = level.suffixes.astype(np.intp)
        probabilities, backoffs = _interpolate(
            level.counts, level.kept, context, self._discounts[index], below.probabilities[lower]
        )
        words, nexts = below.words[lower], below.nexts[lower]
        if index + 1 < len(self._numbers):
            # An n-gram that is a state has a higher number than its suffixes.
            nexts = np.maximum(nexts, self._numbers[index + 1].of_ngrams(words))
        states = self._numbers[index].of_contexts(len(backoffs))
        suffixes = below.contexts[lower[level.starts_context]]
        contexts = Contexts(states, suffixes, np.log(backoffs).astype(np.float32))
        return _Smoothed(states[context], words, probabilities, nexts), contexts
