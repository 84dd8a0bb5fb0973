"""Tracing target tokens to the source text that they carry over.

Whatever the decoder did, each protected item comes out exactly once: a class token with no item
behind it is dropped, and an item with no class token is put back beside its neighbours.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from gapsmt.text.prepared import Sentence, TargetToken
from gapsmt.text.splitting import keeps_order
from gapsmt.text.tokens import CLASSES, CLITIC, MARK, WORD, ends_in_elision, kind_of


@dataclass
class Piece:
    """A token on its way into the output."""

    word: str
    kind: str
    covers: Sequence[int]
    position: int | None = None
    """The source token that it repeats."""
    text: str | None = None
    """Its final spelling, if that is fixed."""
    is_term: bool = False
    """`text` comes from a glossary."""
    is_kept: bool = False
    """And is a string that it does not translate."""

    def token(self, spelling: str) -> TargetToken:
        return TargetToken(spelling, self.covers, verbatim=self.is_term)


def trace(line: str, sentence: Sentence, translation: Sequence[TargetToken]) -> list[Piece]:
    used = {p for token in translation if token.verbatim for p in token.source_positions}
    pieces = []
    for token in translation:
        if token.verbatim:
            pieces.append(_term(token))
            continue
        word = sentence.tokens[token.source_positions[0]] if token.copied else token.word
        same = (p for p in token.source_positions if p not in used and sentence.tokens[p] == word)
        position = next(same, None)
        if position is None:
            if word and word not in CLASSES:
                pieces.append(Piece(word, kind_of(word), token.source_positions))
            continue
        used.add(position)
        piece = Piece(word, sentence.kinds[position], token.source_positions, position)
        if token.copied and piece.kind != MARK:
            piece.text = line[slice(*sentence.spans[position])]
        pieces.append(piece)
    for position in sentence.protected:
        if position not in used:
            lost = Piece(sentence.tokens[position], sentence.kinds[position], [position], position)
            pieces.insert(_place_for(position, pieces), lost)
    _fill_protected(line, sentence, pieces)
    return pieces


def _term(token: TargetToken) -> Piece:
    word = token.word.replace("’", "'")
    if word == "'s" or (word[0] != "'" and ends_in_elision(word)):
        kind = CLITIC
    else:
        kind = MARK if len(word) == 1 and kind_of(word) == MARK else WORD
    return Piece(word, kind, token.source_positions, None, token.word, True, token.copied)


def _place_for(position: int, pieces: Sequence[Piece]) -> int:
    """With its own bi-segment, else after the nearest source token to its left, else first."""
    own = [index for index, piece in enumerate(pieces) if position in piece.covers]
    if own:
        return own[0] if position == pieces[own[0]].covers[0] else own[-1] + 1
    to_the_left = [
        (p, index) for index, piece in enumerate(pieces, 1) for p in piece.covers if p < position
    ]
    return max(to_the_left, default=(0, 0))[1]


def _fill_protected(line: str, sentence: Sentence, pieces: Sequence[Piece]) -> None:
    items = [
        (piece, piece.position)
        for piece in pieces
        if piece.position is not None and piece.kind in CLASSES
    ]
    ordered = {p for _, p in items if keeps_order(sentence.literals[p], sentence.kinds[p])}
    in_source_order = iter(sorted(ordered))
    for piece, traced in items:
        piece.position = position = next(in_source_order) if traced in ordered else traced
        piece.kind = sentence.kinds[position]
        piece.text = line[slice(*sentence.spans[position])]
