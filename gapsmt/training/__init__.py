"""From files to a tuned model folder."""
