"""Quotation marks and brackets go through the search, and come out in pairs all the same."""

from collections.abc import Sequence
from itertools import pairwise

from gapsmt.text.prepared import Lexicon, PreparedLine, Role, Sentence
from gapsmt.text.restoring.links import link
from gapsmt.text.restoring.projection import Anchor, project
from gapsmt.text.restoring.style import Style
from gapsmt.text.restoring.tracing import Piece
from gapsmt.text.tokenising.tokens import CLITIC, DOUBLE_QUOTES, MARK, QUOTES, SINGLE_QUOTES, WORD

_BRACKETS = dict(zip("([{（【《", ")]}）】》", strict=True))
_CLOSING = _BRACKETS | {"“": "”", "‘": "’", '"': '"', "'": "'"}
ENCLOSURES = frozenset({*_CLOSING, *_CLOSING.values()})
_DEEPEST = 20

_Pair = tuple[int, int]


def with_enclosures_paired(
    pieces: list[Piece],
    line: PreparedLine,
    sentence: Sentence,
    style: Style,
    lexicon: Lexicon | None,
) -> list[Piece]:
    """Each pair of the source encloses the same words again. The model may add a whole pair."""
    marks = [at for at, word in enumerate(sentence.tokens) if word in ENCLOSURES]
    in_terms = {at for piece in pieces if piece.is_term for at in piece.covers}
    pairs = _pairs([at for at in marks if at not in in_terms], sentence.tokens)
    found = _counterparts(marks, pieces, sentence)
    for first, last in list(pairs):  # as in "file(s)", which the corpus may write with none
        if not ({first, last} & found.keys()) and any({first, last} <= {*p.covers} for p in pieces):
            pairs.remove((first, last))
            in_terms |= {first, last}
    wanted = [at for at in marks if at not in in_terms]
    kept = _without_strays(pieces, set(found.values()))
    is_sound = all(at in found for at in wanted) and all(
        _encloses(kept, found[first], found[last], range(first, last + 1)) for first, last in pairs
    )
    if not is_sound:
        kept = [piece for piece in pieces if piece not in found.values()]
        kept = _without_strays(kept, set(), adds_pairs=False)
        for at in wanted:
            found.setdefault(at, Piece(sentence.tokens[at], MARK, [at], at))
        link(kept, sentence, lexicon)
        kept = _projected(wanted, pairs, found, kept, sentence)
    for at, piece in found.items():
        piece.position = at
    for first, last in pairs:
        _match(
            found[first],
            found[last],
            style,
            line.text_of(sentence),
            line.text[sentence.spans[first][0]],
        )
    _spell_the_rest(kept, line, sentence, style)
    return kept


def _pairs(marks: Sequence[int], words: Sequence[str]) -> list[_Pair]:
    pairs, opened = [], list[int]()
    for at in marks:
        closers = [_CLOSING[words[each]] for each in opened]
        word = words[at]
        if word in ("“", "”", '"') and closers[-1:] in (['"'], ["”"]) and word != "“":
            word = closers[-1]
        if word in closers:
            depth = len(closers) - 1 - closers[::-1].index(word)
            pairs.append((opened[depth], at))
            del opened[depth:]
        elif word in _CLOSING and len(opened) < _DEEPEST:
            opened.append(at)
    return pairs


def _family(word: str) -> str:
    return "quote" if word in QUOTES else "opening" if word in _BRACKETS else "closing"


def _is_enclosure(piece: Piece) -> bool:
    return piece.word in ENCLOSURES and piece.kind == MARK and not piece.is_term


def _counterparts(
    marks: Sequence[int], pieces: Sequence[Piece], sentence: Sentence
) -> dict[int, Piece]:
    """For each source mark, the first free one of its family in its bi-segment."""
    found, free = {}, list(filter(_is_enclosure, pieces))
    for at in marks:
        family = _family(sentence.tokens[at])
        own = [piece for piece in free if at in piece.covers and _family(piece.word) == family]
        if own:
            found[at] = own[0]
            free.remove(own[0])
    return found


