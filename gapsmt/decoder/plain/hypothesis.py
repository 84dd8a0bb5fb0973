"""Hypotheses: partial translations with their scores and their histories."""

from dataclasses import dataclass

from gapsmt.decoder.plain.cost import Context
from gapsmt.decoder.plain.partial import PartialTranslation
from gapsmt.decoder.plain.transformations import Transformation


@dataclass(slots=True, eq=False)
class Hypothesis:
    """A node of the search. Only a `SearchSpace` makes one."""

    score: float
    """Exact, for the steps so far. Words beyond a gap have not met the n-gram models yet."""
    _partial: PartialTranslation
    _context: Context
    _parent: "Hypothesis | None" = None
    _transformation: Transformation | None = None

    @property
    def covered(self) -> int:
        """The number of source words that are translated. Every step raises it."""
        return self._partial.source.coverage.bit_count()

    @property
    def has_gap(self) -> bool:
        """Whether the target has a gap to fill. Only then can the hypothesis be a dead end."""
        return bool(self._partial.waiting)

    @property
    def derivation(self) -> list[Transformation]:
        steps, node = [], self
        while node._parent and node._transformation:
            steps.append(node._transformation)
            node = node._parent
        return steps[::-1]
