"""A small sequence-to-sequence network that rescores n-best lists. Only training needs PyTorch."""
