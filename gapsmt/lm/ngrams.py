"""From lists of n-grams to the automaton, and back."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gapsmt.corpus.vocabulary import SENTENCE_START
from gapsmt.lm import _kernel
from gapsmt.lm.model import (
    BACKOFF,
    CONTEXT,
    EMPTY_CONTEXT,
    NEXT,
    SCORE,
    SUFFIX,
    WORD,
    LanguageModel,
    Rows,
    States,
)
from gapsmt.lm.tables import TablesInMemory, arc_rows, context_rows, unigram_table
from gapsmt.support.arrays import Bools, Float32s, Int32s, Int64s, starts_of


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
    is_state = [_is_state(trie, depth) for depth in range(len(trie))]
    firsts = (starts_of(np.array([flags.sum() for flags in is_state])) + 1).tolist()
    filter_rows = sum(_kernel.count_filter_rows(np.bincount(nodes.parents)) for nodes in trie[1:])
    free_row = firsts[-1]
    tables = TablesInMemory(free_row + filter_rows, sum(len(nodes.words) for nodes in trie[1:]))

    states = _numbered(is_state[0], firsts[0])
    unigrams = arc_rows(EMPTY_CONTEXT, trie[0].words, trie[0].scores, states)
    model = tables.model(unigram_table(unigrams, vocabulary_size), EMPTY_CONTEXT, len(trie))
    backoffs = trie[0].backoffs[is_state[0]]
    tables.add_contexts(firsts[0], context_rows(backoffs, np.zeros(len(backoffs), np.uint32)))
    for nodes, flags, first in zip(trie[1:], is_state[1:], firsts[1:-1], strict=True):
        contexts, states = states[nodes.parents], _numbered(flags, first)
        # The orders below are complete, so they can say what backing off leads to.
        lower, suffixes = model.steps(model.contexts[contexts, SUFFIX], nodes.words)
        backed_off = model.contexts.view(np.float32)[contexts, BACKOFF] + lower
        scores = np.where(np.isnan(nodes.scores), backed_off, nodes.scores)
        arcs = arc_rows(contexts, nodes.words, scores, np.where(flags, states, suffixes))
        tables.add_contexts(first, context_rows(nodes.backoffs[flags], suffixes[flags]))
        filters = _kernel.make_filters(model.contexts, EMPTY_CONTEXT, arcs, free_row)
        tables.add_contexts(free_row, filters)
        free_row += len(filters)
        tables.add_arcs(arcs)
    start = unigrams[unigrams[:, WORD] == SENTENCE_START, NEXT]
    return replace(model, start=int(start.max(initial=EMPTY_CONTEXT)))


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
    if depth + 1 == len(trie):
        return np.zeros(len(trie[depth].words), dtype=np.bool_)
    flags: Bools = trie[depth].backoffs != 0
    flags[trie[depth + 1].parents] = True
    return flags


def _numbered(is_state: Bools, first: int) -> States:
    return np.where(is_state, np.cumsum(is_state) + (first - 1), EMPTY_CONTEXT).astype(np.uint32)


def ngram_counts(model: LanguageModel) -> list[int]:
    """How many n-grams the model has of each order."""
    return [len(arcs) for arcs, _ in _arcs_by_order(model)]


def ngrams_of(model: LanguageModel) -> Iterator[Ngrams]:
    """The n-grams of each order, sorted by their ids."""
    # The words of the states of one length, sorted, and the row of each state among them.
    spelt, row_of = np.zeros((1, 0), dtype=np.int32), np.zeros(1, dtype=np.int64)
    for arcs, states in _arcs_by_order(model):
        prefixes = row_of[arcs[:, CONTEXT] - states.start]
        by_words = np.argsort(prefixes << 32 | arcs[:, WORD])
        arcs = arcs[by_words]
        words = np.column_stack([spelt[prefixes[by_words]], arcs[:, WORD].astype(np.int32)])
        is_state = arcs[:, NEXT] >= states.stop
        backoffs = np.where(is_state, model.contexts.view(np.float32)[arcs[:, NEXT], BACKOFF], 0)
        yield Ngrams(words, arcs.view(np.float32)[:, SCORE], backoffs)
        spelt, row_of = words[is_state], np.argsort(arcs[is_state, NEXT])


def _arcs_by_order(model: LanguageModel) -> Iterator[tuple[Rows, range]]:
    """The arcs of each order, and the states that they leave from."""
    arcs = model.unigrams[model.unigrams[:, WORD] == np.arange(len(model.unigrams))]
    states = range(EMPTY_CONTEXT + 1)
    yield arcs, states
    contexts = model.arcs[:, CONTEXT]
    for _ in range(1, model.order):
        states = range(states.stop, max(states.stop, int(arcs[:, NEXT].max(initial=0)) + 1))
        arcs = model.arcs.compress((contexts >= states.start) & (contexts < states.stop), axis=0)
        yield arcs, states
