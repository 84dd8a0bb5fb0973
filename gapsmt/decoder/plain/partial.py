"""Partial translations, and the generator of the transformations that each may take."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from gapsmt.bank.orientations import Step
from gapsmt.decoder.plain.transformations import Cells, Run, Transformation, filled

Match = list[Transformation]
"""The transformations that cover the same source words."""


class SourceState(NamedTuple):
    """The source side of a partial translation."""

    coverage: int = 0
    """A bit for each word that is translated."""
    cursor: int = 0
    """Where the next jump is measured from."""
    resume: int = 0
    """The end of the gapped segments that the cursor is inside, or 0."""
    last_start: int = -1
    """Of the last segment, while there is something before it to swap with."""

    def jump_to(self, positions: Sequence[int]) -> int:
        return abs(positions[0] - self.cursor)

    def orientation_to(self, positions: Sequence[int]) -> Step:
        start, end = positions[0], positions[-1] + 1
        if start == self.cursor:
            return Step.MONOTONE
        if start > self.cursor:
            return Step.BLOCK_MONOTONE if self._covers(self.cursor, start) else Step.RIGHT
        if end == self.last_start:
            return Step.SWAP
        is_block = end < self.last_start and self._covers(end, self.last_start)
        return Step.BLOCK_SWAP if is_block else Step.LEFT

    def templates_to(self, transformation: Transformation) -> float:
        """A swap is scored by the first of its two steps."""
        start = transformation.source_positions[0]
        return 0 if start == 0 or self._covers(start - 1, start) else transformation._swap_odds

    def after(self, transformation: Transformation) -> "SourceState":
        """The cursor slides over covered words, but never past the segments that it is in.

        So filling source gaps in order is free, and with no gaps this is Pharaoh's distortion.
        """
        positions = transformation.source_positions
        coverage = self.coverage | transformation._coverage
        cursor, reach = positions[0], max(self.resume, positions[-1] + 1)
        while cursor < reach and coverage >> cursor & 1:
            cursor += 1
        last_start = positions[0] if positions[0] > first_uncovered(coverage) else -1
        return SourceState(coverage, cursor, reach if cursor < reach else 0, last_start)

    def _covers(self, start: int, end: int) -> bool:
        return all(self.coverage >> position & 1 for position in range(start, end))


class PartialTranslation(NamedTuple):
    source: SourceState = SourceState()
    prefix: Run = ()
    """The target up to its leftmost free position."""
    waiting: Cells = ()
    """The rest of the target, which starts with a gap."""

    def after(self, transformation: Transformation) -> "PartialTranslation":
        """Lay the first target word on the leftmost free position (Simard et al. 2005, fig. 2)."""
        cells = transformation._target
        if self.waiting:
            cells = tuple(old or new for old, new in zip_longest(self.waiting, cells))
        gap = cells.index(None) if None in cells else len(cells)
        prefix = (*self.prefix, *filter(None, cells[:gap]))
        return PartialTranslation(self.source.after(transformation), prefix, cells[gap:])

    @property
    def words(self) -> tuple[int | None, ...]:
        return tuple(cell[0] if cell else None for cell in (*self.prefix, *self.waiting))


class Generator:
    """Which transformations a partial translation may take."""

    def __init__(
        self,
        transformations: Iterable[Transformation],
        length: int,
        walls: Sequence[int],
        distortion_limit: int,
    ) -> None:
        self.length, self.everything = length, (1 << length) - 1
        self._walls, self._limit = [*walls, length], distortion_limit
        by_coverage: dict[int, Match] = {}
        for each in transformations:
            by_coverage.setdefault(each._coverage, []).append(each)
        self.matches = list(by_coverage.values())
        self.starting_at: list[list[Match]] = [[] for _ in range(length + 1)]
        for match in self.matches:
            self.starting_at[match[0].source_positions[0]].append(match)

    def __call__(self, partial: PartialTranslation) -> Iterator[Transformation]:
        for match in self.reachable(partial.source):
            yield from self.fitting(partial, match)

    def reachable(self, source: SourceState) -> Iterator[Match]:
        """A step takes the first uncovered word or, as in Moses, leaves it within reach."""
        first = first_uncovered(source.coverage)
        reach = min([first + self._limit, *(wall for wall in self._walls if wall > first)])
        for start in range(first, min(max(reach, first + 1), self.length)):
            for match in self.starting_at[start]:
                positions = match[0].source_positions
                is_near = positions[-1] < reach and source.jump_to(positions) <= self._limit
                if (start == first or is_near) and not match[0]._coverage & source.coverage:
                    yield match

    def fitting(self, partial: PartialTranslation, match: Match) -> Iterator[Transformation]:
        """Target words must land on free positions, and the last step must leave no gap."""
        taken = filled(partial.waiting)
        is_last = partial.source.coverage | match[0]._coverage == self.everything
        for each in match:
            both = taken | each._target_mask
            if not taken & each._target_mask and not (is_last and both & (both + 1)):
                yield each


def first_uncovered(coverage: int) -> int:
    return (~coverage & (coverage + 1)).bit_length() - 1
