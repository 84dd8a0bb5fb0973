"""Whole files in, the same format out."""
