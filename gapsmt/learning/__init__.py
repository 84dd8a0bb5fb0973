"""Pairs that a model learns after training: the journal, and putting it in force."""
