"""From a bank, n-gram models and weights to derivations."""
