"""N-gram features. Each reads the translation as a stream of tokens, one for each word."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import numpy as np

from gapsmt.align.cepts import Cepts
from gapsmt.bank.cept_tokens import CeptTokens
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import SENTENCE_END, UNKNOWN
from gapsmt.lm.learning import GAIN_FOR_OTHERS, GAIN_FOR_WORDS, Learning
from gapsmt.lm.model import LanguageModel
from gapsmt.support.arrays import Int32s
from gapsmt.support.storage import load_array, save_arrays


def _nothing() -> Int32s:
    return np.empty(0, dtype=np.int32)


@dataclass(frozen=True, eq=False)
class Stream:
    """An n-gram model, and its tokens. With no table, the tokens are the words."""

    model: LanguageModel
    by_word: Int32s = field(default_factory=_nothing)
    """The token of each target word."""
    by_position: Int32s = field(default_factory=_nothing)
    """The token at each place in the bank's text, for tokens that depend on the bi-segment."""
    cepts: CeptTokens | None = None
    """If given, it has the corpus's places, and `by_position` has those of learnt pairs."""
    learning: Learning | None = None

    @property
    def is_of_words(self) -> bool:
        return not (len(self.by_word) or len(self.by_position)) and self.cepts is None

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(
            LanguageModel.load(folder),
            load_array(folder, "by_word", np.int32),
            load_array(folder, "by_position", np.int32),
            CeptTokens.load(folder / "cepts") if (folder / "cepts").exists() else None,
        )

    def with_pairs(self, source: Sentences, target: Sentences, cepts: Cepts) -> Self:
        """A stream that has been given these pairs; `adapted` then brings its model up to date.

        A class or a cept that training did not see is UNKNOWN.
        """
        tokens, by_position = target.words, self.by_position
        if self.cepts:
            new = self.cepts.of_new_pairs(source, target, cepts)
            old = by_position if len(by_position) else np.array([SENTENCE_END], np.int32)
            tokens, by_position = new[new != SENTENCE_END], np.concatenate([old, new])
        elif len(self.by_word):
            tokens = self.by_word[np.where(tokens < len(self.by_word), tokens, UNKNOWN)]
        learning = self.learning or Learning(self.model, self.model)
        learning = learning.given(Sentences(tokens, target.starts))
        return replace(self, by_position=by_position, learning=learning)

    def save(self, folder: Path) -> None:
        self.model.save(folder)
        self.save_tokens(folder)

    def save_tokens(self, folder: Path) -> None:
        save_arrays(folder, by_word=self.by_word, by_position=self.by_position)
        if self.cepts:
            self.cepts.save(folder / "cepts")


def adapted(streams: Mapping[str, Stream]) -> dict[str, Stream]:
    """The streams, with the models that the search should use after `Stream.with_pairs`.

    The first stream is over words, and its gain decides for all.
    """
    result: dict[str, Stream] = {}
    for name, stream in streams.items():
        assert stream.learning
        if not result:
            learning = stream.learning.caught_up()
            gain = learning.gain
            model = learning.mixed if gain > GAIN_FOR_WORDS else learning.with_latest()
        elif gain > GAIN_FOR_OTHERS:
            learning = stream.learning.caught_up()
            model = learning.mixed
        else:
            learning, model = stream.learning, stream.learning.trained
        result[name] = replace(stream, model=model, learning=learning)
    return result
