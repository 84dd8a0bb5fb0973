"""Parallel text: the readers of its formats, and its sentences as word ids."""
