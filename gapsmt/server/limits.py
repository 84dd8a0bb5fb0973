"""What one request may ask for, and how much may wait. docs/guide/server.md lists these."""

BODY_BYTES = 2 << 20
"""Room for the longest text, however it is escaped."""
BODY_SECONDS = 30
DRAINED_BYTES = 64 << 20
"""How much of an oversize body is read and dropped, so that its sender gets to see the answer."""
HEAD_BYTES = 1 << 20

TEXT_CHARACTERS = 100_000
TEXTS = 5_000
LINE_CHARACTERS = 10_000
"""A line cannot be interrupted, so this bounds the time for which it holds a thread."""
ALTERNATIVES = 200
COMPLETIONS = 20
EXAMPLES = 200
MAX_GAPS = 8
"""Each gap limit gets a decoder of its own, which keeps its memory."""

REQUEST_WORK = 400_000
"""Work is the characters of a text times the translations asked for."""
QUEUED_WORK = 4_000_000
OPEN_REQUESTS = 256

FILE_BYTES = 10 << 20
FILE_CHARACTERS = 2 << 20
"""Of the text to translate. A file that is nearly all such text may have only as many bytes, so
that it is refused before the long work of parsing it."""
UPLOAD_BYTES = FILE_BYTES + (6 << 20)
"""Room for a file and its translations."""
OPEN_UPLOADS = 8
WAITING_FILES = 1_000
WAITING_BYTES = 128 << 20
WAITING_SECONDS = 600
"""For which a translated file can be fetched."""
