"""How words are spelt in ARPA files, where a few spellings are reserved and spaces divide.

A word that ARPA cannot hold is written after a backslash, with spaces, control characters and `%`
percent-encoded: `\\<s>`, `\\a%20b`. So is a word that looks like the result. A file that holds such
a word begins with NOTICE, and only in such a file does a backslash mean anything.
"""

import re
from urllib.parse import quote, unquote

from gapsmt.corpus.vocabulary import SENTENCE_END, SENTENCE_START, UNKNOWN

NOTICE = "# gapsmt: a backslash escapes words that ARPA reserves or cannot hold"

MARKERS = {"<unk>": UNKNOWN, "<s>": SENTENCE_START, "</s>": SENTENCE_END}
RESERVED = MARKERS | {"<UNK>": UNKNOWN}

_UNSAFE = "\\x00-\\x20\\ud800-\\udfff"
_ENCODED = re.compile(f"[%{_UNSAFE}]")
_IMPOSSIBLE = re.compile(f"[{_UNSAFE}]|^({'|'.join(RESERVED)})$")
_ESCAPED = re.compile(rf"\\+({'|'.join(RESERVED)})$|\\.*%")


def is_plain(word: str) -> bool:
    """Whether ARPA can hold the word as it is."""
    return not _IMPOSSIBLE.search(word)


def escape(word: str) -> str:
    if is_plain(word) and not _ESCAPED.match(word):
        return word
    return "\\" + _ENCODED.sub(lambda match: quote(match[0], errors="surrogatepass"), word)


def unescape(spelling: str) -> str:
    return unquote(spelling[1:], errors="surrogatepass") if _ESCAPED.match(spelling) else spelling
