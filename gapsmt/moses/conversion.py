"""From Moses's tables to a bank.

The tables may be in any order and of any size. They are parsed once into spools on disk; then the
rows that start with a range of source words are fetched, joined and sorted into one part.
"""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gapsmt.bank.scored import BankPart, write_bank
from gapsmt.bank.settings import MAX_SPAN
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import SENTENCE_END
from gapsmt.moses.config import Config
from gapsmt.moses.reordering import Reordering
from gapsmt.moses.spool import Records, Spool
from gapsmt.moses.tables import TableBatch, TableReader, WordIds
from gapsmt.support.arrays import Float32s, Int32s, Int64s, Integers, UInt32s, concatenated_ranges
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log, step
from gapsmt.support.storage import ArrayWriter, load_array

Hashes = NDArray[np.uint64]

PART_ROWS = 500_000
"""About how many rows are in memory at once. Those of one first word are never split."""


class Conversion:
    def __init__(self, config: Config, scratch: Path) -> None:
        self._config, self._scratch = config, scratch
        self._phrases = Spool(scratch / "phrases")
        self._reorderings = [
            (model, Spool(scratch / f"reordering-{index}"))
            for index, model in enumerate(config.reorderings)
        ]

    def read(self, source_id: WordIds, target_id: WordIds) -> None:
        config = self._config
        self._read_phrases(
            TableReader(config.phrase_table, len(config.layout.features), source_id, target_id)
        )
        for model, spool in self._reorderings:
            columns = len(model.triggers)
            reader = TableReader(model.path, columns, source_id, target_id, model.by_target)
            with step("Reading the reordering table"):
                for batch in map(self._usable, reader.batches()):
                    keys = _pair_keys(batch) if model.by_target else _hashes(batch.sources)
                    spool.add(_first_words(batch), {"key": keys, "scores": batch.scores})

    def write(self, source_vocabulary_size: int, folder: Path) -> None:
        defaults = [score for model, _ in self._reorderings for score in model.defaults]
        write_bank(
            folder,
            self._config.layout,
            self._parts(source_vocabulary_size),
            words=load_array(self._scratch, "words", np.int32),
            source_vocabulary_size=source_vocabulary_size,
            uncounted_orientations=np.array(defaults, dtype=np.float32),
        )

    def _read_phrases(self, reader: TableReader) -> None:
        kept = too_long = 0
        with (
            step("Reading the phrase table"),
            ArrayWriter(self._scratch, "words", np.int32) as words,
        ):
            for whole in reader.batches():
                too_long += int((whole.targets.lengths > MAX_SPAN).sum())
                batch = self._usable(whole)
                self._phrases.add(_first_words(batch), _phrase_fields(batch, words.rows))
                words.append(batch.targets.words)
                kept += len(batch.scores)
            words.append(np.array([SENTENCE_END]))  # where an empty last target starts
        if not kept:
            raise GapsmtError(f"{reader.path} has no usable phrase pairs. Check the file.")
        if words.rows >= 2**32:
            raise GapsmtError(f"{reader.path} has over 4 billion target words. Prune it first.")
        if too_long:
            log.warning("Left out %d rows with over %d target words.", too_long, MAX_SPAN)

    def _usable(self, batch: TableBatch) -> TableBatch:
        """Moses itself never uses a source that is empty or longer than max-phrase-length."""
        lengths = batch.sources.lengths
        fits = (lengths > 0) & (lengths <= self._config.max_phrase_length)
        rows = np.flatnonzero(fits & (batch.targets.lengths <= MAX_SPAN))
        sources, targets = batch.sources.select(rows), batch.targets.select(rows)
        return TableBatch(sources, targets, batch.scores[rows], batch.counts[rows])

    def _parts(self, vocabulary_size: int) -> Iterator[BankPart]:
        counts = self._phrases.row_counts(vocabulary_size)
        part_of_word = (np.cumsum(counts) - counts) // PART_ROWS
        bounds = [0, *(np.flatnonzero(np.diff(part_of_word)) + 1).tolist(), vocabulary_size]
        with step("Sorting the phrase table", int(counts.sum())) as advance:
            for first, last in pairwise(bounds):
                if rows := int(counts[first:last].sum()):
                    yield self._part(range(first, last))
                    advance(rows)

    def _part(self, first_words: range) -> BankPart:
        batches = self._phrases.fetch(first_words)
        sources = _stacked([batch["source"] for batch in batches])
        order = np.lexsort(sources.T[::-1])
        entries = _column(batches, "entry")[order]
        columns = [np.empty((len(order), 0), dtype=np.float32)]
        for model, spool in self._reorderings:
            keys = _column(batches, "pair_key" if model.by_target else "source_key")[order]
            columns.append(_looked_up(keys, spool.fetch(first_words), model))
        orientations, rows = _distinct_rows(np.hstack(columns))
        return BankPart(
            _prefixes(sources[order]),
            np.column_stack([entries, rows]).astype(np.uint32),
            _column(batches, "scores")[order],
            orientations,
        )


