"""How sure the model is of each word: the share of an n-best list that agrees with it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gapsmt.decoder.batch import mask_of
from gapsmt.store.stored import StoredModel
from gapsmt.translation.results import Translation

POSTERIOR_NBEST = 100

Aligned = Sequence[tuple[object, int]]
"""Each word of a translation, with a bit for each source position of its bi-segment."""


class Posteriors:
    """A translation agrees with a word if it makes that word of any of the same source words."""

    def __init__(
        self, model: StoredModel, translations: Sequence[Aligned], scores: Sequence[float]
    ) -> None:
        nat = model.decoder().scales[0] or 1.0  # so that the norm of the weights does not matter
        masses = np.exp((np.array(scores) - max(scores)) / nat)
        self._masses: list[float] = masses.tolist()
        self._total = sum(self._masses)
        self._sources: dict[object, dict[int, int]] = defaultdict(dict)
        for rank, translation in enumerate(translations):
            for word, sources in translation:
                by_rank = self._sources[word]
                by_rank[rank] = by_rank.get(rank, 0) | sources

    def of(self, translation: Aligned) -> tuple[float, ...]:
        return tuple(self._mass(word, sources) / self._total for word, sources in translation)

    def _mass(self, word: object, sources: int) -> float:
        by_rank = self._sources[word].items()
        return sum(self._masses[rank] for rank, others in by_rank if others & sources)


def with_posteriors(model: StoredModel, best: list[Translation], count: int) -> list[Translation]:
    """The first `count` translations of a list, with the posteriors that all of it gives."""
    aligned = list(map(_aligned, best))
    posteriors = Posteriors(model, aligned, [each.score for each in best])
    kept = zip(best[:count], aligned, strict=False)
    return [replace(each, posteriors=posteriors.of(words)) for each, words in kept]


def _aligned(translation: Translation) -> Aligned:
    # A token that no segment accounts for agrees with its like anywhere.
    sources = [-1] * len(translation.target_tokens)
    for segment in translation.segments:
        for position in segment.target_positions:
            sources[position] = mask_of(segment.source_positions)
    return list(zip(translation.target_tokens, sources, strict=True))
