"""The two passes that count a bank, each a task that reads and writes a scratch folder.

A source shard holds the bi-segments whose source starts with certain words, and a target shard
those whose target does. The first pass counts a source shard, and sorts its targets by target
shard. The second counts the targets of a target shard.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from gapsmt.bank import _kernel
from gapsmt.bank.lexicon import Lexicon
from gapsmt.bank.settings import BankSettings
from gapsmt.support.arrays import Int64s, UInt32s, distinct, starts_of
from gapsmt.support.storage import load_array, save_arrays

Keys = NDArray[np.uint64]

_WORD = 0
"""The column of a `Token` of extraction.hpp."""


@dataclass(frozen=True, eq=False)
class Side:
    """One language of the corpus, unpacked for counting."""

    tokens: UInt32s
    by_word: UInt32s
    """The positions of the words, sorted by word."""
    word_starts: UInt32s
    """Where each word's positions start in `by_word`."""

    @classmethod
    def load(cls, folder: Path, *, in_memory: bool = False) -> "Side":
        """While the result lives, the tasks of this process share it.

        Counting is quicker `in_memory`, where the system may give it huge pages.
        """
        if (side := _open_sides.get(folder)) is None:
            side = _open_sides[folder] = cls(
                load_array(folder, "tokens", np.uint32, 2, mapped=not in_memory),
                load_array(folder, "by_word", np.uint32),
                load_array(folder, "word_starts", np.uint32),
            )
        return side

    def occurrences(self, words: range) -> UInt32s:
        return self.by_word[self.word_starts[words.start] : self.word_starts[words.stop]]


_open_sides = WeakValueDictionary[Path, Side]()


class SourceSummary(NamedTuple):
    nodes: int
    entries: int
    step_totals: Int64s
    by_gaps: Int64s
    segment_counts: Keys
    """The distinct ones."""


class TargetSummary(NamedTuple):
    repeated_targets: int
    segment_counts: Keys


@dataclass(frozen=True)
class Shards:
    scratch: Path
    lexicon: Path
    settings: BankSettings
    source_words: tuple[range, ...]
    target_words: tuple[range, ...]

    def count_sources(self, shard: int) -> SourceSummary:
        """The first pass. It leaves the arrays of `Counts` in counting.hpp."""
        source, target = self._sides()
        firsts, lexicon = source.occurrences(self.source_words[shard]), Lexicon.load(self.lexicon)
        counts = _kernel.count_bisegments(
            source.tokens, target.tokens, self.settings, lexicon, firsts
        )
        folder, nodes, entries = self.source_folder(shard), counts["nodes"], counts["entries"]
        order = self._share_out(entries[:, :2], target, folder / "stored")
        self._share_out(counts.pop("other_targets"), target, folder / "other")
        save_arrays(folder, order=order.astype(np.uint32), **counts)
        totals = counts["step_totals"], counts["by_gaps"]
        return SourceSummary(len(nodes), len(entries), *totals, distinct(keys_of(nodes[:, 3:])))

    def count_targets(self, shard: int) -> TargetSummary:
        """The second pass. It leaves the counts of the stored entries' targets, and a table of the
        other targets that stand more than once, sorted by their hashes."""
        source, target = self._sides()
        folders = list(map(self.source_folder, range(len(self.source_words))))
        asked = [_share(each / kind, shard) for kind in ("stored", "other") for each in folders]
        starts = starts_of(np.array(list(map(len, asked[: len(folders)]))))
        segments, firsts = np.concatenate(asked), target.occurrences(self.target_words[shard])
        stored, hashes, counts = _kernel.count_targets(
            source.tokens, target.tokens, self.settings, segments, starts[-1], firsts
        )
        order = np.argsort(hashes)
        hashes, others = hashes[order], keys_of(counts)[order]
        save_arrays(
            self.target_folder(shard), rows=stored, starts=starts, hashes=hashes, keys=others
        )
        return TargetSummary(len(hashes), distinct(np.append(keys_of(stored), others)))

    def target_counts(self, shard: int) -> Keys:
        """Those of each stored entry of a source shard, once both passes are done."""
        order = load_array(self.source_folder(shard), "order", np.uint32)
        shares = [_share(self.target_folder(each), shard) for each in range(len(self.target_words))]
        counts = np.empty(len(order), dtype=np.uint64)
        counts[order] = keys_of(np.concatenate(shares))
        return counts

    def source_folder(self, shard: int) -> Path:
        return self.scratch / f"source-{shard}"

    def target_folder(self, shard: int) -> Path:
        return self.scratch / f"target-{shard}"

    def _share_out(self, segments: UInt32s, target: Side, folder: Path) -> Int64s:
        """Store target segments sorted by their shard, and return that order."""
        sizes = np.diff([0, *(words.stop for words in self.target_words)])
        of_word = np.repeat(np.arange(len(sizes), dtype=np.min_scalar_type(len(sizes))), sizes)
        homes = of_word.take(target.tokens[:, _WORD][segments[:, 0]])
        order = np.argsort(homes, kind="stable")
        starts = starts_of(np.bincount(homes, minlength=len(sizes)))
        save_arrays(folder, rows=segments.take(order, axis=0), starts=starts)
        return order

    def _sides(self) -> tuple[Side, Side]:
        return Side.load(self.scratch / "source"), Side.load(self.scratch / "target")


def keys_of(segment_counts: UInt32s) -> Keys:
    """Each row of (instances, occurrences) as one number."""
    return np.ascontiguousarray(segment_counts).view(np.uint64)[:, 0]


def _share(folder: Path, shard: int) -> UInt32s:
    """The rows that one shard has left for a shard of the other side."""
    starts = load_array(folder, "starts", np.int64)
    return load_array(folder, "rows", np.uint32, 2)[starts[shard] : starts[shard + 1]].copy()
