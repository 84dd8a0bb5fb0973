"""The textbook alignment models, for comparison and for teaching."""
