"""What the tokeniser matches.

Stored models depend on these patterns: a change to what they match needs a new tokeniser version.
A letter is whatever is not listed as space, punctuation or symbol. So combining marks and joiners
belong to their word, in every script and under every version of Unicode.
"""

from functools import cache
from typing import Literal

from gapsmt.corpus.inline_codes import BRACES, ENTITY, MORE_PLACEHOLDERS, PLACEHOLDER, TAG

_PUNCTUATION = (
    r"\x00-\x2f\x3a-\x40\x5b-\x5e\x60\x7b-\xa9\xab\xac\xae-\xb1\xb4\xb6-\xb8\xbb\xbf\xd7\xf7"
    r"\u055a-\u055f\u0589\u05be\u05c3\u060c\u061b\u061f\u066a-\u066d\u06d4\u0964\u0965\u0e3f"
    r"\u0f0b-\u0f12\u104a\u104b\u1361-\u1368\u17d4-\u17d6\u200b\u2010-\u205e\u20a0-\u20cf"
    r"\u2116\u2122\u2190-\u2bff\u2e00-\u2e7f\u3001-\u3004\u3008-\u3020\u30fb\ufe10-\ufe19"
    r"\ufe30-\ufe6f\uff01-\uff0f\uff1a-\uff20\uff3b-\uff40\uff5b-\uff65\uffe0-\uffee\ufffc\ufffd"
    r"\U0001f000-\U0001faff"
)
_HAN_AND_KANA = r"\u3005-\u3007\u3041-\u30fa\u30fc-\u30ff\u3400-\u9fff\U00020000-\U0003ffff"
_HANGUL = r"\uac00-\ud7a3"
INVISIBLE = r"\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff"
_LETTER = rf"[^\s{_PUNCTUATION}{_HAN_AND_KANA}]"  # digits and the underscore too
_ALPHANUMERIC = rf"[^\W{_HAN_AND_KANA}]"
_MODIFIERS = r"[\u0300-\u036f\u20d0-\u20ff\ufe00-\ufe0f\U000e0100-\U000e01ef]*"

PLAIN_LETTER = "[A-Za-zÀ-ÖØ-öø-ɏΈ-ώЀ-ѿ]"
"""The usual letters of Latin, Greek and Cyrillic, for short cuts that change no result."""

_IN_URL = r"[^\s<>\"«»“”‘’()\[\]\u3001-\u3020\uff01-\uff20]"
_HOST = r"(?:[A-Za-z0-9-]{1,63}\.){1,8}[a-z]{2,12}"


def address(version: int) -> str:
    """A URL, an e-mail address, a path, @name or #topic."""
    inside, last, letter = _IN_URL, "", r"\w"
    if version > 1:  # Chinese text or markup may follow with no space
        foreign = f"[{_HAN_AND_KANA}{_HANGUL}]"
        inside = rf"(?:(?<=[/=#]){foreign}+|(?!{foreign}|\\[nt](?![a-z])|[`|{INVISIBLE}]){inside})"
        last, letter = "*_~", rf"[^\W{_HAN_AND_KANA}{_HANGUL}]"
    path = rf"(?:{inside}|\({_IN_URL}{{0,200}}\)|\[{_IN_URL}{{0,60}}\])*(?<![.,;:!?'…{last}])"
    return (
        rf"(?:[A-Za-z][A-Za-z0-9+]{{1,15}}://|www\.|mailto:|[A-Z]:\\(?:[nt])?|{_HOST}/){path}"
        rf"|{letter}(?:{letter}|[.+%-]){{0,63}}@\w[\w-]{{0,63}}(?:\.\w(?:{letter}|-){{0,63}})+"
        r"|(?<![\w>])(?:[@#][A-Za-z_]\w+|(?:~|\.\.?)?(?:/[\w.-]{0,100}\w){2,}/?)"
    )


