"""What a tuning run can be told."""

from dataclasses import dataclass
from typing import Literal, get_args

from gapsmt.support.errors import GapsmtError

Metric = Literal["nist", "bleu", "accuracy", "chrf"]
Method = Literal["gradient", "mert"]

NAMES = {"nist": "NIST", "bleu": "BLEU", "accuracy": "Word accuracy", "chrf": "chrF"}


@dataclass(frozen=True, kw_only=True)
class TuningSettings:
    """Distances and alpha are in the units of tuning/space.py; gains are shares of the score."""

    metric: Metric = "bleu"
    method: Method = "gradient"
    restarts: int | None = None
    """Random starts in each round, beside the current weights. None: 2, or 10 for MERT."""
    nbest: int = 100
    max_rounds: int = 8
    """The most optimisations. Each is followed by a decoding, and one comes before the first."""
    seed: int = 0
    alphas: tuple[float, ...] = (6.0, 12.0)
    """The sharpness of the softmax at each stage of annealing."""
    damping: float = 0.03
    """The cost of a round's squared step: far from the last weights, the lists mislead."""
    regularisation: float = 15.0
    """The cost of the squared distance from the starting weights, shared among the sentences."""
    margin: float = 0.003
    """The gain under which a restart, or an earlier round, is taken to be ahead by chance."""
    tolerance: float = 0.002
    """The gain under which another round is not worth its decoding."""

    def __post_init__(self) -> None:
        for name, choices in ("metric", get_args(Metric)), ("method", get_args(Method)):
            if (value := getattr(self, name)) not in choices:
                raise GapsmtError(f"Unknown tuning {name} {value!r}. Use {' or '.join(choices)}.")
        least = {"nbest": 1, "max_rounds": 0, "restarts": 0, "seed": 0}
        least |= dict.fromkeys(("damping", "regularisation", "margin", "tolerance"), 0)
        for name, minimum in least.items():
            if (value := getattr(self, name)) is not None and not value >= minimum:
                raise GapsmtError(f"The tuning setting {name} is {value}. Give {minimum} or more.")
        if not self.alphas or not all(alpha > 0 for alpha in self.alphas):
            raise GapsmtError("The tuning setting alphas needs one or more values above 0.")

    @property
    def random_starts(self) -> int:
        if self.restarts is not None:
            return self.restarts
        return 10 if self.method == "mert" else 2
