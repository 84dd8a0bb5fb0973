"""A short cut for the commonest line: one sentence of words and commas, with perhaps a full stop.

If its translation is as plain, it is written without tracing a word to its source. The result is
always that of `WordWriter`, which takes every other line.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from gapsmt.text.prepared import INITIAL, OWN, STRAY, PreparedLine, Sentence
from gapsmt.text.restoring.capitals import Capitals
from gapsmt.text.restoring.style import Style
from gapsmt.text.tokenising.alphabets import capitalised
from gapsmt.text.tokenising.patterns import PLAIN_LETTER
from gapsmt.text.tokenising.tokens import CLITIC, WORD, kind_of

_WORD = rf"{PLAIN_LETTER}++(?:[-']{PLAIN_LETTER}++)*+"
_IS_PLAIN_LINE = re.compile(rf"{_WORD}(?:(?:,? |’){_WORD})*+\.?").fullmatch
_ARE_PLAIN_TOKENS = re.compile(rf"{_WORD}'?(?:(?: ,)? '?{_WORD}'?)*+(?: \.)?").fullmatch
_USUAL_SPACES = {
    **dict.fromkeys(["word word", ", word", ",+_ word"], " "),
    **dict.fromkeys(["word ,", "word ,+_", "word .", "word .+_"], ""),
}


@dataclass(frozen=True)
class PlainWriter:
    capitals: Capitals
    style: Style

    def text(self, line: PreparedLine, words: Sequence[str]) -> str | None:
        """The final line; or None, unless both it and its translation are plain."""
        if not (self._suits_model and _IS_PLAIN_LINE(line.text)) or len(line.sentences) != 1:
            return None
        sentence, target = line.sentences[0], self.capitals.target
        text = " ".join(words)
        if line.text.isupper() or not (_has_own_case(sentence) and _ARE_PLAIN_TOKENS(text)):
            return None
        # Only the derivation tells whether a word of the source was copied, and so stays as typed.
        repeated = set(sentence.tokens).intersection(words)
        if words[0] in repeated or sentence.tokens[0] in repeated or "'" in "".join(repeated):
            return None
        if not text.islower() and any(map(self.capitals.is_guess, words)):
            return None
        text = text.replace(" ,", ",").replace(" .", ".")
        if "'" in text:
            for word in words:
                if word.strip("'") != word and kind_of(word, target.tokenizer.rules) != CLITIC:
                    return None
            text = text.replace("' ", "'").replace(" '", "'").replace("'", self.style.apostrophe)
        if self.capitals.starts_with_capital(line, 0) and not words[0][1:2].isupper():
            return capitalised(text, target.casing.language)
        return text

    @cached_property
    def _suits_model(self) -> bool:
        """Whether the target spaces words, commas and stops as usual, whatever the source does."""
        style = self.style
        return (
            self.capitals.target.tokenizer.rules.version > 1
            and all(style.contexts.get(key, usual) == usual for key, usual in _USUAL_SPACES.items())
            and style.space_before(",", WORD) == style.space_before(".", WORD) == ""
            and style.space_after(",", WORD) == " "
        )


def _has_own_case(sentence: Sentence) -> bool:
    """Whether there is no capital to carry over, but for the first."""
    return (
        sentence.capitals[0] in (INITIAL, OWN)
        and not sentence.capitals[1:].strip(OWN + STRAY)
        and sentence.tokens[1:] == sentence.literals[1:]
    )
