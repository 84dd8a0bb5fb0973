"""Spreading a translation over as many lines as its source had."""

import math
import re
from bisect import bisect_left
from itertools import accumulate

from gapsmt.documents.paragraphs import WIDE

# No line starts with punctuation, or with a dash, which would mark another speaker.
_TAG_OR_GAP = re.compile(
    rf"(?P<tag><[^<>]*>|\{{\\[^{{}}]*\}})| (?![-–—:;!?»])|(?<=[{WIDE}])(?=[\u3041-\u9fff])"
)
_LINE_BREAK = re.compile(r"(?<!\s)([^\S\r\n]*+[\r\n]\s*)")
_WORD = re.compile(r'(?:<[gx] id="|[^ ]| {2,})+')  # several spaces in a row align columns


def wrapped(text: str, count: int) -> list[str]:
    """`count` lines of about equal width, or fewer if the text has too few words."""
    gaps, columns, in_tags = [], [], 0
    for match in _TAG_OR_GAP.finditer(text):
        if match["tag"]:
            in_tags += len(match[0])
        else:
            gaps.append(match.span())
            columns.append(match.start() - in_tags)
    count = min(count, len(gaps) + 1)
    lines, position, first = [], 0, 0
    for line in range(1, count):
        ideal, last = (len(text) - in_tags) * line / count, len(gaps) - count + line
        after = bisect_left(columns, ideal, first, last)
        best = min(max(after - 1, first), after, key=lambda index: abs(columns[index] - ideal))
        lines.append(text[position : gaps[best][0]])
        position, first = gaps[best][1], best + 1
    return [line for line in (*lines, text[position:]) if line.strip()]


def broken_like(source: str, translation: str) -> str:
    """A translation on one line, with the line breaks and indentation of its source.

    Each break goes between words that look like those around it in the source, and near the same
    share of the text. Dynamic programming finds the best places for all of them together.
    """
    parts, words = _LINE_BREAK.split(source), _WORD.findall(translation)
    lines, breaks = parts[::2], parts[1::2]
    if not 0 < len(breaks) < len(words) or len(translation.splitlines()) > 1:
        return translation
    ends, columns = (list(accumulate(len(x) + 1 for x in texts)) for texts in (lines, words))
    # For each word: the best score, and its places, of the breaks so far if all come before it.
    best: list[tuple[float, tuple[int, ...]]] = [(0, ())] * len(words)
    for number, end in enumerate(ends[:-1]):
        last, first = lines[number].split()[-1], lines[number + 1].split()[0]
        row: list[tuple[float, tuple[int, ...]]] = [(-math.inf, ())]
        for at, (score, places) in enumerate(best[:-1]):
            score += _likeness(last[::-1], words[at][::-1]) + _likeness(first, words[at + 1])
            score -= abs(columns[at] / columns[-1] - end / ends[-1]) * len(lines)
            row.append(max(row[-1], (score, (*places, at))))
        best = row
    gaps = dict(zip(best[-1][1], breaks, strict=True))
    return "".join(word + gaps.get(at, " ") for at, word in enumerate(words))[:-1]


def _likeness(word: str, other: str) -> int:
    """One for the same word, and one for starting with the same mark or the same case."""
    starts = [(x.isupper(), x.isalpha() or x) for x in (word[0], other[0])]
    return (word == other) + (starts[0] == starts[1])
