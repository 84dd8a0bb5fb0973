"""From a linked corpus to a stored bank."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

import numpy as np

from gapsmt.align.cepts import Cepts
from gapsmt.align.links import Links
from gapsmt.bank.bank import BankLayout
from gapsmt.bank.features import ENTRY_FEATURES
from gapsmt.bank.orientations import STEPS, orientation_scores, orientation_triggers
from gapsmt.bank.scored import ScoredBank, write_bank
from gapsmt.bank.settings import BankSettings
from gapsmt.bank.shards import Shards
from gapsmt.bank.tokens import WORD, Side, write_sides
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.vocabulary import FIRST_WORD
from gapsmt.support.parallel import ordered_map, usable_cores
from gapsmt.support.progress import step

Result = TypeVar("Result")

SHARD_WORDS = 300_000
"""About how many words of the corpus start the segments of one shard. A word is never split."""

_BYTES_PER_WORD = 700
"""What a worker holds for each word of its shard, with the default settings."""


def bank_layout(settings: BankSettings) -> BankLayout:
    return BankLayout(
        {name: ENTRY_FEATURES[name].of_copy for name in settings.features},
        orientation_triggers(settings.orientations),
        settings.source_gap_width,
    )


def build_bank(
    corpus: Corpus,
    links: Links,
    cepts: Cepts,
    settings: BankSettings,
    folder: Path,
    *,
    memory: int | None = None,
    jobs: int | None = None,
) -> ScoredBank:
    """Count, filter and score the bi-segments of a corpus, and store them in `folder`.

    Counts go through a scratch folder inside `folder`, so memory holds one shard for each worker.
    There are no more workers than the largest shards leave room for in `memory` bytes.
    """
    folder.mkdir(parents=True, exist_ok=True)
    layout = bank_layout(settings)
    with TemporaryDirectory(dir=folder, ignore_cleanup_errors=True) as name:
        scratch = Path(name).resolve()
        with step("Indexing cepts"):
            write_sides(corpus, links, cepts, scratch / "source", scratch / "target")
        source, target = Side.load(scratch / "source"), Side.load(scratch / "target")
        shards = Shards(scratch, settings, _word_ranges(source), _word_ranges(target))
        sources, targets = len(shards.source_words), len(shards.target_words)
        words = target.tokens[:, WORD].astype(np.int32)
        if memory is not None:
            largest = max(len(source.occurrences(each)) for each in shards.source_words)
            jobs = min(jobs or usable_cores(), max(1, memory // (largest * _BYTES_PER_WORD)))
        del source, target

        totals = np.sum(list(_run("Counting bi-segments", shards.count_sources, sources, jobs)), 0)
        list(_run("Counting their targets", shards.count_targets, targets, jobs))
        score = partial(shards.score, orientation_totals=totals)
        uncounted = np.zeros((1, 2 * STEPS), dtype=np.uint32)
        write_bank(
            folder,
            layout,
            _run("Scoring bi-segments", score, sources, jobs),
            words=words,
            source_vocabulary_size=len(corpus.source_vocabulary),
            uncounted_orientations=orientation_scores(settings.orientations, uncounted, totals)[0],
        )
    return ScoredBank.load(folder, layout)


def _run(
    description: str, task: Callable[[int], Result], shards: int, jobs: int | None
) -> Iterator[Result]:
    with step(description, shards) as advance:
        for result in ordered_map(task, range(shards), jobs):
            yield result
            advance(1)


def _word_ranges(side: Side) -> tuple[range, ...]:
    """Cut the vocabulary into runs of about SHARD_WORDS occurrences."""
    starts = side.word_starts
    cuts = np.searchsorted(starts, np.arange(starts[FIRST_WORD], starts[-1], SHARD_WORDS), "right")
    bounds = sorted({FIRST_WORD, *(cuts[1:] - 1).tolist(), len(starts) - 1})
    return tuple(range(first, last) for first, last in pairwise(bounds))
