"""What goes into a bank."""

from dataclasses import dataclass, replace
from typing import Self

from gapsmt.bank.bank import BankLayout
from gapsmt.bank.features import ENTRY_FEATURES
from gapsmt.bank.orientations import orientation_triggers
from gapsmt.support.errors import GapsmtError

MAX_SPAN = 32
"""The words and gaps of a segment are the bits of one 32-bit mask."""

_MIDDLING_WORDS = 2_000_000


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
    lexical_step: float = 0.0
    """If not 0, each word's log lexical weight is rounded to a multiple of this, to save room."""
    stored_above: int = 0
    """A source's bi-segments are stored if its first run of words stands in more places than this.

    It trades size against speed, and changes no bi-segment.
    """

    @property
    def layout(self) -> BankLayout:
        return BankLayout(
            {name: ENTRY_FEATURES[name] for name in self.features},
            orientation_triggers(self.orientations),
            self.source_gap_width,
        )

    def for_corpus(self, source_words: int) -> Self:
        """A larger corpus has more options to search, which hides more extraction."""
        growth = max(1, source_words / _MIDDLING_WORDS) ** 0.25
        return replace(self, stored_above=int(self.stored_above * growth))

    def __post_init__(self) -> None:
        if min(self.max_words, self.source_gap_width, self.min_count) < 1 or self.max_gaps < 0:
            raise ValueError("a limit of the bank is too low")
        if self.max_words + self.max_gaps * self.source_gap_width > MAX_SPAN:
            raise GapsmtError(
                f"{self.max_words} words and {self.max_gaps} gaps of up to {self.source_gap_width} "
                f"would span more than {MAX_SPAN} words. Lower --max-gaps or --gap-width."
            )
