"""The decoder as a model and a strategy, in plain Python."""
