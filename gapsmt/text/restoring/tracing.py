"""Tracing target tokens to the source text that they carry over.

Whatever the decoder did, each protected item comes out exactly once: a class token with no item
behind it is dropped, and an item with no class token is put back beside its neighbours.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement, takewhile

from gapsmt.text.prepared import PreparedLine, Sentence, TargetToken
from gapsmt.text.tokenising.splitting import keeps_order
from gapsmt.text.tokenising.tokens import (
    CLASSES,
    CLITIC,
    CLOSERS,
    MARK,
    SENTENCE_ENDS,
    TAG,
    WORD,
    Rules,
    ends_in_elision,
    kind_of,
)

_FINAL_MARKS = SENTENCE_ENDS | {"...", "…", ":"}


@dataclass(eq=False, slots=True)
class Piece:
    """A token on its way into the output."""

    word: str
    kind: str
    covers: Sequence[int]
    """The source positions of its bi-segment."""
    position: int | None = None
    """The source token that it repeats."""
    text: str | None = None
    """Its final spelling, once that is fixed."""
    is_term: bool = False
    """Whether `text` comes from a glossary."""
    is_kept: bool = False
    """Whether `text` is the source's own: an unknown word, an item, a glossary's string to keep."""
    links: Mapping[int, float] | None = None
    """The source tokens that it translates, and how surely; see `gapsmt.text.restoring.links`."""

    @property
    def is_placed(self) -> bool:
        """Whether the source or the glossary accounts for it."""
        return self.position is not None or self.is_term


def trace(
    line: PreparedLine, sentence: Sentence, translation: Sequence[TargetToken], rules: Rules
) -> list[Piece]:
    if sentence.protected:
        translation = _with_spelt_items(translation, sentence)
    used = {p for token in translation if token.verbatim for p in token.source_positions}
    tokens, in_source, pieces = sentence.tokens, set(sentence.tokens), []
    for token in translation:
        word, covers, copied, verbatim = token
        if verbatim:
            pieces.append(_term(token))
            continue
        word = tokens[covers[0]] if copied else word
        if word not in in_source and word.isalpha():
            pieces.append(Piece(word, WORD, covers))
            continue
        for position in covers:
            if tokens[position] == word and position not in used:
                used.add(position)
                pieces.append(Piece(word, sentence.kinds[position], covers, position))
                if copied and pieces[-1].kind != MARK:
                    _keep(pieces[-1], position, line, sentence)
                break
        else:
            if word:
                pieces.append(
                    Piece(word, word if word in CLASSES else kind_of(word, rules), covers)
                )
    _adopt_inserted(pieces)
    for position in sentence.protected:
        if position not in used:
            _put_back(position, pieces, sentence)
    pieces = [piece for piece in pieces if piece.word not in CLASSES or piece.is_placed]
    if sentence.protected:
        _fill_protected(line, sentence, pieces)
    return pieces


def with_final_mark_last(pieces: list[Piece], sentence: Sentence) -> list[Piece]:
    """The mark that ends a sentence ends its translation, and no bare mark makes a full stop."""
    end = len(sentence.tokens) - 1
    while end > 0 and sentence.tokens[end] in CLOSERS:
        end -= 1
    if sentence.tokens[end] not in _FINAL_MARKS:
        return pieces
    own = [at for at, p in enumerate(pieces) if p.word in _FINAL_MARKS and end in p.covers]
    if not own or all(piece.kind == MARK for piece in pieces[own[-1] + 1 :]):
        return pieces
    mark, after = pieces[own[-1]], pieces[own[-1] + 1 :]
    if mark.is_term:
        return pieces
    after = [piece for piece in after if piece.position is not None or [*piece.covers] != [end]]
    closers = sum(1 for _ in takewhile(lambda piece: piece.covers[0] > end, reversed(after)))
    after.insert(len(after) - closers, mark)
    return pieces[: own[-1]] + after


def _with_spelt_items(translation: Sequence[TargetToken], sentence: Sentence) -> list[TargetToken]:
    """Where a class token is missing, the corpus may have spelt its item out: "-", "m" for -m."""
    tokens, words = list(translation), [token.word for token in translation]
    for position in sentence.protected:
        kind, item = sentence.kinds[position], sentence.literals[position]
        if words.count(kind) >= sentence.tokens.count(kind):
            continue
        own = [
            at
            for at, (word, covers, copied, verbatim) in enumerate(tokens)
            if position in covers and word in item and not (copied or verbatim)
        ]
        for first, last in combinations_with_replacement(own, 2):
            if "".join(words[first : last + 1]) == item and {*range(first, last)} <= {*own}:
                tokens[first : last + 1] = [tokens[first]._replace(word=kind)]
                words[first : last + 1] = [kind]
                break
    return tokens


def _adopt_inserted(pieces: Sequence[Piece]) -> None:
    """A word-based model inserts words. Each goes with the next word that has a source."""
    if all(piece.covers for piece in pieces):
        return
    hosts = [(at, p.covers) for at, p in enumerate(pieces) if p.covers and p.kind != MARK]
    for at, piece in enumerate(pieces):
        following = (covers for place, covers in hosts if place > at)
        piece.covers = piece.covers or next(following, hosts[-1][1] if hosts else [0])


def _keep(piece: Piece, position: int, line: PreparedLine, sentence: Sentence) -> None:
    piece.position, piece.kind, piece.is_kept = position, sentence.kinds[position], True
    piece.text = line.without_markup(*sentence.spans[position])


def _term(token: TargetToken) -> Piece:
    word = token.word.replace("’", "'")
    if word == "'s" or (word[0] != "'" and ends_in_elision(word)):
        kind = CLITIC
    else:
        kind = MARK if len(word) == 1 and kind_of(word) == MARK else WORD
    return Piece(word, kind, token.source_positions, None, token.word, True, token.copied)


def _put_back(position: int, pieces: list[Piece], sentence: Sentence) -> None:
    """In place of a spare class token; else with its own bi-segment, or after its neighbour."""
    kind = sentence.kinds[position]
    spare = [piece for piece in pieces if piece.word == kind and not piece.is_placed]
    if spare:
        nearest = min(spare, key=lambda piece: abs(piece.covers[0] - position))
        nearest.position = position
        # Inside a bi-segment, the items of a class come in the order of the source.
        kin = [p for p in pieces if p.kind == kind and p.covers == nearest.covers]
        kin = [piece for piece in kin if piece.position is not None]
        for piece, at in zip(kin, sorted(piece.position or 0 for piece in kin), strict=True):
            piece.position = at
        return
    lost = Piece(sentence.tokens[position], kind, [position], position)
    own = [index for index, piece in enumerate(pieces) if position in piece.covers]
    if sentence.literals[position] == "&amp;" and any(not pieces[at].is_placed for at in own):
        return  # version 1 has it as an item, and the model has written "and" for it
    angles = [at for at in own if pieces[at].word in "<>" and pieces[at].position is None]
    if kind == TAG and len(angles) > 1:  # version 1 learnt <folder> as "<", "répertoire", ">"
        pieces[angles[0] : angles[1] + 1] = [lost]
    elif own:
        pieces.insert(own[0] if position == pieces[own[0]].covers[0] else own[-1] + 1, lost)
    else:
        before = (
            (p, at) for at, piece in enumerate(pieces, 1) for p in piece.covers if p < position
        )
        pieces.insert(max(before, default=(0, 0))[1], lost)


def _fill_protected(line: PreparedLine, sentence: Sentence, pieces: Sequence[Piece]) -> None:
    items = [
        (piece, piece.position)
        for piece in pieces
        if piece.position is not None and piece.kind in CLASSES
    ]
    ordered = {p for _, p in items if keeps_order(sentence.literals[p], sentence.kinds[p])}
    in_source_order = iter(sorted(ordered))
    for piece, traced in items:
        _keep(piece, next(in_source_order) if traced in ordered else traced, line, sentence)
