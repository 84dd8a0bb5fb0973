"""From a linked corpus to a stored bank."""

import json
from collections.abc import Callable
from dataclasses import asdict
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

import numpy as np

from gapsmt.align.cepts import Cepts
from gapsmt.align.links import Links
from gapsmt.bank import _kernel
from gapsmt.bank.indexed import SETTINGS_FILE
from gapsmt.bank.lexicon import Lexicon
from gapsmt.bank.packing import TableWriter
from gapsmt.bank.settings import BankSettings
from gapsmt.bank.shards import Shards, Side
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.vocabulary import FIRST_WORD
from gapsmt.memory.indexed import IndexedCorpus
from gapsmt.support.arrays import Float32s, Integers
from gapsmt.support.parallel import ordered_map, usable_cores
from gapsmt.support.progress import step
from gapsmt.support.storage import ArrayWriter, save_arrays

Result = TypeVar("Result")

SHARD_WORDS = 300_000
"""About how many words of the corpus start the segments of one shard. A word is never split."""
_FEWEST_SHARDS, _SMALLEST_SHARD = 8, 20_000  # a small corpus should keep several cores busy too

_BYTES_PER_WORD = 700
"""What a worker holds for each word of its shard, with the default settings."""
_SIDES = "source", "target"
_BLOCK_PAIRS = 20_000
_BLOCK_WORDS = 1 << 20


def build_bank(
    corpus: Corpus,
    links: Links,
    cepts: Cepts,
    settings: BankSettings,
    folder: Path,
    *,
    memory: int | None = None,
    jobs: int | None = None,
) -> None:
    """Index a corpus, count its bi-segments, and write what `IndexedBank.load` reads.

    Counts go through a scratch folder inside `folder`, so each worker holds only one shard.
    There are no more workers than the largest shards leave room for in `memory` bytes.
    """
    folder.mkdir(parents=True, exist_ok=True)
    (folder / SETTINGS_FILE).write_bytes(json.dumps(asdict(settings), indent=1).encode())
    with TemporaryDirectory(dir=folder, ignore_cleanup_errors=True) as name:
        scratch = Path(name).resolve()
        with step("Indexing the corpus"):
            _unpack(*_index(corpus, links, cepts, settings, folder), scratch)
        source, target = (Side.load(scratch / name, in_memory=memory is None) for name in _SIDES)
        ranges, positions = (_word_ranges(source), _word_ranges(target)), len(target.tokens)
        if memory is not None:
            largest = max(len(source.occurrences(each)) for each in ranges[0])
            jobs = min(jobs or usable_cores(), max(1, memory // (largest * _BYTES_PER_WORD)))

        shards = Shards(scratch, folder.resolve() / "lexicon", settings, *ranges)
        sources = _run("Counting bi-segments", shards.count_sources, len(ranges[0]), jobs)
        targets = _run("Counting their targets", shards.count_targets, len(ranges[1]), jobs)
        del source, target
        with step("Packing the bank"):
            TableWriter(shards, sources, targets).write(folder, positions, jobs)


def _index(
    corpus: Corpus, links: Links, cepts: Cepts, settings: BankSettings, folder: Path
) -> tuple[IndexedCorpus, Float32s]:
    """Store the lexicon, the indexed corpus and its lexical weights, and return the last two."""
    lexicon = Lexicon.of(corpus.source, corpus.target, links)
    lexicon.save(folder / "lexicon")
    here, there = lexicon.weights(corpus.source, corpus.target, links)
    if step_size := settings.lexical_step:
        here, there = (np.rint(side / step_size) * step_size + 0 for side in (here, there))
    weights = np.union1d(np.unique(here), np.unique(there))
    numbers = _numbers(here, weights), _numbers(there, weights)
    del here, there
    indexed = IndexedCorpus.of(corpus.source, corpus.target, cepts, numbers)
    indexed.save(folder / "corpus")
    save_arrays(folder, weights=weights)
    return indexed, weights


def _numbers(values: Float32s, distinct: Float32s) -> Integers:
    blocks = np.split(values, range(_BLOCK_WORDS, len(values), _BLOCK_WORDS))
    narrow = np.min_scalar_type(len(distinct))
    return np.concatenate([np.searchsorted(distinct, block).astype(narrow) for block in blocks])


def _unpack(indexed: IndexedCorpus, weights: Float32s, scratch: Path) -> None:
    """Write what `Side.load` reads, for both languages."""
    with (
        ArrayWriter(scratch / "source", "tokens", np.uint32, 4) as source,
        ArrayWriter(scratch / "target", "tokens", np.uint32, 4) as target,
    ):
        for first in range(0, len(indexed), _BLOCK_PAIRS):
            last = min(first + _BLOCK_PAIRS, len(indexed))
            here, there = _kernel.unpack_pairs(indexed, weights, first, last)
            source.append(here)
            target.append(there)
    for name, text in ("source", indexed.source), ("target", indexed.target):
        save_arrays(scratch / name, by_word=text.positions_by_word(), word_starts=text.word_starts)


def _run(
    description: str, task: Callable[[int], Result], shards: int, jobs: int | None
) -> list[Result]:
    results = []
    with step(description, shards) as advance:
        for result in ordered_map(task, range(shards), jobs):
            results.append(result)
            advance(1)
    return results


def _word_ranges(side: Side) -> tuple[range, ...]:
    """Cut the vocabulary into runs of up to about SHARD_WORDS occurrences."""
    starts = side.word_starts.astype(np.int64)
    size = min(SHARD_WORDS, max(_SMALLEST_SHARD, int(starts[-1]) // _FEWEST_SHARDS + 1))
    cuts = np.searchsorted(starts, np.arange(starts[FIRST_WORD], starts[-1], size), "right")
    bounds = sorted({FIRST_WORD, *(cuts[1:] - 1).tolist(), len(starts) - 1})
    return tuple(range(first, last) for first, last in pairwise(bounds))
