"""Warnings about mistakes that would cost a model, or its weights."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.store.manifest import Manifest
from gapsmt.store.stored import StoredModel, TextPart
from gapsmt.support.arrays import Int64s
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log
from gapsmt.training.data import TrainingData
from gapsmt.training.mismatch import mismatch
from gapsmt.training.tuning_set import TuningSet

_SAMPLE_LINES = 50


def warn_if_replacing(folder: Path, data: TrainingData) -> None:
    """Warn if the folder has a model of another corpus, while there is time to stop."""
    try:
        old = Manifest.read(folder)
        if not old.weights or _is_of_corpus(folder, old, data):
            return
    except GapsmtError:
        return  # there is no whole model to lose
    pairs = old.training.get("pairs")
    log.warning(
        "%s holds a model of another corpus%s, which this one will replace. To keep it, press "
        "Ctrl-C now and give another --model. To add to it, train on both corpora.",
        folder,
        f" ({pairs:,} pair{'s' * (pairs != 1)})" if isinstance(pairs, int) else "",
    )


def _is_of_corpus(folder: Path, old: Manifest, data: TrainingData) -> bool:
    if "corpus" in old.training:
        return bool(old.training["corpus"] == data.raw_digest)
    if old.training.get("pairs") != data.pairs:
        return False
    # Format 1 has no digest, and was tokenised a little differently.
    before = TextPart.load(folder / old.text)
    sides = (before.source, data.text.source), (before.target, data.text.target)
    return all(len({*was.words()} & {*now.words()}) > 0.8 * len(was.words()) for was, now in sides)


def can_tune(model: StoredModel, tuning_set: TuningSet, jobs: int | None) -> bool:
    """False, with a warning, for a set that would ruin the weights."""
    if fault := mismatch(model, tuning_set, jobs):
        log.warning(
            "The tuning set's %s, so the model keeps the weights that it has. Check that each "
            "line of the target translates the same line of the source, then run `gapsmt tune`.",
            fault,
        )
    return not fault


def warn_if_trained_on(lines: Sequence[str], data: TrainingData) -> None:
    """Tuning on pairs that the bank has by heart trusts its longest bi-segments too much."""
    count, total = _count_seen(lines[:: len(lines) // _SAMPLE_LINES + 1], data)
    if count > total / 4:
        count, total = _count_seen(lines, data)
    if count > total / 2:
        log.warning(
            "The corpus has %s of the %s tuning sentences, so the weights will suit new text less "
            "well. Tune on other pairs, or give no tuning set and one will be held out.",
            f"{count:,}",
            f"{total:,}",
        )


def _count_seen(lines: Sequence[str], data: TrainingData) -> tuple[int, int]:
    """How many of the lines the corpus has as a source, and how many have any tokens."""
    corpus, tokens = data.corpus, filter(None, map(data.codec.source_tokens, lines))
    sources = Sentences.of(map(corpus.source_vocabulary.id, each) for each in tokens)
    alike = np.flatnonzero(np.isin(_sums(corpus.source), _sums(sources)))
    seen = {corpus.source[index].tobytes() for index in alike.tolist()}
    return sum(source.tobytes() in seen for source in sources), len(sources)


def _sums(sentences: Sentences) -> Int64s:
    """Of each sentence's ids, so that few sentences need a closer look."""
    totals = np.concatenate([[0], np.cumsum(sentences.words, dtype=np.int64)])
    return np.diff(totals[sentences.starts])
