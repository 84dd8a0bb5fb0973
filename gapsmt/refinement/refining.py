"""The public face of local search."""

from collections.abc import Collection, Iterable, Sequence
from numbers import Real

from gapsmt.refinement.climber import OPERATIONS
from gapsmt.refinement.extra import ExtraModel, ExtraSpec
from gapsmt.refinement.refiner import Refiner, Task
from gapsmt.support.arguments import checked_lines
from gapsmt.support.errors import GapsmtError
from gapsmt.text.codec import Mode
from gapsmt.translation.model import Model, translator_of
from gapsmt.translation.results import Translation


def refine(
    model: Model,
    lines: Iterable[str],
    *,
    start: Iterable[str] | None = None,
    oracle: Iterable[str] | None = None,
    operations: Collection[str] | None = None,
    language_models: Iterable[ExtraSpec] = (),
    freeze: float | None = None,
    beam: int | None = None,
    jobs: int | None = None,
) -> list[Translation]:
    """Translate each line, then edit the translation until no edit raises its score.

    `start` gives translations to start from. One that the bank cannot spell comes back as it is,
    with a score of minus infinity. `oracle` gives references, to climb on sentence BLEU instead.

    `operations` names some of "move", "swap", "replace", "bi-replace", "merge", "split" and
    "paraphrase". `language_models` adds to the score: each is (file, weight), or (file, weight,
    file of word classes). `freeze` keeps the words whose posterior is at least that.
    """
    sources = checked_lines(lines)
    starts, references = _beside(sources, start, "start"), _beside(sources, oracle, "oracle")
    refiner = refiner_of(model, operations, language_models, freeze, beam, jobs)
    tasks = list(map(Task, sources, starts, references))
    return [each.translation for each in refiner.refine(tasks)]


def refiner_of(
    model: Model,
    operations: Collection[str] | None = None,
    language_models: Iterable[ExtraSpec] = (),
    freeze: float | None = None,
    beam: int | None = None,
    jobs: int | None = None,
) -> Refiner:
    """Check the settings, and open the language models."""
    search = translator_of(model, beam, None, jobs)
    if freeze is not None and not (isinstance(freeze, Real) and 0 <= freeze <= 1):
        raise GapsmtError(f"freeze is {freeze!r}. Give a posterior from 0 to 1.")
    chosen = _operations(operations, search.model.text.codec.mode)
    extra_models = list(map(ExtraModel.open, language_models))
    return Refiner(search.model, chosen, search.beam, extra_models, freeze, jobs)


def _operations(names: Collection[str] | None, mode: Mode) -> Sequence[str]:
    if names is None:  # two letters that share a sound do not share their other sounds
        return [name for name in OPERATIONS if name != "paraphrase" or mode != "characters"]
    chosen = [names] if isinstance(names, str) else list(names)
    for name in chosen:
        if name not in OPERATIONS:
            raise GapsmtError(f"There is no operation {name!r}. Use {', '.join(OPERATIONS)}.")
    return chosen


def _beside(sources: list[str], lines: Iterable[str] | None, name: str) -> Sequence[str | None]:
    if lines is None:
        return [None] * len(sources)
    checked = checked_lines(lines)
    if len(checked) != len(sources):
        raise GapsmtError(
            f"There are {len(sources)} lines, but {name} has {len(checked)}. Give one for each."
        )
    return checked
