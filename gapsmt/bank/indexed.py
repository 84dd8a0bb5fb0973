"""A bank that holds its corpus.

It stores the bi-segments of frequent sources as counts, and extracts the others when they are
looked up, as Lopez (2007) and Germann (2015) do with all of them.
"""

import json
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from gapsmt.align.cepts import Cepts
from gapsmt.align.links import Links
from gapsmt.bank import _kernel
from gapsmt.bank.bank import Bank, BankLayout
from gapsmt.bank.learning import LEARNT_WEIGHTS, Recency, weight_numbers
from gapsmt.bank.lexicon import Lexicon
from gapsmt.bank.orientations import orientation_priors
from gapsmt.bank.settings import BankSettings
from gapsmt.corpus.sentences import Sentences
from gapsmt.memory.indexed import IndexedCorpus
from gapsmt.support.arrays import Float32s, Float64s, Int64s, UInt32s
from gapsmt.support.errors import GapsmtError
from gapsmt.support.packed import Packed
from gapsmt.support.storage import damage_reported, damaged, load_array

SETTINGS_FILE = "settings.json"


@dataclass(frozen=True, eq=False)
class IndexedBank(Bank):
    settings: BankSettings
    corpus: IndexedCorpus
    weights: Float32s
    """The log lexical weights, which the corpus's tokens name by number."""
    lexicon: Lexicon
    roots: Packed
    """The node of each first word, in the tree of stored sources. Node 0 stands for none."""
    nodes: Packed
    """Rows of (word, first child, first entry, entries, row of `segment_counts`)."""
    entries: Packed
    """Rows of (target start, target mask, row of each of the next three)."""
    step_rows: Packed
    """How often a bi-segment had each `orientations.Step` backward, and then forward."""
    source_rows: Float32s
    """Rows of (log lexical weight, unlinked words, compositional score)."""
    segment_counts: UInt32s
    """Rows of (instances, occurrences) of a source or target segment."""
    bucket_starts: Packed
    target_rows: Packed
    """These two lead from a target to its `segment_counts`: see `TargetTable` in indexed.hpp."""
    step_totals: Int64s
    """The sum of the step counts of all the bi-segments, stored or not."""
    by_gaps: Int64s
    """Their number, by the gaps of the source and of the target."""
    learnt: IndexedCorpus | None = None
    recency: Recency = field(default_factory=Recency)

    @classmethod
    def load(cls, folder: Path, layout: BankLayout) -> Self:
        tables = "roots", "nodes", "entries", "step_rows", "bucket_starts", "target_rows"
        roots, nodes, entries, step_rows, bucket_starts, target_rows = (
            load_array(folder, name, np.uint8) for name in tables
        )
        bank = cls(
            layout,
            _read_settings(folder / SETTINGS_FILE),
            IndexedCorpus.load(folder / "corpus"),
            load_array(folder, "weights", np.float32),
            Lexicon.load(folder / "lexicon"),
            roots,
            nodes,
            entries,
            step_rows,
            load_array(folder, "source_rows", np.float32, 2),
            load_array(folder, "segment_counts", np.uint32, 2),
            bucket_starts,
            target_rows,
            load_array(folder, "step_totals", np.int64),
            load_array(folder, "by_gaps", np.int64, 2),
        )
        own = bank.settings.layout
        if layout.source_gap_width != own.source_gap_width or not (
            layout.features.keys() <= own.features.keys()
            and layout.orientation_features.items() <= own.orientation_features.items()
        ):
            raise damaged(folder, "is not the bank that the manifest describes")
        return bank

    def __len__(self) -> int:
        """Learnt pairs aside."""
        return int(self.by_gaps.sum())

    def with_pairs(self, source: Sentences, target: Sentences, links: Links, cepts: Cepts) -> Self:
        """A bank that has also learnt these pairs, oldest first. Their words may be new."""
        with damage_reported():
            here, there = self.lexicon.weights(source, target, links, are_new=True)
        learnt = IndexedCorpus.empty() if self.learnt is None else self.learnt
        weights = weight_numbers(here), weight_numbers(there)
        return replace(self, learnt=learnt.with_pairs(source, target, cepts, weights))

    def _open(self) -> _kernel.Bank:
        return _kernel.open_indexed(self)

    # The rest is what the kernel reads beside the fields.

    @cached_property
    def priors(self) -> Float64s:
        """The share of each orientation feature's steps in the whole bank."""
        priors = orientation_priors(self.settings.orientations, self.step_totals)
        return np.array([priors[name] for name in self.layout.orientation_features])

    @cached_property
    def uncounted_orientations(self) -> Float32s:
        return np.log(self.priors).astype(np.float32)

    @cached_property
    def pair_weights(self) -> Float64s:
        return self.recency.weights(len(self.learnt or ()))

    @property
    def learnt_weights(self) -> Float32s:
        return LEARNT_WEIGHTS


def _read_settings(path: Path) -> BankSettings:
    try:
        fields = json.loads(path.read_bytes())
        names = {name: tuple(fields[name]) for name in ("features", "orientations")}
        return BankSettings(**fields | names)
    except (OSError, ValueError, TypeError, KeyError, GapsmtError):
        raise damaged(path, "is cut off or damaged") from None
