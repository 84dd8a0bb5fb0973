"""A file of any format as a list of segments, and the file again with their translations."""

import gc
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, zip_longest
from typing import TYPE_CHECKING

from gapsmt.corpus.languages import normal_code
from gapsmt.documents.containers import TextFile, WordFile
from gapsmt.documents.formats import DOCX, FORMATS, PLAIN, Format, format_of
from gapsmt.documents.passages import Check, Draft, Part, Passage, Translations
from gapsmt.documents.sentences import joined, sentences_of
from gapsmt.support.arguments import check_counts
from gapsmt.support.errors import GapsmtError
from gapsmt.support.limits import DOCUMENT_SIZE, LINE_LENGTH
from gapsmt.support.progress import log

if TYPE_CHECKING:
    from gapsmt.documents.translating import DocumentTranslation
    from gapsmt.translation.model import Model, Terms

_NOT_TEXT = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Document:
    """The bytes of a file, whose `name` tells its format. Nothing is read from disk or written.

    The languages are those of the translation. `encoding` is for a file that is not Unicode and
    does not say what it is. `by_sentence` cuts paragraphs into sentences. `most_bytes` lowers the
    limit on the size of the file, and of the text unpacked from it.
    """

    def __init__(
        self,
        data: bytes,
        name: str,
        *,
        source_lang: str | None = None,
        target_lang: str | None = None,
        encoding: str | None = None,
        by_sentence: bool = False,
        most_bytes: int | None = None,
    ) -> None:
        if not isinstance(data, bytes):
            raise GapsmtError(f"data is {type(data).__name__}. Give the bytes of the file.")
        check_counts(1, most_bytes=most_bytes)
        limit = DOCUMENT_SIZE._replace(
            most=min(most_bytes or DOCUMENT_SIZE.most, DOCUMENT_SIZE.most)
        )
        limit.check(len(data), name)
        self._data, self._name, kind = data, name, _format(data, name)
        self._file = (
            WordFile(data, name, limit)
            if kind is DOCX
            else TextFile(data, name, kind.syntax, encoding)
        )
        languages = [normal_code(code) if code else None for code in (source_lang, target_lang)]
        with _collection_paused():
            self._parts = [
                sorted(kind.read(Part(text, name, *languages)), key=lambda passage: passage.start)
                for text in self._file.texts
            ]
        self._pieces: list[tuple[str, list[str]]] = []  # each text of a passage, and its segments
        self._checks: list[Check | None] = []
        notes, cuts = [], by_sentence and not kind.has_messages
        for passage in chain.from_iterable(self._parts):
            for text, note in zip_longest(passage.segments, passage.notes, fillvalue=""):
                LINE_LENGTH.check(len(text), name)
                pieces = sentences_of(text, languages[0]) if cuts else [text]
                self._pieces.append((text, pieces))
                self._checks += [passage.fits] * len(pieces)
                notes += [note] * len(pieces)
        self.format: str = kind.name
        self.segments: tuple[str, ...] = tuple(x for _, pieces in self._pieces for x in pieces)
        """What there is to translate. Formatting is `<g id="1">..</g>` and `<x id="2"/>`."""
        self.notes: tuple[str, ...] = tuple(notes)
        """For each segment, its key, context, plural form or attribute, if it has any."""

    def translate(
        self, model: "Model", *, glossary: "Terms | None" = None, jobs: int | None = None
    ) -> "DocumentTranslation":
        """Translate the segments. Give the result's `translations` to `write`."""
        from gapsmt.documents.translating import translate_document

        return translate_document(model, self, self._name, glossary, jobs)

    def write(self, translations: Sequence[str | None], *, reviewed: Collection[int] = ()) -> bytes:
        """The file with a translation for each segment. None, or a blank, leaves one as it is.

        A catalogue marks each translation for review, unless its index is among `reviewed`.
        """
        answers = list(self._answers(translations, set(reviewed)))
        try:
            return self._written(answers, self._file.encoding)
        except UnicodeEncodeError:
            message = "%s: %s cannot hold the translation, so it is saved as UTF-8."
            log.warning(message, self._name, self._file.encoding)
            return self._written(answers, "utf-8")

    def _answers(
        self, translations: Translations, reviewed: set[int]
    ) -> Iterator[tuple[str | None, bool]]:
        """For each text of a passage, its translation and whether that was reviewed."""
        if isinstance(translations, str) or len(translations) != len(self.segments):
            raise GapsmtError(
                f"{self._name} has {len(self.segments)} segments. Give a list with a translation, "
                "or None, for each."
            )
        texts = list(map(_as_text, translations, self.segments))
        start = 0
        for source, pieces in self._pieces:
            yield joined(source, pieces, texts[start : start + len(pieces)]), start in reviewed
            start += len(pieces)

    def _written(self, answers: Sequence[tuple[str | None, bool]], encoding: str) -> bytes:
        drafts, remaining = [Draft(text, encoding) for text in self._file.texts], iter(answers)
        for draft, passages in zip(drafts, self._parts, strict=True):
            filled = [
                (passage, [next(remaining) for _ in passage.segments]) for passage in passages
            ]
            _fill(draft, filled)
        texts = list(map(str, drafts))
        return self._data if texts == self._file.texts else self._file.packed(texts, encoding)


@contextmanager
def _collection_paused() -> Iterator[None]:
    """A parser keeps what it makes, and searching that for garbage would add half to its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _fill(draft: Draft, passages: Sequence[tuple[Passage, list[tuple[str | None, bool]]]]) -> None:
    """From the end, so that a passage inside another, such as an image's text, is written first."""
    for passage, answers in reversed(passages):
        if any(text for text, _ in answers):
            passage.write(draft, [text for text, _ in answers], all(x for _, x in answers))
    if draft.is_changed:
        for passage, answers in reversed(passages):
            if not answers:
                passage.write(draft, [], False)


def _as_text(translation: object, source: str) -> str | None:
    """Without the control characters that no format can hold, unless the source has them."""
    if translation is None:
        return None
    if not isinstance(translation, str):
        raise GapsmtError(f"A translation is {type(translation).__name__}. Give a str, or None.")
    text = _NOT_TEXT.sub(lambda match: match[0] if match[0] in source else " ", translation)
    return text.strip() or None


def _format(data: bytes, name: str) -> Format:
    start = data[:4096].replace(b"\0", b"").decode("latin-1").lstrip("\xef\xbb\xbf\xff\xfe")
    kind = format_of(name, start)
    # Markup of an unknown kind would be ruined as plain text, and so would a table or a script.
    if kind is None and not re.search(r"\.\w{3,}$|\.(js|py|ts|rc|sh)$", name) and start[:1] != "<":
        kind = PLAIN
    if kind is None:
        raise GapsmtError(
            f"{name} is in none of the formats that can be translated: "
            f"{', '.join(each.name for each in FORMATS)}. If it is plain text, name it .txt."
        )
    return kind
