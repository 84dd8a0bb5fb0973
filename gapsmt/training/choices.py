"""From the user's options and corpus to a recipe, and the record that a model keeps of it."""

from dataclasses import asdict, replace

from gapsmt.bank.settings import MAX_SPAN
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log
from gapsmt.text.codec import Mode
from gapsmt.training.data import TrainingData
from gapsmt.training.recipes import Recipe

_FEWEST_TO_FILTER = 100
"""In fewer pairs, most words are seen once, and a frequency filter would leave next to nothing."""


def adjusted(recipe: Recipe, max_gaps: int | None, gap_width: int | None) -> Recipe:
    if gap_width and gap_width > MAX_SPAN:
        raise GapsmtError(f"A segment spans at most {MAX_SPAN} words. Lower --gap-width.")
    bank = recipe.bank
    max_gaps = bank.max_gaps if max_gaps is None else max_gaps
    gap_width = gap_width or bank.source_gap_width
    return replace(recipe, bank=replace(bank, max_gaps=max_gaps, source_gap_width=gap_width))


def mode_of(tokenized: bool, characters: bool) -> Mode:
    if tokenized and characters:
        raise GapsmtError("--tokenized and --characters split text differently. Give only one.")
    return "tokenized" if tokenized else "characters" if characters else "words"


def suited(recipe: Recipe, pairs: int) -> Recipe:
    if pairs >= _FEWEST_TO_FILTER or recipe.bank.min_count == 1:
        return recipe
    log.info("The corpus is tiny, so bi-segments without gaps are kept even if seen only once.")
    return replace(recipe, bank=replace(recipe.bank, min_count=1))


def record_of(preset: str | None, recipe: Recipe, data: TrainingData) -> dict[str, object]:
    """The manifest's `training`. `align --model` reads it, to link words as training did."""
    return {
        "preset": preset,
        "pairs": len(data.corpus),
        "skipped": data.skipped,
        "symmetrization": recipe.symmetrization,
        "link_threshold": recipe.link_threshold,
        "bank": asdict(recipe.bank),
    }
