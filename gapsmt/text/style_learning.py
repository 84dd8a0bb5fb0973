"""Learning how the target is typed from a sample of pairs."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from gapsmt.text.contexts import SourceSpaces, contexts
from gapsmt.text.quotes import CLOSING_GLYPHS
from gapsmt.text.style import IS_TYPOGRAPHIC, Style
from gapsmt.text.tokenizer import Tokenizer
from gapsmt.text.tokens import CLITIC, MARK, NUMBER, QUOTES, WORD, Token

_SPACES = ("", " ", "\xa0", "\u202f", "\u2009")
_FEWEST = 2  # one example may be a slip

_Counts = defaultdict[str, Counter[str]]


def learn_style(pairs: Iterable[tuple[str, str]], source: Tokenizer, target: Tokenizer) -> Style:
    tally = _Tally()
    for source_line, target_line in pairs:
        texts = source.without_markup(source_line), target.without_markup(target_line)
        tokens = source.cut(texts[0]), target.cut(texts[1])
        tally.count_spaces(_ties(texts[0], *tokens), texts[1], tokens[1])
        tally.count_glyphs(texts, tokens)
    usual = Style.usual_in(target.language)
    glyphs = {key: seen.most_common(1)[0][0] for key, seen in tally.apostrophes.items()}
    for key, seen in tally.quotes.items():
        closing_key = ("”" if key[0] == "“" else "’") + key[1:]
        glyphs[key], glyphs[closing_key] = _usual_pair(seen)
    spaces, by_context = _usual_spaces(tally.spaces), _usual_spaces(tally.contexts)
    return Style(usual.spaces | spaces, usual.glyphs | glyphs, by_context)


class _Tally:
    def __init__(self) -> None:
        self.spaces: _Counts = defaultdict(Counter)
        self.contexts: _Counts = defaultdict(Counter)
        self.apostrophes: _Counts = defaultdict(Counter)
        self.quotes: defaultdict[str, Counter[tuple[str, str, str]]] = defaultdict(Counter)

    def count_spaces(self, ties: Sequence[str | None], text: str, tokens: Sequence[Token]) -> None:
        for (left, before), (right, after) in pairwise(zip(tokens, ties, strict=True)):
            kinds = left.kind, right.kind
            if CLITIC in kinds or (kinds == (WORD, WORD) and left.word < "\u2e80" > right.word):
                continue
            space = _plain(text[left.end : right.start])
            if before is not None and after is not None:
                for key in contexts(
                    (left.word, left.kind, before), (right.word, right.kind, after)
                ):
                    self.contexts[key][space] += 1
            is_prose = "++" not in (before, after) and QUOTES.isdisjoint((left.word, right.word))
            if is_prose and MARK in kinds and (WORD in kinds or NUMBER in kinds):
                names = (
                    token.word if token.kind == MARK else token.kind for token in (left, right)
                )
                self.spaces[" ".join(names)][space] += 1

    def count_glyphs(self, texts: tuple[str, str], tokens: tuple[list[Token], list[Token]]) -> None:
        for word, kind, start, end in tokens[1]:
            if "'" in word and kind in (WORD, CLITIC):
                key = f"{CLITIC}’" if IS_TYPOGRAPHIC(texts[0]) else CLITIC
                self.apostrophes[key]["’" if "’" in texts[1][start:end] else "'"] += 1
        if quotations := list(_quotations(texts[1], tokens[1])):
            typed = {glyphs[0] for _, glyphs in _quotations(texts[0], tokens[0])}
            for word, glyphs in quotations:
                self.quotes[word][glyphs] += 1
                if len(typed) == 1:
                    self.quotes[word + min(typed)][glyphs] += 1


def _ties(text: str, source: Sequence[Token], target: Sequence[Token]) -> list[str | None]:
    """How the source has each target token: empty if it lacks it, None if that is unclear."""
    words, kinds = [token.word for token in source], [token.kind for token in source]
    spaces = SourceSpaces.of(text, words, kinds, [(token.start, token.end) for token in source])
    found: defaultdict[str, set[str]] = defaultdict(set)
    for position, token in enumerate(source):
        if token.kind not in (WORD, CLITIC, NUMBER):
            found[_mark(token)].add(spaces.ties(position))
    each = (found.get(_mark(token), {""}) for token in target)
    return [min(ties) if len(ties) == 1 else None for ties in each]


def _mark(token: Token) -> str:
    return {"‘": "“", "’": "”"}.get(token.word, token.word)


def _quotations(text: str, tokens: Sequence[Token]) -> Iterator[tuple[str, tuple[str, str, str]]]:
    """Of each innermost quotation: its opening token; and its glyphs, with the space inside."""
    marks = [at for at, token in enumerate(tokens) if token.word in QUOTES]
    for first, last in pairwise(marks):
        opening, closing = tokens[first], tokens[last]
        glyphs = text[opening.start], text[closing.start]
        if opening.word + closing.word in ("“”", "‘’") and glyphs[1] in CLOSING_GLYPHS.get(
            glyphs[0], ""
        ):
            yield (
                opening.word,
                (glyphs[0], _plain(text[opening.end : tokens[first + 1].start]), glyphs[1]),
            )


def _plain(space: str) -> str:
    return space if space in _SPACES else " "


def _usual_pair(seen: Counter[tuple[str, str, str]]) -> tuple[str, str]:
    pairs = Counter[tuple[str, str]]()
    for (opening, _, closing), count in seen.items():
        pairs[opening, closing] += count
    first, last = pairs.most_common(1)[0][0]
    space = _usual_space(
        Counter({key[1]: n for key, n in seen.items() if key[::2] == (first, last)})
    )
    return first + space, space + last


def _usual_spaces(counts: _Counts) -> dict[str, str]:
    return {key: _usual_space(seen) for key, seen in counts.items() if seen.total() >= _FEWEST}


def _usual_space(seen: Counter[str]) -> str:
    if 2 * seen[""] > seen.total():
        return ""
    return max(_SPACES[1:], key=seen.__getitem__)
