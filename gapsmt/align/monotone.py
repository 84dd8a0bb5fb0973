"""Links for characters that keep their order: spellings, pronunciations, transliterations.

A pair is cut into units, each a few tokens of one side with one of the other: eau/o, x/ks. EM
learns the units' joint probabilities (Bisani and Ney 2008). That of a long unit is raised to a
power, or a cut into few long units would always win.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from gapsmt.align import _kernel
from gapsmt.align.aligner import Aligner
from gapsmt.align.links import Links
from gapsmt.align.shards import Shard, cut_shards
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import UNKNOWN
from gapsmt.support.arrays import Float32s, Float64s, Int64s
from gapsmt.support.parallel import ordered_map
from gapsmt.support.progress import step
from gapsmt.support.storage import damaged, load_array, save_arrays

Keys = NDArray[np.uint64]

ITERATIONS = 5
POWER = 0.6
"""The exponent of a unit's probability is 1, and this much for each token beyond two."""

_FIRST_PENALTY, _PENALTY = -2.0, -30.0
_LEAST_COUNT = 0.01
_LONGEST = range(4, 9)
_TRAINING_TOKENS, _TRIAL_CELLS = 150_000, 2_000_000
_LONGEST_WORD = 15


@dataclass(frozen=True, eq=False)
class MonotoneAligner:
    keys: Keys
    """A hash of each unit's tokens, with their number in its low bits."""
    scores: Float32s
    longest: int
    """The most tokens on one side of a unit."""
    penalty: float = _PENALTY
    """The score of an unlinked token; in an unknown unit, that of each token but one."""

    @classmethod
    def train(cls, corpus: Corpus, *, jobs: int | None = None) -> Self:
        """A token that both sides have counts as linked to itself once, before any evidence."""
        sample = _sample(corpus, corpus.source.lengths, _TRAINING_TOKENS)
        few, many = sorted([len(sample.source.words), len(sample.target.words)])
        longest = min(max(math.ceil(2 * many / few), _LONGEST[0]), _LONGEST[-1])
        aligner = cls(np.zeros(0, np.uint64), np.zeros(0, np.float32), longest, _FIRST_PENALTY)
        keys, _ = shared = _expect(aligner, _shared_tokens(corpus))
        aligner = replace(aligner, keys=keys, scores=np.zeros(len(keys), np.float32))
        shards = cut_shards(sample.source, sample.target)
        with step("Learning to align", ITERATIONS) as advance:
            for _ in range(ITERATIONS):
                counts = ordered_map(partial(_expect, aligner), shards, jobs)
                aligner = cls(*_estimate([shared, *counts]), longest)
                advance(1)
        return aligner

    @classmethod
    def load(cls, folder: Path) -> Self:
        keys = load_array(folder, "units", np.uint64)
        scores = load_array(folder, "scores", np.float32)
        longest = load_array(folder, "longest", np.int64).tolist()
        is_sound = len(keys) == len(scores) and np.isfinite(scores).all()
        if not (is_sound and len(longest) == 1 and longest[0] in _LONGEST):
            raise damaged(folder, "holds files that do not belong together")
        return cls(keys, scores, longest[0])

    def save(self, folder: Path) -> None:
        longest = np.array([self.longest], np.int64)
        save_arrays(folder, units=self.keys, scores=self.scores, longest=longest)

    def align(self, source: Sentences, target: Sentences, *, jobs: int | None = None) -> Links:
        """The links of each pair, which depend on no other pair. It may have unknown tokens."""
        parts = []
        with step("Aligning", len(source)) as advance:
            for links in ordered_map(self.link_shard, cut_shards(source, target), jobs):
                parts.append(links)
                advance(len(links))
        return Links.concatenate(parts)

    def link_shard(self, shard: Shard) -> Links:
        return Links(*_kernel.monotone_links(self, *shard))


def disorder(corpus: Corpus) -> float:
    """How far the word aligner's links step back in a sample, for each token of the shorter sides.

    Sentences that are translated, and not respelt, get few links, and those follow the diagonal for
    want of evidence. So in a long pair each token without a link counts as a step too.
    """
    sample = _sample(corpus, corpus.source.lengths * corpus.target.lengths, _TRIAL_CELLS)
    links = Aligner.train(sample, jobs=1).align(sample.source, sample.target, jobs=1)
    pairs = np.repeat(np.arange(len(links)), links.counts)
    steps = np.diff(links.pairs[:, 1])[np.diff(pairs) == 0]
    lengths = np.minimum(sample.source.lengths, sample.target.lengths)
    unlinked = np.maximum(lengths - links.counts, 0)[lengths > _LONGEST_WORD]
    return float((unlinked.sum() - steps[steps < 0].sum()) / lengths.sum())


def _sample(corpus: Corpus, sizes: Int64s, most: int) -> Corpus:
    """Pairs from all through the corpus, whose sizes sum to about `most`."""
    count = min(math.ceil(most / sizes.mean()), len(corpus))
    return corpus.select(np.arange(count) * len(corpus) // count)


def _shared_tokens(corpus: Corpus) -> Shard:
    """A pair of one token a side, for each spelling that both vocabularies have."""
    words = corpus.source_vocabulary.words()
    ids = np.stack([corpus.source_vocabulary.ids(words), corpus.target_vocabulary.ids(words)])
    sources, targets = (side[ids[1] != UNKNOWN] for side in ids)
    starts = np.arange(len(sources) + 1)
    return Shard(Sentences(sources, starts), Sentences(targets, starts))


def _expect(aligner: MonotoneAligner, shard: Shard) -> tuple[Keys, Float64s]:
    return _kernel.expect_units(aligner, *shard)


def _estimate(parts: Iterable[tuple[Keys, Float64s]]) -> tuple[Keys, Float32s]:
    """The units and their scores, from their expected counts in each shard."""
    all_keys, all_counts = map(np.concatenate, zip(*parts, strict=True))
    keys, numbers = np.unique(all_keys, return_inverse=True)
    counts = np.bincount(numbers, all_counts)
    keys, counts = keys[counts > _LEAST_COUNT], counts[counts > _LEAST_COUNT]
    powers = 1 + POWER * ((keys & np.uint64(_kernel.UNIT_SIZE_MASK)) - 2.0)
    return keys, (powers * np.log(counts / counts.sum())).astype(np.float32)
