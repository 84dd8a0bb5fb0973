"""What scoring returns."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """How a score differs from the baseline's."""

    difference: float
    interval: tuple[float, float]
    """The 95% confidence interval of the difference."""
    p_value: float
    """The chance of so large a difference, either way, between systems that are equally good."""


@dataclass(frozen=True, kw_only=True)
class Score:
    """One metric's verdict on one system."""

    value: float
    signature: str
    """The settings and version that gave the value. Compare only scores with equal signatures."""
    interval: tuple[float, float] | None = None
    """For BLEU and NIST, the 95% confidence interval of the value."""
    comparison: Comparison | None = None
    """For BLEU and NIST, when there is a baseline."""
