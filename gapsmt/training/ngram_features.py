"""Estimating the n-gram features: over words, over word classes, and over cepts."""

from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import numpy as np

from gapsmt.align.cepts import Cepts
from gapsmt.bank.cept_tokens import cept_tokens
from gapsmt.bank.tokens import padded_positions
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import SENTENCE_END
from gapsmt.decoder.stream import Stream
from gapsmt.lm.classes import induce_classes
from gapsmt.lm.estimate import estimate
from gapsmt.support.arrays import Int32s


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
        self._source_classes = cache(
            partial(induce_classes, corpus.source, len(corpus.source_vocabulary))
        )
        self._target_classes = cache(
            partial(induce_classes, corpus.target, len(corpus.target_vocabulary))
        )

    def build(self, settings: StreamSettings, folder: Path) -> None:
        source, target, tables = self._corpus.source, self._corpus.target, {}
        if settings.classes:
            classes = self._target_classes(settings.classes)
            target, tables = _mapped(target, classes), {"by_word": classes}
        if settings.cepts:
            if settings.classes:
                source = _mapped(source, self._source_classes(settings.classes))
            tokens = cept_tokens(source, target, self._cepts)
            target = Sentences(tokens, target.starts)
            by_position = np.full(len(tokens) + len(target) + 1, SENTENCE_END, dtype=np.int32)
            by_position[padded_positions(target)] = tokens
            tables = {"by_position": by_position}
        save_stream(target, settings, self._memory, folder, **tables)


def save_stream(
    text: Sentences, settings: StreamSettings, memory: int | None, folder: Path, **tables: Int32s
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


def _mapped(sentences: Sentences, classes: Int32s) -> Sentences:
    return Sentences(classes[sentences.words], sentences.starts)
