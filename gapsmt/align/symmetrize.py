"""One set of links from those of two directions."""

from typing import Literal, get_args

from gapsmt.align import _kernel
from gapsmt.align.links import Links

Heuristic = Literal["intersection", "union", "grow-diag", "grow-diag-final", "grow-diag-final-and"]
HEURISTICS: tuple[Heuristic, ...] = get_args(Heuristic)
DEFAULT_HEURISTIC: Heuristic = "grow-diag-final-and"
Symmetrization = Literal["product", "factorization"] | Heuristic


def symmetrize(forward: Links, backward: Links, heuristic: Heuristic) -> Links:
    """Combine links as Moses does (Koehn, Och and Marcu 2003).

    In `forward` each target word picked a source word, and in `backward` each source word picked a
    target word. Both have the source position first.
    """
    if len(forward) != len(backward):
        raise ValueError("the two directions must have the same sentence pairs")
    return Links(*_kernel.symmetrize(forward, backward, heuristic=HEURISTICS.index(heuristic)))
