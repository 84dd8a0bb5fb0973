"""The network's own vocabularies. They go by spelling, so they outlive the model's word ids."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD, Vocabulary
from gapsmt.support.arrays import Int32s

PIECES = 3
_AFFIX_LETTERS = 5
_MOST_PIECES, _MOST_WORDS = 24_000, 12_000


@dataclass(frozen=True, eq=False)
class NetworkWords:
    """What was seen only once is left out, so that training meets UNKNOWN too."""

    pieces: Vocabulary
    """A source word is the sum of three: itself, its first letters and its last letters."""
    target: Vocabulary

    @classmethod
    def of(cls, corpus: Corpus) -> Self:
        pieces = Counter[str]()
        for word, count in _counts(corpus.source, corpus.source_vocabulary).items():
            pieces.update(dict.fromkeys(_pieces_of(word), count))
        words = _counts(corpus.target, corpus.target_vocabulary)
        return cls(_commonest(pieces, _MOST_PIECES), _commonest(words, _MOST_WORDS))

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(Vocabulary.load(folder / "pieces"), Vocabulary.load(folder / "target"))

    def save(self, folder: Path) -> None:
        self.pieces.save(folder / "pieces")
        self.target.save(folder / "target")

    def source_pieces(self, words: Iterable[str]) -> Int32s:
        """A row for each word."""
        pieces = [piece for word in words for piece in _pieces_of(word)]
        return self.pieces.ids(pieces).reshape(-1, PIECES)


def _pieces_of(word: str) -> tuple[str, str, str]:
    """A space, which no word holds, marks the side on which the word may go on."""
    folded = word.lower()
    return word, f"{folded[:_AFFIX_LETTERS]} ", f" {folded[-_AFFIX_LETTERS:]}"


def _counts(sentences: Sentences, vocabulary: Vocabulary) -> Counter[str]:
    counts = np.bincount(sentences.words, minlength=len(vocabulary))[FIRST_WORD:]
    return Counter(dict(zip(vocabulary.words(), counts.tolist(), strict=True)))


def _commonest(counts: Counter[str], most: int) -> Vocabulary:
    return Vocabulary.of(word for word, count in counts.most_common(most) if count > 1)
