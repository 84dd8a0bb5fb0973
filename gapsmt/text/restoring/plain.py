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
_IS_PLAIN = re.compile(rf"{_WORD}'?(?:(?: ,)? '?{_WORD}'?)*+(?: \.)?").fullmatch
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
        if line.markup or len(line.sentences) != 1 or not self._suits_model:
            return None
        sentence, target = line.sentences[0], self.capitals.target
        if sentence.protected or line.text.isupper() or not _has_own_case(sentence):
            return None
        if _typed(sentence.literals) != line.text.replace("’", "'") or not (text := _typed(words)):
            return None
        # Only the derivation tells whether a word of the source was copied, and so stays as typed.
        repeated = set(sentence.tokens).intersection(words)
        if words[0] in repeated or sentence.tokens[0] in repeated or "'" in "".join(repeated):
            return None
        if not text.islower() and any(map(self.capitals.is_guess, words)):
            return None
        if "'" in text:
            edged = [word for word in words if "'" in (word[0], word[-1])]
            if any(kind_of(word, target.tokenizer.rules) != CLITIC for word in edged):
                return None
            text = text.replace("'", self.style.apostrophe)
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


def _typed(words: Sequence[str]) -> str | None:
    """Plain tokens as they are usually typed."""
    if not _IS_PLAIN(text := " ".join(words)):
        return None
    return text.replace(" ,", ",").replace(" .", ".").replace("' ", "'").replace(" '", "'")
