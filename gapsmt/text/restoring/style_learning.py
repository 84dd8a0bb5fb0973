"""Learning how the target is typed from a sample of pairs."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gapsmt.support.arrays import Bools, Int64s
from gapsmt.text.restoring.space_counts import SPACES, Counts, count_spaces, known_space
from gapsmt.text.restoring.style import RIVAL, Style, cues_in
from gapsmt.text.tokenising.quotes import CLOSING_GLYPHS
from gapsmt.text.tokenising.tokens import CLITIC, QUOTES, TAG, WORD
from gapsmt.text.tokenising.typed import TypedLines

_SLIPS = "””", "““", "»»", "’’", "`'"  # unless they are the usual way, as ”” is in Swedish
_HAS_RARER_MARK = re.compile(r"[^A-Za-z\xc0-\u1fff ,.'’-]").search
_MOST_ORDINARY = 3000
_FEWEST = 2  # one example may be a slip
_LEAST_DEVIATION = 3.0  # standard deviations; a style that varies at random then has few cues


class _Use(NamedTuple):
    """One pair of quotation marks."""

    glyphs: str
    space: str
    source: str


def learn_style(source: TypedLines, target: TypedLines, language: str | None) -> Style:
    telling = _telling(source, target)
    source, target, usual = source.select(telling), target.select(telling), Style.usual_in(language)
    glyphs, cues = dict(usual.glyphs), {}
    glyphs.update((CLITIC, glyph) for glyph, _ in _apostrophes(target).most_common(1))
    for key, uses in _uses(source, target).items():
        ways = [way for way, _ in Counter(use.glyphs for use in uses).most_common(2)]
        glyphs |= _written(key, ways[0], uses)
        if len(ways) > 1 and ways[1] not in _SLIPS and (found := _cues(uses, *ways)):
            glyphs, cues[key] = glyphs | _written(key + RIVAL, ways[1], uses), found
    spaces, contexts = map(_usual_spaces, count_spaces(source, target))
    arguments, capitalises = _arguments(source, target), _capitalises_clauses(source, target)
    return Style(usual.spaces | spaces, glyphs, contexts, cues, arguments, capitalises)


def _telling(*sides: TypedLines) -> Int64s:
    """Most pairs have only commas and full stops, and a few of those tell all that they can."""
    is_ordinary = np.ones(len(sides[0].lines), bool)
    for side in sides:
        marks = map(_HAS_RARER_MARK, map(str.__add__, side.spaces, side.texts))
        is_ordinary[side.line_numbers()[side.spread(map(bool, marks))]] = False
    return np.flatnonzero(~is_ordinary | (np.cumsum(is_ordinary) <= _MOST_ORDINARY))


def _apostrophes(side: TypedLines) -> Counter[str]:
    """The first of each line."""
    rows = zip(side.words, side.kinds, strict=True)
    found = side.by_line(side.spread("'" in word and kind in (WORD, CLITIC) for word, kind in rows))
    return Counter("’" if "’" in side.texts[each[0]] else "'" for each in found.values())


def _arguments(source: TypedLines, target: TypedLines) -> dict[str, str]:
    sources, targets = (
        _words(side, side.spread(kind == TAG for kind in side.kinds)) for side in (source, target)
    )
    counts: Counts = defaultdict(Counter)
    for line, left in sources.items():
        right = targets.get(line, [])
        if set(left) == set(right):
            right = left
        for word, translation in zip(left, right, strict=True) if len(left) == len(right) else ():
            counts[word][word if word in right else translation] += 1
    usual = {word: seen.most_common(1)[0][0] for word, seen in counts.items()}
    return {word: translation for word, translation in usual.items() if word != translation}


def _capitalises_clauses(source: TypedLines, target: TypedLines) -> bool:
    capitals, targets = Counter[bool](), _after_colons(target)
    for line, left in _after_colons(source).items():
        right = targets.get(line, [])
        if len(left) == len(right) == 1 and left[0].istitle() and left != right:
            capitals[right[0][0].isupper()] += 1
    return capitals[True] + _FEWEST > capitals[False]


def _after_colons(side: TypedLines) -> dict[int, list[str]]:
    follows = np.roll(side.spread(word == ":" for word in side.words), 1)
    follows &= np.diff(side.line_numbers(), prepend=-1) == 0
    return _words(side, follows & side.spread(kind == WORD for kind in side.kinds))


def _words(side: TypedLines, is_wanted: Bools) -> dict[int, list[str]]:
    found = side.by_line(is_wanted)
    return {line: [side.words[row] for row in rows] for line, rows in found.items()}


def _uses(source: TypedLines, target: TypedLines) -> dict[str, list[_Use]]:
    """By the keys of `Style.glyphs`."""
    uses, originals = defaultdict(list), _quotations(source)
    for line, quotations in _quotations(target).items():
        typed, text = {glyphs[0] for _, glyphs, _ in originals.get(line, ())}, source.text(line)
        for word, glyphs, space in sorted(quotations):
            for key in [word, word + min(typed)] if len(typed) == 1 else [word]:
                uses[key].append(_Use(glyphs, space, text))
    return uses


def _quotations(side: TypedLines) -> dict[int, set[tuple[str, str, str]]]:
    """Of each line's innermost ones: the opening token, the two glyphs, and the space inside."""
    is_quote, found = side.spread(word in QUOTES for word in side.words), defaultdict(set)
    rows = side.lines.words
    columns = side.line_numbers(), rows, np.roll(rows, -1)
    marks = zip(*(column[is_quote].tolist() for column in columns), strict=True)
    for (line, opening, inside), (last_line, closing, _) in pairwise(marks):
        if line == last_line and side.words[opening] + side.words[closing] in ("“”", "‘’"):
            glyphs = side.texts[opening][0] + side.texts[closing][0]
            if glyphs[1] in CLOSING_GLYPHS.get(glyphs[0], ""):
                found[line].add((side.words[opening], glyphs, known_space(side.spaces[inside])))
    return found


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


def _usual_spaces(counts: Counts) -> dict[str, str]:
    return {key: _usual_space(seen) for key, seen in counts.items() if seen.total() >= _FEWEST}


def _usual_space(seen: Counter[str]) -> str:
    if 2 * seen[""] > seen.total():
        return ""
    return max(SPACES[1:], key=seen.__getitem__)