_EXTENSIONS = (
    "txt|md|rst|pdf|docx?|xlsx?|pptx?|od[tsp]|csv|tsv|json|ya?ml|toml|ini|cfg|conf|xml|html?|css"
    "|js|ts|py|sh|cpp|java|php|pot?|tmx|xlf|png|jpe?g|gif|svg|mp[34]|zip|gz|tar|exe|dll|log|lock"
)
_NAME = r"[A-Za-z0-9_*?]+(?:[-.][A-Za-z0-9_*]+){0,8}"
CODE = (
    r"(?<![^\s(\[{|,/=\"'“‘«»„`])(?:"
    r"(?:--(?:\[no-\])?[A-Za-z][A-Za-z0-9]*(?:[-_.][A-Za-z0-9]+){0,8}"
    r"|-[A-Za-z][A-Za-z0-9]{0,15}(?![\w-]))(?:=[A-Za-z0-9_*/:+-]*[\w*])?"  # options
    rf"|(?:\*|\.\.?/|~/)?\.[A-Za-z_*][\w*]*(?:[-./][\w*]+){{0,8}}|\*\.[0-9]\w*|(?:\.\.?|~)/{_NAME}"
    r"|/(?:[a-z][a-z0-9_-]*|[A-Z]+)(?![\w/])|&&"
    r"|\[[\w?]{1,3}(?:[,/|][\w?]{1,3}){1,20}\]"  # keys to press, as in [y/N]
    r")"
    r"|(?<![A-Za-z0-9_./-])(?:"
    rf"(?:[A-Za-z0-9_.-]{{1,60}}/){{0,8}}[A-Za-z0-9_*-]{{1,60}}(?:\.(?:{_EXTENSIONS})){{1,3}}"
    r"(?![A-Za-z0-9_])|[A-Za-z_][A-Za-z0-9_.:]{0,60}\(\)"  # files, and functions
    r"|[A-Za-z_]\w{0,60}(?:::[A-Za-z_]\w*)+(?:\(\))?|[a-z_]\w{0,60}(?:->[a-z_]\w*)+(?:\(\))?"
    r"|(?:\\\\)?\w{1,60}(?:\\(?![nrtN])\w(?:\.?\w)*+(?!\{))+)"  # a path on Windows
)
"""Text for a machine: options, file names and patterns."""

_PICTURE = (
    r"(?:[\u231a\u231b\u23e9-\u23fa\u2600-\u27bf\u2b50\u2b55\U0001f000-\U0001faff]"
    r"|[\xa9\xae\u203c-\u3299]\ufe0f)"
    r"[\ufe0e\ufe0f\U0001f3fb-\U0001f3ff\U000e0020-\U000e007f]*"
)
EMOJI = (
    r"[\U0001f1e6-\U0001f1ff]{2}|[0-9#*]\ufe0f?\u20e3"
    rf"|{_PICTURE}(?:\u200d[\u2190-\u2bff\U0001f000-\U0001faff][\ufe0f\U0001f3fb-\U0001f3ff]*)*"
)
THOUSANDS = r"(?<![\w.,])\d{1,3}(?:[ \xa0\u2009\u202f]\d{3}(?!\d)){1,6}"
_DIGITS = rf"(?:(?<![^\s(\[])[-+−])?(?:{THOUSANDS}|\d+)(?:[-.,:/'’–\u066b\u066c]\d+)*"

# A full stop after one of these is part of the word, and ends no sentence.
_ABBREVIATIONS = (
    "Mr|Mrs|Ms|Messrs|Dr|Prof|St|Ste|Jr|Sr|Sra|Mt|Gen|Gov|Sen|Rep|Rev|Hon|hon|Lt|Col|Sgt|Capt|Inc"
    "|Ltd|Corp|Co|Fig|fig|vol|Vol|pp|vs|cf|etc|approx|MM|Mgr|av|apr|env|chap|Nr|Hr|Abs|bzw|usw|ggf"
    "|vgl|evtl|inkl|Mio|Mrd|Sig|Dott|[A-ZÀ-ÖØ-ÞА-Я](?:\\.-[A-Z])?|[A-Za-z](?:\\.[A-Za-z]){1,6}|p"
)
_ELISION = (
    r"(?i:[cdjlmnst]|(?:jus|lors|puis|quoi)?qu|(?:de|a|da|ne|su|que)ll|un|quest)"
    r"['’](?=[^\s.,;:!?)\]'’bcdfgjklmnpqrstvwxz])"
)
_CLITIC = r"['’](?i:s|re|ve|ll|d|m)(?![\w'’])"
_LETTERS = rf"(?:{_LETTER}|&[A-Za-z]{{1,2}}(?:acute|grave|circ|uml|tilde|cedil|ring|slash|lig);)"
_JOINER = (
    rf"(?:(?!{_CLITIC})[-.'’·\u2010\u2011]|(?<=\d)[,:](?=\d)|(?!{ENTITY})(?<=[^\W\d])&"
    rf"|(?<=[א-ת])\")(?={_ALPHANUMERIC})"
)

