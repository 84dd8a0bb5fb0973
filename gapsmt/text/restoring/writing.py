"""From the tokens that the search chose to the words of a sentence, and the spaces between."""

import html
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, Protocol

from gapsmt.text.codec import Translations
from gapsmt.text.prepared import Lexicon, PreparedLine, Sentence, TargetToken
from gapsmt.text.restoring import version_one
from gapsmt.text.restoring.capitals import Capitals
from gapsmt.text.restoring.contexts import IS_UNSPACED
from gapsmt.text.restoring.enclosures import ENCLOSURES, with_enclosures_paired
from gapsmt.text.restoring.placing import is_lone_quote
from gapsmt.text.restoring.spacing import Spacer
from gapsmt.text.restoring.style import Style
from gapsmt.text.restoring.tracing import Piece, trace, with_final_mark_last
from gapsmt.text.tokenising.tokens import CLITIC, MARK, SENTENCE_ENDS, TAG, WORD

_OTHER_WIDTH = dict(zip(",!?:;，！？：；、。（）", "，！？：；,!?:;,.()", strict=True))


class Draft(NamedTuple):
    """The translation of a sentence, all but its markup."""

    pieces: list[Piece]
    """Each with its `text`."""
    spaces: list[str]


class Writer(Protocol):
    def drafts(
        self, line: PreparedLine, translations: Translations, lexicon: Lexicon | None
    ) -> Iterator[Draft | None]:
        """One for each sentence, or None if the sentence is to stay as it was typed."""


class WordWriter:
    def __init__(self, capitals: Capitals, style: Style) -> None:
        self._capitals, target = capitals, capitals.target
        self._rules, self._style, self._knows = target.tokenizer.rules, style, target.casing.knows

    def drafts(
        self, line: PreparedLine, translations: Translations, lexicon: Lexicon | None
    ) -> Iterator[Draft | None]:
        pairs = list(zip(line.sentences, translations, strict=True))
        translated = [_has_translated_word(*pair) for pair in pairs]
        is_foreign = not any(translated) and any(WORD in each.kinds for each in line.sentences)
        for index, (sentence, translation) in enumerate(pairs):
            if is_lone_quote(sentence) and any(translated):
                yield Draft([self._quote(line, sentence)], [])
                continue
            if not translated[index] and (
                is_foreign or not _has_punctuation(sentence, translation)
            ):
                yield None
                continue
            draft = self._draft(line, index, translation, lexicon)
            yield draft if any(piece.kind != MARK for piece in draft.pieces) else None

    def _quote(self, line: PreparedLine, sentence: Sentence) -> Piece:
        """One of the marks around a whole line, which are kept out of its sentences."""
        word, first = sentence.tokens[0], line.sentences[0]
        typed = line.text_of(first) if is_lone_quote(first) else ""
        glyphs = self._style.quotes_for(
            "“" if word in "“”" else "‘", line.text_of(line.sentences[1]), typed
        )
        return Piece(word, MARK, [0], 0, glyphs[word in "”’"])

    def _draft(
        self,
        line: PreparedLine,
        index: int,
        translation: Sequence[TargetToken],
        lexicon: Lexicon | None,
    ) -> Draft:
        sentence = line.sentences[index]
        pieces = _without_stray_stops(trace(line, sentence, translation, self._rules), line, index)
        pieces = with_final_mark_last(_without_invented_words(pieces, sentence), sentence)
        lost = None
        if self._rules.version == 1:
            sentence = version_one.with_backtick_as_quote(sentence, pieces)
            lost = version_one.take_off_accelerators(pieces, sentence, self._rules.unlifted)
        words = [piece.word for piece in pieces]
        if not (ENCLOSURES.isdisjoint(words) and ENCLOSURES.isdisjoint(sentence.tokens)):
            pieces = with_enclosures_paired(pieces, line, sentence, self._style, lexicon)
        if "'s" in sentence.tokens:
            pieces = _without_copied_possessives(pieces, line, sentence)
        self._fit_widths(pieces)
        self._capitals.apply(pieces, line, index, lexicon)
        for piece in pieces:
            if piece.text is None and "'" in piece.word:
                piece.text = piece.word.replace("'", self._style.apostrophe)
            elif piece.kind == TAG and piece.text:
                piece.text = self._style.arguments.get(piece.text, piece.text)
            piece.text = piece.text or piece.word
        if lost:
            version_one.put_on_accelerator(*lost, pieces, sentence, lexicon)
        if "&" in line.text_of(sentence):
            keep_entities(pieces, line, sentence)
        return Draft(pieces, Spacer(pieces, line, sentence, self._style).spaces())

    def _fit_widths(self, pieces: Sequence[Piece]) -> None:
        """A mark that the target's corpus lacks is wide after Chinese, and else narrow."""
        for before, piece in pairwise(pieces):
            if piece.kind != MARK or piece.word not in _OTHER_WIDTH or self._knows(piece.word):
                continue
            if IS_UNSPACED(before.word) if piece.word.isascii() else not self._knows("。"):
                piece.word = _OTHER_WIDTH[piece.word]


