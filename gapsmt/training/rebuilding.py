"""`rebuild`: training a model again from the corpus that it holds and the pairs that it learnt."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from gapsmt.corpus.formats.reading import Pair, Reading
from gapsmt.corpus.reader import CorpusReader
from gapsmt.decoder.system import CONTEXT_FEATURES
from gapsmt.files.blocks import StrPath
from gapsmt.learning.applying import languages_of, last_rebuilt
from gapsmt.learning.journal import Entry, Journal
from gapsmt.learning.pairs import checked_numbers, checked_pairs
from gapsmt.store.manifest import FILE, Manifest
from gapsmt.store.stored import StoredModel
from gapsmt.store.transaction import changing
from gapsmt.support.arguments import check_counts
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log
from gapsmt.support.storage import damaged
from gapsmt.training.data import read_data
from gapsmt.training.learnt_pairs import carry_over
from gapsmt.training.network import with_network
from gapsmt.training.pipeline import Paths, paths_of, run_stages
from gapsmt.training.recipes import CEPT_MODELS, Kind, Recipe, recipe_of
from gapsmt.training.stages import EXTRA_LANGUAGE_MODEL, Stages
from gapsmt.translation.model import Model

TextPair = tuple[str, str]


def rebuild(
    model: StrPath,
    *,
    without: Iterable[Sequence[str]] = (),
    without_learnt: Iterable[int] = (),
    lm: StrPath | None = None,
    lm_text: Paths = (),
    encoding: str | None = None,
    memory: int | None = None,
    jobs: int | None = None,
) -> Model:
    """Train a model again, on its own corpus and all that it has learnt.

    It keeps its weights, and its network if it has one. `without` names (source, target) pairs to
    leave out, wherever they occur; white space does not count. `without_learnt` names learnt pairs
    by number. Give `lm` and `lm_text` as to `train`.
    """
    check_counts(1, memory=memory, jobs=jobs)
    folder, unwanted = Path(model), set(map(_key, checked_pairs(without)))
    numbers, texts = checked_numbers(without_learnt), paths_of(lm_text)
    Manifest.read(folder)  # `changing` would make a folder that is not there
    with changing(folder) as transaction:
        old, journal = StoredModel.open(folder), Journal(folder).caught_up()
        own, rebuilt = _stored_pairs(old, journal, numbers)
        _check_files(old, lm is not None, bool(texts))
        last = last_rebuilt(old)
        new = [
            each for each in journal.entries if each.number > last and each.number not in numbers
        ]
        learnt = rebuilt + [(each.source, each.target) for each in new]
        _check_found(unwanted, own, learnt)
        own, learnt = (
            [pair for pair in part if _key(pair) not in unwanted] if unwanted else part
            for part in (own, learnt)
        )

        pairs = (Pair(*pair, str(folder), number) for number, pair in enumerate(own + learnt, 1))
        reader = CorpusReader(pairs, Reading(*languages_of(old), None, None))
        mode, preset = old.text.codec.mode, _recipe_of(old, "words").preset
        data = read_data(reader, mode, preset=preset, lm=lm, lm_texts=texts, encoding=encoding)
        recipe = _recipe_of(old, data.kind).for_corpus(data.corpus)
        manifest = run_stages(Stages(transaction, data, recipe, memory, jobs), [], None)
        manifest = with_network(manifest, old.manifest.network)
        if old.network and unwanted:
            log.warning("The network is kept, with whatever it learnt from the pairs left out.")
        if manifest.is_monotone != old.manifest.is_monotone:
            log.warning("The model now has other features, and default weights. Run `gapsmt tune`.")
            old = replace(old, manifest=replace(old.manifest, weights={}, tuning={}))
        record = {"learnt": len(learnt), "last_learnt": max(last, journal.last_number)}
        weights = {
            name: old.manifest.weights.get(name, own) for name, own in manifest.weights.items()
        }
        transaction.commit(
            replace(
                manifest,
                weights=weights,
                tuning=old.manifest.tuning,
                training={**manifest.training, **record},
            )
        )
        gone = numbers | {each.number for each in journal.entries if _key_of(each) in unwanted}
        carry_over(folder, without=gone)
    return Model.load(folder)


def _stored_pairs(
    model: StoredModel, journal: Journal, without: set[int]
) -> tuple[list[TextPair], list[TextPair]]:
    """The pairs of the first training, and the learnt ones that earlier rebuilds added to them."""
    memory, last = model.require_memory(), last_rebuilt(model)
    entries = {entry.number: entry for entry in journal.entries}
    if missing := without - entries.keys():
        raise GapsmtError(
            f"{model.folder} has no learnt pair {min(missing)}. See `gapsmt learnt list`."
        )
    pairs = list(memory.pairs)
    own, rebuilt = pairs[: memory.first_learnt], pairs[memory.first_learnt :]
    for number in without:
        if number <= last and (pair := (entries[number].source, entries[number].target)) in rebuilt:
            rebuilt.remove(pair)
    return own, rebuilt


def _check_files(model: StoredModel, has_lm: bool, has_text: bool) -> None:
    had_lm = bool(model.manifest.training.get("given_lm"))
    had_text = EXTRA_LANGUAGE_MODEL in model.manifest.streams
    for flag, had, has in ("--lm", had_lm, has_lm), ("--lm-text", had_text, has_text):
        if had and not has:
            raise GapsmtError(f"{model.folder} was trained with {flag}. Give {flag} again.")
        if has and not had:
            raise GapsmtError(f"{model.folder} was trained without {flag}. Use `gapsmt train`.")
    if model.manifest.aligner is None:
        log.warning("The model was trained with --alignments. Its words will be aligned afresh.")


def _check_found(unwanted: set[TextPair], *parts: list[TextPair]) -> None:
    found = unwanted and {key for part in parts for key in map(_key, part) if key in unwanted}
    if missing := unwanted - found:
        source, target = min(missing)
        raise GapsmtError(
            f"The model does not have {len(missing):,} of the pairs to leave out, such as "
            f"{source[:60]!r} -> {target[:60]!r}. Copy them from `gapsmt memory`."
        )


def _recipe_of(model: StoredModel, kind: Kind) -> Recipe:
    """The choices that the model was trained with, if it is still of the same kind."""
    training = model.manifest.training
    if (kind == "monotone") != model.manifest.is_monotone:
        return recipe_of(None, kind=kind)
    try:
        bank = training["bank"]
        gaps = int(bank["max_gaps"]), int(bank["source_gap_width"])
        recipe = recipe_of(training["preset"], *gaps, model.manifest.distortion_limit, kind)
    except (KeyError, TypeError, ValueError):
        raise damaged(model.folder / FILE, "has a wrong value in 'training'") from None
    lacked = {*CONTEXT_FEATURES, *CEPT_MODELS} - model.manifest.weights.keys()
    return replace(recipe.without(lacked), beam=model.manifest.beam)


def _key(pair: TextPair) -> TextPair:
    return " ".join(pair[0].split()), " ".join(pair[1].split())


def _key_of(entry: Entry) -> TextPair:
    return _key((entry.source, entry.target))
