"""A short cut for the commonest line: known words and commas, with no capital but the first.

The result is always that of tokenising, truecasing and splitting, which take every other line.
"""

import re

from gapsmt.corpus.vocabulary import UNKNOWN
from gapsmt.text.prepared import INITIAL, OWN, Sentence
from gapsmt.text.tokenising.patterns import PLAIN_CHUNK, PLAIN_LETTER
from gapsmt.text.tokenising.sides import SourceSide
from gapsmt.text.tokenising.splitting import LONGEST_SENTENCE
from gapsmt.text.tokenising.tokens import MARK, WORD

_IS_PLAIN = re.compile(rf"(?:{PLAIN_LETTER}++,? )++{PLAIN_CHUNK}").fullmatch
_TOKENS = re.compile(r"[,.]|[^ ,.]+").finditer


def plain_sentence(line: str, side: SourceSide) -> Sentence | None:
    """The line's one sentence, if it is plain."""
    if not (line[1:].islower() and _IS_PLAIN(line)):
        return None
    found = list(_TOKENS(line))
    words = list(map(re.Match.group, found))
    symbols, first = words.copy(), INITIAL if line[0].isupper() else OWN
    if first == INITIAL:
        symbols[0] = side.casing.usual_form(words[0])
    if len(words) > LONGEST_SENTENCE or UNKNOWN in map(side.words.id, symbols):
        return None
    kinds = tuple([MARK if word in ",." else WORD for word in words])
    spans = list(map(re.Match.span, found))
    return Sentence(symbols, words, spans, kinds, [], [], first.ljust(len(words), OWN))
