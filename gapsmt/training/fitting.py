"""Fitting a stored model's weights to a tuning set."""

from collections.abc import Mapping
from contextvars import copy_context
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.decoder.batch import Request
from gapsmt.decoder.system import NETWORK_FEATURES
from gapsmt.store.manifest import Manifest
from gapsmt.store.parts import part_name
from gapsmt.store.stored import StoredModel
from gapsmt.support.arrays import Float64s, starts_of
from gapsmt.support.parallel import ordered_map, spread_over
from gapsmt.support.progress import step
from gapsmt.training.tuning_set import TuningSet
from gapsmt.translation.decoded import best_rows
from gapsmt.translation.neural import CANDIDATES
from gapsmt.translation.translator import Translator
from gapsmt.tuning.fixed import FixedWeights
from gapsmt.tuning.pool import NBestLists
from gapsmt.tuning.rounds import tune_weights
from gapsmt.tuning.settings import TuningSettings

_CHUNK_LINES = 50


def fit(
    model: StoredModel, tuning_set: TuningSet, settings: TuningSettings, jobs: int | None
) -> Manifest:
    """The model's manifest with tuned weights, and the record of their rounds."""
    if model.network:
        return _fit_with_network(model, tuning_set, settings, jobs)
    lines, names = tuning_set.lines, model.system.feature_names
    start, fixed = model.weights, None
    if untuneable := model.manifest.untuneable:
        fixed = FixedWeights(start, np.isin(names, untuneable))
        start = fixed.start()

    def named(tuned: Float64s) -> dict[str, float]:
        return dict(zip(names, (fixed.expanded(tuned) if fixed else tuned).tolist(), strict=True))

    # Only decoding goes to a cluster: the few optimisations would each need all the n-best lists.
    outside = copy_context()

    def decode(tuned: Float64s, nbest: int) -> NBestLists:
        # With its own weights, the model's decoder may have options ready from `can_tune`.
        weighted = model if np.array_equal(tuned, start) else model.reweighted(named(tuned))
        lists = outside.run(_decode, weighted, lines, nbest, jobs)
        weighted.forget_decoders()
        return fixed.lists(lists) if fixed else lists

    with spread_over(None):
        references, spellings = [tuning_set.references], tuning_set.spellings
        result = tune_weights(decode, references, start, settings, spellings=spellings, jobs=jobs)
    weights = named(result.weights)
    record = {
        "pairs": len(lines),
        "method": settings.method,
        "metric": settings.metric,
        "seed": settings.seed,
        "start_score": result.start_score,
        "score": result.final_score,
        "rounds": [{"nist": each.nist, "bleu": each.bleu} for each in result.rounds],
        "key": _key(tuning_set, settings, weights),
    }
    return replace(model.manifest, weights=weights, tuning=record)


def _fit_with_network(
    model: StoredModel, tuning_set: TuningSet, settings: TuningSettings, jobs: int | None
) -> Manifest:
    """The search is tuned alone, since it must find its lists alone. Then the network is weighed.

    Its two weights start at 0, so a network that does not help on this set is not heeded.
    """
    alone = replace(model, manifest=replace(model.manifest, network=None), network=None)
    manifest = fit(alone, tuning_set, settings, jobs)
    model = model.reweighted({**manifest.weights, **dict.fromkeys(NETWORK_FEATURES, 0.0)})
    names = model.system.feature_names
    fixed = FixedWeights(model.weights, np.isin(names, NETWORK_FEATURES, invert=True))
    lists = fixed.lists(_decode(model, tuning_set.lines, CANDIDATES, jobs))
    with spread_over(None):
        result = tune_weights(
            lambda weights, _nbest: lists.ranked(weights),
            [tuning_set.references],
            fixed.start(),
            replace(settings, regularisation=0, damping=0),
            spellings=tuning_set.spellings,
            jobs=jobs,
        )
    weights = dict(zip(names, fixed.expanded(result.weights).tolist(), strict=True))
    scores = {"score": result.final_score, "score_without_network": result.start_score}
    record = {**manifest.tuning, **scores, "key": _key(tuning_set, settings, weights)}
    return replace(model.manifest, weights=weights, tuning=record)


def is_fitted(manifest: Manifest, tuning_set: TuningSet, settings: TuningSettings) -> bool:
    """Whether the manifest's weights are what `fit` gave for this set and these settings."""
    return manifest.tuning.get("key") == _key(tuning_set, settings, manifest.weights)


def _key(tuning_set: TuningSet, settings: TuningSettings, weights: Mapping[str, float]) -> str:
    references = [reference.tolist() for reference in tuning_set.references]
    return part_name("tuning", tuning_set.sources, references, settings, sorted(weights.items()))


def _decode(
    model: StoredModel, lines: list[list[Request]], nbest: int, jobs: int | None
) -> NBestLists:
    chunks = [lines[first : first + _CHUNK_LINES] for first in range(0, len(lines), _CHUNK_LINES)]
    parts = []
    with step("Translating the tuning set", len(lines)) as advance:
        translator = Translator(model, beam=model.beam)
        for part in ordered_map(partial(_lists, translator, nbest), chunks, jobs):
            parts.append(part)
            advance(len(part.starts) - 1)
    return NBestLists(
        np.concatenate([part.features for part in parts]),
        Sentences.concatenate([part.translations for part in parts]),
        starts_of(np.concatenate([np.diff(part.starts) for part in parts])),
    )


def _lists(translator: Translator, nbest: int, lines: list[list[Request]]) -> NBestLists:
    """A line's translation is those of its sentences end to end, with the sum of their features."""
    found = translator.derive(list(chain.from_iterable(lines)), nbest)
    if len(found.starts) == len(lines) + 1:
        return NBestLists(found.features.astype(np.float32), found.translations, found.starts)
    lists = list(best_rows(found, list(map(len, lines)), nbest))
    rows = Sentences.of(chain.from_iterable(lists))
    features = np.add.reduceat(found.features[rows.words], rows.starts[:-1])
    pieces = found.translations.select(rows.words)
    return NBestLists(
        features.astype(np.float32),
        Sentences(pieces.words, pieces.starts[rows.starts]),
        starts_of(np.array(list(map(len, lists)))),
    )
