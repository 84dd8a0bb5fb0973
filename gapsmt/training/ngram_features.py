"""Estimating the n-gram features: over words, over word classes, and over cepts."""

from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from gapsmt.align.cepts import Cepts
from gapsmt.bank.cept_tokens import CeptTokens
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.decoder.stream import Stream
from gapsmt.lm.classes import induce_classes
from gapsmt.lm.estimate import estimate


@dataclass(frozen=True, kw_only=True)
class StreamSettings:
    order: int
    classes: int = 0
    """Replace the words by this many induced classes."""
    cepts: bool = False
    """Join each target word with the source words of its cept."""
    min_counts: tuple[int, ...] = (1,)
    compact: bool = True
    """Round the scores, and drop the long contexts that add nothing to a shorter one."""


class StreamBuilder:
    """Builds the streams of one linked corpus, which share their word classes."""

    def __init__(self, corpus: Corpus, cepts: Cepts, memory: int | None) -> None:
        self._corpus, self._cepts, self._memory = corpus, cepts, memory
        self.source_classes = cache(
            partial(induce_classes, corpus.source, len(corpus.source_vocabulary))
        )
        self._target_classes = cache(
            partial(induce_classes, corpus.target, len(corpus.target_vocabulary))
        )

    def build(self, settings: StreamSettings, folder: Path) -> None:
        source, target, count = self._corpus.source, self._corpus.target, settings.classes
        classes = none = np.zeros(0, dtype=np.int32)
        if count:
            classes = self._target_classes(count)
        if settings.cepts:
            both = self.source_classes(count) if count else none, classes
            tokens, text = CeptTokens.of(source, target, self._cepts, both)
            save_stream(text, settings, self._memory, folder, cepts=tokens)
        else:
            text = Sentences(classes[target.words], target.starts) if count else target
            save_stream(text, settings, self._memory, folder, by_word=classes)


def save_stream(
    text: Sentences, settings: StreamSettings, memory: int | None, folder: Path, **tables: Any
) -> None:
    """Estimate the model of these tokens, and store it with the tables that lead to them."""
    model = estimate(
        text,
        int(text.words.max()) + 1,
        settings.order,
        min_counts=settings.min_counts,
        compact=settings.compact,
        memory=memory,
        folder=folder,
    )
    Stream(model, **tables).save_tokens(folder)
