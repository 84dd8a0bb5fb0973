"""The stored network, in NumPy. trainable.py is the same network in PyTorch."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import SENTENCE_END
from gapsmt.neural.prefixes import PrefixForest
from gapsmt.neural.shape import HEADS, LAYERS, WIDTH
from gapsmt.neural.words import NetworkWords
from gapsmt.support.arrays import Float32s, Float64s, Int64s
from gapsmt.support.storage import damaged, load_array

_COMMON_WORDS = 500


class _Lstm(NamedTuple):
    """The columns are the input, forget, cell and output gates, as PyTorch has them.

    Those of the three sigmoid gates are halved, so that one tanh serves all four: the sigmoid
    of x is (1 + tanh(x / 2)) / 2.
    """

    from_input: Float32s
    from_state: Float32s
    bias: Float32s

    def down(self, forest: PrefixForest, inputs: Float32s, rows: Int64s) -> Float32s:
        """The state at each node, from its row of the inputs and its parent's state, or zero."""
        from_inputs, width = inputs @ self.from_input + self.bias, len(self.from_state)
        states, cells = np.zeros((2, len(rows), width), np.float32)
        for first, last in pairwise(forest.level_starts):
            parents = forest.parents[first:last]
            gates = states[parents] @ self.from_state
            gates += from_inputs[rows[first:last]]
            tanhs = np.tanh(gates, out=gates).reshape(len(gates), 4, width).swapaxes(0, 1)
            entry, forget, output = (tanhs[[0, 1, 3]] + 1) / 2
            cells[first:last] = cell = forget * cells[parents] + entry * tanhs[2]
            states[first:last] = output * np.tanh(cell)
        return states


