"""Whether bytes that are not UTF-8 are Western European text in Windows-1252.

Any bytes decode as Windows-1252, but text in another code page comes out as words that no Western
language could have: Czech "příliš" as "pøíliš", Polish "był" as "by³", Russian "да" as "äà".
"""

import re
from collections import Counter

_ALPHABETS = (
    "àâæçéèêëîïôœùûüÿ",  # French
    "äöüßé",  # German
    "áéíóúñüï",  # Spanish, Galician, Irish
    "áàâãçéêíóôõúü",  # Portuguese
    "àçéèíïòóúüì",  # Catalan, Italian
    "åäöé",  # Swedish, Finnish
    "åæøéóòô",  # Danish, Norwegian
    "áéíóúýþæöðø",  # Icelandic, Faroese
    "áéèëïöüó",  # Dutch
)
# Letters of those alphabets, where they would only stand for the letters of another code page.
_MISPLACED = re.compile(
    r"ì.|õ(?!e)|ã(?![oesi]|$)|..ã.*ã|[^aeiou]ÿ|^ÿ|^ð|[^r]þ(?![aeiouáéíóúýæöjrv])|ý$(?<=...)|ý.*ý"
    r"|œ(?![uidtnsl])|ñ(?![aeiouáéíóú])|ù.|^è(?![rvs]|$)|è[aeiouyí]|ê$(?<=[^cêbuqlvdr]ê)|iê(?!n)|iæ"
    r"|[à-ÿ]{4}|^[à-ÿ]{3}$"
)
_PUNCTUATION = "\xa0\xad«»‘’“”„‹›–—…•·´€£¥¢§©®™°±×÷‰"
_SPACED = str.maketrans(_PUNCTUATION, " " * len(_PUNCTUATION))
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_SIGN = re.compile(
    r"[¿¡‚]+(?=[A-Za-zÀ-Ý]|$)|µ|[A-Za-z]{0,3}\.?[ºª]s?$|(?:[kcdm]?m)?[¹²³]$|[¼½¾¶†]$"
)

_UTF8 = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}")
# The last letter of a word and the punctuation after it can be UTF-8 by chance: "é", NBSP, "»".
_CHANCE_UTF8 = re.compile(
    rb"[\xc7-\xcd\xd3-\xe1\xe4-\xf4][\x85\x91-\x94\x96\x97\x99\xa0\xab\xae\xbb]+"
)

_MOST_ODD_WORDS = 0.1  # as a share of the words beyond ASCII; foreign names stay below it


class Windows1252Check:
    """Counts the words that no Western language could have, block by block."""

    def __init__(self) -> None:
        self._words = self._odd_words = 0

    def fault(self, block: bytes) -> int | None:
        """Where the block shows that the file is not, or may not be, Windows-1252."""
        for match in _UTF8.finditer(block):
            if not _CHANCE_UTF8.fullmatch(match[0]):
                return match.start()
        try:
            text = block.decode("cp1252")
        except UnicodeDecodeError as error:
            return error.start
        chunks = Counter(chunk for chunk in text.split() if not chunk.isascii())
        odd = [chunk for chunk in chunks if not _is_western(chunk)]
        self._words += chunks.total()
        self._odd_words += sum(chunks[chunk] for chunk in odd)
        if odd and self._odd_words > _MOST_ODD_WORDS * self._words:
            return text.index(odd[0])
        return None


def _is_western(chunk: str) -> bool:
    for word in _WORD.findall(chunk.translate(_SPACED)):
        if sign := _SIGN.match(word):
            word = word[sign.end() :]
        if word.isascii():
            continue
        letters = {letter for letter in word.lower() if not letter.isascii()}
        if not any(letters.issubset(alphabet) for alphabet in _ALPHABETS):
            return False
        if _MISPLACED.search(word.lower()) or re.search("[a-z][À-Þ]", word):
            return False
    return True
