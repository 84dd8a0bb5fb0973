"""Translating the segments of a document with a model."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain

from gapsmt.documents.lines import Lines
from gapsmt.support.progress import step
from gapsmt.translation.model import Model, Terms, translator_of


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


def translate_lines(
    model: Model, lines: Lines, name: str, glossary: Terms | None, jobs: int | None
) -> DocumentTranslation:
    translator = translator_of(model, None, None, jobs, glossary)
    distinct = list(dict.fromkeys(chain.from_iterable(lines.of_segments)))
    texts, unknown, from_memory = {}, {}, set()
    with step(f"Translating {name}", len(distinct)) as advance:
        for line, (best,) in zip(distinct, translator.lists(distinct, 1), strict=True):
            texts[line], unknown[line] = best.text, [best.source_tokens[at] for at in best.unknown]
            if best.from_memory:
                from_memory.add(line)
            advance(1)
    translations = lines.filled([[texts[line] for line in each] for each in lines.of_segments])
    done = [each for each, text in zip(lines.of_segments, translations, strict=True) if text]
    exact = sum(bool(each) and from_memory.issuperset(each) for each in done)
    words = Counter(word for each in lines.of_segments for line in each for word in unknown[line])
    return DocumentTranslation(
        translations=tuple(text or None for text in translations),
        exact_matches=exact,
        translated=len(done) - exact,
        left=len(translations) - len(done),
        unknown_words=dict(words.most_common()),
    )
