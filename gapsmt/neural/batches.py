"""The corpus as the batches that train the network."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.vocabulary import FIRST_WORD, SENTENCE_END
from gapsmt.neural.words import NetworkWords
from gapsmt.support.arrays import Int64s

PADDING = -1
_BATCH_TOKENS = 1800
"""Of both sides together."""


class Batches:
    """The pairs of a batch have sources of one length, and targets of about one length."""

    def __init__(self, corpus: Corpus, words: NetworkWords, seed: int) -> None:
        self._source, self._target, self._seed = corpus.source, corpus.target, seed
        reserved = [""] * FIRST_WORD
        self._pieces = words.source_pieces(reserved + corpus.source_vocabulary.words())
        self._target_ids = words.target.ids(reserved + corpus.target_vocabulary.words())
        self.sizes = corpus.source.lengths + corpus.target.lengths + 1
        """The tokens of each pair, with the end of its target."""

    def __iter__(self) -> Iterator[Int64s]:
        """The pairs of each batch, epoch after epoch."""
        for epoch in count():
            random = np.random.default_rng([self._seed, epoch])
            lengths, batches = self._source.lengths, []
            order = np.lexsort((self.sizes + 3 * random.random(len(lengths)), lengths))
            for pairs in np.split(order, np.flatnonzero(np.diff(lengths[order])) + 1):
                parts = min(-(-self.sizes[pairs].sum() // _BATCH_TOKENS), len(pairs))
                batches += np.array_split(pairs, parts)
            yield from (batches[at] for at in random.permutation(len(batches)))

    def arrays(self, pairs: Int64s) -> tuple[Int64s, Int64s]:
        """The sources' pieces, and the targets' words with their ends and padding."""
        source, target = self._source.select(pairs), self._target.select(pairs)
        columns, lengths = np.arange(target.lengths.max() + 1), target.lengths[:, None]
        padded = np.where(columns == lengths, SENTENCE_END, PADDING)
        padded[columns < lengths] = self._target_ids[target.words]
        return self._pieces[source.words.reshape(len(pairs), -1)].astype(np.int64), padded
