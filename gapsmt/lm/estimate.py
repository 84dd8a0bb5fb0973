"""Interpolated modified Kneser-Ney smoothing (Chen and Goodman 1998).

The details are those of KenLM's lmplz (Heafield, Pouzyrevsky, Clark and Koehn 2013). A first pass
counts each partition of the n-grams; a second smooths it and writes it into the tables.
"""

import math
import tempfile
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import SENTENCE_END, SENTENCE_START, UNKNOWN
from gapsmt.lm import _kernel
from gapsmt.lm.counts import (
    Level,
    PartitionQueue,
    count_partition,
    marked_text,
    partitioned_positions,
    word_frequencies,
)
from gapsmt.lm.model import CONTEXT, EMPTY_CONTEXT, IMPOSSIBLE, LanguageModel, Rows, States
from gapsmt.lm.statistics import StateNumbers, Statistics, counts_of_counts, discounts
from gapsmt.lm.tables import (
    TablesInMemory,
    TablesOnDisk,
    arc_rows,
    context_rows,
    table_bytes,
    unigram_table,
)
from gapsmt.support.arrays import Bools, Float64s, Int32s, Int64s, Integers
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import Advance, step

MAX_ORDER = 6

_WORKING_BYTES_PER_WORD = 20  # the text, the state numbers and the largest partition

_Tables = TablesInMemory | TablesOnDisk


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
    memory: int | None = None,
    scratch: Path | None = None,
) -> LanguageModel:
    """The model of these sentences, whose ids are below `vocabulary_size`.

    N-grams seen fewer than `min_counts[n - 1]` times are pruned; the last of `min_counts` also
    holds for the higher orders. What does not fit in `memory` bytes goes to files under `scratch`
    (by default, the system's temporary folder), which must then last until the model is saved.
    The result does not depend on `memory`.
    """
    thresholds = pruning_thresholds(order, min_counts)
    budget = math.inf if memory is None else memory
    spare = max(0, budget - _WORKING_BYTES_PER_WORD * len(sentences.words))
    if scratch is not None:
        scratch.mkdir(parents=True, exist_ok=True)
    tokens = len(sentences.words) + len(sentences)
    with (
        step(f"Estimating a {order}-gram model", 2 * tokens) as advance,
        tempfile.TemporaryDirectory(prefix="lm-counts-", dir=scratch) as folder,
    ):
        queue = PartitionQueue(spare / 3, Path(folder))
        frequencies, statistics = _count(sentences, vocabulary_size, thresholds, queue, advance)
        tables = _tables_within(spare - queue.bytes_held, statistics, scratch)
        smoother = _Smoother(statistics, frequencies, thresholds[0], tables)
        for remaining in range(len(queue), 0, -1):
            smoother.add(queue.pop())
            advance(share := tokens // remaining)
            tokens -= share
        return smoother.model()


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
    queue: PartitionQueue,
    advance: Advance,
) -> tuple[Int64s, Statistics]:
    text = marked_text(sentences)
    frequencies = word_frequencies(text, vocabulary_size)
    if frequencies[SENTENCE_START] + frequencies[SENTENCE_END] != 2 * len(sentences):
        raise ValueError("sentences must not hold the ids of the sentence markers")
    statistics = Statistics(frequencies, len(thresholds))
    if len(thresholds) > 1:
        for positions in partitioned_positions(text, frequencies):
            partition = count_partition(text, positions, vocabulary_size, thresholds[1:])
            statistics.add(partition)
            queue.append(partition)
            advance(len(positions))
    return frequencies, statistics


def _tables_within(memory: float, statistics: Statistics, scratch: Path | None) -> _Tables:
    sizes = statistics.state_count + sum(statistics.filter_rows), statistics.arc_count
    if table_bytes(*sizes) <= memory:
        return TablesInMemory(*sizes)
    return TablesOnDisk(*sizes, int(memory) // 2, scratch)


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
    """Takes the partitions in order and writes their n-grams into the tables."""

    def __init__(
        self, statistics: Statistics, frequencies: Int64s, min_count: int, tables: _Tables
    ) -> None:
        self._tables = tables
        self._discounts = [discounts(n) for n in statistics.counts_of_counts]
        self._numbers: list[StateNumbers] = statistics.number_states()
        self._filter_rows = list(accumulate(statistics.filter_rows, initial=statistics.state_count))
        self._known = frequencies >= min_count
        self._known[[UNKNOWN, SENTENCE_START, SENTENCE_END]] = True
        words = np.arange(len(frequencies), dtype=np.int32)
        nexts = np.zeros(len(words), dtype=np.uint32)
        if self._numbers:
            nexts[frequencies > 0] = self._numbers[0].of_ngrams(words[frequencies > 0])
        probabilities = self._unigram_probabilities(statistics.unigram_counts)
        self._unigrams = _Smoothed(np.zeros_like(nexts), words, probabilities, nexts)

    def _unigram_probabilities(self, counts: Int64s) -> Float64s:
        """Interpolated with a uniform choice among the known words, UNKNOWN and the end."""
        uniform = np.full(len(counts), 1 / (np.count_nonzero(self._known) - 1))
        if not counts.any():
            return uniform
        discount = discounts(counts_of_counts(counts))
        return _interpolate(counts, self._known, np.zeros_like(counts), discount, uniform)[0]

    def add(self, partition: list[Level]) -> None:
        below = self._unigrams
        for index, level in enumerate(partition):
            below = self._add_level(index, level, below)

    def _add_level(self, index: int, level: Level, below: _Smoothed) -> _Smoothed:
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
        smoothed = _Smoothed(states[context], words, probabilities, nexts)
        contexts = context_rows(np.log(backoffs), below.contexts[lower[level.starts_context]])
        arcs = arc_rows(smoothed.contexts, words, np.log(probabilities), nexts)
        if level.kept.any():
            contexts = contexts.compress(states != EMPTY_CONTEXT, axis=0)
            self._write(index, contexts, arcs.compress(level.kept, axis=0))
        return smoothed

    def _write(self, index: int, contexts: Rows, arcs: Rows) -> None:
        first_state, first_row = int(arcs[0, CONTEXT]), self._filter_rows[index]
        filters = _kernel.make_filters(contexts, first_state, arcs, first_row)
        self._filter_rows[index] += len(filters)
        self._tables.add_contexts(first_state, contexts)
        self._tables.add_contexts(first_row, filters)
        self._tables.add_arcs(arcs)

    def model(self) -> LanguageModel:
        _, words, probabilities, nexts = self._unigrams
        scores = np.log(probabilities)
        scores[SENTENCE_START] = IMPOSSIBLE
        arcs = arc_rows(EMPTY_CONTEXT, words, scores, nexts)[self._known]
        start, order = int(nexts[SENTENCE_START]), len(self._numbers) + 1
        return self._tables.model(unigram_table(arcs, len(words)), start, order)
