"""Translating a sentence by its nearest match: the search fills the gaps that the match leaves."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple, Self

from gapsmt.bank.settings import MAX_SPAN
from gapsmt.corpus.vocabulary import UNKNOWN
from gapsmt.decoder.batch import FORCED, MATCHED, Forced, Guess, Request, mask_of, offsets_of
from gapsmt.memory.fuzzy import ties
from gapsmt.memory.gapped import Piece
from gapsmt.memory.indexed import IndexedCorpus
from gapsmt.support.arrays import UInt32s

Row = tuple[int, int, int, int, int]
"""A segment of a derivation."""


class Filling(NamedTuple):
    """A request in the order of the match's target: a stand-in word that is forced to each run of
    that target, and between walls the words of the sentence that fill each gap.

    So the fillers are chosen in their context, and the match may reorder as far as it likes.
    """

    request: Request
    origins: list[int]
    """The position in the sentence of each word of the request; -1 for a stand-in."""
    sentence: Sequence[int]

    @classmethod
    def of(
        cls,
        pieces: Sequence[Piece],
        words: Sequence[int],
        copies: Sequence[int],
        guesses: Sequence[Guess],
    ) -> Self:
        origins: list[int] = []
        forced, walls = [], []
        for piece in pieces:
            if isinstance(piece, range):
                walls.append(len(origins))
                origins += piece
                continue
            for first in range(0, len(piece), MAX_SPAN):
                walls.append(len(origins))
                forced.append(Forced([len(origins)], piece[first : first + MAX_SPAN]))
                origins.append(-1)
        ids, spares = (
            [side[at] if at >= 0 else UNKNOWN for at in origins] for side in (words, copies)
        )
        moved = [
            guess._replace(position=place)
            for place, at in enumerate(origins)
            for guess in guesses
            if guess.position == at
        ]
        return cls(Request(ids, spares, forced, walls[1:], moved), origins, words)

    def omits(self, words: Collection[int], concordance: IndexedCorpus) -> bool:
        """Whether a translation that lacks these words has left part of a filler untranslated.

        A filler stays in its gap, so that of "éteint" gives "switch" but cannot place the "off".
        """
        tied = ties(concordance, self.sentence, list(words))
        return any(at >= 0 and at in self.origins for at in tied)

    def segments(self, found: UInt32s, max_gaps: int | None) -> list[Row] | None:
        """The request's derivation as one of the sentence, unless the match has too many gaps."""
        rows: list[Row] = []
        targets: list[int] = []
        for start, source_mask, place, mask, entry in found.tolist():
            if entry == FORCED:
                targets += (place + offset for offset in offsets_of(mask))
            else:
                rows.append((self.origins[start], source_mask, place, mask, entry))
        sources = sorted(set(range(len(self.sentence))).difference(self.origins))
        if not targets:
            return None
        gaps = max(side[-1] - side[0] + 1 - len(side) for side in (sources, targets))
        if max_gaps is not None and gaps > max_gaps:
            return None
        # The match is one bi-segment, or as few as the width of a segment allows.
        count = max((side[-1] - side[0]) // MAX_SPAN for side in (sources, targets)) + 1
        for here, there in zip(_cut(sources, count), _cut(targets, count), strict=True):
            if not (here and there):
                return None
            rows.append((*_segment(here), *_segment(there), MATCHED))
        return sorted(rows, key=lambda row: row[2])


def _cut(positions: list[int], count: int) -> Iterator[list[int]]:
    first, span = positions[0], positions[-1] - positions[0] + 1
    return ([at for at in positions if (at - first) * count // span == n] for n in range(count))


def _segment(positions: list[int]) -> tuple[int, int]:
    return positions[0], mask_of(at - positions[0] for at in positions)
