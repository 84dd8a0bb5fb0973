"""N-gram features. Each reads the translation as a stream of tokens, one for each word."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

import numpy as np

from gapsmt.bank.cept_tokens import CeptTokens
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

    def save(self, folder: Path) -> None:
        self.model.save(folder)
        self.save_tokens(folder)

    def save_tokens(self, folder: Path) -> None:
        save_arrays(folder, by_word=self.by_word, by_position=self.by_position)
        if self.cepts:
            self.cepts.save(folder / "cepts")
