"""The three passes that build a bank, each a task that reads and writes a scratch folder.

A source shard holds the bi-segments whose source starts with certain words, and a target shard
those whose target does. The first pass counts a source shard and sorts its targets by target shard;
the second counts a target shard; the third gathers those counts and scores a source shard.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gapsmt.bank import _kernel
from gapsmt.bank.features import ENTRY_FEATURES, Evidence, Half
from gapsmt.bank.orientations import orientation_scores
from gapsmt.bank.scored import BankPart
from gapsmt.bank.settings import BankSettings
from gapsmt.bank.tokens import WORD, Side
from gapsmt.support.arrays import Float64s, UInt32s, starts_of
from gapsmt.support.storage import load_array, save_arrays

# The columns of `CountedEntry` in counting.hpp.
_SOURCE, _TARGET = slice(0, 2), slice(2, 4)
_TARGET_START, _TARGET_MASK, _COUNT, _INSTANCES, _OCCURRENCES, _ORIENTATION_ROW = range(2, 8)


@dataclass(frozen=True)
class Shards:
    scratch: Path
    settings: BankSettings
    source_words: tuple[range, ...]
    target_words: tuple[range, ...]

    def count_sources(self, shard: int) -> Float64s:
        """The first pass. Returns the shard's share of the prior over orientations."""
        source, target = self._sides()
        prefixes, entries, orientations = _kernel.count_bisegments(
            source.tokens,
            target.tokens,
            settings=self.settings,
            firsts=source.occurrences(self.source_words[shard]),
        )
        limits = [words.stop for words in self.target_words]
        homes = np.searchsorted(limits, target.tokens[entries[:, _TARGET_START], WORD], "right")
        order = np.argsort(homes.astype(np.min_scalar_type(len(limits))), kind="stable")
        save_arrays(
            self._source_folder(shard),
            prefixes=prefixes,
            entries=entries,
            orientations=orientations,
            order=order.astype(np.uint32),
            rows=entries[order, _TARGET],
            starts=starts_of(np.bincount(homes, minlength=len(limits))),
        )
        uses = np.bincount(entries[:, _ORIENTATION_ROW], minlength=len(orientations))
        return (uses @ orientations).astype(np.float64)

    def count_targets(self, shard: int) -> None:
        """The second pass."""
        source, target = self._sides()
        asked = [_share(self._source_folder(each), shard) for each in range(len(self.source_words))]
        counts = _kernel.count_targets(
            source.tokens,
            target.tokens,
            settings=self.settings,
            segments=np.concatenate(asked),
            firsts=target.occurrences(self.target_words[shard]),
        )
        starts = starts_of(np.array([len(segments) for segments in asked]))
        save_arrays(self._target_folder(shard), rows=counts, starts=starts)

    def score(self, shard: int, *, orientation_totals: Float64s) -> BankPart:
        """The third pass."""
        folder = self._source_folder(shard)
        entries = load_array(folder, "entries", np.uint32, 2)
        evidence = self._evidence(shard, entries)
        scores = np.empty((len(entries), len(self.settings.features)), dtype=np.float32)
        for column, name in enumerate(self.settings.features):
            scores[:, column] = ENTRY_FEATURES[name].compute(evidence)
        orientations = load_array(folder, "orientations", np.uint32, 2)
        return BankPart(
            load_array(folder, "prefixes", np.uint32, 2),
            entries[:, [_TARGET_START, _TARGET_MASK, _COUNT, _ORIENTATION_ROW]],
            scores,
            orientation_scores(self.settings.orientations, orientations, orientation_totals),
        )

    def _evidence(self, shard: int, entries: UInt32s) -> Evidence:
        source, target = self._sides()
        target_counts = np.empty((len(entries), 2), dtype=np.uint32)
        target_counts[load_array(self._source_folder(shard), "order", np.uint32)] = np.concatenate(
            [_share(self._target_folder(each), shard) for each in range(len(self.target_words))]
        )
        return Evidence(
            entries[:, _COUNT],
            Half(source, entries[:, _SOURCE].copy(), *entries[:, [_INSTANCES, _OCCURRENCES]].T),
            Half(target, entries[:, _TARGET].copy(), *target_counts.T),
        )

    def _sides(self) -> tuple[Side, Side]:
        return Side.load(self.scratch / "source"), Side.load(self.scratch / "target")

    def _source_folder(self, shard: int) -> Path:
        return self.scratch / f"source-{shard}"

    def _target_folder(self, shard: int) -> Path:
        return self.scratch / f"target-{shard}"


def _share(folder: Path, shard: int) -> UInt32s:
    """The rows that one shard has left for a shard of the other side."""
    starts = load_array(folder, "starts", np.int64)
    return load_array(folder, "rows", np.uint32, 2)[starts[shard] : starts[shard + 1]].copy()