def _without_strays(
    pieces: Sequence[Piece], claimed: set[Piece], *, adds_pairs: bool = True
) -> list[Piece]:
    """Of the marks that the source lacks, keep those that pair up around some words."""
    places = [at for at, piece in enumerate(pieces) if _is_enclosure(piece)]
    strays = {at for at in places if pieces[at] not in claimed}
    is_quoted = False
    for first, last in pairwise(places) if adds_pairs else ():
        opening, closing = pieces[first].word, pieces[last].word
        is_quoted ^= first not in strays and opening in QUOTES
        are_quotes = {opening, closing} <= QUOTES and opening not in "”’" and not is_quoted
        is_pair = are_quotes or _BRACKETS.get(opening) == closing
        if is_pair and {first, last} <= strays and last > first + 1:
            strays -= {first, last}
    for at in sorted(strays):  # version 1 took the apostrophe of "dogs' ball" for a closing mark
        if pieces[at].word == "’" and _is_possessive(pieces[max(at - 1, 0) : at + 2]):
            pieces[at].word, pieces[at].kind = "'", CLITIC
            strays.remove(at)
    return [piece for at, piece in enumerate(pieces) if at not in strays]


def _is_possessive(around: Sequence[Piece]) -> bool:
    kinds = [piece.kind for piece in around]
    return kinds == [WORD, MARK, WORD] and around[0].word[-1] == "s" and around[0].position is None


def _encloses(pieces: Sequence[Piece], opening: Piece, closing: Piece, sources: range) -> bool:
    inside = range(pieces.index(opening) + 1, pieces.index(closing))
    if inside.start > inside.stop or (len(sources) > 2 and not inside):
        return False
    for at, piece in enumerate(pieces):
        covers = piece.covers if piece.position is None or piece.kind == MARK else [piece.position]
        if at in inside and not any(position in sources for position in covers):
            return False
        is_of_inside = all(position in sources[1:-1] for position in covers)
        if at not in inside and is_of_inside:
            return False
    return True


def _projected(
    marks: Sequence[int],
    pairs: Sequence[_Pair],
    found: dict[int, Piece],
    pieces: Sequence[Piece],
    sentence: Sentence,
) -> list[Piece]:
    roles = {first: Role.OPENING for first, _ in pairs} | {last: Role.CLOSING for _, last in pairs}
    anchors = [
        Anchor(at + (roles.get(at) is Role.OPENING), roles.get(at, Role.POINT)) for at in marks
    ]
    result = list(pieces)
    for gap, index in reversed(project(anchors, sentence, pieces)):
        result.insert(gap, found[marks[index]])
    return result


def _match(opening: Piece, closing: Piece, style: Style, line: str, typed: str = "") -> None:
    """The closing mark takes the style of the opening one."""
    if opening.word in QUOTES:
        roles = DOUBLE_QUOTES if opening.word in DOUBLE_QUOTES else SINGLE_QUOTES
        opening.word, closing.word = roles[0], roles[1]
        opening.text, closing.text = style.quotes_for(opening.word, line, typed)
    else:
        closing.word = _BRACKETS[opening.word]


def _spell_the_rest(
    pieces: Sequence[Piece], line: PreparedLine, sentence: Sentence, style: Style
) -> None:
    """The pairs that the model added, and halves of quotations that run over several sentences."""
    quotes = [p for p in pieces if p.word in QUOTES and p.kind == MARK and p.text is None]
    added = [piece for piece in quotes if piece.position is None]
    for opening, closing in zip(added[::2], added[1::2], strict=False):
        _match(opening, closing, style, line.text_of(sentence))
    for piece in quotes:
        if piece.position is not None:
            piece.word = sentence.tokens[piece.position]
            if piece.word == '"' and piece.position in (0, len(sentence.tokens) - 1):
                piece.word = "”" if piece.position else "“"
            typed = line.text[slice(*sentence.spans[piece.position])]
            is_measure = piece.position > 0 and sentence.literals[piece.position - 1][-1].isdigit()
            if piece.word in "\"'" or (is_measure and typed in "\"'"):
                piece.text = typed
            else:
                opening_word = "“" if piece.word in DOUBLE_QUOTES else "‘"
                piece.text = style.quotes_for(opening_word, line.text_of(sentence))[
                    piece.word != opening_word
                ]
