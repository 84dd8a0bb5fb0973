"""Transformations: the bi-segments that may be laid down, each at its place in a sentence."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from gapsmt.decoder.batch import Guess, Request, guess_of, mask_of, offsets_of
from gapsmt.decoder.decoder import Decoder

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
    """As in the column ENTRY of a derivation's segments."""
    _scores: list[float]
    _orientations: list[float]
    _context_features: dict[str, float]
    _swap_odds: float
    """The templates' log odds that it comes before the word on its left."""
    _guess: Guess | None = None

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
    for option in decoder.options(request):
        positions = tuple(option.start + offset for offset in offsets_of(option.mask))
        target = tuple(tuple(cell) or None for cell in option.cells)
        guess = guess_of(request, option.start, option.entry)
        context = {"word_choice": option.word_choice, "template_order": option.template_order}
        scores = option.scores, option.orientations, context, option.swap_odds
        yield Transformation(positions, option.gaps, target, option.entry, *scores, guess)
