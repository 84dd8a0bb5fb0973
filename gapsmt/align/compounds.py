"""Splitting rare compounds while they are aligned, after Koehn and Knight (2003).

A word that was seen once or twice is linked by little more than its place. Its parts are known
words, and the links that they get go back to the whole word.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from gapsmt.align.links import POSITIONS, Links
from gapsmt.align.shards import MAX_LENGTH
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD, Vocabulary
from gapsmt.support.arrays import Int32s, Int64s, distinct

_RAREST_WHOLE = 10
_SHORTEST_PART, _LONGEST_JOINT, _LONGEST_WORD = 3, 2, 40


@dataclass(frozen=True, eq=False)
class Compounds:
    rows: Int32s
    """Of (word, first part, second part), by rising word."""

    @classmethod
    def of(cls, text: Sentences, vocabulary: Vocabulary) -> Self:
        """A word is split where its parts are most frequent, if they are more so than it is.

        Letters between the parts cost as much as they are unusual there.
        """
        counts = np.bincount(text.words, minlength=len(vocabulary)).tolist()
        words = list(enumerate(map(str.lower, vocabulary.words()), FIRST_WORD))
        ids = {word: at for at, word in sorted(words, key=lambda each: counts[each[0]])}
        splits = [
            (at, *split)
            for at, word in words
            if counts[at] < _RAREST_WHOLE and 2 * _SHORTEST_PART <= len(word) <= _LONGEST_WORD
            for split in _splits(word, ids)
        ]
        joints, best = Counter(joint for *_, joint in splits), dict[int, tuple[float, int, int]]()
        usual = max(joints.values(), default=1)
        for word, first, second, joint in splits:
            merit = (counts[first] * counts[second] * joints[joint] / usual) ** 0.5
            if merit > best.get(word, (counts[word],))[0]:
                best[word] = merit, first, second
        rows = [(word, first, second) for word, (_, first, second) in best.items()]
        return cls(np.array(rows, np.int32).reshape(-1, 3))

    def split(self, text: Sentences) -> Sentences:
        places = self._places(text)
        rows = self.rows[np.searchsorted(self.rows[:, 0], text.words[places])]
        words = np.insert(text.words, places, rows[:, 1])
        words[places + np.arange(1, len(places) + 1)] = rows[:, 2]
        return Sentences(words, text.starts + np.searchsorted(places, text.starts))

    def joined(self, links: Links, text: Sentences) -> Links:
        """The links of `text`, from those of `split(text)`."""
        places = self._places(text)
        owners = np.repeat(np.arange(len(links)), links.counts)
        split = (text.starts + np.searchsorted(places, text.starts))[owners] + links.pairs[:, 0]
        whole = split - np.searchsorted(places + np.arange(len(places)), split)
        words, targets = np.divmod(distinct(whole * POSITIONS + links.pairs[:, 1]), POSITIONS)
        starts = np.searchsorted(words, text.starts)
        sources = words - np.repeat(text.starts[:-1], np.diff(starts))
        return Links(np.column_stack([sources, targets]).astype(np.int16), starts)

    def _places(self, text: Sentences) -> Int64s:
        """Of the words to split. No sentence may become too long to align."""
        places = np.flatnonzero(np.isin(text.words, self.rows[:, 0], kind="table"))
        added = np.diff(np.searchsorted(places, text.starts))
        return places[np.repeat(text.lengths + added <= MAX_LENGTH, added)]


def _splits(word: str, ids: Mapping[str, int]) -> Iterator[tuple[int, int, str]]:
    last = len(word) - _SHORTEST_PART
    for end in range(_SHORTEST_PART, last + 1):
        if first := ids.get(word[:end]):
            for start in range(end, min(end + _LONGEST_JOINT, last) + 1):
                if second := ids.get(word[start:]):
                    yield first, second, word[end:start]
