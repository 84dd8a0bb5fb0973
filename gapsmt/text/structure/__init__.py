"""Lifting markers, tags and other structure off a line before it is tokenised."""
