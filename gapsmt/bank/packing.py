"""Packing the counted shards into the tables of an indexed bank, one shard at a time."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from gapsmt.bank.shards import Shards, SourceSummary, TargetSummary, keys_of
from gapsmt.bank.tree import FIRST_NODE, add_nodes
from gapsmt.support.arrays import Int64s, UInt32s, starts_of
from gapsmt.support.packed import pack, pack_columns, write_packed
from gapsmt.support.parallel import local_map
from gapsmt.support.storage import load_array, save_arrays

_FINGERPRINT_BITS = 36  # as in indexed.hpp
_BUCKET_ROWS = 8
"""A bucket of the table of targets has at most this many rows on average."""
_BLOCK_BUCKETS = 1 << 17


class TableWriter:
    """Writes the tables that `IndexedBank.load` reads."""

    def __init__(
        self, shards: Shards, sources: Sequence[SourceSummary], targets: Sequence[TargetSummary]
    ) -> None:
        self._shards, self._sources, self._targets = shards, sources, targets
        self._folders = list(map(shards.source_folder, range(len(sources))))
        counts = [each.segment_counts for each in sources] + [
            each.segment_counts for each in targets
        ]
        self._counts = np.unique(np.concatenate(counts))

    def write(self, folder: Path, positions: int, jobs: int | None) -> None:
        """`positions` is the length of the corpus's target text."""
        entries: Callable[[Path], None] = partial(self._write_entries, positions)
        tables = entries, self._write_nodes, self._write_targets
        list(local_map(lambda write: write(folder), tables, jobs))
        save_arrays(
            folder,
            segment_counts=self._counts.view(np.uint32).reshape(-1, 2),
            step_totals=np.sum([each.step_totals for each in self._sources], axis=0),
            by_gaps=np.sum([each.by_gaps for each in self._sources], axis=0),
        )

    def _write_nodes(self, folder: Path) -> None:
        vocabulary = self._shards.source_words[-1].stop
        roots = np.zeros(vocabulary, dtype=np.int64)
        first_nodes = FIRST_NODE + starts_of(np.array([each.nodes + 1 for each in self._sources]))
        first_entries = starts_of(np.array([each.entries for each in self._sources]))

        def blocks() -> Iterator[Int64s]:
            yield np.zeros((FIRST_NODE, 5), dtype=np.int64)
            for shard, scratch in enumerate(self._folders):
                counted = load_array(scratch, "nodes", np.uint32, 2)
                rows = np.searchsorted(self._counts, keys_of(counted[:, 3:]))
                prefixes = np.column_stack([counted[:, :3], rows])
                yield add_nodes(prefixes, roots, first_nodes[shard], first_entries[shard])

        most_entries = min(self._shards.settings.max_targets, first_entries[-1])
        limits = vocabulary, first_nodes[-1], first_entries[-1], most_entries, len(self._counts)
        write_packed(folder, "nodes", limits, blocks())
        save_arrays(folder, roots=pack_columns(roots))

    def _write_entries(self, positions: int, folder: Path) -> None:
        step_rows, steps = self._distinct("step_rows")
        source_rows, sources = self._distinct("source_rows")
        save_arrays(folder, step_rows=pack(step_rows), source_rows=source_rows.view(np.float32))

        def blocks() -> Iterator[Int64s]:
            for shard, scratch in enumerate(self._folders):
                starts, masks, step, source = load_array(scratch, "entries", np.uint32, 2).T
                counts = np.searchsorted(self._counts, self._shards.target_counts(shard))
                yield np.column_stack(
                    [starts, masks, steps[shard][step], sources[shard][source], counts]
                )

        settings = self._shards.settings
        widest_mask = (1 << settings.max_words + settings.max_gaps) - 1
        limits = positions, widest_mask, len(step_rows), len(source_rows), len(self._counts)
        write_packed(folder, "entries", limits, blocks())

    def _distinct(self, name: str) -> tuple[UInt32s, list[Int64s]]:
        """The rows that any shard has, and the number of each of a shard's own among them."""
        parts = [load_array(each, name, np.uint32, 2).copy() for each in self._folders]
        rows = np.concatenate(parts)
        whole_rows = rows.view(f"V{rows.itemsize * rows.shape[1]}")[:, 0]
        _, firsts, numbers = np.unique(whole_rows, return_index=True, return_inverse=True)
        return rows[firsts], np.split(numbers, np.cumsum(list(map(len, parts)))[:-1])

    def _write_targets(self, folder: Path) -> None:
        total = sum(each.repeated_targets for each in self._targets)
        bucket_bits = min(max((total // _BUCKET_ROWS).bit_length(), 2), 64 - _FINGERPRINT_BITS)
        sizes = np.zeros(1 << bucket_bits, dtype=np.uint32)

        def blocks() -> Iterator[Int64s]:
            for first in range(0, len(sizes), _BLOCK_BUCKETS):
                block = sizes[first : first + _BLOCK_BUCKETS]
                ends = first << 64 - bucket_bits, (first + len(block) << 64 - bucket_bits) - 1
                hashes, counts = np.hstack(
                    [self._targets_from(n, *ends) for n in range(len(self._targets))]
                )
                order = np.argsort(hashes, kind="stable")
                keys = hashes[order] >> np.uint64(64 - _FINGERPRINT_BITS - bucket_bits)
                buckets, fingerprints = np.array(np.divmod(keys, 1 << _FINGERPRINT_BITS), np.int64)
                block[:] = np.bincount(buckets - first, minlength=len(block))
                yield np.column_stack([fingerprints, np.searchsorted(self._counts, counts[order])])

        write_packed(
            folder, "target_rows", [(1 << _FINGERPRINT_BITS) - 1, len(self._counts)], blocks()
        )
        save_arrays(folder, bucket_starts=pack_columns(starts_of(sizes)))

    def _targets_from(self, shard: int, least: int, most: int) -> np.ndarray:
        """The hashes from `least` to `most` in a target shard, above their counts."""
        folder = self._shards.target_folder(shard)
        hashes, counts = (load_array(folder, name, np.uint64) for name in ("hashes", "keys"))
        rows = slice(
            hashes.searchsorted(np.uint64(least)), hashes.searchsorted(np.uint64(most), "right")
        )
        return np.stack([hashes[rows], counts[rows]])
