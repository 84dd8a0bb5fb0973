"""Which words of a bi-segment translate which. Only lines with markup or odd capitals ask."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from gapsmt.text.prepared import Lexicon, Sentence
from gapsmt.text.restoring.tracing import Piece
from gapsmt.text.tokenising.tokens import CLITIC, MARK, WORD

_SURE = 0.15  # a lower probability links two words only if the source word has nothing better
_GUESS = 0.01  # with no evidence, a word goes to the free one nearest the diagonal
_DISTORTION = 0.2
_STEM_LETTERS = 4


def link(pieces: Sequence[Piece], sentence: Sentence, lexicon: Lexicon | None) -> None:
    """Set the `links` of the pieces that lack them."""
    segments: defaultdict[tuple[int, ...], list[Piece]] = defaultdict(list)
    for piece in pieces:
        if piece.links is None and piece.position is not None:
            piece.links = {piece.position: 1.0}
        elif piece.links is None:
            segments[tuple(piece.covers)].append(piece)
    repeated = {piece.position for piece in pieces}
    for covers, targets in segments.items():
        sources = [position for position in covers if position not in repeated]
        for is_mark in False, True:
            _link_segment(
                [position for position in sources if (sentence.kinds[position] == MARK) == is_mark],
                [piece for piece in targets if (piece.kind == MARK) == is_mark],
                sentence,
                lexicon,
            )


def word_for(position: int, pieces: Sequence[Piece]) -> Piece | None:
    """The word that best translates a source token; or failing that, a word near its place."""

    def merit(piece: Piece) -> tuple[float, int, int]:
        distance = min(abs(covered - position) for covered in piece.covers)
        strength = (piece.links or {}).get(position, 0.0)
        return strength * min(len(piece.word), _STEM_LETTERS), -distance, len(piece.word)

    return max((piece for piece in pieces if piece.kind in (WORD, CLITIC)), key=merit, default=None)


def _link_segment(
    sources: Sequence[int], targets: Sequence[Piece], sentence: Sentence, lexicon: Lexicon | None
) -> None:
    links: list[dict[int, float]] = [{} for _ in targets]
    scores: dict[int, list[float]] = {}
    for position in sources if targets else ():
        word = sentence.tokens[position]
        known = lexicon(word) if lexicon and len(targets) > 1 else {}
        place = (sources.index(position) + 0.5) / len(sources)
        scores[position] = [
            (affinity(word, piece.word, known) + _GUESS)
            * (1 - _DISTORTION * abs(place - (index + 0.5) / len(targets)))
            for index, piece in enumerate(targets)
        ]
    for index in range(len(targets)) if scores else ():
        score, position = max((row[index], position) for position, row in scores.items())
        if score >= _SURE or targets[index].is_term:
            links[index][position] = score
    for position, row in scores.items():
        if not any(position in each for each in links):
            _, index = max((score + _SURE * (not links[at]), at) for at, score in enumerate(row))
            links[index][position] = row[index]
    for piece, found in zip(targets, links, strict=True):
        piece.links = found


def affinity(source: str, target: str, translations: Mapping[str, float]) -> float:
    """The probability of the target, helped by its other inflections and by a like spelling."""
    score, target_stem = translations.get(target, 0.0), target.lower()
    for word, probability in [(source, 1.0), *translations.items()]:
        stem = word.lower()
        is_alike = target_stem.startswith(stem[:_STEM_LETTERS]) or stem in target_stem
        if word != target and len(stem) >= _STEM_LETTERS and is_alike:
            score += probability / 2
    return score
