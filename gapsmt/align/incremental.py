"""Aligning pairs one at a time after training, each with the help of those before it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from gapsmt.align.aligner import Aligner, Symmetrization, link_shard
from gapsmt.align.estimates import WORDS
from gapsmt.align.links import Link
from gapsmt.align.parameters import Lexicon, Pairs
from gapsmt.align.shards import Shard
from gapsmt.align.stems import stem
from gapsmt.align.training import AlignerSettings
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import UNKNOWN, Vocabulary
from gapsmt.support.arrays import Float64s, Integers

Words = Sequence[str]

_STEM_LENGTH = AlignerSettings().stem_length


@dataclass(frozen=True, eq=False)
class Language:
    """The words of one side, and how often they occur."""

    vocabulary: Vocabulary
    frequencies: Integers
    """In the trained corpus, by id."""
    learnt: Counter[str] = field(default_factory=Counter)

    def counts(self, words: Words) -> Float64s:
        trained = self.frequencies[self.vocabulary.ids(words)]
        return np.array([self.learnt[word] for word in words], dtype=np.float64) + trained

    def stand_ins(self, words: Words) -> Sentences:
        """The ids of the words. A new word takes that of a trained word with the same stem."""
        return Sentences.of([map(self._stand_in, words)])

    def _stand_in(self, word: str) -> int:
        known = self.vocabulary
        for form in word, word.lower(), word.title():
            if (found := known.id(form)) != UNKNOWN:
                return found
        for near in *known.neighbours(word), *known.neighbours(word.lower()):
            if stem(known.word(near), _STEM_LENGTH) == stem(word, _STEM_LENGTH):
                return near
        return UNKNOWN


class IncrementalAligner:
    """The trained models, with one more lexicon: the links of the pairs that were added since.

    Words that begin alike in both languages count as linked once, as in training.
    """

    def __init__(
        self,
        aligner: Aligner,
        source: Language,
        target: Language,
        symmetrization: Symmetrization,
        threshold: float,
    ) -> None:
        self._aligner, self._source, self._target = aligner, source, target
        self._symmetrization, self._threshold = symmetrization, threshold
        self.forget()

    def align(self, source: Words, target: Words) -> list[Link]:
        parameters = replace(self._aligner.parameters, by_position=self._lexicon(source, target))
        pair = Shard(self._source.stand_ins(source), self._target.stand_ins(target))
        return link_shard(parameters, self._symmetrization, self._threshold, pair)[0]

    def forget(self) -> None:
        """Drop all that was added."""
        self._source.learnt.clear()
        self._target.learnt.clear()
        self._total = int(self._source.frequencies.sum() + self._target.frequencies.sum()) / 2
        self._links: dict[str, Counter[str]] = defaultdict(Counter)

    def add(self, source: Words, target: Words, links: Iterable[Link]) -> None:
        self._source.learnt.update(source)
        self._target.learnt.update(target)
        self._total += (len(source) + len(target)) / 2
        for i, j in links:
            self._links[source[i]][target[j]] += 1

    def _lexicon(self, source: Words, target: Words) -> Lexicon:
        """Associations as `estimate_lexicon` makes them, between the positions of one pair."""
        rows = (self._links.get(word) or Counter() for word in source)
        counts = np.array([[row.get(word, 0) for word in target] for row in rows], np.float64)
        source_stems, target_stems = (
            np.array([stem(word, _STEM_LENGTH) for word in words], object)
            for words in (source, target)
        )
        counts += source_stems[:, None] == target_stems
        discount, prior = WORDS
        totals = np.outer(self._source.counts(source) + prior, self._target.counts(target) + prior)
        associations = (counts - discount) * self._total / totals
        i, j = np.nonzero(associations > 0)
        return Lexicon(
            Pairs(i.astype(np.int32), j.astype(np.int32), associations[i, j].astype(np.float32)),
            source_backoff=np.ones(len(source), np.float32),
            target_backoff=np.ones(len(target), np.float32),
        )
