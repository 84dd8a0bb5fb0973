"""Words as integer ids."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from gapsmt.corpus import _kernel
from gapsmt.support.arrays import Int32s, Int64s, starts_of
from gapsmt.support.storage import damaged, load_array, save_arrays

# These ids have no spelling, so no word of the user's can be mistaken for one of them.
GAP, UNKNOWN, SENTENCE_START, SENTENCE_END = range(4)
FIRST_WORD = 4

_CACHED_WORDS = 1 << 16


def _encode(word: str) -> bytes:
    return word.encode("utf-8", "surrogatepass")


class Vocabulary:
    """A fixed set of words, kept in arrays so that it opens at once whatever its size.

    The word with id `i` is the UTF-8 of `text` from `starts[i]` to `starts[i + 1]`. `alphabetical`
    has the ids in the order of those bytes.
    """

    def __init__(self, text: NDArray[np.uint8], starts: Int64s, alphabetical: Int32s) -> None:
        self._arrays = text, starts, alphabetical
        self._text, self._starts, self._alphabetical = text.data, starts.data, alphabetical
        self._spellings = _kernel.Spellings(*self._arrays)
        self.id = lru_cache(_CACHED_WORDS)(self._find)
        """The id of a word, or UNKNOWN."""
        self.word = lru_cache(_CACHED_WORDS)(self._spell)
        """The spelling of an id; empty for the reserved ones."""

    @classmethod
    def of(cls, words: Iterable[str]) -> Self:
        """Number distinct words in the order given, from FIRST_WORD."""
        spellings = [b""] * FIRST_WORD + [_encode(word) for word in words]
        alphabetical = sorted(range(FIRST_WORD, len(spellings)), key=spellings.__getitem__)
        return cls(
            np.frombuffer(b"".join(spellings), dtype=np.uint8),
            starts_of(np.array([len(spelling) for spelling in spellings])),
            np.array(alphabetical, dtype=np.int32),
        )

    @classmethod
    def load(cls, folder: Path) -> Self:
        text = load_array(folder, "text", np.uint8)
        starts = load_array(folder, "starts", np.int64)
        alphabetical = load_array(folder, "alphabetical", np.int32)
        if len(starts) != len(alphabetical) + FIRST_WORD + 1 or starts[-1] != len(text):
            raise damaged(folder, "holds files that do not belong together")
        return cls(text, starts, alphabetical)

    def save(self, folder: Path) -> None:
        text, starts, alphabetical = self._arrays
        save_arrays(folder, text=text, starts=starts, alphabetical=alphabetical)

    def __reduce__(self) -> tuple[type[Self], tuple[object, ...]]:
        return type(self), self._arrays

    def __len__(self) -> int:
        """The number of ids, the reserved ones included."""
        return len(self._starts) - 1

    def words(self) -> list[str]:
        """The words in the order of their ids, from FIRST_WORD."""
        text, spans = self._text.tobytes(), pairwise(self._starts[FIRST_WORD:].tolist())
        return [text[start:end].decode("utf-8", "surrogatepass") for start, end in spans]

    def ids(self, words: Sequence[str]) -> Int32s:
        return np.fromiter(map(self.id, words), dtype=np.int32, count=len(words))

    def neighbours(self, word: str) -> list[int]:
        """The ids of the words that come just before and after this one in the alphabet."""
        rank = self._spellings.rank(_encode(word))
        ids: list[int] = self._alphabetical[max(rank - 1, 0) : rank + 1].tolist()
        return ids

    def with_words(self, words: Iterable[str]) -> "Vocabulary":
        """A vocabulary that keeps these ids, and gives the next ones to the words that are new."""
        new = [word for word in dict.fromkeys(words) if self.id(word) == UNKNOWN]
        return _Grown(self, new) if new else self

    def starting_with(self, start: str) -> Int32s:
        """The ids of the words that start so."""
        rank, spelling = self._spellings.rank, _encode(start)
        return self._alphabetical[rank(spelling) : rank(spelling + b"\xff")]  # never in UTF-8

    def _spell(self, word_id: int) -> str:
        start, end = self._starts[word_id], self._starts[word_id + 1]
        return str(self._text[start:end], "utf-8", "surrogatepass")

    def _find(self, word: str) -> int:
        return self._spellings.find(_encode(word))


class _Grown(Vocabulary):
    """A stored vocabulary and some words that were learnt since. It is never saved."""

    def __init__(self, earlier: Vocabulary, words: list[str]) -> None:
        self._stored: Vocabulary = earlier
        self._words, self._ids = words, {word: at for at, word in enumerate(words, len(earlier))}
        if isinstance(earlier, _Grown):
            self._stored = earlier._stored
            self._words, self._ids = earlier._words + words, earlier._ids | self._ids
        super().__init__(*self._stored._arrays)

    def __len__(self) -> int:
        return len(self._stored) + len(self._words)

    def words(self) -> list[str]:
        return self._stored.words() + self._words

    def starting_with(self, start: str) -> Int32s:
        new = [word_id for word, word_id in self._ids.items() if word.startswith(start)]
        return np.append(self._stored.starting_with(start), np.array(new, np.int32))

    def _spell(self, word_id: int) -> str:
        at = word_id - len(self._stored)
        return self._stored.word(word_id) if at < 0 else self._words[at]

    def _find(self, word: str) -> int:
        return self._ids.get(word) or self._stored.id(word)


class Numbering(dict[str, int]):
    """A vocabulary that is still growing: looking a new word up gives it the next id."""

    def __missing__(self, word: str) -> int:
        self[word] = word_id = len(self) + FIRST_WORD
        return word_id

    @classmethod
    def continuing(cls, vocabulary: Vocabulary) -> Self:
        """A numbering that keeps the ids of `vocabulary`."""
        return cls((word, word_id) for word_id, word in enumerate(vocabulary.words(), FIRST_WORD))

    def freeze(self) -> Vocabulary:
        return Vocabulary.of(self)
