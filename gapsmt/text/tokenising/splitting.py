"""From the tokens of a line to the sentences that the decoder takes."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from operator import itemgetter

from gapsmt.corpus.inline_codes import PRINTF
from gapsmt.corpus.languages import base_language
from gapsmt.text.prepared import Sentence
from gapsmt.text.tokenising.tokens import (
    ADDRESS,
    CLASSES,
    CLOSERS,
    MARK,
    NUMBER,
    PLACEHOLDER,
    SENTENCE_ENDS,
    SPACE,
    TAG,
    WORD,
    Token,
    tokenize,
)

LONGEST_SENTENCE = 250
"""Tokens. Search time grows faster than length, so a longer run is cut, at a comma if possible."""

_ORDINALS_HAVE_A_STOP = re.compile("cs|da|de|et|fi|hr|hu|is|lv|nb|nn|no|pl|sk|sl|sr|tr")
_CODE_SYMBOLS = frozenset("/\\=+*#@~^|&:$")
_ENCLOSURES = frozenset('“”"()[]')
_SEPARATORS = frozenset({*":-–—>", "--"})  # between a label and its text
_DELIMITERS = frozenset("=^*|~{}<>\\`")  # of markup that is not lifted, if they touch something
_MAY_BE_FENCES = _ENCLOSURES | _SEPARATORS | _DELIMITERS | {"+"}
_word_of = itemgetter(0)
_UNNUMBERED = re.compile(rf"{PRINTF}|\{{\}}|\[X\d+X\]")


def keeps_order(word: str, kind: str) -> bool:
    """Tags must nest, and `%s` takes the next argument, so these may not change places."""
    return kind == TAG or (kind == PLACEHOLDER and bool(_UNNUMBERED.fullmatch(word)))


def join_unknown(tokens: Sequence[Token], knows: Callable[[str], bool]) -> list[Token]:
    """Make one token again of text like `std::vector` or `C++` if a word in it is unknown."""
    joined: list[Token] = []
    if _CODE_SYMBOLS.isdisjoint(map(_word_of, tokens)):
        return list(tokens)
    for run in _runs(tokens):
        if len(run) > 1 and any(token.kind == WORD and not knows(token.word) for token in run):
            joined.append(Token("".join(t.word for t in run), WORD, run[0].start, run[-1].end))
        else:
            joined += run
    return joined


def _runs(tokens: Sequence[Token]) -> Iterator[Sequence[Token]]:
    first = 0
    for index in range(1, len(tokens) + 1):
        if index == len(tokens) or not _are_linked(tokens[index - 1], tokens[index]):
            last = index - (index - first > 1 and tokens[index - 1].word == ":")
            colons = [at for at in range(first, last) if tokens[at].word == ":"]
            if len(colons) == 1:  # a label and its text, not std::vector
                yield from (tokens[first : colons[0]], tokens[colons[0] : colons[0] + 1])
                first = colons[0] + 1
            yield tokens[first:last]
            yield tokens[last:index]
            first = index


def _are_linked(left: Token, right: Token) -> bool:
    symbols = sum(token.word in _CODE_SYMBOLS for token in (left, right))
    words = sum(token.kind in (WORD, NUMBER) for token in (left, right))
    return left.end == right.start and symbols > 0 and symbols + words == 2


def enclosing_marks(tokens: Sequence[Token]) -> list[int]:
    """If one pair of quotation marks or brackets holds a whole line, where to cut them off."""
    if len(tokens) < 4 or tokens[0].word + tokens[-1].word not in ("“”", "‘’", "()", "[]"):
        return []
    inner = {token.word for token in tokens[1:-1]}
    return [1, len(tokens) - 1] if inner.isdisjoint((tokens[0].word, tokens[-1].word)) else []


def has_ordinal_stops(language: str | None) -> bool:
    """Whether the language writes "3. Mai"."""
    return bool(_ORDINALS_HAVE_A_STOP.fullmatch(language or ""))


def split(
    tokens: Sequence[Token],
    symbols: Sequence[str],
    language: str | None,
    breaks: Sequence[int] = (),
    capitals: str = "",
    *,
    at_stops: bool = True,
) -> list[Sentence]:
    """The sentences of a line, given what the model calls each token."""
    sentences = []
    after_stops = _sentence_starts(tokens, language) if at_stops else ()
    starts = sorted({0, *breaks, *after_stops, len(tokens)})
    for first, last in pairwise(starts):
        for start, end in _short_pieces(tokens, first, last):
            while start < end and tokens[start].kind == SPACE:
                start += 1
            end -= start < end and tokens[end - 1].kind == SPACE
            if start < end:
                part = slice(start, end)
                sentences.append(sentence_of(tokens[part], symbols[part], capitals[part]))
    return sentences


def sentences_in(paragraph: str, language: str | None) -> list[str]:
    tokens = tokenize(paragraph)
    starts = [tokens[index].start for index in _sentence_starts(tokens, base_language(language))]
    cuts = pairwise([0, *starts, len(paragraph)])
    return [paragraph[start:end].strip() for start, end in cuts] if tokens else []


def joined(
    sentences: Sequence[Sentence], *, characters: bool
) -> tuple[Sentence, list[tuple[int, int]]]:
    """Undo `split`. Also tells where each sentence starts and ends in the result."""
    tokens: list[Token] = []
    symbols: list[str] = []
    bounds = []
    for each in sentences:
        if characters and tokens and tokens[-1].end < each.spans[0][0]:
            tokens.append(Token(SPACE, SPACE, tokens[-1].end, each.spans[0][0]))
            symbols.append(SPACE)
        bounds.append((len(tokens), len(tokens) + len(each.tokens)))
        columns = zip(each.literals, each.kinds, each.spans, strict=True)
        tokens += [Token(word, kind, *span) for word, kind, span in columns]
        symbols += each.tokens
    return sentence_of(tokens, symbols, "".join(each.capitals for each in sentences)), bounds


def _sentence_starts(tokens: Sequence[Token], language: str | None) -> Iterator[int]:
    if SENTENCE_ENDS.isdisjoint(map(_word_of, tokens[:-1])):
        return
    has_ended = is_quoting = False
    for index, (previous, token) in enumerate(pairwise(tokens), 1):
        if previous.word in ("“", "”", '"'):
            is_quoting = previous.word == "“" or (previous.word == '"' and not is_quoting)
        if previous.word in SENTENCE_ENDS:
            has_ended = not _ends_short_form(tokens, index - 1, language)
        is_spaced = previous.end < token.start or previous.kind == SPACE
        closes = is_quoting and token.word == '"'
        if not has_ended or token.kind == SPACE or closes or _trails(token, is_spaced):
            continue
        has_ended = False
        if not token.word[0].islower() and (is_spaced or previous.word in "。！？」』）"):
            yield index


def _trails(token: Token, is_spaced: bool) -> bool:
    """Whether a token after the end of a sentence still belongs to it."""
    if token.word in CLOSERS or token.word in SENTENCE_ENDS or token.word.startswith("</"):
        return True
    return not is_spaced and (token.kind == TAG or token.word in "\"'»")


def _ends_short_form(tokens: Sequence[Token], index: int, language: str | None) -> bool:
    """Whether a full stop is that of "3. Mai" or "No. 5"."""
    if tokens[index].word != "." or index == 0:
        return False
    before, after = tokens[index - 1], tokens[index + 1]
    if before.kind == NUMBER:
        return len(before.word) <= 2 and has_ordinal_stops(language)
    return after.kind == NUMBER and before.kind == WORD and len(before.word) <= 4


def _short_pieces(tokens: Sequence[Token], first: int, last: int) -> Iterator[tuple[int, int]]:
    while last - first > LONGEST_SENTENCE:
        cuts = range(first + LONGEST_SENTENCE // 2, first + LONGEST_SENTENCE + 1)
        cut = max(cuts, key=lambda index: (*_merit(tokens[index - 1], tokens[index]), index))
        yield first, cut
        first = cut
    if first < last:
        yield first, last


def _merit(left: Token, right: Token) -> tuple[bool, bool]:
    is_spaced = left.end < right.start or right.kind == SPACE
    return is_spaced and left.word in ",;:", is_spaced and right.kind != MARK


def _is_ending(tokens: Sequence[Token]) -> bool:
    """Whether these are like "file(s)"."""
    is_tight = all(left.end == right.start for left, right in pairwise(tokens))
    return (
        is_tight and [t.kind for t in tokens] == [WORD, MARK, WORD, MARK] and tokens[1].word == "("
    )


def sentence_of(tokens: Sequence[Token], symbols: Sequence[str], capitals: str) -> Sentence:
    words, kinds, starts, ends = zip(*tokens, strict=True)
    spans = list(zip(starts, ends, strict=True))
    if CLASSES.isdisjoint(kinds) and _MAY_BE_FENCES.isdisjoint(words):
        return Sentence(symbols, list(words), spans, kinds, [], [], capitals)
    protected = [at for at, kind in enumerate(kinds) if kind in CLASSES]
    walls = {*[at for at in protected if keeps_order(words[at], kinds[at])][1:]}
    fences = [at for at, kind in enumerate(kinds) if kind != WORD and _is_fence(tokens, at)]
    walls.update(fences, (at + 1 for at in fences))
    if kinds[0] == ADDRESS and words[0][0] == "@":  # a message starts with whom it is for
        walls.add(1)
    if kinds[-1] == ADDRESS and words[-1][0] == "#":  # and ends with its topic
        walls.add(len(words) - 1)
    inner = sorted(walls - {0, len(tokens)})
    return Sentence(symbols, list(words), spans, kinds, protected, inner, capitals)


def _is_fence(tokens: Sequence[Token], at: int) -> bool:
    """Whether the search should move no word across this token."""
    word, kind, start, end = tokens[at]
    before = tokens[at - 1] if at > 0 else None
    after = tokens[at + 1] if at + 1 < len(tokens) else None
    touched = [t for t in (before, after) if t and (t.end == start or t.start == end)]
    if kind == PLACEHOLDER:  # may stand for a tag, as in: [X0X]Open[X7X]
        follows_stop = before in touched and tokens[at - 1].word in SENTENCE_ENDS
        return follows_stop or any(t.kind == WORD and t.word < "\u0e00" for t in touched)
    if kind != MARK:
        return kind == TAG
    if word in _DELIMITERS and touched:
        return True
    if word in _ENCLOSURES:
        first = at - 1 if word == "(" else at - 3
        return first < 0 or not _is_ending(tokens[first : first + 4])
    if not (before and after):
        return False
    if word == "+":  # Ctrl+C
        return len(touched) == 2
    return word in _SEPARATORS and end < after.start and after.word[0].isalpha()
