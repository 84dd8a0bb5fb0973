"""What the search takes and what it gives, in arrays."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from itertools import chain
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import GAP
from gapsmt.support.arrays import Float64s, Int32s, Int64s, UInt32s, concatenated_ranges, starts_of

SOURCE_START, SOURCE_MASK, TARGET_START, TARGET_MASK, ENTRY = range(5)
"""The columns of a segment of a derivation. ENTRY is where its target starts in the bank's text,
or one of these:"""
SYNTHETIC, LAST_RESORT, FORCED, COPIED = range(2**32 - 4, 2**32)
MATCHED = SYNTHETIC - 1  # the bi-segment of a fuzzy match, which no kernel makes
TEMPLATES = range(MATCHED - 6, MATCHED)  # made by each template with a word of its own
GUESSED = 0xFF000000  # the least of those that name a guess: see `guess_of`

Arrays = dict[str, NDArray[Any]]
"""Derivations as a kernel gives them; see bindings.hpp."""


class Forced(NamedTuple):
    """A translation imposed on some source words, which no other bi-segment may then touch."""

    positions: Sequence[int]
    """Rising, and within 32 words. Those of two forced translations are the same or disjoint."""
    target: Sequence[int]
    """At most 32 word ids. If GAP is among them and cannot be filled, it is closed up."""


class Kind(IntEnum):
    """Of a guess. The first two are of a target word, and the others of source words."""

    COPY = 0
    SPELLING = 1
    FORM = 2
    """A known word, all of whose bi-segments may then be used."""
    COMPOUND = 3
    """Two known words, which are translated one by one and put side by side."""
    REVERSED = 4
    """The same, with the second word's translation first."""


class Guess(NamedTuple):
    """What a source word may be taken for. Guesses replace the copy at a fixed cost."""

    position: int
    kind: Kind
    first: int
    second: int
    """A word id like `first` in a compound, and else unused."""
    log_probability: float


_GUESS_ROW = np.dtype("u4, u4, i4, i4, f4")


class Request(NamedTuple):
    """One sentence to translate."""

    words: Sequence[int]
    copies: Sequence[int]
    """The id that each word has in the target, should it be copied."""
    forced: Sequence[Forced] = ()
    walls: Sequence[int] = ()
    """Positions before which everything must be translated before anything from them on."""
    guesses: Sequence[Guess] = ()
    """By rising position, and at most 256 for one."""
    tokens: Sequence[str] = ()
    """The words as they are spelt, for the network."""


class Batch(NamedTuple):
    """Requests laid end to end; see `Batch` in decoder.hpp."""

    starts: Int64s
    words: Int32s
    copies: Int32s
    walls: NDArray[np.uint8]
    forced: UInt32s
    forced_words: Int32s
    guesses: UInt32s

    @classmethod
    def unconstrained(
        cls, lengths: Sequence[int], words: Int32s, copies: Sequence[int], guesses: Iterable[Guess]
    ) -> Self:
        """Sentences of these lengths, with nothing forced and no walls."""
        return cls(
            starts_of(np.array(lengths, dtype=np.int64)),
            words,
            np.array(copies, dtype=np.int32),
            np.zeros(len(words), dtype=np.uint8),
            np.zeros((0, 5), dtype=np.uint32),
            np.zeros(0, dtype=np.int32),
            _guess_rows(guesses),
        )

    @classmethod
    def of(cls, requests: Sequence[Request]) -> Self:
        starts = starts_of(np.array([len(request.words) for request in requests], dtype=np.int64))
        walls = np.zeros(starts[-1], dtype=np.uint8)
        forced: list[tuple[int, ...]] = []
        forced_words: list[int] = []
        guesses: list[Guess] = []
        for start, request in zip(starts.tolist(), requests, strict=False):
            guesses += (Guess(start + each[0], *each[1:]) for each in request.guesses)
            for wall in request.walls:
                walls[start + wall] = 1
            for positions, target in request.forced:
                source = start + positions[0], mask_of(at - positions[0] for at in positions)
                closed = [word for word in target if word != GAP]
                variants = [target] if len(closed) == len(target) else [target, closed]
                for is_last_resort, words in enumerate(variants):
                    mask = mask_of(at for at, word in enumerate(words) if word != GAP)
                    forced.append((*source, len(forced_words), mask, is_last_resort))
                    forced_words.extend(words)
        return cls(
            starts,
            np.fromiter(chain.from_iterable(request.words for request in requests), np.int32),
            np.fromiter(chain.from_iterable(request.copies for request in requests), np.int32),
            walls,
            np.array(sorted(forced), dtype=np.uint32).reshape(-1, 5),
            np.array(forced_words, dtype=np.int32),
            _guess_rows(guesses),
        )

    def guesses_of(self, sentence: int) -> list[Guess]:
        """As its request had them."""
        start, end = self.starts[sentence : sentence + 2].tolist()
        rows = self.guesses[slice(*np.searchsorted(self.guesses[:, 0], [start, end]))]
        return [Guess(at - start, *rest) for at, *rest in rows.view(_GUESS_ROW).ravel().tolist()]


