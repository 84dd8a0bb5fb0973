"""The source words of a model, indexed by their spelling."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import Numbering, Vocabulary
from gapsmt.guessing import _kernel
from gapsmt.support.arrays import Bools, Float32s, Int32s, Int64s, UInt32s, starts_of
from gapsmt.support.packed import Packed, pack_columns
from gapsmt.support.storage import damage_reported, load_array, save_arrays

_TABLES = "words", "letters", "bucket_starts", "postings"
# Only the block of Latin, Greek and Cyrillic accents: in other scripts a mark is a vowel.
_ACCENTS = dict.fromkeys(range(0x300, 0x370))


class Relatives(NamedTuple):
    """The known words, and pairs of them, that a word may be taken for: see relatives.hpp."""

    words: Int32s
    features: Float32s
    keys: UInt32s


@dataclass(frozen=True, eq=False)
class WordIndex:
    alphabet: Vocabulary
    words: Packed
    """Rows of (first letter, links, is capitalised, is its own translation), and one to end."""
    letters: Packed
    bucket_starts: Packed
    postings: Packed
    """The words that have a trigram of each hash bucket."""

    @classmethod
    def of(cls, words: Sequence[str], links: Int64s, is_copied: Bools) -> Self:
        """Each argument has an item for each id. Empty words are never found."""
        alphabet = Numbering()
        spellings = Sentences.of(map(alphabet.__getitem__, _folded(word)) for word in words)
        buckets = len(words)
        rows = _kernel.trigrams(spellings, buckets)
        is_capitalised = np.array([word[:1].istitle() for word in words])
        columns = (np.append(each, 0) for each in (links, is_capitalised, is_copied))
        return cls(
            alphabet.freeze(),
            pack_columns(spellings.starts, *columns),
            pack_columns(spellings.words),
            pack_columns(starts_of(np.bincount(rows[:, 0], minlength=buckets))),
            pack_columns(rows[np.argsort(rows[:, 0], kind="stable"), 1]),
        )

    @classmethod
    def load(cls, folder: Path) -> Self:
        tables = (load_array(folder, name, np.uint8) for name in _TABLES)
        return cls(Vocabulary.load(folder / "alphabet"), *tables)

    def save(self, folder: Path) -> None:
        self.alphabet.save(folder / "alphabet")
        save_arrays(folder, **{name: getattr(self, name) for name in _TABLES})

    def relatives(self, word: str, left_out: int) -> Relatives:
        """`left_out` is the id of a word that is never among them."""
        letters = list(map(self.alphabet.id, _folded(word)))
        with damage_reported():
            return Relatives(*self._kernel.relatives(letters, word[0].istitle(), left_out))

    @cached_property
    def _kernel(self) -> _kernel.WordIndex:
        return _kernel.WordIndex(self.words, self.letters, self.bucket_starts, self.postings)


def _folded(word: str) -> str:
    return unicodedata.normalize("NFD", word.casefold()).translate(_ACCENTS)
