"""Guesses at unknown words. docs/research/unknown-words.md has the method."""
