"""The features that belong to a bi-segment alone, and are stored with it.

To add one, write its function here and name it in `BankSettings.features`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gapsmt.bank import _kernel
from gapsmt.bank.tokens import Side
from gapsmt.support.arrays import Float32s, UInt32s

Values = NDArray[Any]

COPY_LOG_PROBABILITY = -20.0
"""The fixed cost of copying a word, in each feature that is a log probability."""


@dataclass(frozen=True, eq=False)
class Half:
    """What is known of the source segments, or of the target segments, of some bi-segments."""

    text: Side
    segments: UInt32s
    """Rows of (start, mask) in the text."""
    instances: UInt32s
    """Instances of all bi-segments with this segment, before filtering."""
    occurrences: UInt32s
    """Places where the segment stands, whether or not it is part of a bi-segment there."""

    @cached_property
    def word_sums(self) -> Float32s:
        """Rows of (log lexical weight, unlinked words)."""
        return _kernel.sum_words(self.text.tokens, self.segments)

    def compositional(self, given: "Half") -> Float32s:
        return _kernel.compositional(
            self.text.lexicon,
            given_tokens=given.text.tokens,
            given_segments=given.segments,
            tokens=self.text.tokens,
            segments=self.segments,
        )


@dataclass(frozen=True, eq=False)
class Evidence:
    count: UInt32s
    source: Half
    target: Half


class EntryFeature(NamedTuple):
    compute: Callable[[Evidence], Values]
    of_copy: float = 0.0
    """Its value for an unknown word that is copied."""


def _log_probability(compute: Callable[[Evidence], Values]) -> EntryFeature:
    return EntryFeature(compute, COPY_LOG_PROBABILITY)


def _coherence(half: Half) -> Values:
    coherence: Values = np.log(half.instances / half.occurrences)
    return coherence


ENTRY_FEATURES: dict[str, EntryFeature] = {
    # The paper's h_bp (its equation 1) and h_comp.
    "bisegment": _log_probability(lambda seen: np.log(seen.count / seen.source.instances)),
    "compositional": _log_probability(lambda seen: seen.target.compositional(seen.source)),
    # The inverse probability and the lexical weights of Koehn, Och and Marcu (2003).
    "inverse_bisegment": _log_probability(lambda seen: np.log(seen.count / seen.target.instances)),
    "lexical": _log_probability(lambda seen: seen.target.word_sums[:, 0]),
    "inverse_lexical": _log_probability(lambda seen: seen.source.word_sums[:, 0]),
    # Words that joined the bi-segment without a link: it deletes or inserts them.
    "source_unlinked": EntryFeature(lambda seen: seen.source.word_sums[:, 1]),
    "target_unlinked": EntryFeature(lambda seen: seen.target.word_sums[:, 1]),
    # How often a segment is translated as a unit where it stands; gapped ones match by chance.
    "source_coherence": EntryFeature(lambda seen: _coherence(seen.source)),
    "target_coherence": EntryFeature(lambda seen: _coherence(seen.target)),
    # Beside a log probability, 1 / count is to first order a discount, whose size is then tuned.
    "rarity": EntryFeature(lambda seen: 1 / seen.count),
    "source_rarity": EntryFeature(lambda seen: 1 / seen.source.occurrences),
    "target_rarity": EntryFeature(lambda seen: 1 / seen.target.occurrences),
}
