"""The network in PyTorch, for training. network.py computes the same in NumPy.

A residual stack of LSTMs and multi-head attention (Chen et al. 2018), with tied target embeddings.
"""

import math

import torch
from torch import Tensor, nn
from torch.nn import functional

from gapsmt.corpus.vocabulary import SENTENCE_START
from gapsmt.neural.batches import PADDING
from gapsmt.neural.shape import HEADS, LAYERS, WIDTH

_LABEL_SMOOTHING = 0.1
_COMMON_WORDS, _SAMPLED_WORDS = 400, 600


class TrainableNetwork(nn.Module):
    def __init__(self, pieces: int, words: int, dropout: float) -> None:
        super().__init__()
        self.source = nn.Parameter(torch.randn(pieces, WIDTH) * 0.4 / math.sqrt(WIDTH))
        self.target = nn.Parameter(torch.randn(words, WIDTH) * 0.5 / math.sqrt(WIDTH))
        self.bias = nn.Parameter(torch.zeros(words))
        self.encoder = nn.ModuleList(
            nn.LSTM(WIDTH, WIDTH // 2, batch_first=True, bidirectional=True) for _ in range(LAYERS)
        )
        self.decoder = nn.ModuleList(nn.LSTM(WIDTH, WIDTH, batch_first=True) for _ in range(LAYERS))
        self.attention = nn.ModuleList(_Attention() for _ in range(LAYERS))
        self._kept = 1 - dropout

    def loss(self, source: Tensor, target: Tensor) -> Tensor:
        """The mean cross-entropy of the target's words, smoothed.

        Only the commonest words, the batch's own and a sample of the others are scored. The sample
        is weighted to stand for all the others (Jean et al. 2015).
        """
        is_word = target != PADDING
        is_exact = torch.arange(len(self.target)) < _COMMON_WORDS
        is_exact[target[is_word]] = True
        exact, others = is_exact.nonzero()[:, 0], (~is_exact).nonzero()[:, 0]
        sample = others[torch.randperm(len(others))[:_SAMPLED_WORDS]]
        scored = torch.cat([exact, sample])
        bias = self.bias[scored]
        bias[len(exact) :] += math.log(max(len(others) / _SAMPLED_WORDS, 1))
        # Both uses of the target's embeddings go through these rows, to make one gradient.
        rows, places = self.target.index_select(0, scored), is_exact.cumsum(0) - 1
        states = self.states(source, functional.embedding(places[previous_words(target)], rows))
        logits = functional.linear(states[is_word], rows, bias)
        return functional.cross_entropy(
            logits, places[target[is_word]], label_smoothing=_LABEL_SMOOTHING
        )

    def states(self, source: Tensor, previous: Tensor) -> Tensor:
        """What predicts each target word, from the source's pieces and the embedded word before.

        The sources of a batch are equally long, so nothing needs a mask.
        """
        encoded = self._dropout(functional.embedding(source, self.source).sum(2) * math.sqrt(WIDTH))
        for lstm in self.encoder:
            encoded = encoded + self._dropout(2 * lstm(_normalised(encoded))[0])
        encoded, states = _normalised(encoded), self._dropout(previous * math.sqrt(WIDTH))
        for lstm, attention in zip(self.decoder, self.attention, strict=True):
            states = states + self._dropout(2 * lstm(_normalised(states))[0])
            states = states + self._dropout(attention(_normalised(states), encoded))
        return _normalised(states)

    def _dropout(self, states: Tensor) -> Tensor:
        """PyTorch's own draws a number for each value, which is a twentieth of an update's time."""
        if self._kept == 1:
            return states
        draws = torch.empty(states.numel() // 8, dtype=torch.int64).random_(-(2**63), None)
        is_kept = draws.view(torch.uint8).view(states.shape) < int(256 * self._kept)
        return states * (is_kept * (256 / int(256 * self._kept)))


class _Attention(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.query, self.key, self.value, self.output = (
            nn.Linear(WIDTH, WIDTH, bias=False) for _ in range(4)
        )

    def forward(self, states: Tensor, encoded: Tensor) -> Tensor:
        query, key, value = (
            each.unflatten(2, (HEADS, -1)).transpose(1, 2)
            for each in (self.query(states), self.key(encoded), self.value(encoded))
        )
        context = functional.scaled_dot_product_attention(query, key, value)
        output: Tensor = self.output(context.transpose(1, 2).flatten(2))
        return output


def previous_words(target: Tensor) -> Tensor:
    return functional.pad(target[:, :-1].clamp(min=0), (1, 0), value=SENTENCE_START)


def _normalised(states: Tensor) -> Tensor:
    return functional.layer_norm(states, (WIDTH,))
