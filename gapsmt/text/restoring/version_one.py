"""Mending what a model of the first tokeniser does with structure that it learnt as tokens."""

from collections.abc import Sequence

from gapsmt.text.prepared import Lexicon, Sentence
from gapsmt.text.restoring.links import link, word_for
from gapsmt.text.restoring.tracing import Piece
from gapsmt.text.tokenising.tokens import MARK, WORD


def with_backtick_as_quote(sentence: Sentence, pieces: Sequence[Piece]) -> Sentence:
    """The first mark of `this' is a token of its own, which a model may translate as a quote."""
    if "`" not in sentence.tokens or any(piece.word == "`" for piece in pieces):
        return sentence
    return sentence._replace(tokens=["‘" if token == "`" else token for token in sentence.tokens])


def take_off_accelerators(
    pieces: list[Piece], sentence: Sentence, signs: str
) -> tuple[str, int] | None:
    """`_Open` is a word and the `&` of `&Open` a mark, so a search may invent one or lose one.

    If the source's is lost, gives its sign and the position of its word.
    """
    tokens, spans = sentence.tokens, sentence.spans
    wanted = [("_", at) for at, word in enumerate(tokens) if word[0] == "_"]
    if any("_" in piece.word for piece in pieces):
        wanted = []
    if not any("_" in word for word in tokens):
        for piece in pieces:
            if piece.text is None and piece.word[0] == "_" and piece.word[1:].isalpha():
                piece.word = piece.word[1:]
    if "&" in signs and tokens.count("&") == 1 and (at := tokens.index("&") + 1) < len(tokens):
        marks = [index for index, piece in enumerate(pieces) if "&" in piece.word]
        is_accelerator = sentence.kinds[at] == WORD and spans[at - 1][1] == spans[at][0]
        if is_accelerator and not (len(marks) == 1 and _is_on_a_word(marks[0], pieces)):
            pieces[:] = [piece for piece in pieces if piece.word != "&"]
            wanted += [] if any("&" in piece.word for piece in pieces) else [("&", at)]
    return wanted[0] if wanted else None


def put_on_accelerator(
    sign: str, position: int, pieces: Sequence[Piece], sentence: Sentence, lexicon: Lexicon | None
) -> None:
    link(pieces, sentence, lexicon)
    if word := word_for(position, pieces):
        word.text = f"{sign}{word.text}"


def _is_on_a_word(index: int, pieces: Sequence[Piece]) -> bool:
    return any(piece.kind != MARK for piece in pieces[index : index + 2])
