"""From raw text to the sentences of truecased tokens that a model sees."""
