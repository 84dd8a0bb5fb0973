"""What the aligner sees of a document: the lengths of its sentences, and their stems."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from gapsmt.corpus.languages import plain
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD, Numbering
from gapsmt.support.arrays import Float32s, Float64s
from gapsmt.text.tokenising.tokens import chunks, digits, tokenize_chunk

_STEM_LETTERS = 4
# Thai, Lao, Burmese and Khmer have no spaces to tell their words by.
_UNSPACED = re.compile("[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]")


@dataclass(frozen=True, eq=False)
class Document:
    lengths: Float64s
    """In characters, white space aside."""
    stems: Sentences
    stem_count: int
    """Two documents share their ids, so words with the same id are cognates."""

    def __len__(self) -> int:
        return len(self.lengths)

    @cached_property
    def counts(self) -> csr_array:
        """Sentences by stems."""
        arrays = np.ones(len(self.stems.words), np.float32), self.stems.words, self.stems.starts
        counts = csr_array(arrays, shape=(len(self), self.stem_count), copy=True)
        counts.sum_duplicates()
        return counts

    @cached_property
    def frequencies(self) -> Float32s:
        """The share of each stem among the tokens, or that of one occurrence if it has none."""
        counts = np.bincount(self.stems.words, minlength=self.stem_count)
        frequencies: Float32s = (np.maximum(counts, 1) / counts.sum()).astype(np.float32)
        return frequencies


def documents_of(source: Sequence[str], target: Sequence[str]) -> tuple[Document, Document]:
    """No sentence may be blank."""
    stemmer = _Stemmer()
    stems = [Sentences.of(map(stemmer.ids, side)) for side in (source, target)]
    size = len(stemmer.numbering) + FIRST_WORD
    return Document(_lengths(source), stems[0], size), Document(_lengths(target), stems[1], size)


def _lengths(sentences: Sequence[str]) -> Float64s:
    return np.array([sum(map(len, sentence.split())) for sentence in sentences], dtype=np.float64)


class _Stemmer(dict[str, list[int]]):
    """The ids of the stems of each chunk."""

    def __init__(self) -> None:
        self.numbering = Numbering()

    def __missing__(self, chunk: str) -> list[int]:
        stems = (stem for token in tokenize_chunk(chunk) for stem in _stems(token.word))
        self[chunk] = ids = [self.numbering[stem] for stem in stems]
        return ids

    def ids(self, sentence: str) -> list[int]:
        return [stem for chunk in chunks(sentence) for stem in self[chunk]]


def _stems(word: str) -> list[str]:
    """Cognates begin with the same four letters, or are the same number (Simard et al. 1992)."""
    if number := digits(word):
        return ["".join(str(int(digit)) for digit in number)]
    if _UNSPACED.match(word):
        return [
            word[at : at + _STEM_LETTERS] for at in range(max(len(word) - _STEM_LETTERS, 0) + 1)
        ]
    return [plain(part)[:_STEM_LETTERS] for part in word.split("-") if part] or [word]
