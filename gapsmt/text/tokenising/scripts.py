"""What a corpus shows of its scripts: symbols that are letters, and a lack of spaces."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from gapsmt.corpus.vocabulary import FIRST_WORD, Vocabulary
from gapsmt.support.progress import log

# Thai, Lao, Tibetan, Burmese and Khmer; then kana and Han.
_SOUTH_EAST_ASIAN = re.compile("[\u0e00-\u109f\u1780-\u17ff]+")
_EAST_ASIAN = re.compile("[\u3005-\u3007\u3041-\u9fff\U00020000-\U0003ffff]+")

_LETTER = r"[^\W\d_]"
_SYMBOLS = "+=^~*@$#:/|´`"
# A pattern that starts with a set of characters is searched for far more quickly.
_BESIDE_A_LETTER = re.compile(rf"[{_SYMBOLS}](?:(?<={_LETTER}.)|(?={_LETTER}))")
_BETWEEN_LETTERS = re.compile(rf"[{_SYMBOLS}](?<={_LETTER}.)(?={_LETTER})")
_EDGE_APOSTROPHE = re.compile(rf"['’](?:(?<!\w.)(?={_LETTER})|(?<={_LETTER}.)(?!\w))")
_LEAST_SHARE = 0.1  # of the lines
_LONGEST_WORDS = 8  # letters on average; above this, "words" are clauses
_SAMPLE_WORDS = 5000


def is_unspaced(character: str) -> bool:
    """Whether it is a letter of a script that puts no spaces between words."""
    return character > "\u0e00" and bool(
        _SOUTH_EAST_ASIAN.match(character) or _EAST_ASIAN.match(character)
    )


def symbols_as_letters(pairs: Sequence[tuple[str, str]]) -> str:
    """The symbols that the first sides write in words, as Wixarika does `+` for a vowel.

    Such a symbol is frequent, often between two letters, and unlike the `/` of "and/or" it is
    missing from the translation. An apostrophe is a letter if it often starts or ends a word.
    """
    beside, between = Counter[str](), Counter[str]()
    apostrophes = 0
    for line, translation in pairs:
        if symbols := set(_BESIDE_A_LETTER.findall(line)):
            symbols -= set(unicodedata.normalize("NFKC", translation))  # Chinese has ：
            beside.update(symbols)
            between.update(symbols.intersection(_BETWEEN_LETTERS.findall(line)))
        apostrophes += len(_EDGE_APOSTROPHE.findall(line)) % 2
    least = max(_LEAST_SHARE * len(pairs), 3)
    letters = [s for s in _SYMBOLS if beside[s] >= least and 4 * between[s] >= beside[s]]
    return "".join(letters) + ("'’" if apostrophes >= least else "")


def advise_on_spaces(side: str, vocabulary: Vocabulary) -> None:
    """Say what to do if the words of a corpus are whole clauses, or single characters."""
    last = min(len(vocabulary), _SAMPLE_WORDS)
    words = [vocabulary.word(word) for word in range(FIRST_WORD, last)]
    unspaced = [len(word) for word in words if is_unspaced(word[0])]
    if 2 * len(unspaced) <= len(words):
        return
    is_east_asian = 2 * sum(bool(_EAST_ASIAN.match(word)) for word in words) > len(unspaced)
    if sum(unspaced) > len(unspaced) * (_LONGEST_WORDS / 2 if is_east_asian else _LONGEST_WORDS):
        log.warning(
            "The %s has no spaces between its words, so whole clauses would be learnt as words. "
            "Train with --characters, or first put spaces between the words with a segmenter.",
            side,
        )
    elif is_east_asian and max(unspaced) == 1:
        log.info(
            "The %s has no spaces between its words, so each character is a token. For whole "
            "words, cut the text with a segmenter and train with --tokenized.",
            side,
        )
