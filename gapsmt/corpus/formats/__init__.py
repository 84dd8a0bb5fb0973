"""Readers of the files that hold both sides of a corpus."""
