"""Stems for any language: the first letters of a word, without case or accents."""

import unicodedata
from dataclasses import dataclass
from typing import Self

import numpy as np

from gapsmt.corpus.vocabulary import FIRST_WORD, Numbering, Vocabulary
from gapsmt.support.arrays import Int32s

# Only the block of Latin, Greek and Cyrillic accents: in other scripts a mark is a vowel.
_ACCENTS = dict.fromkeys(range(0x300, 0x370))


def stem(word: str, length: int) -> str:
    if word.isascii():
        return word[:length].lower()
    bare = unicodedata.normalize("NFD", word.casefold()).translate(_ACCENTS)
    return unicodedata.normalize("NFC", bare)[:length]


@dataclass(frozen=True, eq=False)
class Stems:
    """The stems of a vocabulary. Each reserved id is its own stem."""

    of_word: Int32s
    ids: dict[str, int]

    @classmethod
    def of(cls, vocabulary: Vocabulary, length: int) -> Self:
        ids = Numbering()
        stems = [*range(FIRST_WORD), *(ids[stem(word, length)] for word in vocabulary.words())]
        return cls(np.array(stems, dtype=np.int32), dict(ids))

    def __len__(self) -> int:
        return len(self.ids) + FIRST_WORD

    def shared_with(self, other: Self) -> tuple[Int32s, Int32s]:
        """The ids here and in `other` of the stems that both have: names, numbers and cognates."""
        pairs = [(own, other.ids[text]) for text, own in self.ids.items() if text in other.ids]
        here, there = np.array(pairs, dtype=np.int32).reshape(-1, 2).T.copy()
        return here, there
