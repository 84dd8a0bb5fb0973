"""Warnings about a tuning set that would give poor weights."""

from itertools import chain

import numpy as np

from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import UNKNOWN
from gapsmt.store.stored import TextPart
from gapsmt.support.arrays import Int64s
from gapsmt.support.progress import log
from gapsmt.training.tuning_set import TuningSet


def warn_if_swapped(tuning_set: TuningSet, text: TextPart) -> None:
    """Its source then has far more words of the model's target than of the model's source."""
    requests, size = list(chain.from_iterable(tuning_set.lines)), len(text.target)
    as_source = sum(word != UNKNOWN for each in requests for word in each.words)
    as_target = sum(word < size for each in requests for word in each.copies)
    if as_target > 2 * as_source:
        log.warning("The tuning set's source and target look swapped. Check their order.")


def warn_if_trained_on(tuning_set: TuningSet, corpus: Corpus) -> None:
    """Tuning on pairs that the bank has by heart trusts its longest bi-segments too much."""
    sources = Sentences.of(tuning_set.sources)
    alike = np.flatnonzero(np.isin(_sums(corpus.source), _sums(sources)))
    seen = {corpus.source[index].tobytes() for index in alike.tolist()}
    count = sum(source.tobytes() in seen for source in sources)
    if count > len(sources) / 2:
        log.warning(
            "The corpus has %s of the %s tuning sentences, so the weights will suit new text less "
            "well. Tune on other pairs, or give no tuning set and one will be held out.",
            f"{count:,}",
            f"{len(sources):,}",
        )


def _sums(sentences: Sentences) -> Int64s:
    """Of each sentence's ids, so that few sentences need a closer look."""
    totals = np.concatenate([[0], np.cumsum(sentences.words, dtype=np.int64)])
    return np.diff(totals[sentences.starts])