class _Attention(NamedTuple):
    query: Float32s
    key: Float32s
    value: Float32s
    output: Float32s

    def over(self, encoded: Float32s, states: Float32s) -> Float32s:
        """The source is short and the states are many, so the source gets all the matrices."""
        keys = _by_head(encoded @ self.key, self.query.T)
        values = _by_head(encoded @ self.value, self.output)
        scores = (keys @ states.T).reshape(HEADS, len(encoded), -1) / math.sqrt(WIDTH // HEADS)
        shares = np.exp(scores - scores.max(axis=1, keepdims=True))
        shares /= shares.sum(axis=1, keepdims=True)
        context: Float32s = shares.reshape(-1, len(states)).T @ values
        return context


@dataclass(frozen=True, eq=False)
class Network:
    words: NetworkWords
    source: NDArray[np.float16]
    target: Float32s
    bias: Float32s
    encoder: list[tuple[_Lstm, _Lstm]]
    decoder: list[tuple[_Lstm, _Attention]]

    @classmethod
    def load(cls, folder: Path) -> Self:
        def stored(name: str, *shape: int) -> NDArray[np.float16]:
            array = load_array(folder, name, np.float16, len(shape))
            if array.shape != shape:
                raise damaged(folder, "holds files that do not belong together")
            return array

        def floats(name: str, *shape: int) -> Float32s:
            return np.ascontiguousarray(stored(name, *shape).T, np.float32)

        def lstm(name: str, width: int, way: str = "") -> _Lstm:
            gates, halves = 4 * width, np.repeat(np.array([0.5, 0.5, 1, 0.5], np.float32), width)
            return _Lstm(
                halves * floats(f"{name}.weight_ih_l0{way}", gates, WIDTH),
                halves * floats(f"{name}.weight_hh_l0{way}", gates, width),
                halves * sum(floats(f"{name}.bias_{of}_l0{way}", gates) for of in ("ih", "hh")),
            )

        def attention(name: str) -> _Attention:
            return _Attention(
                *(floats(f"{name}.{x}.weight", WIDTH, WIDTH) for x in _Attention._fields)
            )

        words, half, layers = NetworkWords.load(folder), WIDTH // 2, range(LAYERS)
        return cls(
            words,
            stored("source", len(words.pieces), WIDTH),
            stored("target", len(words.target), WIDTH).astype(np.float32),
            floats("bias", len(words.target)),
            [(lstm(f"encoder.{n}", half), lstm(f"encoder.{n}", half, "_reverse")) for n in layers],
            [(lstm(f"decoder.{n}", WIDTH), attention(f"attention.{n}")) for n in layers],
        )

    def log_probabilities(
        self, sources: Sequence[Sequence[str]], lists: Sequence[Sentences], rivals: Sequence[int]
    ) -> Float64s:
        """Of the translations in each source's list. Their words are ids of `words.target`.

        A list's softmax is over the commonest words and those of its first `rivals` translations.
        All the words would take half as long again, and choose no better.
        """
        translations = Sentences.concatenate(lists)
        forest = PrefixForest.of(translations, list(map(len, lists)))
        states = self.states(self.encode(sources), forest)
        common, totals = np.arange(min(_COMMON_WORDS, len(self.bias))), np.empty(len(states))
        for tree, (listed, count) in enumerate(zip(lists, rivals, strict=True)):
            words, nodes = np.union1d(common, listed.slice(0, count).words), forest.trees == tree
            logits = states[nodes] @ self.target[words].T + self.bias[words]
            logits -= (most := logits.max(axis=1, keepdims=True))
            totals[nodes] = np.log(np.exp(logits, out=logits).sum(axis=1)) + most[:, 0]
        before = forest.paths.words
        following = np.insert(translations.words, translations.starts[1:], SENTENCE_END)
        logits = (
            np.einsum("nw,nw->n", states[before], self.target[following]) + self.bias[following]
        )
        return np.add.reduceat(logits - totals[before], forest.paths.starts[:-1])

    def encode(self, sources: Sequence[Sequence[str]]) -> list[Float32s]:
        """A state for each word of each source."""
        pieces = self.source[self.words.source_pieces(chain.from_iterable(sources))]
        encoded = pieces.sum(axis=1, dtype=np.float32) * math.sqrt(WIDTH)
        # Each source is a tree with one branch, whose nodes are its words: a root is the first.
        branches = Sentences.of([0] * (len(each) - 1) for each in sources)
        forest = PrefixForest.of(branches, [1] * len(sources))
        nodes = forest.paths.words, np.concatenate([path[::-1] for path in forest.paths])
        for layer in self.encoder:
            inputs, ways = _normalised(encoded), zip(layer, nodes, strict=True)
            encoded += 2 * np.hstack([x.down(forest, inputs, at.argsort())[at] for x, at in ways])
        return np.split(_normalised(encoded), forest.paths.starts[1:-1])

    def states(self, encoded: Sequence[Float32s], forest: PrefixForest) -> Float32s:
        """What predicts the word after each prefix."""
        words, rows = np.unique(forest.words, return_inverse=True)  # the first layer sees few words
        states = self.target[words] * math.sqrt(WIDTH)
        for lstm, attention in self.decoder:
            states = states[rows] + 2 * lstm.down(forest, _normalised(states), rows)
            for tree, source in enumerate(encoded):
                own = states[nodes := forest.trees == tree]
                states[nodes] = own + attention.over(source, _normalised(own))
            rows = np.arange(len(rows))
        return _normalised(states)


def _by_head(rows: Float32s, matrix: Float32s) -> Float32s:
    """For each head in turn, its part of the rows times its part of the matrix."""
    parts = rows.reshape(len(rows), HEADS, -1).swapaxes(0, 1) @ matrix.reshape(HEADS, -1, WIDTH)
    return parts.reshape(-1, WIDTH)


def _normalised(states: Float32s) -> Float32s:
    centred = states - states.mean(axis=1, keepdims=True)
    variances = np.einsum("nw,nw->n", centred, centred) / WIDTH
    normalised: Float32s = centred / np.sqrt(variances + 1e-5)[:, None]
    return normalised
