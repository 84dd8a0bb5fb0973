"""Spreading a translation over as many lines as its source had."""

import re
from bisect import bisect_left

from gapsmt.documents.paragraphs import WIDE

# No line starts with punctuation, or with a dash, which would mark another speaker.
_TAG_OR_GAP = re.compile(
    rf"(?P<tag><[^<>]*>|\{{\\[^{{}}]*\}})| (?![-–—:;!?»])|(?<=[{WIDE}])(?=[\u3041-\u9fff])"
)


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
