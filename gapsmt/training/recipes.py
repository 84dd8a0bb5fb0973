"""What to train: the default model, and the paper's."""

from collections.abc import Mapping
from dataclasses import dataclass

from gapsmt.align.aligner import Symmetrization
from gapsmt.bank.settings import BankSettings
from gapsmt.errors import GapsmtError
from gapsmt.training.streams import StreamSettings
from gapsmt.tuning.settings import Metric


@dataclass(frozen=True, kw_only=True)
class Recipe:
    symmetrization: Symmetrization
    link_threshold: float
    bank: BankSettings
    streams: Mapping[str, StreamSettings]
    metric: Metric
    weights: Mapping[str, float]
    """Every feature, with the weight that tuning starts from and that an untuned model keeps."""
    distortion_limit: int = 6
    max_options: int = 20


PAPER = Recipe(
    symmetrization="grow-diag-final-and",
    link_threshold=0.5,
    bank=BankSettings(),
    streams={"language_model": StreamSettings(order=5)},
    metric="nist",
    weights={
        "bisegment": 0.9,
        "compositional": 0.15,
        "language_model": 0.3,
        "word_count": 1.0,
        "segment_count": -0.5,
        "reordering": -0.2,
        "gap_count": -0.4,
    },
)

DEFAULT = Recipe(
    symmetrization="grow-diag-final-and",
    link_threshold=0.5,
    bank=BankSettings(
        max_cepts=7,
        min_count=1,
        features=("bisegment", "inverse_bisegment", "lexical", "inverse_lexical", "rarity"),
    ),
    streams={"language_model": StreamSettings(order=5)},
    metric="bleu",
    weights={
        "bisegment": 0.3,
        "inverse_bisegment": 0.2,
        "lexical": 0.1,
        "inverse_lexical": 0.2,
        "rarity": -0.3,
        "language_model": 0.45,
        "word_count": 1.0,
        "segment_count": 0.0,
        "reordering": -0.2,
        "source_gaps": -0.3,
        "target_gaps": -0.3,
    },
)

PRESETS = {"paper": PAPER}


def recipe_of(preset: str | None) -> Recipe:
    if preset is not None and preset not in PRESETS:
        raise GapsmtError(f"There is no preset {preset!r}. Use 'paper', or give none.")
    return DEFAULT if preset is None else PRESETS[preset]
