"""Parallel text as word ids."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import Numbering, Vocabulary
from gapsmt.support.arrays import Integers, starts_of


@dataclass(frozen=True, eq=False)
class Corpus:
    """Sentence pairs, and the vocabulary of each side."""

    source: Sentences
    target: Sentences
    source_vocabulary: Vocabulary
    target_vocabulary: Vocabulary

    @classmethod
    def of(cls, pairs: Iterable[tuple[Sequence[str], Sequence[str]]]) -> Self:
        """Number the words of tokenised pairs, in one pass."""
        source, target = _Side(), _Side()
        for source_words, target_words in pairs:
            source.add(source_words)
            target.add(target_words)
        return cls(
            source.sentences(),
            target.sentences(),
            source.numbering.freeze(),
            target.numbering.freeze(),
        )

    def __len__(self) -> int:
        return len(self.source)

    def select(self, indices: Integers) -> Self:
        """The pairs at these indices, with the same ids."""
        return type(self)(
            self.source.select(indices),
            self.target.select(indices),
            self.source_vocabulary,
            self.target_vocabulary,
        )


def numbered(lines: Iterable[Sequence[str]]) -> tuple[Sentences, Vocabulary]:
    """One side of a corpus, as `Corpus.of` would number it."""
    side = _Side()
    for words in lines:
        side.add(words)
    return side.sentences(), side.numbering.freeze()


class _Side:
    def __init__(self) -> None:
        self.numbering = Numbering()
        self._words, self._lengths = array("i"), array("i")

    def add(self, words: Sequence[str]) -> None:
        self._words.extend(map(self.numbering.__getitem__, words))
        self._lengths.append(len(words))

    def sentences(self) -> Sentences:
        lengths = np.frombuffer(self._lengths, dtype=np.int32)
        return Sentences(np.frombuffer(self._words, dtype=np.int32), starts_of(lengths))
