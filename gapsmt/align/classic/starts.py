"""What a simpler model hands to a richer one to start from: the probability of each link."""

from functools import partial
from typing import NamedTuple, Self

import numpy as np

from gapsmt.align import _kernel
from gapsmt.align.aligner import Aligner
from gapsmt.align.classic.models import EMPTY_WORD, ClassicModel
from gapsmt.align.classic.tables import NO_WORD, TranslationTable, with_empty_word
from gapsmt.align.links import Links
from gapsmt.align.parameters import Pairs
from gapsmt.align.shards import Shard, cut_shards
from gapsmt.align.symmetrize import symmetrize
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.support.arrays import Float32s, Int32s, Int64s, starts_of
from gapsmt.support.parallel import ordered_map

LEAST_POSTERIOR = 0.02
"""Links that are less likely in both directions are left out."""


class Expected(NamedTuple):
    """The expected count of each link."""

    links: Links
    counts: Float32s

    def above(self, least: float) -> Self:
        return type(self)(self.links.where(self.counts > least), self.counts[self.counts > least])

    def with_singletons(self, corpus: Corpus) -> Self:
        """These links, and one from each word to NO_WORD, with what the others leave of 1."""
        rows, owners, counts = [self.links.pairs], [self.links.owners], [self.counts]
        for column, side in enumerate((corpus.source, corpus.target)):
            linked = np.bincount(_places(self.links, column, side), self.counts, len(side.words))
            counts.append(np.maximum(1 - linked, LEAST_POSTERIOR).astype(np.float32))
            owners.append(np.repeat(np.arange(len(side)), side.lengths))
            rows.append(np.full((len(side.words), 2), NO_WORD, np.int16))
            rows[-1][:, column] = np.arange(len(side.words)) - side.starts[owners[-1]]
        order = np.argsort(np.concatenate(owners), kind="stable")
        starts = starts_of(self.links.counts + corpus.source.lengths + corpus.target.lengths)
        return type(self)(Links(np.concatenate(rows)[order], starts), np.concatenate(counts)[order])

    def by_words(self, corpus: Corpus) -> Pairs:
        """The same rows, with words for positions."""
        source, target = _words(self.links, 0, corpus.source), _words(self.links, 1, corpus.target)
        return Pairs(source, target, self.counts)


class Posteriors(NamedTuple):
    links: Links
    forward: Float32s
    """That the link's target word picks its source word."""
    backward: Float32s

    @classmethod
    def of_hmm(cls, aligner: Aligner, corpus: Corpus, jobs: int | None) -> Self:
        shards = cut_shards(corpus.source, corpus.target)
        links, *values = zip(*ordered_map(partial(_hmm_shard, aligner), shards, jobs), strict=True)
        return cls(Links.concatenate(links), *map(np.concatenate, values))

    @classmethod
    def of_ibm1(cls, corpus: Corpus, jobs: int | None) -> Self:
        sides = corpus.source, corpus.target
        models = (ClassicModel.train(*way, "ibm1", jobs=jobs) for way in (sides, sides[::-1]))
        there, back = (TranslationTable.of(each.translations, each.floors) for each in models)
        links, forwards, backwards = [], [], []
        for source, target in zip(*sides, strict=True):
            forward, backward = _picks(there, source, target), _picks(back, target, source).T
            is_likely = np.maximum(forward, backward) > LEAST_POSTERIOR
            links.append(np.argwhere(is_likely).astype(np.int16))
            forwards.append(forward[is_likely])
            backwards.append(backward[is_likely])
        rows = Links(np.concatenate(links), starts_of(np.array(list(map(len, links)))))
        return cls(rows, np.concatenate(forwards), np.concatenate(backwards))

    @classmethod
    def of_links(cls, forward: Links, backward: Links) -> Self:
        """From a model that gives only its best links."""
        union = symmetrize(forward, backward, "union")
        held = (np.isin(_numbered(union), _numbered(each)) for each in (forward, backward))
        return cls(union, *(each.astype(np.float32) for each in held))

    def one_way(self) -> Expected:
        return Expected(self.links, self.forward)

    def agreed(self) -> Expected:
        """The geometric mean of the two directions."""
        return Expected(self.links, np.sqrt(self.forward * self.backward))

    def transposed(self) -> Self:
        order = np.lexsort((*self.links.pairs.T, self.links.owners))
        return type(self)(self.links.transposed(), self.backward[order], self.forward[order])


def _hmm_shard(aligner: Aligner, shard: Shard) -> Posteriors:
    links, *values = _kernel.likely_links(aligner.parameters, *shard, least=LEAST_POSTERIOR)
    return Posteriors(Links(*links), *values)


def _picks(table: TranslationTable, source: Int32s, target: Int32s) -> Float32s:
    """IBM-1's p(a_j = i), as [i, j]."""
    t = table.between(with_empty_word(source), target)
    return np.asarray(t[:NO_WORD] / t.sum(axis=0), np.float32)


def _places(links: Links, column: int, side: Sentences) -> Int64s:
    """Where in `side.words` one end of each link is."""
    return np.asarray(side.starts[links.owners] + links.pairs[:, column])


def _words(links: Links, column: int, side: Sentences) -> Int32s:
    words = side.words[_places(links, column, side)]
    return np.where(links.pairs[:, column] == NO_WORD, EMPTY_WORD, words)


def _numbered(links: Links) -> Int64s:
    return np.asarray((links.owners << 32) + (links.pairs.astype(np.int64) @ [1 << 16, 1]))
