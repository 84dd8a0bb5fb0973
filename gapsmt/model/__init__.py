"""The model folder, and translating lines of text with it."""
