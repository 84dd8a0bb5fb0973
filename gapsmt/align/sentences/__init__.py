"""Two documents -> pairs of sentences. docs/sentence-alignment.md describes the method."""
