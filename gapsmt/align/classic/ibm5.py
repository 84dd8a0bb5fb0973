"""IBM-5 (Brown, Della Pietra, Della Pietra and Mercer 1993), in one direction.

Each source word e draws a fertility φ, and a tablet of φ target words f. The empty word adds φ0
more. Then the tablets are placed in turn, on vacant positions only, so that no probability is lost
on impossible sentences. With m target words:

    p(f, a | e) = C(m - φ0, φ0) (1 - p1)^(m - 2 φ0) p1^φ0  ∏ n(φ | e)  ∏ t(f | e)  ∏ d(jump | B(f))

placements.cpp has the last product. An alignment `a` gives each target word's source position.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from math import comb, log
from typing import Self

import numpy as np

from gapsmt.align import _kernel
from gapsmt.align.classic.fertility_models import Language, class_names
from gapsmt.align.classic.starts import Posteriors
from gapsmt.align.classic.tables import (
    NO_WORD,
    LinkCounts,
    Row,
    TranslationTable,
    rows_of,
    speller,
    with_empty_word,
)
from gapsmt.align.links import Links
from gapsmt.corpus.corpus import Corpus
from gapsmt.support.arrays import Bools, Float64s, Int32s, Int64s
from gapsmt.support.progress import step

ITERATIONS = 3
MAX_FERTILITY = 9
REACH = 15
"""Longer jumps have the weight of this one."""

PRIOR = 10
"""Each word's fertilities, and each class's jumps, get this many counts from all together."""

LEAST_SHARE = 0.01
"""A word is only moved to a source word whose t(f | e) is this share of its best, or to none."""

ALL_ALIGNMENTS = 256
"""A pair with no more alignments than this is tiny."""

_IMPOSSIBLE = -1000.0  # for each word too many: finite, so that hill-climbing finds the way out


@dataclass(frozen=True, eq=False)
class Ibm5:
    t: TranslationTable
    n: Float64s
    """[source word, fertility]"""
    p1: float
    d: Float64s
    """[0 for the head of a tablet or 1 for a later word, class, REACH + jump]. Over the vacancies
    that a word may take, these weights are scaled to sum to one."""
    classes: Int32s
    """Brown's B(f)."""

    @classmethod
    def train(cls, corpus: Corpus, classes: Int32s, start: Posteriors) -> tuple[Self, Links]:
        """The model and its best links. Its first tables are counted in the links of `start`."""
        pairs = list(zip(corpus.source, corpus.target, strict=True))
        best = [np.full(len(target), NO_WORD) for _, target in pairs]
        counts = _Counts(corpus, classes)
        for pair, alignment, links in zip(
            pairs, best, start.one_way().above(0.5).links, strict=True
        ):
            for i, j in links:
                alignment[j] = i
            counts.add(*pair, alignment[None], np.ones(1))
        with step("Training IBM-5", ITERATIONS * len(pairs)) as advance:
            for _ in range(ITERATIONS):
                model, counts = cls(*counts.estimates(), classes), _Counts(corpus, classes)
                for number, pair in enumerate(pairs):
                    alignments, posteriors = model.likely(*pair, best[number])
                    counts.add(*pair, alignments, posteriors)
                    best[number] = alignments[posteriors.argmax()].copy()
                    advance(1)
        return model, Links.of(
            ((i, j) for j, i in enumerate(each.tolist()) if i != NO_WORD) for each in best
        )

    def likely(self, source: Int32s, target: Int32s, start: Int64s) -> tuple[Int64s, Float64s]:
        """The alignments that EM sums over, and their posteriors.

        They are all those of a tiny pair. Otherwise, as in Brown et al., they are the peak that
        hill-climbing reaches from `start`, and its neighbours.
        """
        t = self.t.between(with_empty_word(source), target)
        if len(t) ** len(target) <= ALL_ALIGNMENTS:
            alignments = np.array(list(product(range(NO_WORD, len(source)), repeat=len(target))))
            logs = self.log_probabilities(source, target, t, alignments)
        else:
            alignments, logs = self._climb(source, target, t, start)
        weights = np.exp(logs - logs.max())
        return alignments, weights / weights.sum()

    def _climb(
        self, source: Int32s, target: Int32s, t: Float64s, start: Int64s
    ) -> tuple[Int64s, Float64s]:
        allowed = t >= LEAST_SHARE * t[:NO_WORD].max(axis=0)
        allowed[NO_WORD] = True
        while True:
            alignments = _neighbourhood(start, allowed)
            logs = self.log_probabilities(source, target, t, alignments)
            if logs.max() < logs[0] + 1e-9:
                return alignments, logs
            start = alignments[logs.argmax()]

    def log_probabilities(
        self, source: Int32s, target: Int32s, t: Float64s, alignments: Int64s
    ) -> Float64s:
        """log p(f, a | e) for each alignment. `t[i, j]` is the pair's part of the table."""
        m, most = len(target), self.n.shape[1] - 1
        words = np.log(t)[alignments, np.arange(m)]
        phi = _fertilities(alignments, len(source))
        phi, phi0 = phi[:, :NO_WORD], phi[:, NO_WORD]
        n = np.log(self.n[source, phi.clip(max=most)]) + _IMPOSSIBLE * (phi - most).clip(min=0)
        empty = np.array([self._log_empty(m, count) for count in range(phi0.max() + 1)])[phi0]
        d, _ = _kernel.place(self.d, self.classes[target], alignments)
        return np.asarray(empty + n.sum(axis=1) + words.sum(axis=1) + d)

    def rows(self, corpus: Corpus) -> Iterator[Row]:
        yield from self.t.rows(corpus)
        source = speller(corpus.source_vocabulary)
        for word in np.unique(corpus.source.words).tolist():
            yield from rows_of("n", source(word), range(MAX_FERTILITY + 1), self.n[word])
        yield Row("p1", "", "", self.p1)
        names = class_names(Language(corpus.target, self.classes), corpus.target_vocabulary)
        for table, weights, least in ("d1", self.d[0], -REACH), ("d>1", self.d[1], 1):
            jumps = range(least, REACH + 1)
            for number, name in names.items():
                yield from rows_of(table, name, jumps, weights[number, REACH + least :])

    def _log_empty(self, m: int, phi0: int) -> float:
        """Each of the m - φ0 other words brings a word from the empty word with probability p1."""
        if 2 * phi0 > m:
            return _IMPOSSIBLE * (2 * phi0 - m)
        return log(comb(m - phi0, phi0)) + (m - 2 * phi0) * log(1 - self.p1) + phi0 * log(self.p1)


