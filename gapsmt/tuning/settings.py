"""What a tuning run can be told."""

from dataclasses import dataclass, replace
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
    restarts: int = 0
    """Random starts in each round, beside the current weights."""
    nbest: int = 50
    max_rounds: int = 8
    """The most optimisations. Each is followed by a decoding, and one comes before the first."""
    seed: int = 0
    alphas: tuple[float, ...] = (6.0, 8.0)
    """The sharpness of the softmax at each stage of annealing."""
    damping: float = 0.03
    """The cost of a round's squared step: far from the last weights, the lists mislead."""
    regularisation: float = 140.0
    """The cost of the squared distance from the starting weights, shared among the sentences."""
    relenting: float = 10.0
    """How fast that pull weakens with the squared distance: the weights may have started badly."""
    margin: float = 0.003
    """The gain under which a restart, or an earlier round, is taken to be ahead by chance."""
    tolerance: float = 0.002
    """The gain under which another round is not worth its decoding."""
    short_step: float = 0.3
    """The lists are a fair picture of the decoder this far off, so such a step is the last."""

    def __post_init__(self) -> None:
        for name, choices in ("metric", get_args(Metric)), ("method", get_args(Method)):
            if (value := getattr(self, name)) not in choices:
                raise GapsmtError(f"Unknown tuning {name} {value!r}. Use {' or '.join(choices)}.")
        least = {"nbest": 1, "max_rounds": 0, "restarts": 0, "seed": 0}
        least |= dict.fromkeys(("damping", "regularisation", "relenting", "margin"), 0)
        least |= dict.fromkeys(("tolerance", "short_step"), 0)
        for name, minimum in least.items():
            if not (value := getattr(self, name)) >= minimum:
                raise GapsmtError(f"The tuning setting {name} is {value}. Give {minimum} or more.")
        if not self.alphas or not all(alpha > 0 for alpha in self.alphas):
            raise GapsmtError("The tuning setting alphas needs one or more values above 0.")

    def as_asked(
        self, method: Method, metric: Metric | None, seed: int, restarts: int | None = None
    ) -> "TuningSettings":
        """With a user's choices. MERT has no smoothing, and makes up for it by searching more."""
        usual = replace(THOROUGH, restarts=10) if method == "mert" else self
        restarts = usual.restarts if restarts is None else restarts
        metric = metric or self.metric
        return replace(usual, method=method, metric=metric, restarts=restarts, seed=seed)


THOROUGH = TuningSettings(
    restarts=2, nbest=100, alphas=(6.0, 12.0), regularisation=15, relenting=0, short_step=0
)
"""For few features, or for starting weights that deserve little trust."""
