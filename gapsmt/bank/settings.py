"""What goes into a bank."""

from dataclasses import dataclass

from gapsmt.support.errors import GapsmtError

MAX_SPAN = 32
"""The words and gaps of a segment are the bits of one 32-bit mask."""


@dataclass(frozen=True, kw_only=True)
class BankSettings:
    """The defaults are the paper's B2."""

    max_gaps: int = 2
    """On each side."""
    max_words: int = 7
    """On each side, gaps aside."""
    max_cepts: int = 5
    source_gap_width: int = 1
    """The most words that a source gap stands for. A target gap is always one word."""
    min_count: int = 2
    min_gapped_count: int = 2
    max_targets: int = 20
    """The most frequent targets of each source that are kept."""
    features: tuple[str, ...] = ("bisegment", "compositional")
    """Names from `features.ENTRY_FEATURES`."""
    orientations: tuple[str, ...] = ()
    """Names from `orientations.ORIENTATION_MODELS`."""

    def __post_init__(self) -> None:
        if self.max_words + self.max_gaps * self.source_gap_width > MAX_SPAN:
            raise GapsmtError(
                f"{self.max_words} words and {self.max_gaps} gaps of up to {self.source_gap_width} "
                f"would span more than {MAX_SPAN} words. Lower --max-gaps or --gap-width."
            )
