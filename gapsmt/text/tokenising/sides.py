"""The two languages of a word-level model: how each turns a line into truecased tokens."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from gapsmt.corpus.vocabulary import UNKNOWN, Vocabulary
from gapsmt.text.prepared import OWN, STRAY, TITLE
from gapsmt.text.tokenising.alphabets import CAPITALISED_NOUNS, MINOR_WORDS
from gapsmt.text.tokenising.casing import Casing, truecased
from gapsmt.text.tokenising.tokenizer import Tokenized, Tokenizer, is_plainly_accelerator
from gapsmt.text.tokenising.tokens import CLITIC, WORD, Token

_LONGEST_NAME = 5
_NEAR = 10  # tokens on each side of a word
_SHORTEST_PART = 3  # letters of a word in an identifier such as file_name


@dataclass(frozen=True, eq=False)
class Side:
    tokenizer: Tokenizer
    casing: Casing
    capitalises: bool
    """Whether its sentences mostly start with a capital."""

    def truecased(self, line: Tokenized) -> tuple[list[str], str]:
        """What the model calls each token, and the reason for any change of case."""
        return truecased(line, self.casing.usual_form, is_source=self.tokenizer.is_source)


@dataclass(frozen=True, eq=False)
class SourceSide(Side):
    words: Vocabulary
    """The forms that the model was trained on."""
    names: frozenset[str] = frozenset()
    """Pairs of words that have their capitals wherever they stand, like "New York"."""

    def truecased(self, line: Tokenized) -> tuple[list[str], str]:
        """A form that the model has never seen falls back on the usual one."""
        symbols, reasons = super().truecased(line)
        if self.tokenizer.rules.version == 1 and TITLE in reasons:
            reasons = self._keep_trained_titles(line.tokens, symbols, reasons)
        ids = list(map(self.words.id, symbols))
        if UNKNOWN not in ids:
            return symbols, reasons
        changed = list(reasons)
        for at, token in enumerate(line.tokens):
            if ids[at] == UNKNOWN and reasons[at] == OWN and token.kind in (WORD, CLITIC):
                usual = self.casing.usual_form(token.word)
                # An acronym's lower-case twin is another word: "aids", "ram".
                is_other = token.word.islower() and usual.isupper()
                if not (is_other or self._is_in_name(line.tokens, reasons, at)):
                    symbols[at], changed[at] = usual, STRAY
        return symbols, "".join(changed)

    def with_names(self, line: Tokenized) -> tuple[list[str], str]:
        """The same for a line to translate, in whose titles names are told."""
        symbols, reasons = self.truecased(line)
        for at in range(len(symbols) - 1) if self.names and TITLE in reasons else ():
            pair = line.tokens[at].word, line.tokens[at + 1].word
            if reasons[at : at + 2].strip() and " ".join(pair) in self.names:
                symbols[at : at + 2] = pair
        return symbols, reasons

    def is_accelerator(self, before: str, sign: str, after: str) -> bool:
        is_token = not before and sign in self.tokenizer.rules.unlifted
        if is_token or self._has(f"{before}{sign}{after}"):  # version 1 learnt `_Open` as a word
            return False
        if is_plainly_accelerator(before, sign, after):
            return True
        are_words = all(len(x) >= _SHORTEST_PART and self._has(x) for x in (before, after))
        is_short = len(before + after) < _SHORTEST_PART + 1 and not after.islower()  # R&D
        return self.casing.knows(before + after) and not (are_words or is_short)

    def _has(self, word: str) -> bool:
        return self.words.id(word) != UNKNOWN or self.casing.knows(word)

    def _is_in_name(self, tokens: Sequence[Token], reasons: str, at: int) -> bool:
        """Whether a word's capitals are a name's: "Mr. Brown", "Kentucky Fried Chicken", "ID".

        So they are if a word of its run of capitals has no form in lower case, or if the run has
        several words and stands among words in lower case: "swims in the Red Sea".
        """
        word = tokens[at].word
        if not word[0].isupper() or self.casing.language in CAPITALISED_NOUNS:
            return False
        near = range(max(at - _NEAR, 0), min(at + _NEAR + 1, len(tokens)))
        words = {p: tokens[p].word for p in near if tokens[p].kind == WORD}
        run = [
            position
            for side in (range(at - 1, at - _LONGEST_NAME, -1), range(at + 1, at + _LONGEST_NAME))
            for position in takewhile(lambda p: words.get(p, " ")[0].isupper(), side)
        ]
        if word.isupper() and len(word) == 2 and not any(words[p].isupper() for p in run):
            return True
        titled = {p for p in words if reasons[p] == OWN and words[p].istitle() and words[p][1:]}
        plain = sum(each.islower() and each not in MINOR_WORDS for each in words.values())
        if at in titled and not titled.isdisjoint(run) and plain >= len(titled):
            return True
        return any(len(words[p]) > 1 and self.casing.usual_form(words[p])[0].isupper() for p in run)

    def _keep_trained_titles(
        self, tokens: Sequence[Token], symbols: list[str], reasons: str
    ) -> str:
        """Version 1 trained on titles as they were typed, so one that it knows stays so."""
        places = [at for at, reason in enumerate(reasons) if reason == TITLE]
        typed = [tokens[at].word for at in places]
        if any(len(word) == 1 or self.words.id(word) == UNKNOWN for word in typed):
            return reasons
        for at, word in zip(places, typed, strict=True):
            symbols[at] = word
        return reasons.replace(TITLE, OWN)
