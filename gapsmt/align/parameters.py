"""What the aligner learns, in the form that its kernel reads."""

from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np

from gapsmt.align import _kernel
from gapsmt.support.arrays import Float32s, Int32s, Int64s

JUMP_KINDS = 2 * _kernel.REACH + 2
"""Jumps of -REACH to REACH positions, then the far jump, which lands anywhere."""


class Pairs(NamedTuple):
    """A sparse matrix of source ids by target ids."""

    sources: Int32s
    targets: Int32s
    values: Float32s


class HashTable(NamedTuple):
    """Pairs as the kernel looks them up. This is never stored, so the hash is free to change."""

    entries: Int32s
    starts: Int64s


@dataclass(frozen=True, eq=False)
class Lexicon:
    """Translation probabilities of both directions, over words or over stems.

    p(t | s) / p(t) = association(s, t) + source_backoff[s] * (that ratio in a coarser lexicon),
    and likewise for p(s | t). Words back off to stems, and stems to a ratio of 1.
    """

    associations: Pairs
    source_backoff: Float32s
    target_backoff: Float32s
    table: HashTable = field(init=False)

    def __post_init__(self) -> None:
        arrays = _kernel.make_table(*self.associations, rows=len(self.source_backoff))
        object.__setattr__(self, "table", HashTable(*arrays))

    @classmethod
    def empty(cls) -> Self:
        """The lexicon that always backs off."""
        ids, values = np.empty(0, np.int32), np.empty(0, np.float32)
        return cls(Pairs(ids, ids, values), values, values)


@dataclass(frozen=True, eq=False)
class Side:
    """What is known of each word of one language."""

    stems: Int32s
    null_odds: Float32s
    """The odds that the word translates nothing."""
    jump_rows: Int32s
    """Which row of `jumps` holds the weights of the jumps that leave the word."""
    jumps: Float32s
    """Without rows, the model is IBM-1."""


@dataclass(frozen=True, eq=False)
class Parameters:
    source: Side
    target: Side
    stems: Lexicon
    words: Lexicon
    tension: float
    """How hard IBM-1 is pulled toward the diagonal."""
    by_position: Lexicon = field(default_factory=Lexicon.empty)
    """For aligning a single pair: a last lexicon, whose ids are positions. It is never stored."""
