"""The network's features for the search's n-best lists. docs/guide/neural.md."""

from collections.abc import Sequence

import numpy as np

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import UNKNOWN
from gapsmt.store.stored import StoredModel
from gapsmt.support.arrays import Float64s, Int64s
from gapsmt.support.storage import damaged

CANDIDATES = 50
"""The network chooses among this many of the search's best, however long a list is asked for."""

_LONGEST = 200
"""A longer sentence is left to the search, since attention grows with the square of its length."""

_TOGETHER = 9
"""This many lists share each matrix product, which is slow on the few rows of one."""


def network_features(
    model: StoredModel,
    sources: Sequence[Sequence[str]],
    translations: Sentences,
    sentences: Int64s,
    ranks: Int64s,
) -> Float64s:
    """For each translation, the network's log probability and the number of words that it covers.

    Every word lowers that probability. The second feature lets tuning make up for it, without
    changing how long the search itself makes its translations.
    """
    assert model.network
    known, own = model.text.target, model.network.words.target
    distinct, places = np.unique(translations.words, return_inverse=True)
    ids = [own.id(known.word(each)) if each < len(known) else UNKNOWN for each in distinct.tolist()]
    in_own_ids = Sentences(np.array(ids, np.int32)[places], translations.starts)
    features = np.zeros((len(translations), 2))
    by_rank = np.lexsort((ranks, sentences))
    lists = np.split(by_rank, np.flatnonzero(np.diff(sentences[by_rank])) + 1)
    scored = [at for at, source in enumerate(sources) if 0 < len(source) <= _LONGEST]
    for first in range(0, len(scored), _TOGETHER):
        group = scored[first : first + _TOGETHER]
        rows = np.concatenate([lists[at] for at in group])
        features[rows, 0] = model.network.log_probabilities(
            [sources[at] for at in group],
            [in_own_ids.select(lists[at]) for at in group],
            [int((ranks[lists[at]] < CANDIDATES).sum()) for at in group],
        )
        features[rows, 1] = translations.lengths[rows]
    if not np.isfinite(features).all():  # opening a model checks only a sample of a large file
        raise damaged("The model", "has a damaged network")
    return features
