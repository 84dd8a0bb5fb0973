"""An n-gram model over word ids, in the arrays that tables.hpp describes."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.lm import _kernel
from gapsmt.support.arrays import Float32s, Int32s, UInt32s
from gapsmt.support.packed import Packed
from gapsmt.support.storage import damage_reported, damaged, load_array, save_arrays

States = UInt32s

FIRST_STATE, END_STATE, UNIGRAM_SCORE = range(3)  # the columns of the unigrams
EMPTY_CONTEXT = 0

LN_10 = math.log(10)
IMPOSSIBLE = -99 * LN_10
"""What stands for the log of zero, as in ARPA files."""


@dataclass(frozen=True, eq=False)
class LanguageModel:
    """A back-off automaton. Scores are natural logs; a word that it lacks counts as UNKNOWN."""

    unigrams: UInt32s
    states: Packed
    """For each state: its first arc, the distance back to its suffix, and its back-off weight."""
    arcs: Packed
    """For each slot: the next state and the score."""
    order: int
    _learnt: _kernel.Automaton | None = field(default=None, kw_only=True)

    @classmethod
    def load(cls, folder: Path) -> "LanguageModel":
        """Map a saved model, without reading its tables."""
        header = load_array(folder, "header", np.int64).tolist()
        if (folder / "contexts.npy").exists():
            return Format1Model.of(folder, header)
        unigrams = load_array(folder, "unigrams", np.uint32, 2)
        states, arcs = (load_array(folder, name, np.uint8) for name in ("states", "arcs"))
        if header[1:] != [len(unigrams), len(states), len(arcs)]:
            raise damaged(folder, "holds files that do not belong together")
        return cls(unigrams, states, arcs, header[0])

    def save(self, folder: Path) -> None:
        save_arrays(folder, unigrams=self.unigrams, states=self.states, arcs=self.arcs)
        save_header(folder, self.order, len(self.unigrams), len(self.states), len(self.arcs))

    @cached_property
    def automaton(self) -> _kernel.Automaton:
        """The model as the kernels read it."""
        if self._learnt:
            return self._learnt
        with damage_reported("The language model"):
            return _kernel.Automaton(unigrams=self.unigrams, states=self.states, arcs=self.arcs)

    def with_sentences(self, sentences: Sentences, *, lightly: bool = False) -> Self:
        """A model that has also learnt these, oldest first; see learnt.hpp. It is never saved."""
        with damage_reported("The language model"):
            learnt = self.automaton.with_sentences(sentences.words, sentences.starts, lightly)
        return replace(self, _learnt=learnt)

    @property
    def start(self) -> int:
        """The state after the start of a sentence."""
        return self.automaton.start()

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


def save_header(folder: Path, order: int, *lengths: int) -> None:
    save_arrays(folder, header=np.array([order, *lengths], dtype=np.int64))


@dataclass(frozen=True, eq=False)
class Format1Model(LanguageModel):
    """The arrays of format1.hpp, which can only be scored with."""

    start_state: int

    @classmethod
    def of(cls, folder: Path, header: list[int]) -> "Format1Model":
        names = "contexts", "unigrams", "arcs"
        contexts, unigrams, arcs = tables = [load_array(folder, n, np.uint32, 2) for n in names]
        if header[2:] != list(map(len, tables)):
            raise damaged(folder, "holds files that do not belong together")
        if not 0 <= header[1] < len(contexts):
            raise damaged(folder / "header.npy", "is damaged")
        return cls(unigrams, contexts, arcs, *header[:2])

    @cached_property
    def automaton(self) -> _kernel.Automaton:
        with damage_reported("The language model"):
            return _kernel.open_format1(self.states, self.unigrams, self.arcs, self.start_state)
