"""What the words around a source word predict: its translation, and its place in the target."""
