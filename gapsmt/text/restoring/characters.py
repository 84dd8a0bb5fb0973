"""From the characters that the search chose to the text of a sentence."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from gapsmt.text.codec import Translations
from gapsmt.text.prepared import Lexicon, PreparedLine
from gapsmt.text.restoring.tracing import Piece, trace
from gapsmt.text.restoring.writing import Draft, keep_entities
from gapsmt.text.tokenising.tokens import CLASSES, SPACE, WORD, Rules


class CharacterWriter(NamedTuple):
    rules: Rules
    is_spaced: bool
    """Whether a space stands between any two tokens."""
    composes: bool
    """Whether a token may be a part of a cluster."""

    def plain_text(self, line: PreparedLine, words: Sequence[str]) -> str | None:
        """The translation of a line of one sentence, if none of its text need be carried over."""
        (sentence,), own = line.sentences, line.text
        is_plain = " ".join(own.split()) == own == _nfc(own) and CLASSES.isdisjoint(words)
        if line.markup or sentence.protected or not is_plain:
            return None
        if self.is_spaced:
            text = " ".join([word for word in words if word != SPACE])
        else:
            text = "".join([" " if word == SPACE else word for word in words]).strip(" ")
        return text if text == _nfc(text) else None

    def drafts(
        self, line: PreparedLine, translations: Translations, lexicon: Lexicon | None
    ) -> Iterator[Draft]:
        for sentence, translation in zip(line.sentences, translations, strict=True):
            pieces = trace(line, sentence, translation, self.rules)
            while pieces and pieces[-1].word == SPACE:
                pieces.pop()
            while pieces and pieces[0].word == SPACE:
                pieces.pop(0)
            for piece in pieces:
                piece.text = (
                    (piece.text or " ") if piece.word == SPACE else piece.text or piece.word
                )
            if "&" in line.text_of(sentence):
                keep_entities(pieces, line, sentence)
            if self.composes:
                pieces = _composed(pieces)
            if not (line.markup or self.is_spaced):
                yield Draft(pieces, [""] * (len(pieces) - 1))
                continue
            places = [at for at, piece in enumerate(pieces) if piece.word != SPACE]
            spaces = [" " * (self.is_spaced or end > start + 1) for start, end in pairwise(places)]
            yield Draft([pieces[at] for at in places], spaces)


def _composed(pieces: list[Piece]) -> list[Piece]:
    """Code points that Unicode has one character for become that character."""
    composed: list[Piece] = []
    for piece in pieces:
        if piece.is_kept and piece.kind == WORD and _nfc(piece.text or "") != piece.word:
            piece.text = piece.word  # a copy of a part, whose span is that of its cluster
        may_join = composed and composed[-1].kind == WORD and len(piece.text or "") == 1
        both = f"{composed[-1].text}{piece.text}" if may_join else ""
        if _nfc(both) != both:
            composed[-1].text = _nfc(both)
        else:
            composed.append(piece)
    return composed


def _nfc(text: str) -> str:
    return unicodedata.normalize("NFC", text)
