"""The corpus that a model holds: exact and fuzzy matches, and the concordance."""
