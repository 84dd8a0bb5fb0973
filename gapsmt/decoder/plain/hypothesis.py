"""Hypotheses: partial translations with their scores and their histories."""

from dataclasses import dataclass

from gapsmt.decoder.plain.cost import Context
from gapsmt.decoder.plain.partial import PartialTranslation
from gapsmt.decoder.plain.transformations import Transformation


@dataclass(slots=True, eq=False)
class Hypothesis:
    """A node of the search. Its score and its three properties are public."""

    score: float
    """Exact, for the steps so far. Words beyond a gap have not met the n-gram models yet."""
    partial: PartialTranslation
    context: Context
    parent: "Hypothesis | None" = None
    transformation: Transformation | None = None

    @property
    def covered(self) -> int:
        """The number of source words that are translated. Every step raises it."""
        return self.partial.source.coverage.bit_count()

    @property
    def has_gap(self) -> bool:
        """Whether the target has a gap to fill. Only then can the hypothesis be a dead end."""
        return bool(self.partial.waiting)

    @property
    def derivation(self) -> list[Transformation]:
        steps, node = [], self
        while node.parent and node.transformation:
            steps.append(node.transformation)
            node = node.parent
        return steps[::-1]