def _has_translated_word(sentence: Sentence, translation: Sequence[TargetToken]) -> bool:
    for _, covers, copied, verbatim in translation:
        if verbatim or (not copied and any(sentence.kinds[at] in (WORD, CLITIC) for at in covers)):
            return True
    return False


def _has_punctuation(sentence: Sentence, translation: Sequence[TargetToken]) -> bool:
    """Whether a sentence with no known word still has marks to translate: "%s: %s", "Zorg!"."""
    if any(token.word[:1].isalpha() and not token.copied for token in translation):
        return False
    if WORD in sentence.kinds:
        return sentence.tokens[-1] in SENTENCE_ENDS
    return 0 < len(sentence.protected) < len(sentence.tokens)


def _without_stray_stops(pieces: list[Piece], line: PreparedLine, index: int) -> list[Piece]:
    """Drop the stop of "etc..", one made of another mark, and one that ends a mere fragment."""
    sentence, kept = line.sentences[index], list[Piece]()
    is_fragment = bool(line.breaks) and sentence.kinds[-1] != MARK
    for piece in pieces:
        if piece.word == "." and not piece.is_term:
            is_doubled = bool(kept) and kept[-1].kind == WORD and kept[-1].word.endswith(".")
            is_made_up = all(sentence.tokens[at] in ENCLOSURES for at in piece.covers)
            if is_doubled or is_made_up or (is_fragment and piece is pieces[-1]):
                continue
        kept.append(piece)
    return kept


def _without_invented_words(pieces: list[Piece], sentence: Sentence) -> list[Piece]:
    """Quotation marks, brackets and version 1's entities stand for no word, but `&amp;` does."""
    if ENCLOSURES.isdisjoint(sentence.tokens) and "<entity>" not in sentence.tokens:
        return pieces
    mute = {
        at
        for at, token in enumerate(sentence.tokens)
        if token in ENCLOSURES or (token == "<entity>" and sentence.literals[at] != "&amp;")
    }
    return [
        piece
        for piece in pieces
        if piece.is_placed or piece.kind == MARK or not mute.issuperset(piece.covers)
    ]


def _without_copied_possessives(
    pieces: Sequence[Piece], line: PreparedLine, sentence: Sentence
) -> list[Piece]:
    """The apostrophe of "boys'", which the search saw as 's, stays only with its own word."""
    kept: list[Piece] = []
    for piece in pieces:
        if piece.word == "'s" and piece.position is not None:
            typed = line.text[slice(*sentence.spans[piece.position])]
            if len(typed) == 1 and not (kept and kept[-1].position == piece.position - 1):
                continue
            piece.text = typed if len(typed) == 1 else piece.text
        kept.append(piece)
    return kept


def keep_entities(pieces: Sequence[Piece], line: PreparedLine, sentence: Sentence) -> None:
    """A character that the sentence has as an entity is written so again: `&amp;`, `&quot;`."""
    typed = (line.text[start:end] for start, end in sentence.spans)
    entities = {html.unescape(text): text for text in typed if text[:1] + text[-1:] == "&;"}
    for piece in pieces:
        if not piece.is_kept and not piece.is_term:
            piece.text = entities.get(piece.text or "", piece.text)
