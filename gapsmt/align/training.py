"""EM for the models of both directions, trained to agree (Liang, Taskar and Klein 2006)."""

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from gapsmt.align import _kernel, estimates
from gapsmt.align.estimates import Smoothing, estimate_jumps, estimate_lexicon, linked_shares
from gapsmt.align.parameters import JUMP_KINDS, Lexicon, Pairs, Parameters, Side
from gapsmt.align.shards import Shard, alignable, cut_shards, sample_of
from gapsmt.align.stems import Stems
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.vocabulary import SENTENCE_START
from gapsmt.support.arrays import Float32s, Float64s, Int32s
from gapsmt.support.parallel import ordered_map
from gapsmt.support.progress import Advance, step

SAMPLE_SHARDS = 16
"""The iterations over stems see this many shards, about 55,000 pairs of 20 words."""

JUMP_WORDS = 1000
"""This many frequent words of each side have jump weights of their own."""


@dataclass(frozen=True, kw_only=True)
class AlignerSettings:
    """Training runs IBM-1 over stems, the HMM over stems, then the HMM (if any) over words."""

    ibm1_iterations: int = 4
    hmm_iterations: int = 2
    word_iterations: int = 2
    stem_length: int = 5
    tension: float = 1.0
    """How hard IBM-1 is pulled toward the diagonal; 0 for not at all."""


class Counts(NamedTuple):
    links: Pairs
    source_jumps: Float64s
    target_jumps: Float64s


def train_parameters(corpus: Corpus, settings: AlignerSettings, jobs: int | None) -> Parameters:
    shards = cut_shards(corpus.source, corpus.target)
    sample = sample_of(shards, SAMPLE_SHARDS) if settings.word_iterations else shards
    total = (settings.ibm1_iterations + settings.hmm_iterations) * len(sample)
    with step("Learning to align", total + settings.word_iterations * len(shards)) as advance:
        trainer = _Trainer(corpus, settings, sample, jobs, advance)
        for _ in range(settings.ibm1_iterations):
            trainer.iterate_over_stems(estimates.IBM1_STEMS)
        if settings.hmm_iterations:
            trainer.start_hmm()
        for _ in range(settings.hmm_iterations):
            trainer.iterate_over_stems(estimates.HMM_STEMS)
        trainer.learn_from(shards)
        for _ in range(settings.word_iterations):
            trainer.iterate_over_words()
    return trainer.parameters


class _Language:
    """The parameters of one side, with the stems and word frequencies that estimate them."""

    def __init__(self, stems: Stems) -> None:
        words = len(stems.of_word)
        self.stems = stems
        self.frequencies: Float64s = np.zeros(words)
        self.side = Side(
            stems.of_word,
            null_odds=np.full(words, estimates.FIRST_NULL_ODDS, np.float32),
            jump_rows=np.zeros(words, np.int32),
            jumps=np.empty((0, JUMP_KINDS), np.float32),
        )

    def start_hmm(self) -> None:
        """Give each frequent word a row of jump weights. The other words share row 0."""
        frequent = np.argsort(-self.frequencies, kind="stable")[:JUMP_WORDS]
        own = np.union1d(frequent[self.frequencies[frequent] > 0], [SENTENCE_START])
        rows = np.zeros_like(self.side.jump_rows)
        rows[own] = np.arange(1, len(own) + 1)
        jumps = estimate_jumps(np.zeros((len(own) + 1, JUMP_KINDS)))
        self.side = replace(self.side, jump_rows=rows, jumps=jumps)

    def stem_shares(self, stems: Int32s, links: Float32s) -> Float64s:
        """For each word, the share of the occurrences of its stem that are linked."""
        frequencies = np.bincount(self.stems.of_word, self.frequencies).astype(np.float64)
        return linked_shares(stems, links, frequencies)[self.stems.of_word]

    def update(self, shares: Float64s, jump_counts: Float64s) -> None:
        """Only for the HMM: IBM-1's two directions agree too little to estimate null odds."""
        if len(self.side.jumps):
            null_odds = estimates.estimate_null_odds(shares)
            self.side = replace(self.side, null_odds=null_odds, jumps=estimate_jumps(jump_counts))


