"""From a line to tokens, and from a derivation back to a line."""
