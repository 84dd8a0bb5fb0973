"""Translating lines of text with a stored model."""
