"""The segments of a document as lines for a model, since a message may have several."""

import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from gapsmt.documents.formats import plain
from gapsmt.documents.passages import Draft, Part, Passage
from gapsmt.documents.wrapping import broken_like

if TYPE_CHECKING:
    from gapsmt.documents.document import Document

_ICU_CHOICE = re.compile(r"\{\s*\w+\s*,\s*(?:plural|select|selectordinal)\s*,")


class Lines:
    """A segment with line breaks is read like a plain text file.

    It is one line if it is an ICU choice, or if `is_known` says that a memory has it whole.
    """

    def __init__(
        self, document: "Document", is_known: Callable[[str], object] = lambda _: False
    ) -> None:
        self._segments, self._checks = document.segments, document._checks
        self._passages = [_passages_in(text, is_known) for text in self._segments]
        self.of_segments = [
            [" ".join(text.splitlines())] if found is None else [x.segments[0] for x in found]
            for text, found in zip(self._segments, self._passages, strict=True)
        ]

    def filled(
        self, translations: Sequence[Sequence[str]], *, check: bool = True
    ) -> list[str | None]:
        """Each segment from the translations of its lines, or None if it fails its check."""
        texts = map(_filled, self._segments, self._passages, translations)
        return [
            text if not (check and fits) or fits(segment, text) else None
            for segment, text, fits in zip(self._segments, texts, self._checks, strict=True)
        ]


def _passages_in(segment: str, is_known: Callable[[str], object]) -> list[Passage] | None:
    if len(segment.splitlines()) < 2 or _ICU_CHOICE.search(segment) or is_known(segment):
        return None
    return list(plain.read(Part(segment, "", None, None)))


def _filled(segment: str, passages: list[Passage] | None, translations: Sequence[str]) -> str:
    if passages is None:
        is_choice = _ICU_CHOICE.search(segment)  # in which a line break may be shown, or not
        return translations[0] if is_choice else broken_like(segment, translations[0])
    draft = Draft(segment, "utf-8")
    for passage, translation in zip(passages, translations, strict=True):
        passage.write(draft, [translation or None], False)
    return str(draft)
