"""From files to sentences of word ids, and back."""
