"""Two documents -> pairs of sentences. docs/guide/sentence-alignment.md describes the method."""
