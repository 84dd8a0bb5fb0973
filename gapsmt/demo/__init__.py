"""`gapsmt demo`: the paper in miniature, on a model-written corpus."""
