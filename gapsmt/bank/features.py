"""The features that belong to a bi-segment alone. features.hpp computes them."""

COPY_LOG_PROBABILITY = -20.0
"""The fixed cost of copying a word, in each feature that is a log probability."""

ENTRY_FEATURES = {
    "bisegment": COPY_LOG_PROBABILITY,
    "compositional": COPY_LOG_PROBABILITY,
    "inverse_bisegment": COPY_LOG_PROBABILITY,
    "lexical": COPY_LOG_PROBABILITY,
    "inverse_lexical": COPY_LOG_PROBABILITY,
    "source_unlinked": 0.0,
    "target_unlinked": 0.0,
    "source_coherence": 0.0,
    "target_coherence": 0.0,
    "rarity": 0.0,
    "source_rarity": 0.0,
    "target_rarity": 0.0,
}
"""The value of each for an unknown word that is copied."""
