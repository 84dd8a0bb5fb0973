"""Local search: improving a whole translation by small edits (Marie 2012)."""
