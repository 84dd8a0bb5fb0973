"""Everything that scores a derivation, weights aside, and the features that it gives."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from gapsmt.align.cepts import find_cepts
from gapsmt.align.links import Links
from gapsmt.bank.bank import Bank
from gapsmt.bank.indexed import IndexedBank
from gapsmt.context.model import ContextModel
from gapsmt.corpus.sentences import Sentences
from gapsmt.decoder.stream import Stream, adapted
from gapsmt.support.arrays import Float64s

GUESS_FEATURES = "guess_probability", "guessed_spellings", "guessed_forms", "guessed_compounds"
"""The log probability of the guesses at unknown words, and the number of each kind but copies."""

TEMPLATE_FEATURES = "template_order", "templates"
CONTEXT_FEATURES = "word_choice", *TEMPLATE_FEATURES
"""Those of the context model."""

COUNTERS = (
    *("words", "segments", "source_gaps", "target_gaps", "jumps", "copies"),
    *GUESS_FEATURES,
    *CONTEXT_FEATURES,
)
"""What the search counts along a derivation; see `Counter` in model.hpp."""

MAX_DISTORTION = 64
"""The width of the window of coverage."""

CountedFeatures = Mapping[str, Mapping[str, float]]
"""Features that are sums of counters: the factor of each counter in each."""

EXACT_MATCH = "exact_match"
"""A feature that is 0 in the search. It puts a translation from the memory before the others."""

FUZZY_FEATURES = "fuzzy_distance", "fuzzy_words", "fuzzy_bigrams", "fuzzy_filled", "fuzzy_bisegment"
"""These are 0 in the search too, and rescore its best translations."""

NETWORK_FEATURES = "network", "network_words"
"""So are these, which only a model with a network has."""

COUNTED_FEATURES: CountedFeatures = {
    "word_count": {"words": 1},
    "segment_count": {"segments": 1},
    "reordering": {"jumps": 1},
    "gap_count": {"source_gaps": 1, "target_gaps": 1},
    "source_gaps": {"source_gaps": 1},
    "target_gaps": {"target_gaps": 1},
    **{name: {name: 1} for name in (*GUESS_FEATURES, *CONTEXT_FEATURES)},
    **{name: {} for name in (EXACT_MATCH, *FUZZY_FEATURES)},
}


@dataclass(frozen=True, eq=False)
class System:
    bank: Bank
    streams: Mapping[str, Stream]
    counted: CountedFeatures
    distortion_limit: int = 6
    max_options: int = 20
    """The search sees this many targets of each source segment: the best by the weights."""
    context: ContextModel | None = None
    """Only with an indexed bank, of the same corpus."""

    @cached_property
    def feature_names(self) -> tuple[str, ...]:
        """The order of every vector of features or weights."""
        layout = self.bank.layout
        return *self.counted, *layout.features, *layout.orientation_features, *self.streams

    @cached_property
    def _factors(self) -> Float64s:
        rows = [[terms.get(counter, 0) for counter in COUNTERS] for terms in self.counted.values()]
        return np.array(rows, dtype=np.float64).reshape(-1, len(COUNTERS))

    def with_pairs(self, source: Sentences, target: Sentences, links: Links) -> Self:
        """A system that has also learnt these pairs, oldest first. Its bank must be indexed."""
        assert isinstance(self.bank, IndexedBank)
        cepts = find_cepts(links, source, target)
        bank = self.bank.with_pairs(source, target, links, cepts)
        streams = {name: s.with_pairs(source, target, cepts) for name, s in self.streams.items()}
        return replace(self, bank=bank, streams=adapted(streams))

    def kernel_weights(self, weights: Float64s) -> Float64s:
        """The weights of the counters, followed by those of the other features."""
        counted, others = np.split(weights, [len(self.counted)])
        return np.concatenate([np.einsum("f,fc->c", counted, self._factors), others])

    def features(self, kernel_features: Float64s) -> Float64s:
        """Rows of features, from rows (or one flat array of them) that start with the counters."""
        width = len(COUNTERS) + len(self.feature_names) - len(self.counted)
        counters, others = np.split(kernel_features.reshape(-1, width), [len(COUNTERS)], axis=1)
        return np.hstack([np.einsum("nc,fc->nf", counters, self._factors), others])
