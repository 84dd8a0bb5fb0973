"""Random text for the tests of the language model."""

import numpy as np
from hypothesis import strategies as st

from gapsmt.corpus.vocabulary import FIRST_WORD, UNKNOWN

SMALL_VOCABULARY = FIRST_WORD + 6

small_texts = st.lists(
    st.lists(st.sampled_from([*range(FIRST_WORD, SMALL_VOCABULARY), UNKNOWN]), max_size=9),
    max_size=12,
)


def zipf_text(lines, vocabulary_size, seed=0):
    """Sentences with a long tail of rare n-grams, so that discounts can be estimated."""
    random = np.random.default_rng(seed)
    return [
        ((random.zipf(1.5, length) - 1) % (vocabulary_size - FIRST_WORD) + FIRST_WORD).tolist()
        for length in random.integers(0, 14, lines)
    ]