PLAIN_CHUNK = rf"(?!(?:{_ABBREVIATIONS})\.)({PLAIN_LETTER}+)([,.]?)"
"""Most chunks: a word, and perhaps a mark. `words` gives the same tokens, far more slowly."""


def placeholder(version: int) -> str:
    return PLACEHOLDER if version == 1 else f"{MORE_PLACEHOLDERS}|{PLACEHOLDER}"


def _protected(version: int) -> str:
    return (
        rf"(?P<tag>{TAG})|(?P<address>{address(version)})"
        rf"|(?P<placeholder>{placeholder(version)})|(?P<emoji>{EMOJI})"
    )


@cache
def words(version: int) -> str:
    """One token of a word-level model. The name of the group is its kind."""
    first, fraction, in_word = _protected(version), "", f"{_LETTERS}|{_JOINER}"
    after_number = _ALPHANUMERIC
    if version > 1:
        # A spreadsheet's #NUM! is a word. Korean writes counters and particles with no space.
        first = (
            rf"(?P<whole>#[A-Z]{{1,12}}(?:/[A-Z0]!?|[!?])|[{_HANGUL}]+)|{first}|(?P<code>{CODE})"
        )
        fraction = r"(?<![^\s(])\.\d+(?![\w.]\w)|"
        in_word = rf"(?!.?(?<![\w])[{_HANGUL}]|[{_HANGUL}])(?:{in_word})"
        in_word = f"[A-Za-z]+|{in_word}"  # a short cut: the rest would match these one by one
        after_number = rf"(?![{_HANGUL}]){after_number}"
    return (
        rf"{first}|(?P<number>{fraction}(?>{_DIGITS})(?!{after_number}))"
        rf"|(?P<clitic>{_ELISION}|(?<=[\w.>}}]){_CLITIC})"
        rf"|(?P<word>(?:{_ABBREVIATIONS})\.(?![\w.])"
        rf"|(?![-.'’·\u2010\u2011,:\"])(?:{in_word})+|[{_HAN_AND_KANA}]{_MODIFIERS})"
        rf"|(?P<entity>{ENTITY})"
        rf"|(?P<mark>\.{{2,}}|-{{2,}}|\S{_MODIFIERS})"
    )


Digits = Literal["beside ASCII", "beside letters", "always"]

# Not of the scripts that may put a number right beside a word.
_SPACED_LETTER = rf"[^\W\d_{_HAN_AND_KANA}{_HANGUL}\u0e00-\u109f\u1780-\u17ff]"
_NUMBERS: dict[Digits, str] = {
    "beside ASCII": rf"(?<![A-Za-z0-9])(?>{_DIGITS})(?![A-Za-z])",
    "beside letters": rf"(?<!{_SPACED_LETTER}|\d)(?>{_DIGITS})(?!{_SPACED_LETTER})",
    "always": "(?!)",
}


@cache
def characters(version: int, digits: Digits) -> str:
    """One token of a character-level model, before combining marks join their base."""
    return (
        rf"{_protected(version)}|(?P<entity>{ENTITY})"
        rf"|(?P<number>{_NUMBERS[digits]})|(?P<word>\S)"
    )


CHUNK = rf"(?:{TAG}|{BRACES}|{THOUSANDS}|\S)+"
"""Text between spaces, where the spaces inside a tag, placeholder or number do not count."""
BETWEEN_SPACES = rf"(?:{TAG}|{BRACES}|{THOUSANDS}|[^ ])+"

UNSPACED = rf"[{_HAN_AND_KANA}\u3001-\u3020\uff01-\uff65]"
"""A character of the scripts that put no spaces between words."""
