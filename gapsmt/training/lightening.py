"""Leaving the cept models out where the tuning set scores as well without them.

In a large corpus the bi-segments may say all that they do. They take a fifth of the search's time,
and split its states, so without them a narrower beam translates as well.
"""

from dataclasses import replace

from gapsmt.store.manifest import Manifest
from gapsmt.store.stored import StoredModel
from gapsmt.support.progress import log
from gapsmt.training.data import TrainingData
from gapsmt.training.fitting import fit
from gapsmt.training.recipes import CEPT_MODELS, Recipe
from gapsmt.training.tuning_set import TuningSet
from gapsmt.tuning.settings import TuningSettings

_FEWEST_WORDS = 1_000_000
"""With less source text, tuning again would be much of the training time."""
_MOST_WORDS = 10_000_000
"""With more, they are not even tried: that would take a tenth of the time, and the most memory."""
_CHANCE = 0.007
"""Two tunings of about equally good models differ by up to this share of their score."""
_LIGHT_BEAM = 12


def without_untried(recipe: Recipe, data: TrainingData, *, has_network: bool) -> Recipe:
    """For a model that will be tuned, since the starting weights count on the cept models."""
    is_huge = data.kind == "words" and len(data.corpus.source.words) > _MOST_WORDS
    if not (is_huge and CEPT_MODELS[0] in recipe.streams):
        return recipe
    return replace(recipe.without(CEPT_MODELS), beam=None if has_network else _LIGHT_BEAM)


def may_lighten(data: TrainingData, manifest: Manifest) -> bool:
    is_large = data.kind == "words" and len(data.corpus.source.words) >= _FEWEST_WORDS
    return is_large and CEPT_MODELS[0] in manifest.streams


def lightened(
    untuned: StoredModel,
    tuned: Manifest,
    tuning_set: TuningSet,
    settings: TuningSettings,
    jobs: int | None,
) -> Manifest:
    """The model tuned again without them; or `tuned`, if that is ahead by more than chance."""
    log.info("Tuning again without the cept models, for a faster model.")
    model = untuned.without_streams(CEPT_MODELS)
    if not model.network:  # which needs varied lists
        model = replace(model, manifest=replace(model.manifest, beam=_LIGHT_BEAM))
    light = fit(model, tuning_set, settings, jobs)
    if light.tuning["score"] * (1 + _CHANCE) >= tuned.tuning["score"]:
        return light
    log.info("That scores lower, so the model keeps them.")
    return tuned
