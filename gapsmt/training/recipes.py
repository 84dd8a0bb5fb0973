"""What to train: the default model, the paper's, and those of characters."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Literal, Self

from gapsmt.align.aligner import Symmetrization
from gapsmt.bank.settings import MAX_SPAN, BankSettings
from gapsmt.corpus.corpus import Corpus
from gapsmt.decoder.system import CONTEXT_FEATURES, MAX_DISTORTION, TEMPLATE_FEATURES
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log
from gapsmt.training.ngram_features import StreamSettings
from gapsmt.tuning.settings import THOROUGH, TuningSettings

Kind = Literal["words", "characters", "monotone"]
"""What a corpus is made of. The last is characters that keep their order."""

CEPT_MODELS = "cept_model", "cept_class_model"

_FEWEST_TO_FILTER = 100
"""In fewer pairs, most words are seen once, and a frequency filter would leave next to nothing."""

_FEWEST_TO_PRUNE = 500_000
"""In a corpus this large, the 5- and 6-grams seen once take much room and add next to nothing."""

_MANY_CHARACTERS, _LONG_LINE = 750_000, 30
"""With this much running text, few words are new, and a lighter recipe is as good."""


@dataclass(frozen=True, kw_only=True)
class Recipe:
    preset: str | None = None
    is_monotone: bool = False
    """Whether its links are those of `MonotoneAligner`."""
    symmetrization: Symmetrization = "grow-diag-final-and"
    link_threshold: float = 0.5
    bank: BankSettings
    streams: Mapping[str, StreamSettings]
    tuning: TuningSettings
    weights: Mapping[str, float]
    """Every feature, with the weight that tuning starts from and that an untuned model keeps."""
    distortion_limit: int = 6
    max_options: int = 20
    beam: int | None = None

    @property
    def has_templates(self) -> bool:
        return TEMPLATE_FEATURES[0] in self.weights

    def without(self, features: Collection[str]) -> Self:
        weights = {name: each for name, each in self.weights.items() if name not in features}
        streams = {name: each for name, each in self.streams.items() if name not in features}
        return replace(self, weights=weights, streams=streams)

    def for_corpus(self, corpus: Corpus) -> Self:
        pairs = len(corpus)
        if self.is_monotone:
            is_large = len(corpus.source.words) >= max(_MANY_CHARACTERS, _LONG_LINE * pairs)
            return self._for_running_text() if is_large else self
        if pairs >= _FEWEST_TO_PRUNE and (words := self.streams["language_model"]).compact:
            pruned = replace(words, min_counts=(1, 1, 1, 1, 2))
            return replace(self, streams={**self.streams, "language_model": pruned})
        if pairs >= _FEWEST_TO_FILTER or self.bank.min_count == 1:
            return self
        log.info("The corpus is tiny, so bi-segments without gaps are kept even if seen only once.")
        return replace(self, bank=replace(self.bank, min_count=1))

    def _for_running_text(self) -> Self:
        of_classes = [name for name, each in self.streams.items() if each.classes]
        kept = self.without([*CONTEXT_FEATURES, *of_classes])
        pruned = replace(kept.streams["language_model"], min_counts=(1,) * 7 + (2,))
        streams = {**kept.streams, "language_model": pruned}
        weights = {**kept.weights, "cept_model": 0.27, "short_cept_model": 0.42}
        bank = replace(self.bank, max_words=5, max_cepts=5)
        return replace(self, bank=bank, streams=streams, weights=weights)


PAPER = Recipe(
    preset="paper",
    bank=BankSettings(),
    streams={"language_model": StreamSettings(order=5, compact=False)},
    tuning=replace(THOROUGH, metric="nist"),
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

# The starting weights were fit to held-out Hansard, Multi30k and software messages together.
_ENTRY_WEIGHTS = {
    "bisegment": 0.36,
    "inverse_bisegment": 0.29,
    "lexical": 0.01,
    "inverse_lexical": 0.08,
    "source_unlinked": -0.17,
    "target_unlinked": 0.1,
    "source_coherence": 0.16,
    "target_coherence": 0.15,
    "rarity": -1.0,
    "source_rarity": -1.1,
    "target_rarity": -0.8,
}

DEFAULT = Recipe(
    bank=BankSettings(
        max_cepts=7,
        min_count=1,
        max_targets=30,
        features=tuple(_ENTRY_WEIGHTS),
        orientations=("hierarchical",),
        lexical_step=1 / 16,
        stored_above=30,
    ),
    streams={
        "language_model": StreamSettings(order=6),
        "class_model": StreamSettings(order=6, classes=200, min_counts=(1, 1, 1, 2)),
        "cept_model": StreamSettings(order=4, cepts=True, min_counts=(1, 1, 2)),
        "cept_class_model": StreamSettings(order=5, cepts=True, classes=200, min_counts=(1, 1, 2)),
    },
    tuning=TuningSettings(metric="bleu"),
    weights={
        **_ENTRY_WEIGHTS,
        "word_count": 0.75,
        "segment_count": -0.05,
        "reordering": -0.04,
        "source_gaps": 0.05,
        "target_gaps": -0.1,
        "hierarchical_backward_monotone": 0.69,
        "hierarchical_backward_swap": 0.21,
        "hierarchical_backward_right": 0.19,
        "hierarchical_backward_left": 0.16,
        "hierarchical_forward_monotone": 0.6,
        "hierarchical_forward_swap": 0.12,
        "hierarchical_forward_right": 0.09,
        "hierarchical_forward_left": 0.23,
        "language_model": 0.26,
        "class_model": 0.18,
        "cept_model": 0.04,
        "cept_class_model": 0.05,
        "word_choice": 0.3,
        "template_order": 0.35,
        "templates": 0.6,
        "guess_probability": 0.9,
        "guessed_spellings": 0.5,
        "guessed_forms": 1.0,
        "guessed_compounds": 2.3,
        "exact_match": 10.0,
        "fuzzy_distance": 0.8,
        "fuzzy_words": 0.7,
        "fuzzy_bigrams": 0.5,
        "fuzzy_filled": 2.0,
        "fuzzy_bisegment": -1.3,
    },
)


_CHARACTER_ORDER = 10

CHARACTERS = replace(
    DEFAULT.without(CONTEXT_FEATURES),
    streams={**DEFAULT.streams, "language_model": StreamSettings(order=_CHARACTER_ORDER)},
)

# The starting weights lie between those tuned on spellings and on pronunciations.
_MONOTONE_ENTRY_WEIGHTS = {
    "bisegment": 0.2,
    "inverse_bisegment": 0.45,
    "lexical": 0.03,
    "inverse_lexical": 0.12,
    "source_unlinked": -1.0,
    "target_unlinked": -1.0,
    "source_coherence": 0.2,
    "target_coherence": -0.6,
    "rarity": -0.8,
    "source_rarity": 0.5,
    "target_rarity": -0.6,
}

MONOTONE = Recipe(
    is_monotone=True,
    bank=replace(
        DEFAULT.bank, max_gaps=0, features=tuple(_MONOTONE_ENTRY_WEIGHTS), orientations=()
    ),
    streams={
        "language_model": StreamSettings(order=_CHARACTER_ORDER),
        "class_model": StreamSettings(order=8, classes=8),
        "cept_model": StreamSettings(order=7, cepts=True),
        "short_cept_model": StreamSettings(order=3, cepts=True),
        "cept_class_model": StreamSettings(order=6, cepts=True, classes=12),
    },
    tuning=TuningSettings(metric="accuracy", nbest=20, regularisation=250),
    weights={
        **_MONOTONE_ENTRY_WEIGHTS,
        "word_count": 0.0,
        "segment_count": -0.05,
        "reordering": -2.0,
        "gap_count": -2.0,
        "language_model": 0.55,
        "class_model": 0.13,
        "cept_model": 0.2,
        "short_cept_model": 0.25,
        "cept_class_model": 0.15,
        "word_choice": 0.6,
        "exact_match": 10.0,
    },
    distortion_limit=0,
    beam=8,
)

_BY_KIND: dict[Kind, Recipe] = {"words": DEFAULT, "characters": CHARACTERS, "monotone": MONOTONE}


def recipe_of(
    preset: str | None,
    max_gaps: int | None = None,
    gap_width: int | None = None,
    distortion_limit: int | None = None,
    kind: Kind = "words",
) -> Recipe:
    if preset not in (None, PAPER.preset):
        raise GapsmtError(f"There is no preset {preset!r}. Use 'paper', or give none.")
    if gap_width and gap_width > MAX_SPAN:
        raise GapsmtError(f"A segment spans at most {MAX_SPAN} words. Lower --gap-width.")
    if distortion_limit and distortion_limit > MAX_DISTORTION:
        raise GapsmtError(f"A jump is at most {MAX_DISTORTION} tokens. Lower --distortion-limit.")
    recipe = PAPER if preset else _BY_KIND[kind]
    max_gaps = recipe.bank.max_gaps if max_gaps is None else max_gaps
    gap_width = gap_width or recipe.bank.source_gap_width
    if distortion_limit is not None:
        recipe = replace(recipe, distortion_limit=distortion_limit)
    return replace(recipe, bank=replace(recipe.bank, max_gaps=max_gaps, source_gap_width=gap_width))
