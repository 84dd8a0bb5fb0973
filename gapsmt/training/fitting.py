"""Fitting a stored model's weights to a tuning set."""

from collections.abc import Mapping
from contextvars import copy_context
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.decoder.batch import Batch
from gapsmt.decoder.decoder import DEFAULT_BEAM, Decoder
from gapsmt.store.manifest import Manifest
from gapsmt.store.parts import part_name
from gapsmt.store.stored import StoredModel
from gapsmt.support.arrays import Float64s, starts_of
from gapsmt.support.parallel import ordered_map, spread_over
from gapsmt.support.progress import step
from gapsmt.training.tuning_set import TuningSet
from gapsmt.tuning.pool import NBestLists
from gapsmt.tuning.rounds import tune_weights
from gapsmt.tuning.settings import TuningSettings

_CHUNK_SENTENCES = 50


def fit(
    model: StoredModel, tuning_set: TuningSet, settings: TuningSettings, jobs: int | None
) -> Manifest:
    """The model's manifest with tuned weights, and the record of their rounds."""
    requests = tuning_set.requests
    batches = [
        Batch.of(requests[first : first + _CHUNK_SENTENCES])
        for first in range(0, len(requests), _CHUNK_SENTENCES)
    ]

    def decode(weights: Float64s, nbest: int) -> NBestLists:
        parts = []
        with step("Translating the tuning set", len(requests)) as advance:
            for part in ordered_map(_Round(model, weights, nbest).decode, batches, jobs):
                parts.append(part)
                advance(len(part.starts) - 1)
        return NBestLists(
            np.concatenate([part.features for part in parts]),
            Sentences.concatenate([part.translations for part in parts]),
            starts_of(np.concatenate([np.diff(part.starts) for part in parts])),
        )

    # Only decoding goes to a cluster: the few optimisations would each need all the n-best lists.
    outside = copy_context()

    def decode_anywhere(weights: Float64s, nbest: int) -> NBestLists:
        return outside.run(decode, weights, nbest)

    with spread_over(None):
        references = [tuning_set.references]
        result = tune_weights(decode_anywhere, references, model.weights, settings, jobs=jobs)
    weights = dict(zip(model.system.feature_names, result.weights.tolist(), strict=True))
    record = {
        "pairs": len(requests),
        "method": settings.method,
        "metric": settings.metric,
        "seed": settings.seed,
        "start_score": result.start_score,
        "score": result.final_score,
        "rounds": [{"nist": each.nist, "bleu": each.bleu} for each in result.rounds],
        "key": _key(tuning_set, settings, weights),
    }
    return replace(model.manifest, weights=weights, tuning=record)


def is_fitted(manifest: Manifest, tuning_set: TuningSet, settings: TuningSettings) -> bool:
    """Whether the manifest's weights are what `fit` gave for this set and these settings."""
    return manifest.tuning.get("key") == _key(tuning_set, settings, manifest.weights)


def _key(tuning_set: TuningSet, settings: TuningSettings, weights: Mapping[str, float]) -> str:
    sources = [request.words for request in tuning_set.requests]
    references = [reference.tolist() for reference in tuning_set.references]
    return part_name("tuning", sources, references, settings, sorted(weights.items()))


@dataclass(frozen=True, eq=False)
class _Round:
    """Decoding with one set of weights. Threads share its decoder; each machine makes one."""

    model: StoredModel
    weights: Float64s
    nbest: int

    @cached_property
    def _decoder(self) -> Decoder:
        return Decoder(self.model.system, self.weights)

    def decode(self, batch: Batch) -> NBestLists:
        found = self._decoder.decode(batch, beam=DEFAULT_BEAM, nbest=self.nbest)
        return NBestLists(found.features.astype(np.float32), found.translations, found.starts)
