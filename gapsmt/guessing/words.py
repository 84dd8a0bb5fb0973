"""What the letters of a token say about it."""

import re
import unicodedata
from functools import cache
from itertools import pairwise

_LONGEST_WORD = 40
# Other symbols, such as + and ', are letters in some languages.
_CODE = re.compile(r"[\d_/\\.@$%#&*=|<>{}()\[\]]|^-|::")


def is_word(token: str) -> bool:
    """Whether it may be guessed at. Numbers, marks and identifiers like `fileName` never are."""
    if len(token) > _LONGEST_WORD:
        return False
    if not token.isalpha() and (_CODE.search(token) or not any(map(str.isalpha, token))):
        return False
    is_plain = token[1:].islower() or token.isupper()
    return is_plain or not any(a.isalpha() and b.isupper() for a, b in pairwise(token))


def script_of(word: str) -> str:
    """That of its first letter, as Unicode names it: LATIN, CYRILLIC."""
    return _script_of_letter(next(filter(str.isalpha, word)))


@cache
def _script_of_letter(letter: str) -> str:
    return unicodedata.name(letter, "").partition(" ")[0]


def cased_like(word: str, model: str) -> str:
    """A word in lower case, with the capitals of another."""
    if len(model) > 1 and model.isupper():
        return word.upper()
    if not model[0].istitle():
        return word
    return word.title() if model.istitle() and "-" in model else word.capitalize()
