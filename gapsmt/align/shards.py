"""Cutting sentence pairs into shards of about equal work, whatever the number of workers."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gapsmt.align import _kernel
from gapsmt.corpus.sentences import Sentences
from gapsmt.support.arrays import Bools

MAX_LENGTH = _kernel.MAX_LENGTH
"""A pair with more words than this on a side is not learnt from, and gets no links."""

SHARD_CELLS = 2_000_000
"""Source length times target length, summed over the pairs of a shard."""
_FEWEST_SHARDS, _SMALLEST_SHARD = 8, 200_000  # a small corpus should keep several cores busy too


class Shard(NamedTuple):
    source: Sentences
    target: Sentences


def alignable(source: Sentences, target: Sentences) -> Bools:
    """Which pairs have neither an empty side nor an overlong one."""
    lengths = np.stack([source.lengths, target.lengths])
    return np.asarray(((lengths > 0) & (lengths <= MAX_LENGTH)).all(axis=0))


def cut_shards(source: Sentences, target: Sentences) -> list[Shard]:
    if len(source) != len(target):
        raise ValueError("there must be as many source sentences as target sentences")
    cells = np.cumsum(source.lengths * target.lengths * alignable(source, target))
    size = min(SHARD_CELLS, max(_SMALLEST_SHARD, int(cells.max(initial=0)) // _FEWEST_SHARDS + 1))
    firsts = np.flatnonzero(np.diff(cells // size, prepend=-1)).tolist()
    return [
        Shard(source.slice(first, last), target.slice(first, last))
        for first, last in pairwise([*firsts, len(source)])
    ]


def sample_of(shards: list[Shard], most: int) -> list[Shard]:
    """Up to `most` shards, evenly spaced through the corpus."""
    count = min(most, len(shards))
    return [shards[index * len(shards) // count] for index in range(count)]
