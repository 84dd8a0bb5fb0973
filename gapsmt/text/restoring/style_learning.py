"""Learning how the target is typed from a sample of pairs."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from gapsmt.text.restoring.contexts import SourceSpaces, contexts
from gapsmt.text.restoring.style import RIVAL, Style, cues_in
from gapsmt.text.tokenising.learning import Line
from gapsmt.text.tokenising.quotes import CLOSING_GLYPHS
from gapsmt.text.tokenising.tokenizer import Tokenizer, Visible
from gapsmt.text.tokenising.tokens import CLITIC, MARK, NUMBER, QUOTES, TAG, WORD, Token

_SPACES = ("", " ", "\xa0", "\u202f", "\u2009")
_SLIPS = "””", "““", "»»", "’’", "`'"  # unless they are the usual way, as ”” is in Swedish
_HAS_RARER_MARK = re.compile(r"[^A-Za-z\xc0-\u1fff ,.'’-]").search
_MOST_ORDINARY = 3000
_FEWEST = 2  # one example may be a slip
_LEAST_DEVIATION = 3.0  # standard deviations; a style that varies at random then has few cues

_Counts = defaultdict[str, Counter[str]]


class _Use(NamedTuple):
    """One pair of quotation marks."""

    glyphs: str
    space: str
    source: str


def learn_style(pairs: Iterable[tuple[Line, Line]], source: Tokenizer, target: Tokenizer) -> Style:
    tally = _Tally()
    for first, second in _telling(pairs):
        left, right = _visible(first, source), _visible(second, target)
        tally.count_spaces(left, right)
        tally.count_glyphs(left, right)
        tally.count_words(left.tokens, right.tokens)
    usual = Style.usual_in(target.language)
    glyphs, cues = dict(usual.glyphs), {}
    glyphs.update((CLITIC, glyph) for glyph, _ in tally.apostrophes.most_common(1))
    for key, uses in tally.uses.items():
        ways = [way for way, _ in Counter(use.glyphs for use in uses).most_common(2)]
        glyphs |= _written(key, ways[0], uses)
        if len(ways) > 1 and ways[1] not in _SLIPS and (found := _cues(uses, *ways)):
            glyphs, cues[key] = glyphs | _written(key + RIVAL, ways[1], uses), found
    arguments = {word: seen.most_common(1)[0][0] for word, seen in tally.arguments.items()}
    return Style(
        usual.spaces | _usual_spaces(tally.spaces),
        glyphs,
        _usual_spaces(tally.contexts),
        cues,
        {word: translation for word, translation in arguments.items() if word != translation},
        tally.clauses[True] + _FEWEST > tally.clauses[False],
    )


def _visible(line: Line, tokenizer: Tokenizer) -> Visible:
    return Visible(line, tokenizer.cut(line)) if isinstance(line, str) else line


def _telling(pairs: Iterable[tuple[Line, Line]]) -> Iterator[tuple[Line, Line]]:
    """Most pairs have only commas and full stops, and a few of those tell all that they can."""
    ordinary = 0
    for pair in pairs:
        is_ordinary = not any(_HAS_RARER_MARK(x if isinstance(x, str) else x.text) for x in pair)
        ordinary += is_ordinary
        if not is_ordinary or ordinary <= _MOST_ORDINARY:
            yield pair


class _Tally:
    def __init__(self) -> None:
        self.spaces: _Counts = defaultdict(Counter)
        self.contexts: _Counts = defaultdict(Counter)
        self.arguments: _Counts = defaultdict(Counter)
        self.uses: defaultdict[str, list[_Use]] = defaultdict(list)
        self.apostrophes = Counter[str]()
        self.clauses = Counter[bool]()

    def count_spaces(self, source: Visible, target: Visible) -> None:
        ties = _ties(source)
        for left, right in pairwise(target.tokens):
            kinds = left.kind, right.kind
            if CLITIC in kinds or (kinds == (WORD, WORD) and left.word < "\u2e80" > right.word):
                continue
            space = _space_between(target.text, left, right)
            before = "" if left.kind == WORD else ties.get(_mark(left), "")
            after = "" if right.kind == WORD else ties.get(_mark(right), "")
            if before is not None and after is not None:
                for key in contexts(
                    (left.word, left.kind, before), (right.word, right.kind, after)
                ):
                    self.contexts[key][space] += 1
            is_prose = "++" not in (before, after) and QUOTES.isdisjoint((left.word, right.word))
            if is_prose and MARK in kinds and (WORD in kinds or NUMBER in kinds):
                names = (each.word if each.kind == MARK else each.kind for each in (left, right))
                self.spaces[" ".join(names)][space] += 1

    def count_glyphs(self, source: Visible, target: Visible) -> None:
        words = [t for t in target.tokens if "'" in t.word and t.kind in (WORD, CLITIC)]
        for _, _, start, end in words[:1]:
            self.apostrophes["’" if "’" in target.text[start:end] else "'"] += 1
        if quotations := sorted(set(_quotations(target))):
            typed = {glyphs[0] for _, glyphs, _ in _quotations(source)}
            for word, glyphs, space in quotations:
                for key in [word, word + min(typed)] if len(typed) == 1 else [word]:
                    self.uses[key].append(_Use(glyphs, space, source.text))

    def count_words(self, source: Sequence[Token], target: Sequence[Token]) -> None:
        left, right = ([t.word for t in side if t.kind == TAG] for side in (source, target))
        if len(left) == len(right) and set(left) != set(right):
            for word, translation in zip(left, right, strict=True):
                self.arguments[word][word if word in right else translation] += 1
        elif set(left) == set(right):
            for word in left:
                self.arguments[word][word] += 1
        left, right = _after_colons(source), _after_colons(target)
        if len(left) == len(right) == 1 and left[0].istitle() and left != right:
            self.clauses[right[0][0].isupper()] += 1


def _after_colons(tokens: Sequence[Token]) -> list[str]:
    return [b.word for a, b in pairwise(tokens) if a.word == ":" and b.kind == WORD]


def _ties(source: Visible) -> dict[str, str | None]:
    """How the source has each of its marks; None if in several ways."""
    text, tokens, _ = source
    marks = [at for at, token in enumerate(tokens) if token.kind not in (WORD, CLITIC, NUMBER)]
    if not marks:
        return {}
    words, kinds, starts, ends = zip(*tokens, strict=True)
    spaces = SourceSpaces.of(text, words, kinds, list(zip(starts, ends, strict=True)))
    found: dict[str, str | None] = {}
    for at in marks:
        mark, ties = _mark(tokens[at]), spaces.ties(at)
        found[mark] = ties if found.get(mark, ties) == ties else None
    return found


def _mark(token: Token) -> str:
    return TAG if token.kind == TAG else {"‘": "“", "’": "”"}.get(token.word, token.word)


def _quotations(line: Visible) -> Iterator[tuple[str, str, str]]:
    """Of each innermost quotation: its opening token, its two glyphs, and the space inside."""
    text, tokens, _ = line
    for first, last in pairwise(at for at, token in enumerate(tokens) if token.word in QUOTES):
        opening, closing = tokens[first], tokens[last]
        glyphs = text[opening.start] + text[closing.start]
        are_partners = glyphs[1] in CLOSING_GLYPHS.get(glyphs[0], "")
        if are_partners and opening.word + closing.word in ("“”", "‘’"):
            yield opening.word, glyphs, _space_between(text, opening, tokens[first + 1])


def _written(key: str, way: str, uses: Sequence[_Use]) -> dict[str, str]:
    """The entries of `Style.glyphs` for one way to write a pair of marks."""
    space = _usual_space(Counter(use.space for use in uses if use.glyphs == way))
    return {key: way[0] + space, ("”" if key[0] == "“" else "’") + key[1:]: space + way[1]}


def _cues(uses: Sequence[_Use], usual: str, rival: str) -> dict[str, float]:
    """Naive Bayes, over the source words that go with one way far more than chance allows."""
    counts = {usual: Counter[str](), rival: Counter[str]()}
    for use in uses:
        if use.glyphs in counts:
            counts[use.glyphs].update({"", *cues_in(use.source)})
    prior = math.log(counts[rival][""] / counts[usual][""])
    share, cues = 1 / (1 + math.exp(-prior)), {}
    for word, total in (counts[usual] + counts[rival]).items():
        rivals = counts[rival][word]
        deviation = abs(rivals - share * total) / math.sqrt(total * share * (1 - share))
        if deviation >= _LEAST_DEVIATION and total > _FEWEST:
            cues[word] = round(math.log((rivals + share) / (total - rivals + 1 - share)) - prior, 2)
    return cues | {"": round(prior, 2)} if cues else {}


def _space_between(text: str, left: Token, right: Token) -> str:
    space = text[left.end : right.start]
    return space if space in _SPACES else " "


def _usual_spaces(counts: _Counts) -> dict[str, str]:
    return {key: _usual_space(seen) for key, seen in counts.items() if seen.total() >= _FEWEST}


def _usual_space(seen: Counter[str]) -> str:
    if 2 * seen[""] > seen.total():
        return ""
    return max(_SPACES[1:], key=seen.__getitem__)