def _neighbourhood(alignment: Int64s, allowed: Bools) -> Int64s:
    """The alignment, and those one move or one swap away. `allowed[i, j]` says if j may pick i."""
    positions = np.append(np.arange(len(allowed) - 1), NO_WORD)
    to, moved = np.nonzero(allowed & (positions[:, None] != alignment))
    may_take = allowed[alignment] & (alignment[:, None] != alignment)
    one, other = np.nonzero(np.triu(may_take & may_take.T))
    rows = np.tile(alignment, (1 + len(moved) + len(one), 1))
    moves, swaps = 1 + np.arange(len(moved)), 1 + len(moved) + np.arange(len(one))
    rows[moves, moved] = positions[to]
    rows[swaps, one], rows[swaps, other] = alignment[other], alignment[one]
    return rows


class _Counts:
    def __init__(self, corpus: Corpus, classes: Int32s) -> None:
        self._corpus, self._classes = corpus, classes
        self._links = LinkCounts()
        self._fertilities = np.zeros((len(corpus.source_vocabulary), MAX_FERTILITY + 1))
        self._jumps = np.zeros((2, classes.max() + 1, 2 * REACH + 1))
        self._any_weights = np.ones_like(self._jumps)
        self._from_empty, self._from_words = 1.0, 2.0

    def add(self, source: Int32s, target: Int32s, alignments: Int64s, weights: Float64s) -> None:
        alignments, weights = alignments[weights > 1e-4], weights[weights > 1e-4]
        links = np.zeros((len(source) + 1, len(target)))
        np.add.at(links, (alignments, np.arange(len(target))), weights[:, None])
        self._links.add(with_empty_word(source), target, links)
        phi = _fertilities(alignments, len(source))[:, :NO_WORD].clip(max=MAX_FERTILITY)
        np.add.at(self._fertilities, (source, phi), weights[:, None])
        _, jumps = _kernel.place(self._any_weights, self._classes[target], alignments)
        np.add.at(self._jumps.ravel(), jumps[jumps >= 0], weights.repeat(len(target))[jumps >= 0])
        self._from_words += links[:NO_WORD].sum()
        self._from_empty += min(links[NO_WORD].sum(), links[:NO_WORD].sum())

    def estimates(self) -> tuple[TranslationTable, Float64s, float, Float64s]:
        t = TranslationTable.estimate(self._links.pairs(), self._corpus)
        p1 = self._from_empty / self._from_words
        return t, _smoothed(self._fertilities), p1, np.stack(list(map(_smoothed, self._jumps)))


def _fertilities(alignments: Int64s, sources: int) -> Int64s:
    """[alignment, source position], with the empty word's last."""
    cells = alignments % (sources + 1) + (sources + 1) * np.arange(len(alignments))[:, None]
    return np.bincount(cells.ravel(), minlength=len(cells) * (sources + 1)).reshape(len(cells), -1)


def _smoothed(counts: Float64s) -> Float64s:
    """A distribution for each row, drawn toward that of all rows."""
    overall = counts.sum(axis=0) + 0.1
    rows = counts + PRIOR * overall / overall.sum()
    return np.asarray(rows / rows.sum(axis=1, keepdims=True))
