"""An n-gram model over word ids, in the arrays that automaton.hpp describes."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD
from gapsmt.lm import _kernel
from gapsmt.support.arrays import Float32s, Int32s
from gapsmt.support.storage import damage_reported, damaged, load_array, save_arrays

Rows = NDArray[np.uint32]
"""A matrix of four columns: each row is a C++ `Context` or `Arc`."""
States = NDArray[np.uint32]

BACKOFF, SUFFIX = range(2)  # the columns of a context; the other two are its Bloom filter
CONTEXT, WORD, SCORE, NEXT = range(4)  # the columns of an arc
COLUMNS = 4
EMPTY_CONTEXT = 0

LN_10 = math.log(10)
IMPOSSIBLE = -99 * LN_10
"""What stands for the log of zero, as in ARPA files."""

TABLES = ("contexts", "unigrams", "arcs")


@dataclass(frozen=True, eq=False)
class LanguageModel:
    """A back-off automaton. Scores are natural logs; a word that it lacks counts as UNKNOWN.

    States are numbered by length, shortest first. Wide Bloom filters follow them in `contexts`.
    """

    contexts: Rows
    unigrams: Rows
    arcs: Rows
    start: int
    """The state after the start of a sentence."""
    order: int

    @classmethod
    def load(cls, folder: Path) -> Self:
        """Map a saved model, without reading its tables."""
        header = load_array(folder, "header", np.int64).tolist()
        contexts, unigrams, arcs = (load_array(folder, name, np.uint32, 2) for name in TABLES)
        if [(rows, COLUMNS) for rows in header[2:]] != [contexts.shape, unigrams.shape, arcs.shape]:
            raise damaged(folder, "holds files that do not belong together")
        order, start = header[:2]
        if order < 1 or not 0 <= start < len(contexts) or len(unigrams) < FIRST_WORD:
            raise damaged(folder / "header.npy", "is damaged")
        return cls(contexts, unigrams, arcs, start, order)

    def save(self, folder: Path) -> None:
        save_arrays(folder, header=self._header(), **dict(zip(TABLES, self.tables, strict=True)))

    def _header(self) -> NDArray[np.int64]:
        return np.array([self.order, self.start, *map(len, self.tables)], dtype=np.int64)

    @property
    def tables(self) -> tuple[Rows, Rows, Rows]:
        return self.contexts, self.unigrams, self.arcs

    @cached_property
    def automaton(self) -> _kernel.Automaton:
        """The model as the kernels read it."""
        return _kernel.Automaton(*self.tables, start=self.start)

    def steps(self, states: States, words: Int32s) -> tuple[Float32s, States]:
        """The score of each word after its state, and the state that follows."""
        with damage_reported("The language model"):
            return self.automaton.steps(states, words)

    def word_scores(self, sentences: Sentences, *, markers: bool = True) -> Float32s:
        """The score of each word, sentence after sentence.

        With `markers`, a sentence's words come after its start, and the score of its end follows
        theirs. Without, the first word has no context and there is no end.
        """
        with damage_reported("The language model"):
            return self.automaton.score(sentences.words, sentences.starts, markers=markers)