def _phrase_fields(batch: TableBatch, first_word: int) -> dict[str, NDArray[np.generic]]:
    sources, targets, lengths = batch.sources, batch.targets, batch.sources.lengths
    padded = np.zeros((len(sources), lengths.max(initial=1)), dtype=np.int32)
    padded[np.arange(padded.shape[1]) < lengths[:, None]] = sources.words
    entries = [first_word + targets.starts[:-1], (1 << targets.lengths) - 1, batch.counts]
    return {
        "source": padded,
        "entry": np.column_stack(entries).astype(np.uint32),
        "scores": batch.scores,
        "source_key": _hashes(sources),
        "pair_key": _pair_keys(batch),
    }


def _first_words(batch: TableBatch) -> Int32s:
    return batch.sources.words[batch.sources.starts[:-1]]


def _column(batches: list[Records], name: str) -> np.ndarray:
    return np.concatenate([batch[name] for batch in batches])


def _stacked(blocks: list[np.ndarray]) -> Int32s:
    """Phrases one to a row, with zeros after their words."""
    width = max(block.shape[1] for block in blocks)
    return np.vstack([np.pad(block, ((0, 0), (0, width - block.shape[1]))) for block in blocks])


def _prefixes(sources: Int32s) -> UInt32s:
    """The tree of sorted sources: a row opens a node for each word from where it first differs."""
    opens = np.ones(sources.shape, dtype=np.bool_)
    opens[1:] = np.logical_or.accumulate(sources[1:] != sources[:-1], axis=1)
    opens &= sources != 0
    entry_counts = np.bincount(np.cumsum(opens.sum(axis=1)) - 1)
    return np.column_stack([np.nonzero(opens)[1], sources[opens], entry_counts]).astype(np.uint32)


def _looked_up(keys: Hashes, batches: list[Records], model: Reordering) -> Float32s:
    """The reordering scores of each key. As in Moses, the last row of a key holds."""
    scores = np.tile(np.array(model.defaults, dtype=np.float32), (len(keys), 1))
    if batches:
        listed = _column(batches, "key")
        order = np.argsort(listed, kind="stable")
        rows = order[np.searchsorted(listed[order], keys, "right") - 1]
        found = listed[rows] == keys
        scores[found] = _column(batches, "scores")[rows[found]]
    return scores


def _distinct_rows(scores: Float32s) -> tuple[Float32s, Int64s]:
    keys = np.zeros(len(scores), dtype=np.uint64)
    for column in scores.view(np.uint32).T:
        keys = _mixed(keys + column)
    _, firsts, rows = np.unique(keys, return_index=True, return_inverse=True)
    return scores[firsts], rows


def _pair_keys(batch: TableBatch) -> Hashes:
    return _mixed(_hashes(batch.sources)) + _hashes(batch.targets)


def _hashes(phrases: Sentences) -> Hashes:
    """64 bits for each phrase. Among a part's rows, the odds of any clash are about 1 in 10^8."""
    places = concatenated_ranges(np.zeros(len(phrases), dtype=np.int64), phrases.lengths)
    sums = np.zeros(len(places) + 1, dtype=np.uint64)
    np.cumsum(_mixed(places << 32 | phrases.words), out=sums[1:])
    return np.diff(sums[phrases.starts])


def _mixed(values: Integers) -> Hashes:
    """The finaliser of SplitMix64."""
    bits = values.astype(np.uint64)
    for shift, factor in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB):
        bits ^= bits >> np.uint64(shift)
        bits *= np.uint64(factor)
    return bits ^ bits >> np.uint64(31)
