"""From lists of n-grams to the automaton, and back."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gapsmt.corpus.vocabulary import UNKNOWN
from gapsmt.lm.model import EMPTY_CONTEXT, FIRST_STATE, UNIGRAM_SCORE, LanguageModel
from gapsmt.lm.tables import (
    EXACT_BITS,
    Arcs,
    Contexts,
    TableWriter,
    decoded,
    first_states,
    joined,
    slots_for,
    unigram_table,
)
from gapsmt.support.arrays import (
    Bools,
    Float32s,
    Int32s,
    Int64s,
    UInt32s,
    concatenated_ranges,
    starts_of,
)
from gapsmt.support.packed import unpack, widths_of


class Ngrams(NamedTuple):
    """The n-grams of one order, one to a row of `words`. Weights are natural logs."""

    words: Int32s
    scores: Float32s
    backoffs: Float32s


class _Nodes(NamedTuple):
    """One depth of the trie of the n-grams. A node that is only a prefix has the score NaN."""

    parents: Int32s
    words: Int32s
    scores: Float32s
    backoffs: Float32s


def model_of(listing: Sequence[Ngrams], vocabulary_size: int) -> LanguageModel:
    """The automaton that scores as these n-grams do, given by order from the unigrams up.

    UNKNOWN and every word that is used must have a unigram. Any longer prefix or suffix may be
    missing. Of an n-gram that is listed twice, the first entry holds.
    """
    trie = list(_trie(listing))
    last_words = [nodes.words[_is_state(trie, depth)] for depth, nodes in enumerate(trie)]
    words = np.concatenate(last_words)
    firsts = first_states(np.bincount(words, minlength=vocabulary_size))
    scores = np.zeros(vocabulary_size, dtype=np.float32)
    scores[trie[0].words] = trie[0].scores
    unigrams = unigram_table(firsts, scores)
    numbers = np.empty(len(words), dtype=np.uint32)
    numbers[np.argsort(words, kind="stable")] = np.arange(firsts[0], firsts[-1])
    by_length = np.split(numbers, starts_of(np.array(list(map(len, last_words))))[1:-1])

    suffixes, backoffs = np.zeros(firsts[-1], np.uint32), np.zeros(firsts[-1], np.float32)
    backoffs[by_length[0]] = trie[0].backoffs * (len(trie) > 1)
    contexts = Contexts(np.arange(firsts[-1], dtype=np.uint32), suffixes, backoffs)
    arcs = Arcs(numbers[:0], words[:0], scores[:0], numbers[:0])
    states, model = by_length[0], _packed(unigrams, contexts, arcs, 1)
    for depth, nodes in enumerate(trie[1:], 1):
        parents, is_state = states[nodes.parents], _is_state(trie, depth)
        # The model of the orders below says what backing off leads to.
        lower, states = model.steps(suffixes[parents], nodes.words)
        suffixes[by_length[depth]] = states[is_state]
        backoffs[by_length[depth]] = nodes.backoffs[is_state]
        states[is_state] = by_length[depth]
        scores = np.where(np.isnan(nodes.scores), backoffs[parents] + lower, nodes.scores)
        added = Arcs(parents, nodes.words, scores, states)
        arcs = Arcs(*joined([arcs, added]))
        model = _packed(unigrams, contexts, arcs, depth + 1)
    return model


def _packed(unigrams: UInt32s, contexts: Contexts, arcs: Arcs, order: int) -> LanguageModel:
    slot_count = int(slots_for(np.bincount(arcs.contexts)).sum())
    return TableWriter(unigrams, slot_count, order, EXACT_BITS).model([(contexts, arcs)])


def _trie(listing: Sequence[Ngrams]) -> Iterator[_Nodes]:
    # The node that each n-gram has reached: of this depth's order first, then of the higher ones.
    reached: Int64s = np.zeros(sum(len(ngrams.words) for ngrams in listing), dtype=np.int64)
    for depth, ngrams in enumerate(listing):
        reached <<= 32
        reached |= np.concatenate([longer.words[:, depth] for longer in listing[depth:]])
        keys, reached = np.unique(reached, return_inverse=True)
        nodes, entries = np.unique(reached[: len(ngrams.words)], return_index=True)
        scores, backoffs = np.full(len(keys), np.nan, np.float32), np.zeros(len(keys), np.float32)
        scores[nodes], backoffs[nodes] = ngrams.scores[entries], ngrams.backoffs[entries]
        yield _Nodes((keys >> 32).astype(np.int32), keys.astype(np.int32), scores, backoffs)
        reached = reached[len(ngrams.words) :]


def _is_state(trie: list[_Nodes], depth: int) -> Bools:
    if depth in (0, len(trie) - 1):
        return np.full(len(trie[depth].words), depth == 0)
    flags: Bools = trie[depth].backoffs != 0
    flags[trie[depth + 1].parents] = True
    return flags


def known_words(model: LanguageModel) -> Bools:
    """Whether the model has each word id."""
    known: Bools = model.unigrams[:, FIRST_STATE] != model.unigrams[UNKNOWN, FIRST_STATE]
    known[UNKNOWN] = True
    return known


def ngrams_of(model: LanguageModel) -> Iterator[Ngrams]:
    """The n-grams of each order, sorted by their ids."""
    first_arcs, _, backoff_codes = unpack(model.states).T
    nexts, score_codes = unpack(model.arcs).T
    bits = widths_of(model.arcs)[-1]
    words = np.flatnonzero(known_words(model)).astype(np.int32)
    states = firsts = model.unigrams[words, FIRST_STATE].astype(np.int64)
    scores = model.unigrams[words, UNIGRAM_SCORE].view(np.float32)
    spelt = words[:, None]
    yield Ngrams(spelt, scores, decoded(backoff_codes[states], bits))
    is_shorter = np.zeros(len(first_arcs), dtype=np.bool_)
    for _ in range(1, model.order):
        is_shorter[states] = True
        sizes = first_arcs[states + 1] - first_arcs[states]
        slots = concatenated_ranges(first_arcs[states], sizes)
        is_used = nexts[slots] != EMPTY_CONTEXT
        slots, prefixes = slots[is_used], np.repeat(np.arange(len(states)), sizes)[is_used]
        slots = slots[np.argsort(prefixes << 32 | nexts[slots])]
        states = nexts[slots]
        last_words = words[np.searchsorted(firsts, states, side="right") - 1]
        spelt, is_state = np.column_stack([spelt[prefixes], last_words]), ~is_shorter[states]
        backoffs = np.where(is_state, decoded(backoff_codes[states], bits), 0)
        yield Ngrams(spelt, decoded(score_codes[slots], bits), backoffs)
        spelt, states = spelt[is_state], states[is_state]
