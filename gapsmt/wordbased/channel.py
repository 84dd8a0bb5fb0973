"""The channel: how a target sentence e is thought to produce the source sentence f."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from gapsmt.align.classic.models import ClassicModel
from gapsmt.align.links import Links
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.support.arrays import Float32s, Float64s, Int32s, Int64s, starts_of
from gapsmt.support.storage import damaged, load_array, save_arrays

MAX_FERTILITY = 3

_ITERATIONS = 4
_LEAST_PROBABILITY = 1e-5
_FERTILITY_PRIOR = 5


@dataclass(frozen=True, eq=False)
class Channel:
    """IBM-2, with what the search needs besides. Row f is `starts[f]:starts[f + 1]`."""

    starts: Int64s
    words: Int32s
    """In each row, the words e that may produce f, in ascending order; 0 is the empty word."""
    probabilities: Float32s
    """t(f | e) for each of those."""
    unigrams: Float32s
    """p(e)"""
    fertilities: Float32s
    """n(fertility | e), as [e, fertility]."""
    offsets: Float32s
    null_probability: float
    """These two are the alignment model of `ClassicModel`."""
    length_ratio: float
    """Source words for each target word."""

    @classmethod
    def train(cls, corpus: Corpus, jobs: int | None) -> Self:
        e, f = corpus.target, corpus.source
        ibm2 = ClassicModel.train(e, f, "ibm2", iterations=_ITERATIONS, jobs=jobs)
        words, rows, probabilities = ibm2.translations
        kept = probabilities >= _LEAST_PROBABILITY
        words, rows, probabilities = words[kept], rows[kept], probabilities[kept]
        order, size = np.lexsort((words, rows)), len(corpus.target_vocabulary)
        return cls(
            starts_of(np.bincount(rows, minlength=len(corpus.source_vocabulary))),
            words[order],
            probabilities[order],
            (np.bincount(e.words, minlength=size) / len(e.words)).astype(np.float32),
            _fertilities(ibm2.align(e, f, jobs=jobs), e, size).astype(np.float32),
            ibm2.offsets,
            ibm2.null_probability,
            len(f.words) / len(e.words),
        )

    @classmethod
    def load(cls, folder: Path) -> Self:
        numbers = load_array(folder, "numbers", np.float64).tolist()
        if len(numbers) != 2:
            raise damaged(folder / "numbers.npy", "is damaged")
        return cls(
            load_array(folder, "starts", np.int64),
            load_array(folder, "words", np.int32),
            load_array(folder, "probabilities", np.float32),
            load_array(folder, "unigrams", np.float32),
            load_array(folder, "fertilities", np.float32, ndim=2),
            load_array(folder, "offsets", np.float32),
            *numbers,
        )

    def save(self, folder: Path) -> None:
        save_arrays(
            folder,
            starts=self.starts,
            words=self.words,
            probabilities=self.probabilities,
            unigrams=self.unigrams,
            fertilities=self.fertilities,
            offsets=self.offsets,
            numbers=np.array([self.null_probability, self.length_ratio]),
        )

    def active_words(self, source_word: int, count: int) -> Int32s:
        """The target words with the highest t(f | e) p(e) (Awdé 2003, equation 5.9)."""
        words, probabilities = self._row(source_word)
        merits = probabilities * self.unigrams[words]
        best = np.argsort(-merits, kind="stable")[:count]
        return words[best[merits[best] > 0]]

    def translation_probabilities(self, source_word: int, targets: Int32s) -> Float64s:
        """t(f | e) for each of these e. Pairs that are not stored get a little."""
        words, probabilities = self._row(source_word)
        found = np.full(len(targets), _LEAST_PROBABILITY / 100)
        if len(words):
            places = np.searchsorted(words, targets).clip(max=len(words) - 1)
            np.copyto(found, probabilities[places], where=words[places] == targets)
        return found

    def _row(self, source_word: int) -> tuple[Int32s, Float32s]:
        row = slice(self.starts[source_word], self.starts[source_word + 1])
        return self.words[row], self.probabilities[row]


def _fertilities(links: Links, sentences: Sentences, size: int) -> Float64s:
    """How many links each word has in the best alignments, drawn toward what all words have."""
    places = np.repeat(sentences.starts[:-1], links.counts) + links.pairs[:, 0]
    kinds = MAX_FERTILITY + 1
    fertilities = np.bincount(places, minlength=len(sentences.words)).clip(max=MAX_FERTILITY)
    counts = np.bincount(sentences.words * kinds + fertilities, minlength=size * kinds)
    by_word = counts.reshape(size, kinds)
    overall = (by_word.sum(axis=0) + 1) / (counts.sum() + kinds)
    smoothed: Float64s = by_word + _FERTILITY_PRIOR * overall
    smoothed /= smoothed.sum(axis=1, keepdims=True)
    return smoothed