def _guess_rows(guesses: Iterable[Guess]) -> UInt32s:
    return np.array(list(guesses), _GUESS_ROW).view(np.uint32).reshape(-1, len(Guess._fields))


def guess_of(request: Request, source_start: int, entry: int) -> Guess | None:
    """The guess behind a segment of a derivation, if there is one."""
    if entry == COPIED:
        copies = (each for each in request.guesses if each[:2] == (source_start, Kind.COPY))
        return next(copies, None)
    if not GUESSED <= entry < TEMPLATES.start:
        return None
    offset, rank = entry >> 16 & 0xFF, entry >> 8 & 0xFF
    return [each for each in request.guesses if each.position == source_start + offset][rank]


@dataclass(frozen=True, eq=False)
class Derivations:
    """The list of sentence `i` is derivations `starts[i]` to `starts[i + 1] - 1`, best first."""

    starts: Int64s
    translations: Sentences
    features: Float64s
    scores: Float64s
    segments: UInt32s
    """Those of derivation `d`, as they were laid down, start at row `segment_starts[d]`."""
    segment_starts: Int64s

    def select(self, rows: Int64s, starts: Int64s) -> Self:
        """These derivations, in lists that begin at `starts`."""
        counts = np.diff(self.segment_starts)[rows]
        return type(self)(
            starts,
            self.translations.select(rows),
            self.features[rows],
            self.scores[rows],
            self.segments[concatenated_ranges(self.segment_starts[rows], counts)],
            starts_of(counts),
        )

    def followed_by(self, other: Self) -> Self:
        """These lists, and then the other's."""
        return type(self)(
            np.append(self.starts, self.starts[-1] + other.starts[1:]),
            Sentences.concatenate([self.translations, other.translations]),
            np.vstack([self.features, other.features]),
            np.append(self.scores, other.scores),
            np.vstack([self.segments, other.segments]),
            np.append(self.segment_starts, self.segment_starts[-1] + other.segment_starts[1:]),
        )

    def segments_of(self, derivation: int) -> UInt32s:
        return self.segments[self.segment_starts[derivation] : self.segment_starts[derivation + 1]]


class Derivation(NamedTuple):
    """One derivation of one sentence."""

    words: list[int]
    segments: UInt32s
    features: Float64s
    paraphrase: float = 0.0
    """The log probability of the paraphrases that local search has put in."""

    @classmethod
    def of(cls, derivations: Derivations, row: int) -> Self:
        words = derivations.translations[row].tolist()
        return cls(words, derivations.segments_of(row), derivations.features[row])


def mask_of(offsets: Iterable[int]) -> int:
    return sum(1 << offset for offset in offsets)


@lru_cache(maxsize=1 << 12)
def offsets_of(mask: int) -> tuple[int, ...]:
    return tuple(offset for offset in range(mask.bit_length()) if mask >> offset & 1)
