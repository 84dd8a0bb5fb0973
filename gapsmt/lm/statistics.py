"""What smoothing a partition needs to know of all the others: discounts and state numbers."""

import numpy as np

from gapsmt.corpus.vocabulary import SENTENCE_END, SENTENCE_START
from gapsmt.lm import _kernel
from gapsmt.lm.counts import Partition
from gapsmt.lm.model import EMPTY_CONTEXT, States
from gapsmt.lm.tables import first_states, slots_for
from gapsmt.support.arrays import Bools, Float64s, Int32s, Int64s, Integers, starts_of

FALLBACK_DISCOUNTS = (0.0, 0.5, 1.0, 1.5)


def counts_of_counts(counts: Integers) -> Int64s:
    """How many counts are 1, 2, 3 and 4."""
    return np.array([np.count_nonzero(counts == count) for count in range(1, 5)])


def discounts(n: Int64s) -> Float64s:
    """The discounts of counts 0, 1, 2 and 3 or more (Chen and Goodman 1998, equation 26).

    They need a long tail of rare n-grams. Tiny texts, classes and characters have none, and get
    fixed discounts.
    """
    if n.all():
        count = np.arange(1, 4)
        estimates = count - (count + 1) * (n[0] / (n[0] + 2 * n[1])) * n[1:] / n[:-1]
        if (estimates > 0).all():
            return np.append(0.0, estimates)
    return np.array(FALLBACK_DISCOUNTS)


class StateNumbers:
    """The states of the contexts of one length; EMPTY_CONTEXT if all their n-grams are pruned.

    Contexts are sorted as read backwards, and n-grams by their own context read backwards. So the
    n-grams that end in one word come in the same order as the contexts that they become, and a
    counter for each word finds one from the other, as in the Burrows-Wheeler transform. Both
    methods must therefore be given everything, once, in order.
    """

    def __init__(self, endings: Int64s, is_state: Bools, firsts: Int64s) -> None:
        """`endings` counts the contexts that end in each word. Their states start at `firsts`."""
        self._cursors = starts_of(endings)
        counts = _count_by_word(endings, is_state)
        self.ends = firsts + counts
        self._states = np.cumsum(is_state, dtype=np.uint32)
        self._states += np.repeat((firsts - starts_of(counts)[:-1] - 1).astype(np.uint32), endings)
        self._states[~is_state] = EMPTY_CONTEXT
        self._contexts_seen = 0

    def of_contexts(self, count: int) -> States:
        """The states of the next `count` contexts."""
        self._contexts_seen += count
        return self._states[self._contexts_seen - count : self._contexts_seen]

    def of_ngrams(self, last_words: Int32s) -> States:
        """The states of the next n-grams."""
        states = np.zeros(len(last_words), dtype=np.uint32)
        is_context = last_words != SENTENCE_END
        states[is_context] = self._states[
            _kernel.take_numbers(self._cursors, last_words[is_context])
        ]
        return states


class Statistics:
    """Sums over the partitions. Lists have an entry for each order from the bigrams up."""

    def __init__(self, frequencies: Int64s, order: int) -> None:
        self.unigram_counts = frequencies.copy() if order == 1 else np.zeros_like(frequencies)
        """Adjusted counts by word id."""
        self.unigram_counts[SENTENCE_START] = 0
        self.counts_of_counts = [np.zeros(4, dtype=np.int64) for _ in range(1, order)]
        self.slot_count = 0
        # Of the contexts: how many end in each word, and which have a follower after pruning.
        self._endings = [np.zeros_like(frequencies) for _ in range(1, order)]
        self._is_state = [[np.zeros(0, dtype=np.bool_)] for _ in range(1, order)]
        if order > 1:
            self._endings[0][frequencies > 0] = 1

    def add(self, partition: Partition) -> None:
        words = partition[0].suffixes
        np.add.at(self.unigram_counts, words, 1)
        for index, level in enumerate(partition):
            self.counts_of_counts[index] += counts_of_counts(level.counts)
            followers = np.add.reduceat(
                level.kept, np.flatnonzero(level.starts_context), dtype=np.int64
            )
            self._is_state[index].append(followers > 0)
            self.slot_count += int(slots_for(followers).sum())
            if index + 1 < len(partition):
                words = words[level.suffixes] if index else words
                np.add.at(self._endings[index + 1], words, 1)

    def number_states(self, known: Bools) -> tuple[Int64s, list[StateNumbers]]:
        """The first state of each word, and the states of each length. Call it only once."""
        for endings in self._endings:
            endings[SENTENCE_END] = 0
        levels = [(endings, np.concatenate(self._is_state.pop(0))) for endings in self._endings]
        counts = known.astype(np.int64)
        for level in levels[1:]:
            counts += _count_by_word(*level)
        firsts = first_states(counts)
        numbers = [StateNumbers(*level, firsts[:-1]) for level in levels[:1]]
        free = firsts[:-1] + known  # a word is a state even if nothing follows it
        for level in levels[1:]:
            numbers.append(StateNumbers(*level, free))
            free = numbers[-1].ends
        return firsts, numbers


def _count_by_word(endings: Int64s, is_state: Bools) -> Int64s:
    before = np.zeros(len(is_state) + 1, dtype=np.uint32)
    np.cumsum(is_state, out=before[1:])
    return np.diff(before[starts_of(endings)]).astype(np.int64)
