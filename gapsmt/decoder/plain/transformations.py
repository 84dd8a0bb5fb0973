"""Transformations: the bi-segments that may be laid down, each at its place in a sentence."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from gapsmt.bank.bank import MASK, START
from gapsmt.corpus.vocabulary import UNKNOWN
from gapsmt.decoder.batch import COPIED, FORCED, LAST_RESORT, Batch, Request, mask_of, offsets_of
from gapsmt.decoder.decoder import Decoder
from gapsmt.decoder.stream import Stream
from gapsmt.decoder.system import System

Cell = tuple[int, ...]
"""A target word: its id, then its token in each n-gram stream."""
Run = tuple[Cell, ...]
Cells = tuple[Cell | None, ...]
"""Target words, with None for each gap."""


@dataclass(frozen=True, eq=False)
class Transformation:
    """One step of a derivation. Only a `SearchSpace` makes one."""

    source_positions: tuple[int, ...]
    _source_gaps: int
    _target: Cells
    _entry: int
    """Its index in the bank, or COPIED, FORCED or LAST_RESORT."""

    @cached_property
    def _coverage(self) -> int:
        """A bit for each of its source positions."""
        return mask_of(self.source_positions)

    @cached_property
    def _target_mask(self) -> int:
        return filled(self._target)

    @cached_property
    def _runs(self) -> tuple[Run, ...]:
        return runs_of(self._target)


def filled(cells: Cells) -> int:
    """A bit for each word."""
    return mask_of(at for at, cell in enumerate(cells) if cell)


def runs_of(cells: Cells) -> tuple[Run, ...]:
    """The stretches of words between the gaps."""
    return tuple(tuple(filter(None, run)) for is_word, run in groupby(cells, bool) if is_word)


def transformations_of(decoder: Decoder, request: Request) -> Iterator[Transformation]:
    """The very options that the C++ beam chooses from."""
    system, batch = decoder.system, Batch.of([request])
    forced = iter(batch.forced.tolist())  # in the order of their options
    for start, source_mask, gaps, entry in decoder.options(request).tolist():
        if entry == COPIED:
            target = _cells(system, [request.copies[start]], 1, None)
        elif entry in (FORCED, LAST_RESORT):
            _, _, first, mask, _ = next(forced)
            target = _cells(system, batch.forced_words[first:].tolist(), mask, None)
        else:
            first, mask = system.bank.entries[entry, [START, MASK]].tolist()
            words = system.bank.words[first : first + mask.bit_length()].tolist()
            target = _cells(system, words, mask, first)
        positions = tuple(start + offset for offset in offsets_of(source_mask))
        yield Transformation(positions, gaps, target, entry)


def _cells(system: System, words: Sequence[int], mask: int, first: int | None) -> Cells:
    """`first` is where the words stand in the bank, if they do."""

    def cell(at: int) -> Cell:
        place = None if first is None else first + at
        return words[at], *(_token(each, words[at], place) for each in system.streams.values())

    return tuple(cell(at) if mask >> at & 1 else None for at in range(mask.bit_length()))


def _token(stream: Stream, word: int, place: int | None) -> int:
    if len(stream.by_position):
        return UNKNOWN if place is None else int(stream.by_position[place])
    if len(stream.by_word):
        return int(stream.by_word[word]) if 0 <= word < len(stream.by_word) else UNKNOWN
    return word
