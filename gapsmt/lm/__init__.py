"""From target text to an n-gram model."""
