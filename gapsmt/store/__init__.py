"""The model folder: its manifest, its parts, and changing it safely."""
