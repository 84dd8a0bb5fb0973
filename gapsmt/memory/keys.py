"""Finding the pairs that may match a line exactly, by a hash of its text or of its letters.

A pair is listed under its text key. One with numbers or placeholders is listed under its letter key
too, which does not depend on those, nor on how the rest is cut into tokens.
"""

import unicodedata
from bisect import bisect_left
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Self
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.raw_pairs import RawPairs
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import Vocabulary
from gapsmt.support.arrays import Int64s, UInt32s, distinct
from gapsmt.support.storage import damaged, load_array, save_arrays
from gapsmt.text.tokenising.tokens import SPACE

_MASK = 2**32 - 1


def bare(text: str) -> str:
    """The text without its white space, and with its accents composed."""
    is_plain = text.isprintable()  # of all white space, only the space is printable
    return unicodedata.normalize(
        "NFC", text.replace(" ", "") if is_plain else "".join(text.split())
    )


def text_key(text: str) -> int:
    return crc32(bare(text).encode("utf-8", "surrogatepass"))


def letter_key(tokens: Iterable[str], class_tokens: Collection[str]) -> int:
    return sum(_letters(token) for token in tokens if token not in class_tokens) & _MASK


@lru_cache(maxsize=1 << 16)
def _letters(word: str) -> int:
    if word == SPACE:
        return 0
    return sum(map(_letter, word.casefold())) & _MASK


@cache
def _letter(character: str) -> int:
    return crc32(character.encode()) if character.isalpha() else 0


@dataclass(frozen=True, eq=False)
class KeyIndex:
    keys: UInt32s
    """In ascending order."""
    numbers: UInt32s
    """The last copy of each distinct pair. Under a key, by frequency and then the latest first."""
    ties: NDArray[np.uint8]
    """Packed bits: whether each row's pair is as frequent as that of the row before."""

    @classmethod
    def of(
        cls, pairs: RawPairs, corpus: Corpus, kept: Int64s, class_tokens: Collection[str]
    ) -> Self:
        """`corpus` has the tokens of the pairs whose numbers are `kept`."""
        hashes = (text_key(source) << 32 | _pair_hash(source, target) for source, target in pairs)
        by_text = np.fromiter(hashes, np.uint64, len(pairs))
        _, from_end, counts = np.unique(by_text[::-1], return_index=True, return_counts=True)
        numbers = len(pairs) - 1 - from_end
        keys = by_text[numbers] >> 32
        if (rows := _with_any(corpus.source, corpus.source_vocabulary, class_tokens)).size:
            some = corpus.select(rows)
            sources = _letter_keys(some.source, some.source_vocabulary, class_tokens)
            targets = _letter_keys(some.target, some.target_vocabulary, class_tokens)
            _, group, sizes = np.unique(
                sources << 32 | targets, return_inverse=True, return_counts=True
            )
            is_last = np.isin(kept[rows], numbers)
            keys = np.append(keys, sources[is_last])
            counts = np.append(counts, sizes[group][is_last])
            numbers = np.append(numbers, kept[rows][is_last])
        order = np.lexsort((-numbers, -counts, keys))
        ties = np.packbits(np.diff(counts[order], prepend=0) == 0, bitorder="little")
        return cls(keys[order].astype(np.uint32), numbers[order].astype(np.uint32), ties)

    @classmethod
    def load(cls, folder: Path) -> Self:
        keys, numbers = (load_array(folder, name, np.uint32) for name in ("keys", "numbers"))
        ties = load_array(folder, "ties", np.uint8)
        if not len(keys) == len(numbers) <= 8 * len(ties):
            raise damaged(folder, "holds files that do not belong together")
        return cls(keys, numbers, ties)

    def save(self, folder: Path) -> None:
        save_arrays(folder, keys=self.keys, numbers=self.numbers, ties=self.ties)

    def __getitem__(self, key: int) -> list[list[int]]:
        """The numbers under a key, in groups of equally frequent pairs."""
        keys, numbers, ties = self.keys.data, self.numbers.data, self.ties.data
        groups: list[list[int]] = []
        row = bisect_left(keys, key)  # quicker than one call to NumPy
        while row < len(keys) and keys[row] == key:
            if not (groups and ties[row // 8] >> row % 8 & 1):
                groups.append([])
            groups[-1].append(numbers[row])
            row += 1
        return groups


def _pair_hash(source: str, target: str) -> int:
    return crc32(f"{_spaced(source)}\n{_spaced(target)}".encode("utf-8", "surrogatepass"))


def _spaced(text: str) -> str:
    """With one space between words. Most text is so already, and splitting it is slow."""
    return text.strip() if text.isprintable() and "  " not in text else " ".join(text.split())


def _with_any(sentences: Sentences, vocabulary: Vocabulary, words: Collection[str]) -> Int64s:
    is_wanted = np.zeros(len(vocabulary), dtype=bool)
    is_wanted[vocabulary.ids(list(words))] = True
    places = np.flatnonzero(is_wanted[sentences.words])
    return distinct(np.searchsorted(sentences.starts, places, side="right") - 1)


def _letter_keys(
    sentences: Sentences, vocabulary: Vocabulary, class_tokens: Collection[str]
) -> NDArray[np.uint64]:
    """`letter_key` of each sentence. No sentence is empty."""
    of_words = np.zeros(len(vocabulary), dtype=np.uint32)
    used = distinct(sentences.words)
    words = map(vocabulary.word, used.tolist())
    of_words[used] = [letter_key([word], class_tokens) for word in words]
    sums = np.add.reduceat(of_words[sentences.words], sentences.starts[:-1], dtype=np.uint32)
    return sums.astype(np.uint64)
