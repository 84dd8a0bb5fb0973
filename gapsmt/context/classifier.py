"""A log-linear classifier of a source word by the words around it, with eight outcomes.

A feature is a pattern, such as "this word and the class of the next", with the values that it has
at a word. It is hashed to a row of weights, one for each outcome (Weinberger et al. 2009), so the
table has a fixed size and a prediction reads one row for each pattern.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from gapsmt.context import _kernel
from gapsmt.corpus.sentences import Sentences
from gapsmt.support.arrays import Float32s, Int32s, UInt32s
from gapsmt.support.progress import step
from gapsmt.support.storage import load_array, save_arrays

Int8s = NDArray[np.int8]

OUTCOMES, REACH, WEIGHT_STEP = 8, 3, 1 / 32  # as in classifier.hpp
NO_OUTCOME = -1
RATE = 0.15

_SENTENCES_PER_CALL = 10_000


def pattern(words: Sequence[int] = (), classes: Sequence[int] = ()) -> int:
    """The words at some offsets from the word that is classified, and the classes at others."""
    bits = [REACH + offset for offset in words] + [3 * REACH + 1 + offset for offset in classes]
    return sum(1 << bit for bit in bits)


@dataclass(frozen=True, eq=False)
class Classifier:
    patterns: UInt32s
    classes: Int32s
    """Of each source word. A later word has the class of UNKNOWN."""
    weights: Int8s
    """In units of WEIGHT_STEP."""

    @classmethod
    def train(
        cls,
        sentences: Sentences,
        outcomes: Int8s,
        patterns: Sequence[int],
        classes: Int32s,
        *,
        rows: int,
        passes: int,
    ) -> Self:
        """From the outcome at each word. Corpora are often sorted, so each pass is shuffled."""
        table, masks = np.zeros((rows, OUTCOMES + 1), np.float32), np.array(patterns, np.uint32)
        random, text = np.random.default_rng(0), (sentences.words, sentences.starts)
        order = np.concatenate([random.permutation(len(sentences)) for _ in range(passes)])
        with step("Learning from the words' contexts", len(order)) as advance:
            for first in range(0, len(order), _SENTENCES_PER_CALL):
                some = order[first : first + _SENTENCES_PER_CALL]
                _kernel.learn(table, masks, classes, *text, outcomes, some, RATE)
                advance(len(some))
        weights = np.rint(table[:, :OUTCOMES] / WEIGHT_STEP).clip(-127, 127).astype(np.int8)
        return cls(masks, classes, weights)

    @classmethod
    def load(cls, folder: Path, classes: Int32s) -> Self:
        patterns = load_array(folder, "patterns", np.uint32)
        return cls(patterns, classes, load_array(folder, "weights", np.int8, 2))

    def save(self, folder: Path) -> None:
        """Without the classes, which classifiers share."""
        save_arrays(folder, patterns=self.patterns, weights=self.weights)

    def probabilities(self, sentence: Sequence[int]) -> Float32s:
        """Of each outcome, at each word."""
        logits = _kernel.predict(self, np.array(sentence, np.int32))
        odds: Float32s = np.exp(logits - logits.max(axis=1, keepdims=True))
        return np.asarray(odds / odds.sum(axis=1, keepdims=True))
