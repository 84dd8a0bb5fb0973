"""Carrying the capitals of a source sentence over, as the target language would have them."""

from collections.abc import Sequence
from dataclasses import dataclass

from gapsmt.text.prepared import (
    CLAUSE,
    INITIAL,
    OWN,
    SHOUTED,
    STRAY,
    TITLE,
    Lexicon,
    PreparedLine,
    Sentence,
)
from gapsmt.text.restoring.links import link, word_for
from gapsmt.text.restoring.tracing import Piece
from gapsmt.text.tokenising.alphabets import (
    CAPITALISED_NOUNS,
    MINOR_WORDS,
    capitalised,
    lower,
    upper,
)
from gapsmt.text.tokenising.sides import Side
from gapsmt.text.tokenising.tokens import CLASSES, CLITIC, MARK, SENTENCE_ENDS, TAG, WORD, tokenize


@dataclass(frozen=True)
class Capitals:
    source: Side
    target: Side
    capitalises_clauses: bool

    def apply(
        self, pieces: Sequence[Piece], line: PreparedLine, index: int, lexicon: Lexicon | None
    ) -> None:
        """To the translation of the line's sentence with this index."""
        sentence = line.sentences[index]
        is_due, has_inner_stop = self.starts_with_capital(line, index), "." in sentence.tokens[:-1]
        self._lower_guesses(pieces, sentence, lexicon)
        for piece in pieces:
            if piece.kind in (MARK, TAG):  # after a full stop of the model's own
                is_due = is_due or (piece.word == "." and not has_inner_stop)
            elif is_due:
                self._capitalise(piece)
                is_due = False
        if sentence.capitals.strip(INITIAL + OWN):
            self._carry(pieces, sentence, lexicon)

    def starts_with_capital(self, line: PreparedLine, index: int) -> bool:
        """Follow the source where its first word says something, else the habit of the target."""
        sentence, source, target = line.sentences[index], self.source, self.target
        goes_on = index > 0 and SENTENCE_ENDS.isdisjoint(line.sentences[index - 1].tokens[-4:])
        for word, token, kind in zip(
            sentence.literals, sentence.tokens, sentence.kinds, strict=True
        ):
            if kind in CLASSES and kind != TAG:
                break
            if kind not in (MARK, TAG):
                if (
                    goes_on
                ):  # a table's cell has a capital, but the rest of a long sentence has none
                    return word[0].isupper() and (
                        word != token or sentence.spans[0][0] in line.breaks
                    )
                if word[0].islower() and source.capitalises:
                    return False
                return target.capitalises or (word[0].istitle() and not source.capitalises)
        return target.capitalises and not goes_on

    def is_guess(self, word: str) -> bool:
        """Whether a target word may have its capital only from the starts of sentences."""
        return word[0].isupper() and self.target.casing.is_guessed(word)

    def _carry(self, pieces: Sequence[Piece], sentence: Sentence, lexicon: Lexicon | None) -> None:
        words, reasons = sentence.literals, sentence.capitals
        changed = [
            at
            for at, (word, token) in enumerate(zip(words, sentence.tokens, strict=True))
            if word != token and word[0].isupper() and token not in CLASSES
        ]
        _keep_names(pieces, sentence)
        is_all_upper = all(
            word == word.upper()
            for word, kind in zip(words, sentence.kinds, strict=True)
            if kind in (WORD, CLITIC)
        )
        has_shouted = any(len(words[at]) > 1 for at in changed) and is_all_upper
        if has_shouted or (SHOUTED in reasons and (changed or self.source.capitalises)):
            units = {at for at, word in enumerate(words) if word.islower()}
            self._shout([piece for piece in pieces if piece.position not in units])
            return
        is_title = any(reasons[at] == TITLE for at in changed) and not any(
            word.islower() and word.isalpha() and word not in MINOR_WORDS for word in words
        )
        if is_title and self.target.casing.language == "en":
            for piece in pieces:
                if piece.word not in MINOR_WORDS:
                    self._capitalise(piece)
        for at in changed:
            if reasons[at] == STRAY or (
                reasons[at] == CLAUSE and (words[at - 1] != ":" or self._keeps(words[at], lexicon))
            ):
                link(pieces, sentence, lexicon)
                self._carry_word(at, pieces, sentence)

    def _keeps(self, word: str, lexicon: Lexicon | None) -> bool:
        """Whether a word's capital after a colon is carried over. Version 1 learnt it by word."""
        known = lexicon(word) if lexicon and self.source.tokenizer.rules.version == 1 else {}
        return (
            self.capitalises_clauses and not max(known, key=known.__getitem__, default="").islower()
        )

    def _carry_word(self, at: int, pieces: Sequence[Piece], sentence: Sentence) -> None:
        if sentence.capitals[at] == CLAUSE:
            marks = [index for index, piece in enumerate(pieces) if at - 1 in (piece.links or ())]
            after = (
                [piece for piece in pieces[marks[-1] + 1 :] if piece.kind != MARK] if marks else []
            )
            for piece in after[:1]:
                self._capitalise(piece)
        elif len(sentence.literals[at]) > 1 and sentence.literals[at].isupper():
            self._shout([piece for piece in pieces if at in (piece.links or ())])
        elif self.source.casing.language not in CAPITALISED_NOUNS:
            word = word_for(at, pieces)
            if word and at in (word.links or ()):
                self._capitalise(word)

    def _lower_guesses(
        self, pieces: Sequence[Piece], sentence: Sentence, lexicon: Lexicon | None
    ) -> None:
        """A word that the corpus only starts sentences with is no name, unless its source is."""
        casing, typed, tokens = self.target.casing, sentence.literals, sentence.tokens
        for piece in pieces if casing.language not in CAPITALISED_NOUNS else ():
            if not (piece.word[0].isupper() and piece.word[1:].islower()) or piece.text:
                continue
            if casing.is_guessed(piece.word) or self._is_raised(piece, sentence):
                link(pieces, sentence, lexicon)
                sources = piece.links or piece.covers
                if not any(typed[at][0].isupper() and tokens[at][0].isupper() for at in sources):
                    piece.word = lower(piece.word, casing.language)

    def _is_raised(self, piece: Piece, sentence: Sentence) -> bool:
        """Version 1 does not record its guesses, but one shows where the source has one too."""
        casing, reasons, typed = self.target.casing, sentence.capitals, sentence.literals
        is_stray = any(reasons[at] == STRAY and typed[at].islower() for at in piece.covers[:1])
        return is_stray and casing.attested is None and casing.language not in ("en", None)

    def _shout(self, pieces: Sequence[Piece]) -> None:
        for piece in pieces:
            if piece.text is None:
                piece.word = upper(piece.word, self.target.casing.language)

    def _capitalise(self, piece: Piece) -> None:
        """Words like "macOS", addresses, and what is not translated stay as they are."""
        language, text = self.target.casing.language, piece.text
        if text is None and not piece.word[1:2].isupper():
            piece.word = capitalised(piece.word, language)
        elif text and piece.is_term and not piece.is_kept:
            first = next((token for token in tokenize(text) if token.kind != MARK), None)
            if first and first.kind in (WORD, CLITIC) and first.word.islower():
                piece.text = text[: first.start] + capitalised(text[first.start :], language)


def _keep_names(pieces: Sequence[Piece], sentence: Sentence) -> None:
    """Words that the model only repeats stay as typed: XSpread, or "Git Gui" in a title."""
    repeats = {piece.position for piece in pieces if piece.kind == WORD}
    for piece in pieces:
        if (at := piece.position) is None or piece.text is not None or piece.kind != WORD:
            continue
        typed, reason = sentence.literals[at], sentence.capitals[at]
        is_mixed = not (typed.istitle() or typed.isupper() or typed.islower())
        is_in_name = reason == TITLE and not repeats.isdisjoint((at - 1, at + 1))
        if is_mixed or is_in_name or (reason == STRAY and piece is not pieces[0]):
            piece.text = typed
