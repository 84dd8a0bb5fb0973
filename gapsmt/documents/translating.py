"""Translating the segments of a document with a model."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from gapsmt.documents.lines import Lines
from gapsmt.support.progress import step
from gapsmt.translation.model import Model, Terms, stored_of, translator_of
from gapsmt.translation.translator import Translator

if TYPE_CHECKING:
    from gapsmt.documents.document import Document


@dataclass(frozen=True, kw_only=True)
class DocumentTranslation:
    """A model's translation of each segment of a document, and how they came about."""

    translations: tuple[str | None, ...]
    exact_matches: int
    """The number of segments that were found in the model's memory."""
    translated: int
    """The number that the search translated."""
    left: int
    """The number that are None, because a catalogue's placeholders did not come through."""
    unknown_words: Mapping[str, int]
    """How often each word that the model does not know occurs, the most frequent first."""


class _Result(NamedTuple):
    text: str
    from_memory: bool
    unknown: list[str]


def translate_document(
    model: Model, document: "Document", name: str, glossary: Terms | None, jobs: int | None
) -> DocumentTranslation:
    memory = stored_of(model).memory
    lines = Lines(document, memory.exact_matches) if memory else Lines(document)
    results: dict[str, _Result] = {}
    waiting = lines.of_segments
    # A message whose exact match fails its format's check may pass with the search's translation.
    for exact_matches in (True, False):
        translator = translator_of(model, None, None, jobs, glossary, exact_matches=exact_matches)
        results |= _results(translator, list(dict.fromkeys(chain.from_iterable(waiting))), name)
        texts = lines.filled([[results[line].text for line in each] for each in lines.of_segments])
        waiting = [each for each, text in zip(lines.of_segments, texts, strict=True) if not text]
        if not waiting:
            break
    done = [each for each, text in zip(lines.of_segments, texts, strict=True) if text]
    exact = sum(bool(each) and all(results[line].from_memory for line in each) for each in done)
    words = Counter(word for line in chain(*lines.of_segments) for word in results[line].unknown)
    return DocumentTranslation(
        translations=tuple(text or None for text in texts),
        exact_matches=exact,
        translated=len(done) - exact,
        left=len(waiting),
        unknown_words=dict(words.most_common()),
    )


def _results(translator: Translator, lines: list[str], name: str) -> Iterator[tuple[str, _Result]]:
    with step(f"Translating {name}", len(lines)) as advance:
        for line, (best,) in zip(lines, translator.lists(lines, 1), strict=True):
            unknown = [best.source_tokens[position] for position in best.unknown]
            yield line, _Result(best.text, best.from_memory, unknown)
            advance(1)
