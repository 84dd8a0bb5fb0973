"""Statistical machine translation with phrases that may have gaps."""
