"""Reading and writing files: encodings, compression and atomic output."""
