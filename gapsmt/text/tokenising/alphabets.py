"""Upper and lower case by the rules of each language."""

import unicodedata

DOTTED_I = frozenset({"tr", "az", "crh", "gag"})
"""Languages in which the capital of i is İ, and I is that of ı."""

CAPITALISED_NOUNS = frozenset({"de", "lb"})

_MINOR_WORDS = """
    a an the and but or nor as at by for from in into of off on onto out over per to up upon via
    with vs 's about across after against along among around before behind between during near
    through toward towards under within without
"""
MINOR_WORDS = frozenset(_MINOR_WORDS.split())
"""Words that stay in lower case in an English title."""

_TO_DOTLESS, _TO_DOTTED = str.maketrans("Iİ", "ıi"), str.maketrans("i", "İ")
_GREEK_ACCENTS = str.maketrans("ΆΈΉΊΌΎΏ", "ΑΕΗΙΟΥΩ")


def lower(word: str, language: str | None) -> str:
    return (word.translate(_TO_DOTLESS) if language in DOTTED_I else word).lower()


def upper(word: str, language: str | None) -> str:
    """Greek in capitals has no accents."""
    text = (word.translate(_TO_DOTTED) if language in DOTTED_I else word).upper()
    if text.isascii():
        return text
    composed = unicodedata.normalize("NFC", text.replace("\u0308\u0301", "\u0308"))
    return composed.translate(_GREEK_ACCENTS)


def capitalised(word: str, language: str | None) -> str:
    if language == "nl" and word.startswith("ij"):
        return "IJ" + word[2:]
    first = word[:1].translate(_TO_DOTTED) if language in DOTTED_I else word[:1]
    return first.title() + word[1:]