class _Trainer:
    def __init__(
        self,
        corpus: Corpus,
        settings: AlignerSettings,
        shards: list[Shard],
        jobs: int | None,
        advance: Advance,
    ) -> None:
        self._tension, self._jobs, self._advance = settings.tension, jobs, advance
        self._source = _Language(Stems.of(corpus.source_vocabulary, settings.stem_length))
        self._target = _Language(Stems.of(corpus.target_vocabulary, settings.stem_length))
        sources, targets = self._source.stems.shared_with(self._target.stems)
        self._cognates = Pairs(sources, targets, np.ones(len(sources), np.float32))
        self._stems = self._words = Lexicon.empty()
        self.learn_from(shards)

    @property
    def parameters(self) -> Parameters:
        sides = self._source.side, self._target.side
        return Parameters(*sides, self._stems, self._words, self._tension)

    def learn_from(self, shards: list[Shard]) -> None:
        """Make these the shards of the next iterations."""
        self._shards = shards
        languages = self._source, self._target
        for language in languages:
            language.frequencies.fill(0)
        for shard in shards:
            for language, sentences in zip(languages, shard, strict=True):
                words = sentences.words[np.repeat(alignable(*shard), sentences.lengths)]
                language.frequencies += np.bincount(words, minlength=len(language.frequencies))

    def start_hmm(self) -> None:
        self._source.start_hmm()
        self._target.start_hmm()

    def iterate_over_stems(self, smoothing: Smoothing) -> None:
        stems, source_jumps, target_jumps = self._expect(by_word=False)
        words = min(self._source.frequencies.sum(), self._target.frequencies.sum())
        stems = estimates.scaled_up(stems, words)
        self._estimate_stems(stems, smoothing)
        self._source.update(self._source.stem_shares(stems.sources, stems.values), source_jumps)
        self._target.update(self._target.stem_shares(stems.targets, stems.values), target_jumps)

    def iterate_over_words(self) -> None:
        (sources, targets, links), source_jumps, target_jumps = counts = self._expect(by_word=True)
        source, target = self._source, self._target
        sizes = len(source.frequencies), len(target.frequencies)
        self._words = estimate_lexicon(counts.links, *sizes, estimates.WORDS)
        stems = Pairs(source.stems.of_word[sources], target.stems.of_word[targets], links)
        self._estimate_stems(stems, estimates.HMM_STEMS)
        for side, words, jumps in (source, sources, source_jumps), (target, targets, target_jumps):
            expected = side.stem_shares(side.stems.of_word[words], links)
            side.update(linked_shares(words, links, side.frequencies, expected), jumps)

    def _estimate_stems(self, links: Pairs, smoothing: Smoothing) -> None:
        counts = _kernel.PairCounts()
        counts.add(*links)
        counts.add(*self._cognates)
        sizes = len(self._source.stems), len(self._target.stems)
        self._stems = estimate_lexicon(Pairs(*counts.entries()), *sizes, smoothing)

    def _expect(self, *, by_word: bool) -> Counts:
        """Sums are taken in the order of the shards, so they never depend on the workers."""
        links = _kernel.PairCounts()
        source_jumps = np.zeros(self._source.side.jumps.shape)
        target_jumps = np.zeros(self._target.side.jumps.shape)
        expect = partial(_expect_shard, self.parameters, by_word)
        for counts in ordered_map(expect, self._shards, self._jobs):
            links.add(*counts.links)
            source_jumps += counts.source_jumps
            target_jumps += counts.target_jumps
            self._advance(1)
        return Counts(Pairs(*links.entries()), source_jumps, target_jumps)


def _expect_shard(parameters: Parameters, by_word: bool, shard: Shard) -> Counts:
    links, source_jumps, target_jumps = _kernel.expect(parameters, *shard, by_word=by_word)
    return Counts(Pairs(*links), source_jumps.astype(np.float64), target_jumps.astype(np.float64))
