"""Bi-segments as the rows of a Moses phrase table."""

import numpy as np

from gapsmt.bank.listing import Listing
from gapsmt.bank.spelling import Speller
from gapsmt.corpus.vocabulary import Vocabulary
from gapsmt.moses.tables import LOWEST_SCORE
from gapsmt.text.moses import escape


class MosesFormat:
    """Rows of `source ||| target ||| scores`. Moses takes logs, so a score is exp(feature)."""

    heading = ""

    def __init__(self, source: Vocabulary, target: Vocabulary, features: list[str]) -> None:
        self._source, self._target = Speller(source, escape), Speller(target, escape)
        self._row = "%s ||| %s |||" + " %.7g" * len(features) + "\n"

    def rows(self, listing: Listing) -> str:
        """Those of the bi-segments that have no gap."""
        listing = listing.select(np.flatnonzero(np.maximum(*listing.gaps) == 0))
        scores = np.exp(np.maximum(listing.scores.astype(np.float64), LOWEST_SCORE))
        columns = (
            self._source.phrases(listing.sources),
            self._target.phrases(listing.targets),
            *scores.T.tolist(),
        )
        return "".join(map(self._row.__mod__, zip(*columns, strict=True)))
