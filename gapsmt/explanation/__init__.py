"""Showing why a model translated as it did: in a terminal, as SVG and as HTML."""
