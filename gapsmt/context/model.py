"""The context model: word choice, and alignment templates. docs/research/method.md has both."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from gapsmt.align.cepts import Cepts
from gapsmt.context.classifier import OUTCOMES, Classifier, pattern
from gapsmt.context.outcomes import Order, choices_of, templates_of
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD, UNKNOWN
from gapsmt.support.arrays import Int32s
from gapsmt.support.packed import Packed, pack_columns
from gapsmt.support.storage import load_array, save_arrays

CLASSES, LETTER_CLASSES = 200, 8
"""Of source words, and of the letters of a word list."""

_CHOICE_PATTERNS = (
    pattern([0]),
    *(pattern([0, offset]) for offset in (-2, -1, 1, 2)),
    *(pattern([0], [offset]) for offset in (-3, -2, -1, 1, 2, 3)),
    *(pattern([0], offsets) for offsets in ((-2, -1), (-1, 1), (1, 2))),
    *(pattern([], offsets) for offsets in ((0,), (-1, 0), (0, 1))),
)
# Each run of up to five letters around a letter, and some of their classes.
_LETTER_PATTERNS = (
    *(pattern(range(-left, right + 1)) for left in range(4) for right in range(min(4, 5 - left))),
    *(pattern([0], range(1, right + 1)) for right in (1, 2, 3)),
    *(pattern([0], [-1, *range(1, right + 1)]) for right in (1, 2, 3)),
    *(pattern([0], offsets) for offsets in ((-2, -1), (-2, -1, 1, 2))),
    *(pattern([0, 1], offsets) for offsets in ((2,), (-1,), (2, 3))),
    *(pattern([-1, 0], offsets) for offsets in ((1,), (1, 2))),
    *(pattern([0, offset]) for offset in (2, -2)),
)
_TEMPLATE_PATTERNS = tuple(
    pattern([], offsets) for offsets in ((), (0,), (1,), (0, 1), (-1, 0), (1, 2))
)

_WORDS_PER_ROW, _FEWEST_ROWS = 5, 1 << 12
_MOST_TEMPLATE_ROWS = 1 << 15
_WORDS_FOR_ONE_PASS = 5_000_000
_LETTER_PASSES = 4


@dataclass(frozen=True, eq=False)
class ContextModel:
    choice: Classifier
    templates: Classifier | None
    joiners: Int32s
    """Rows of (Order, target word): the templates that put a word between A's and B's."""
    outcomes: Packed
    """At each position of the corpus's source text: OUTCOMES times the template, plus the choice.

    A bi-segment has those of the instance that stands for it in the bank.
    """

    @classmethod
    def train(
        cls,
        source: Sentences,
        target: Sentences,
        cepts: Cepts,
        classes: Int32s,
        *,
        templates: bool,
        of_letters: bool = False,
    ) -> Self:
        classes, words = _with_unknown(classes, source), len(source.words)
        rows = max(words // _WORDS_PER_ROW, _FEWEST_ROWS)
        passes = 2 if words < _WORDS_FOR_ONE_PASS else 1
        if of_letters:
            rows, passes = max(words, _FEWEST_ROWS), _LETTER_PASSES
        patterns = _LETTER_PATTERNS if of_letters else _CHOICE_PATTERNS
        outcomes = choices_of(source, target, cepts)
        choice = Classifier.train(source, outcomes, patterns, classes, rows=rows, passes=passes)
        of_order, joiners = None, np.zeros((0, 2), np.int32)
        if templates:
            orders, joiners = templates_of(source, target, cepts)
            rows = min(rows // 2, _MOST_TEMPLATE_ROWS)
            of_order = Classifier.train(
                source, orders, _TEMPLATE_PATTERNS, classes, rows=rows, passes=1
            )
            outcomes += OUTCOMES * np.maximum(orders, np.int8(Order.KEPT))
        return cls(choice, of_order, joiners, pack_columns(np.insert(outcomes, source.starts, 0)))

    @classmethod
    def load(cls, folder: Path) -> Self:
        classes, templates = load_array(folder, "classes", np.int32), folder / "templates"
        return cls(
            Classifier.load(folder / "choice", classes),
            Classifier.load(templates, classes) if templates.exists() else None,
            load_array(folder, "joiners", np.int32, 2),
            load_array(folder, "outcomes", np.uint8),
        )

    def save(self, folder: Path) -> None:
        save_arrays(
            folder, classes=self.choice.classes, joiners=self.joiners, outcomes=self.outcomes
        )
        self.choice.save(folder / "choice")
        if self.templates:
            self.templates.save(folder / "templates")


def _with_unknown(classes: Int32s, source: Sentences) -> Int32s:
    """A word that the corpus lacks is put in the class with the most words seen once."""
    seen_once = classes[np.flatnonzero(np.bincount(source.words) == 1)]
    likeliest = np.bincount(np.append(seen_once, FIRST_WORD)).argmax()
    return np.where(classes == UNKNOWN, likeliest, classes).astype(np.int32)
