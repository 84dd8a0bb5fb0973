"""The translations of an n-best list as a tree, so that a shared prefix is computed once."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from gapsmt.corpus.vocabulary import SENTENCE_START
from gapsmt.support.arrays import Int64s


class PrefixTree(NamedTuple):
    """A node is a prefix. Node 0 is the empty one, and the others follow in order of length."""

    words: Int64s
    """The last word of each node."""
    parents: Int64s
    level_starts: list[int]
    """The first node of each length, and then the number of nodes."""
    paths: Int64s
    """For each translation in turn, the node before each of its words and before its end."""

    @classmethod
    def of(cls, translations: Sequence[Sequence[int]]) -> Self:
        nodes = {(0, SENTENCE_START): 0}  # by parent and word
        paths, level_starts = [[0] for _ in translations], [0, 1]
        for length in range(max(map(len, translations))):
            for path, words in zip(paths, translations, strict=True):
                if length < len(words):
                    path.append(nodes.setdefault((path[-1], words[length]), len(nodes)))
            level_starts.append(len(nodes))
        parents, last_words = np.array(list(nodes), np.int64).T
        return cls(last_words, parents, level_starts, np.concatenate(paths))
