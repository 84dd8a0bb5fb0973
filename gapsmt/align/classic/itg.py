"""The stochastic bracketing inversion transduction grammar (Wu 1997).

It has one nonterminal, and makes both sentences at once:

    A -> [A A]   the two parts come in the same order in the target      probability `straight`
    A -> <A A>   they come in the other order                            probability `inverted`
    A -> x/y     a couple: a source word and a target word               b(x/y)
    A -> x/ε     a singleton, as is ε/y                                  b(x/ε), b(ε/y)

A singleton only ever joins a constituent that holds a couple. biparser.cpp fills the chart.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from gapsmt.align import _kernel
from gapsmt.align.classic.bracketing import Bracket, bracket_of
from gapsmt.align.classic.starts import Posteriors
from gapsmt.align.classic.tables import Row, keys_of, speller
from gapsmt.align.links import Links
from gapsmt.corpus.corpus import Corpus
from gapsmt.support.arrays import Float32s, Float64s, Int32s, Int64s
from gapsmt.support.parallel import ordered_map
from gapsmt.support.progress import step

ITERATIONS = 3
SAMPLE = 5000
"""An iteration parses this many pairs at most. The others keep the counts of the start."""

LEAST_COUPLE = 0.2
"""Two words can be a couple if the start gives their link more than this."""

BEAM_WIDTH = 100
BEAM_RATIO = 0.001
"""Of the constituents of one size, so many are kept, if they have this share of the best's merit:
its inside probability, times the start's probability that no link leaves it."""

ADDED_COUNT = 0.01
_SUREST = 0.9999  # so that a constituent can cut a link that no parse could keep
_BATCH = 500


class Parse(NamedTuple):
    log_probability: float
    leaves: Float64s
    """How often each leaf of the pair is expected to be used. So too for the next two rules."""
    straight: float
    inverted: float
    derivation: Int32s
    """The likeliest, as `bracket_of` reads it."""


@dataclass(eq=False)
class Itg:
    """The grammar, with the leaves that the pairs of its corpus may use."""

    leaves: Links
    costs: Float32s
    """For the beam: -log of the start's probability that a couple is not linked."""
    rule_of_leaf: Int64s
    rules: Int64s
    """The key of the two words of each lexical rule."""
    b: Float64s
    straight: float = 0
    inverted: float = 0

    @classmethod
    def train(cls, corpus: Corpus, start: Posteriors, jobs: int | None) -> Self:
        """EM, with the expected counts of inside-outside."""
        expected = start.agreed().above(LEAST_COUPLE).with_singletons(corpus)
        leaves, uses = expected.links, expected.counts.astype(np.float64)
        keys = keys_of(*expected.by_words(corpus)[:2])
        rules, rule_of_leaf = np.unique(keys, return_inverse=True)
        costs = -np.log1p(-expected.counts.clip(max=_SUREST))
        grammar = cls(leaves, costs, rule_of_leaf, rules, np.empty(0))
        grammar._maximise(uses, np.ones(2))
        sample = range(0, len(corpus), -(-len(corpus) // SAMPLE))
        with step("Training the ITG", ITERATIONS * len(sample)) as advance:
            for _ in range(ITERATIONS):
                orientations = np.ones(2)
                for pair, parse in zip(sample, grammar._parses(sample, jobs), strict=True):
                    uses[leaves.starts[pair] : leaves.starts[pair + 1]] = parse.leaves
                    orientations += parse.straight, parse.inverted
                    advance(1)
                grammar._maximise(uses, orientations)
        return grammar

    def parse(self, pair: int) -> Parse:
        own = slice(self.leaves.starts[pair], self.leaves.starts[pair + 1])
        rules = self.b[self.rule_of_leaf[own]], self.straight, self.inverted
        beam = self.costs[own], BEAM_WIDTH, BEAM_RATIO
        return Parse(*_kernel.biparse(self.leaves.pairs[own], *rules, *beam))

    def brackets(self, jobs: int | None) -> Iterator[Bracket]:
        """The likeliest parse of each pair."""
        with step("Parsing", len(self.leaves)) as advance:
            for pair, parse in enumerate(self._parses(range(len(self.leaves)), jobs)):
                yield bracket_of(parse.derivation.tolist(), self.leaves[pair])
                advance(1)

    def rows(self, corpus: Corpus) -> Iterator[Row]:
        source, target = speller(corpus.source_vocabulary), speller(corpus.target_vocabulary)
        yield Row("a", "A", "[A A]", self.straight)
        yield Row("a", "A", "<A A>", self.inverted)
        for rule in np.argsort(-self.b, kind="stable"):
            x, y = divmod(int(self.rules[rule]), 1 << 32)
            yield Row("b", "A", f"{source(x)}/{target(y)}", self.b[rule])

    def _maximise(self, uses: Float64s, orientations: Float64s) -> None:
        """A derivation of n leaves has n - 1 other rules."""
        counts = np.bincount(self.rule_of_leaf, uses) + ADDED_COUNT
        joins = max(counts.sum() - len(self.leaves), 1)
        total = counts.sum() + joins
        self.b = counts / total
        self.straight, self.inverted = orientations / orientations.sum() * joins / total

    def _parses(self, pairs: range, jobs: int | None) -> Iterator[Parse]:
        batches = (pairs[first : first + _BATCH] for first in range(0, len(pairs), _BATCH))
        for parses in ordered_map(partial(_parse_batch, self), batches, jobs):
            yield from parses


def _parse_batch(grammar: Itg, pairs: range) -> list[Parse]:
    return list(map(grammar.parse, pairs))
