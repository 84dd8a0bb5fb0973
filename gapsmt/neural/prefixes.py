"""Lists of sentences as trees, so that a shared prefix is computed once."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import SENTENCE_START
from gapsmt.support.arrays import Int64s, Integers


class PrefixForest(NamedTuple):
    """A tree for each list. A node is a prefix, and the nodes are in order of length."""

    words: Int64s
    """The last word of each node."""
    parents: Int64s
    """The roots, which are empty prefixes, are their own parents."""
    trees: Int64s
    """The list that each node belongs to."""
    level_starts: list[int]
    """The first node of each length, and then the number of nodes."""
    paths: Sentences
    """For each sentence, the node before each of its words and before its end."""

    @classmethod
    def of(cls, sentences: Sentences, sizes: Sequence[int]) -> Self:
        """The lists lie end to end in `sentences`, and have these sizes."""
        roots, lengths = np.arange(len(sizes)), sentences.lengths
        starts = sentences.starts + np.arange(len(sentences) + 1)
        paths, trees = np.empty(starts[-1], np.int32), np.repeat(roots, sizes)
        paths[starts[:-1]] = trees
        levels: list[Sequence[Integers]] = [(np.full_like(roots, SENTENCE_START), roots, roots)]
        level_starts = [0, len(roots)]
        for length in range(lengths.max()):
            going = np.flatnonzero(lengths > length)
            places = starts[going] + length
            parents = paths[places].astype(np.int64)
            words = sentences.words[sentences.starts[going] + length]
            _, first, nodes = np.unique(
                parents << 32 | words, return_index=True, return_inverse=True
            )
            paths[places + 1] = level_starts[-1] + nodes
            levels.append((words[first], parents[first], trees[going[first]]))
            level_starts.append(level_starts[-1] + len(first))
        words, parents, trees = np.hstack(levels)
        return cls(words, parents, trees, level_starts, Sentences(paths, starts))
