"""IBM-1, IBM-2 (Brown et al. 1993) and the HMM (Vogel, Ney and Tillmann 1996), in one direction.

As in those papers, the source generates the target: each target word picks one source word, or the
empty word.
"""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal, Self

import numpy as np

from gapsmt.align import _kernel
from gapsmt.align.estimates import estimate_jumps
from gapsmt.align.links import Links
from gapsmt.align.parameters import JUMP_KINDS, HashTable, Pairs
from gapsmt.align.shards import Shard, cut_shards, sample_of
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import GAP
from gapsmt.support.arrays import Float32s, Float64s, Int64s
from gapsmt.support.parallel import ordered_map
from gapsmt.support.progress import Advance, step

ClassicMethod = Literal["ibm1", "ibm2", "classic-hmm"]

EMPTY_WORD = GAP
ITERATIONS = 5
"""IBM-1 runs this many, and so does the model that starts from it."""

SAMPLE_SHARDS = 30
"""All but the last two iterations see this many shards, about 100,000 pairs of 20 words."""

OFFSET_REACH = 30
NULL_PROBABILITY = 0.2
ADDED_COUNT = 0.001
"""Given to every pair of words, so that rare words collect fewer links (Moore 2004)."""


@dataclass(frozen=True, eq=False)
class ClassicModel:
    """t(target word | source word) is its entry in `translations` plus `floors[source word]`."""

    translations: Pairs
    floors: Float32s
    offsets: Float32s = field(default_factory=lambda: np.empty(0, np.float32))
    """IBM-2's weight for each distance from the diagonal, from -reach to reach."""
    jumps: Float32s = field(default_factory=lambda: np.empty((0, JUMP_KINDS), np.float32))
    """The HMM's one row of weights. With neither these nor offsets, the model is IBM-1."""
    null_probability: float = NULL_PROBABILITY
    """That a target word picks the empty word. IBM-1 ignores it: its picks are uniform."""
    table: HashTable = field(init=False)

    def __post_init__(self) -> None:
        arrays = _kernel.make_table(*self.translations, rows=len(self.floors))
        object.__setattr__(self, "table", HashTable(*arrays))

    @classmethod
    def train(
        cls,
        source: Sentences,
        target: Sentences,
        method: ClassicMethod,
        *,
        iterations: int = ITERATIONS,
        jobs: int | None = None,
    ) -> Self:
        shards = cut_shards(source, target)
        sources, targets = (int(side.words.max(initial=0)) + 1 for side in (source, target))
        nothing = Pairs(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0, np.float32))
        model = cls(*estimate_translations(nothing, sources, targets))
        total = iterations if method == "ibm1" else 2 * iterations
        schedule = [*[sample_of(shards, SAMPLE_SHARDS)] * (total - 2), shards, shards]
        with step("Learning to align", sum(map(len, schedule))) as advance:
            for iteration, seen in enumerate(schedule):
                if iteration == iterations and method == "ibm2":
                    model = replace(model, offsets=np.ones(2 * OFFSET_REACH + 1, np.float32))
                elif iteration == iterations:
                    model = replace(model, jumps=estimate_jumps(np.zeros((1, JUMP_KINDS))))
                model = model._improved(seen, targets, jobs, advance)
        return model

    def align(self, source: Sentences, target: Sentences, *, jobs: int | None = None) -> Links:
        """The likeliest pick of each target word. The source words must be those of training."""
        return Links.concatenate(
            ordered_map(partial(_link_shard, self), cut_shards(source, target), jobs)
        )

    def _improved(
        self, shards: list[Shard], targets: int, jobs: int | None, advance: Advance
    ) -> Self:
        """One iteration of EM. Sums are taken in the order of the shards."""
        links = _kernel.PairCounts()
        offsets, jumps = np.ones(self.offsets.shape), np.zeros(self.jumps.shape)
        for counts in ordered_map(partial(_expect_shard, self), shards, jobs):
            links.add(*counts[0])
            offsets += counts[1]
            jumps += counts[2]
            advance(1)
        return type(self)(
            *estimate_translations(Pairs(*links.entries()), len(self.floors), targets),
            offsets=(offsets / offsets.sum()).astype(np.float32),
            jumps=estimate_jumps(jumps),
        )


def offset_weights(offsets: Float32s, sources: int, targets: int, positions: int) -> Float64s:
    """IBM-2's a(i | j) in a pair of these lengths, as [i, j], the empty word aside.

    It is in proportion to the weight of i's distance from the diagonal (Och and Ney 2003). There
    are `positions` rows, which may go on past the end of the source.
    """
    reach = len(offsets) // 2
    diagonal: Int64s = (2 * np.arange(targets) + 1) * sources // (2 * targets)
    distances = np.arange(max(positions, sources))[:, None] - diagonal
    weights: Float64s = offsets.astype(np.float64)[reach + distances.clip(-reach, reach)]
    weights /= weights[:sources].sum(axis=0)
    return weights[:positions]


def estimate_translations(counts: Pairs, sources: int, targets: int) -> tuple[Pairs, Float32s]:
    totals = np.bincount(counts.sources, counts.values, sources) + ADDED_COUNT * targets
    probabilities = (counts.values / totals[counts.sources]).astype(np.float32)
    return counts._replace(values=probabilities), (ADDED_COUNT / totals).astype(np.float32)


def _expect_shard(model: ClassicModel, shard: Shard) -> tuple[Pairs, Float64s, Float32s]:
    links, offsets, jumps = _kernel.expect_classic(model, *shard)
    return Pairs(*links), offsets, jumps


def _link_shard(model: ClassicModel, shard: Shard) -> Links:
    return Links(*_kernel.classic_links(model, *shard))
