"""Estimating the n-gram features: over words, over word classes, and over cepts."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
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
from gapsmt.support.arrays import Int32s
from gapsmt.support.parallel import local_map
from gapsmt.support.progress import shown_on, step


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


Classes = Callable[[Corpus, int], tuple[Int32s, Int32s]]
"""Gives so many word classes of a corpus's source, and of its target."""


class StreamBuilder:
    """Builds the streams of one linked corpus."""

    def __init__(
        self, corpus: Corpus, cepts: Cepts, classes: Classes, memory: int | None, jobs: int | None
    ) -> None:
        self._corpus, self._cepts, self._classes = corpus, cepts, classes
        self._save = partial(save_stream, memory=memory, jobs=jobs)

    def build(self, settings: StreamSettings, folder: Path) -> None:
        source, target, count = self._corpus.source, self._corpus.target, settings.classes
        none = np.zeros(0, dtype=np.int32)
        both = self._classes(self._corpus, count) if count else (none, none)
        if settings.cepts:
            tokens, text = CeptTokens.of(source, target, self._cepts, both)
            self._save(text, settings, folder, cepts=tokens)
        else:
            text = Sentences(both[1][target.words], target.starts) if count else target
            self._save(text, settings, folder, by_word=both[1])


def word_classes(corpus: Corpus, count: int, jobs: int | None = 1) -> tuple[Int32s, Int32s]:
    sides = (corpus.source, corpus.source_vocabulary), (corpus.target, corpus.target_vocabulary)
    with step("Finding word classes"), shown_on(None):
        source, target = local_map(lambda x: induce_classes(x[0], len(x[1]), count), sides, jobs)
    return source, target


def save_stream(
    text: Sentences,
    settings: StreamSettings,
    folder: Path,
    *,
    memory: int | None,
    jobs: int | None,
    **tables: Any,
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
        jobs=jobs,
    )
    Stream(model, **tables).save_tokens(folder)
