"""The stored network, in NumPy. trainable.py is the same network in PyTorch."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import SENTENCE_END
from gapsmt.neural.prefixes import PrefixTree
from gapsmt.neural.shape import HEADS, LAYERS, WIDTH
from gapsmt.neural.words import NetworkWords
from gapsmt.support.arrays import Float32s, Float64s, Int64s
from gapsmt.support.storage import damaged, load_array

_COMMON_WORDS = 500


class _Lstm(NamedTuple):
    """The columns are the input, forget, cell and output gates, as PyTorch has them.

    Those of the three sigmoid gates are halved, so that one tanh serves all four.
    """

    from_input: Float32s
    from_state: Float32s
    bias: Float32s

    def along(self, inputs: Float32s) -> Float32s:
        """The state after each word of a sentence."""
        gates = inputs @ self.from_input + self.bias
        states = np.zeros((len(inputs) + 1, len(self.from_state)), np.float32)
        cell = states[0]
        for at in range(len(inputs)):
            states[at + 1], cell = _step(gates[at] + states[at] @ self.from_state, cell)
        return states[1:]

    def down(self, tree: PrefixTree, inputs: Float32s, rows: Int64s) -> Float32s:
        """The state at each node, from its row of the inputs. The root follows zeros."""
        gates = inputs @ self.from_input + self.bias
        states, cells = np.zeros((2, len(rows), WIDTH), np.float32)
        for first, last in pairwise(tree.level_starts):
            parents = tree.parents[first:last]
            level = gates[rows[first:last]] + states[parents] @ self.from_state
            states[first:last], cells[first:last] = _step(level, cells[parents])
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
        self, source: Sequence[str], translations: Sentences, rivals: int
    ) -> Float64s:
        """Of each translation of a sentence, whose words are ids of `words.target`.

        The softmax is over the commonest words and those of the first `rivals` translations. All
        the words would take half as long again, and choose no better.
        """
        tree = PrefixTree.of([each.tolist() for each in translations])
        states = self.states(self.encode(source), tree)
        following = np.insert(translations.words, translations.starts[1:], SENTENCE_END)
        common = np.arange(min(_COMMON_WORDS, len(self.bias)))
        words = np.union1d(common, translations.slice(0, rivals).words)
        logits = states @ self.target[words].T + self.bias[words]
        logits -= (most := logits.max(axis=1, keepdims=True))
        totals = np.log(np.exp(logits, out=logits).sum(axis=1)) + most[:, 0]
        own = np.einsum("nw,nw->n", states[tree.paths], self.target[following])
        scores = own + self.bias[following] - totals[tree.paths]
        firsts = translations.starts[:-1] + np.arange(len(translations))
        return np.add.reduceat(scores.astype(np.float64), firsts)

    def encode(self, source: Sequence[str]) -> Float32s:
        pieces = self.source[self.words.source_pieces(source)]
        encoded = pieces.sum(axis=1, dtype=np.float32) * math.sqrt(WIDTH)
        for forward, backward in self.encoder:
            inputs = _normalised(encoded)
            encoded += 2 * np.hstack([forward.along(inputs), backward.along(inputs[::-1])[::-1]])
        return _normalised(encoded)

    def states(self, encoded: Float32s, tree: PrefixTree) -> Float32s:
        """What predicts the word after each prefix."""
        words, rows = np.unique(tree.words, return_inverse=True)  # the first layer sees few words
        states = self.target[words] * math.sqrt(WIDTH)
        for lstm, attention in self.decoder:
            states = states[rows] + 2 * lstm.down(tree, _normalised(states), rows)
            states += attention.over(encoded, _normalised(states))
            rows = np.arange(len(rows))
        return _normalised(states)


def _step(gates: Float32s, cell: Float32s) -> tuple[Float32s, Float32s]:
    """An LSTM's next state and cell. The sigmoid of x is (1 + tanh(x / 2)) / 2."""
    n = cell.shape[-1]
    tanhs = np.tanh(gates)
    opened = (tanhs + 1) * np.float32(0.5)
    cell = opened[..., n : 2 * n] * cell + opened[..., :n] * tanhs[..., 2 * n : 3 * n]
    return opened[..., 3 * n :] * np.tanh(cell), cell


def _by_head(rows: Float32s, matrix: Float32s) -> Float32s:
    """For each head in turn, its part of the rows times its part of the matrix."""
    parts = rows.reshape(len(rows), HEADS, -1).swapaxes(0, 1) @ matrix.reshape(HEADS, -1, WIDTH)
    return parts.reshape(-1, WIDTH)


def _normalised(states: Float32s) -> Float32s:
    centred = states - states.mean(axis=1, keepdims=True)
    variances = np.einsum("nw,nw->n", centred, centred) / WIDTH
    normalised: Float32s = centred / np.sqrt(variances + 1e-5)[:, None]
    return normalised
