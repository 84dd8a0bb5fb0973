"""`train` and `tune`: from files to a tuned model folder."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Literal

import numpy as np

from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.reader import read_corpora
from gapsmt.decoder.system import TEMPLATE_FEATURES
from gapsmt.files.blocks import StrPath, check_one_stdin
from gapsmt.store.manifest import Manifest
from gapsmt.store.stored import StoredModel
from gapsmt.store.transaction import Transaction, changing
from gapsmt.support.arguments import check_counts
from gapsmt.support.cluster import on_cluster
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log
from gapsmt.training.checks import can_tune, warn_if_replacing, warn_if_trained_on
from gapsmt.training.data import mode_of, read_data, worker_for
from gapsmt.training.fitting import fit, is_fitted
from gapsmt.training.learnt_pairs import carry_over, check_languages
from gapsmt.training.lightening import lightened, may_lighten, without_untried
from gapsmt.training.network import budget_of, train_part, with_network
from gapsmt.training.recipes import recipe_of
from gapsmt.training.stages import Stages
from gapsmt.training.tuning_set import (
    TuningSet,
    pairs_to_tune_again_on,
    pairs_to_tune_on,
    read_tuning_pairs,
)
from gapsmt.translation.model import Model
from gapsmt.tuning.settings import Method, Metric, TuningSettings

Paths = StrPath | Sequence[StrPath]

_MISSED_SHARE = 0.02
"""If at least this much of the corpus was held out, the tuned model is built again with it."""


def train(
    model: StrPath,
    *,
    source: Paths = (),
    target: Paths = (),
    corpus: Paths = (),
    tune_source: StrPath | None = None,
    tune_target: StrPath | None = None,
    tune: bool = True,
    tokenized: bool = False,
    characters: bool = False,
    source_lang: str | None = None,
    target_lang: str | None = None,
    encoding: str | None = None,
    columns: Sequence[int | str] | None = None,
    preset: Literal["paper"] | None = None,
    max_gaps: int | None = None,
    gap_width: int | None = None,
    distortion_limit: int | None = None,
    templates: bool = True,
    alignments: Paths | None = None,
    lm: StrPath | None = None,
    lm_text: Paths = (),
    neural: bool = False,
    neural_minutes: float | None = None,
    memory: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    cluster: str | None = None,
) -> Model:
    """Train and tune a model, and store it in the folder `model`.

    The arguments are the options of `gapsmt train`; `memory` is in bytes. A model that is in the
    folder stays whole until the new one is, and an interrupted run goes on where it stopped.
    """
    check_counts(0, max_gaps=max_gaps, distortion_limit=distortion_limit, seed=seed)
    check_counts(1, gap_width=gap_width, memory=memory, jobs=jobs)
    folder, choices = Path(model), (preset, max_gaps, gap_width, distortion_limit)
    recipe_of(*choices)  # refuses bad ones before any work is done
    mode, file_pairs = mode_of(tokenized, characters), _file_pairs(source, target, corpus)
    minutes = budget_of(neural, neural_minutes)
    lists = source, target, corpus, alignments or (), lm_text
    check_one_stdin(tune_source, tune_target, lm, *chain.from_iterable(map(paths_of, lists)))
    with _working_in(folder, cluster) as transaction, worker_for(memory, jobs) as worker:
        tuning_pairs = _tuning_pairs(tune_source, tune_target, tune, encoding)
        reader = read_corpora(
            file_pairs,
            paths_of(corpus),
            source_lang=source_lang,
            target_lang=target_lang,
            encoding=encoding,
            columns=columns,
        )
        data = read_data(
            reader,
            mode,
            preset=preset,
            alignments=alignments,
            lm=lm,
            lm_texts=paths_of(lm_text),
            encoding=encoding,
            worker=worker,
        )
        warn_if_replacing(folder, data)
        check_languages(folder, (reader.source_lang, reader.target_lang))
        recipe = recipe_of(*choices, data.kind).for_corpus(data.corpus)
        recipe = recipe if templates else recipe.without(TEMPLATE_FEATURES)
        recipe = without_untried(recipe, data, has_network=bool(minutes)) if tune else recipe
        stages = Stages(transaction, data, recipe, memory, jobs, worker)
        settings = replace(recipe.tuning, seed=seed) if tune else None
        train_network = partial(train_part, transaction, minutes, seed) if minutes else None
        transaction.commit(run_stages(stages, tuning_pairs, settings, train_network))
        carry_over(folder)
    return Model.load(folder)


def tune(
    model: StrPath,
    *,
    source: StrPath,
    target: StrPath,
    method: Method = "gradient",
    metric: Metric | None = None,
    restarts: int | None = None,
    encoding: str | None = None,
    seed: int = 0,
    jobs: int | None = None,
    cluster: str | None = None,
) -> Model:
    """Fit a stored model's weights to a tuning set, starting from those that it has.

    The weights that are stored never score lower on this set than those that were there; a
    network's are fitted afresh. `metric` is by default the one that `train` used. Tuning again with
    the same set and settings changes nothing, so an interrupted run can always be repeated. A set
    whose two sides plainly do not match gets a warning, and changes nothing either.
    """
    check_counts(0, restarts=restarts, seed=seed)
    check_counts(1, jobs=jobs)
    folder = Path(model)
    manifest = Manifest.read(folder)
    preset = "paper" if manifest.training.get("preset") == "paper" else None
    usual = recipe_of(preset, kind="monotone" if manifest.is_monotone else "words").tuning
    settings = usual.as_asked(method, metric, seed, restarts)
    pairs = read_tuning_pairs(source, target, encoding)
    with _working_in(folder, cluster) as transaction:
        stored = StoredModel.open(folder)
        tuning_set = TuningSet.of_lines(pairs_to_tune_again_on(stored, pairs), stored.text)
        if is_fitted(stored.manifest, tuning_set, settings):
            log.info("The model is already tuned in this way. To go on, give another --seed.")
        elif can_tune(stored, tuning_set, jobs):
            transaction.commit(fit(stored, tuning_set, settings, jobs))
    return Model.load(folder)


@contextmanager
def _working_in(folder: Path, cluster: str | None) -> Iterator[Transaction]:
    """A folder or a cluster that cannot be used is refused before any work is done."""
    with changing(folder) as transaction:
        if cluster is None:
            yield transaction
        else:
            with on_cluster(cluster, transaction.witness()):
                yield transaction


def run_stages(
    stages: Stages,
    pairs: list[tuple[str, str]],
    settings: TuningSettings | None,
    train_network: Callable[[Corpus], str] | None = None,
) -> Manifest:
    """Training, in order: align, build, tune, build again if much was held out, add the memory.

    The memory joins last, so no line has an exact match while it is tuned on. A network is
    trained once, so it never sees the pairs that were held out.
    """
    data, given, held_out = stages.data, pairs, np.empty(0, np.int64)
    if settings:
        pairs, held_out = pairs_to_tune_on(data, given, settings.seed)
    if given and data.kind != "monotone":
        warn_if_trained_on([source for source, _ in pairs], data)
    puts_back = len(held_out) >= _MISSED_SHARE * len(data.corpus)
    left_out = held_out[:0] if puts_back else held_out
    with nullcontext() if len(left_out) else stages.finding_classes():
        aligned = stages.align()
    seen = aligned.without(held_out) if len(held_out) else aligned
    with stages.storing_memory(aligned, left_out) as memory:
        manifest = stages.build(seen)
        network = train_network(seen.corpus) if train_network else None
        manifest = with_network(manifest, network)
        if settings and pairs:
            manifest = _tuned(stages, manifest, pairs, given, settings)
        if puts_back:
            log.info("Putting the tuning pairs back into the model.")
            manifest = _tuned_as(manifest, with_network(stages.build(aligned), network))
        return replace(manifest, memory=memory())


def _tuned(
    stages: Stages,
    manifest: Manifest,
    pairs: list[tuple[str, str]],
    given: list[tuple[str, str]],
    settings: TuningSettings,
) -> Manifest:
    """Tuned on `pairs`, unless those that the user has `given` are plainly wrong."""
    untuned = StoredModel.open(stages.transaction.folder, manifest)
    tuning_set = TuningSet.of_lines(pairs, untuned.text)  # with its guesses
    if given:
        own = tuning_set if given == pairs else TuningSet.of_lines(given, untuned.text)
        if not can_tune(untuned, own, stages.jobs):
            return manifest
    tuned = fit(untuned, tuning_set, settings, stages.jobs)
    if may_lighten(stages.data, manifest):
        return lightened(untuned, tuned, tuning_set, settings, stages.jobs)
    return tuned


def _tuned_as(tuned: Manifest, other: Manifest) -> Manifest:
    """The other's parts, with all that tuning decided."""
    streams = {name: other.streams[name] for name in tuned.streams}
    return replace(
        other, streams=streams, beam=tuned.beam, weights=tuned.weights, tuning=tuned.tuning
    )


def _tuning_pairs(
    source: StrPath | None, target: StrPath | None, tune: bool, encoding: str | None
) -> list[tuple[str, str]]:
    if source is None and target is None:
        return []
    if source is None or target is None:
        raise GapsmtError("A tuning set has two sides. Give --tune-source and --tune-target.")
    if not tune:
        raise GapsmtError("A tuning set is of no use with --no-tune. Leave one of them out.")
    return read_tuning_pairs(source, target, encoding)


def paths_of(paths: Paths) -> tuple[StrPath, ...]:
    return (paths,) if isinstance(paths, str | os.PathLike) else tuple(paths)


def _file_pairs(source: Paths, target: Paths, corpus: Paths) -> list[tuple[StrPath, StrPath]]:
    sources, targets = paths_of(source), paths_of(target)
    if len(sources) != len(targets):
        raise GapsmtError("Give one --target for each --source.")
    if not sources and not paths_of(corpus):
        raise GapsmtError("Name a corpus, with --source and --target or with --corpus.")
    return list(zip(sources, targets, strict=True))
