"""What the oracle climbs. bleu.hpp keeps the same figure up to date from edit to edit."""

import numpy as np

from gapsmt.metrics.statistics import BLEU_ORDER, CLOSEST_LENGTH, COUNTS, LENGTH, MATCHES
from gapsmt.support.arrays import Float64s


def sentence_bleu(statistics: Float64s) -> Float64s:
    """The BLEU of each row, from 0 to 100, with one added to every count and to both lengths."""
    precisions = (statistics[:, MATCHES] + 1) / (statistics[:, COUNTS][:, :BLEU_ORDER] + 1)
    brevity = 1 - (statistics[:, CLOSEST_LENGTH] + 1) / (statistics[:, LENGTH] + 1)
    bleu: Float64s = 100 * np.exp(np.log(precisions).mean(axis=1) + np.minimum(brevity, 0))
    return bleu
