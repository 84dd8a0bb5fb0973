"""Cutting a segment into its sentences, for someone who translates them one by one."""

import re
from collections.abc import Sequence

from gapsmt.documents.inline import TAG
from gapsmt.documents.paragraphs import WIDE
from gapsmt.documents.passages import Translations
from gapsmt.text.tokenising.splitting import sentences_in


def sentences_of(segment: str, language: str | None) -> list[str]:
    """Sentences that share a pair of tags stay together."""
    blanked = TAG.sub(lambda tag: " " * len(tag[0]), segment)
    pieces, start, position, depth = [], 0, 0, 0
    for sentence in sentences_in(blanked, language)[:-1]:
        end = blanked.index(sentence, position) + len(sentence)
        while tag := re.compile(r'</g>|<x id="\d+"/>').match(segment, end):
            end = tag.end()
        depth += segment.count('<g id="', position, end) - segment.count("</g>", position, end)
        position = end
        if depth == 0:
            pieces.append(segment[start:end].strip())
            start = end
    return [*pieces, segment[start:].strip()]


def joined(segment: str, sentences: Sequence[str], translations: Translations) -> str | None:
    """A sentence with no translation stays as it is."""
    if not any(translations):
        return None
    texts = [new or old for old, new in zip(sentences, translations, strict=True)]
    if texts == sentences:
        return segment
    return "".join(text + " " * (not re.match(f"[{WIDE}]", text[-1])) for text in texts).rstrip()
