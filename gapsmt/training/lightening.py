"""Leaving the cept models out where tuning finds little use for them.

In a large corpus the bi-segments may say all that they do. They take a fifth of the search's time,
and split its states, so without them a narrower beam makes as few errors.
"""

from dataclasses import replace

from gapsmt.store.manifest import Manifest
from gapsmt.store.stored import StoredModel
from gapsmt.support.progress import log
from gapsmt.training.data import TrainingData
from gapsmt.training.fitting import fit
from gapsmt.training.recipes import CEPT_MODELS
from gapsmt.training.tuning_set import TuningSet
from gapsmt.tuning.settings import TuningSettings

_FEWEST_WORDS = 1_000_000
"""With less source text, tuning again would be much of the training time."""
_MOST_SHARE_KEPT = 0.8
"""Of the share of the n-gram weights that they start with."""
_MOST_LOSS = 0.005
"""Of the tuning set's score. Two runs that are as good may differ by this much."""
_LIGHT_BEAM = 16


def may_lighten(data: TrainingData, untuned: Manifest, tuned: Manifest) -> bool:
    is_large = data.kind == "words" and len(data.corpus.source.words) >= _FEWEST_WORDS
    return is_large and _share(tuned) < _MOST_SHARE_KEPT * _share(untuned)


def lightened(
    untuned: StoredModel,
    tuned: Manifest,
    tuning_set: TuningSet,
    settings: TuningSettings,
    jobs: int | None,
) -> Manifest:
    """The model tuned again without them; or `tuned`, if that is clearly better."""
    log.info("The cept models got little weight. Tuning again without them.")
    model = untuned.without_streams(CEPT_MODELS)
    if not model.network:  # which needs varied lists
        model = replace(model, manifest=replace(model.manifest, beam=_LIGHT_BEAM))
    light = fit(model, tuning_set, settings, jobs)
    if light.tuning["score"] >= (1 - _MOST_LOSS) * tuned.tuning["score"]:
        return light
    log.info("That scores lower, so the model keeps them.")
    return tuned


def _share(manifest: Manifest) -> float:
    sizes = {name: abs(manifest.weights[name]) for name in manifest.streams}
    return sum(sizes.get(name, 0) for name in CEPT_MODELS) / (sum(sizes.values()) or 1)
