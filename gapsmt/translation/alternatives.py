"""Other translations of one word, in a translation that may have been edited."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from gapsmt.decoder.batch import FORCED, LAST_RESORT, Derivations, offsets_of
from gapsmt.store.stored import StoredModel
from gapsmt.support.arguments import check_counts, checked_text
from gapsmt.text.continuing import folded
from gapsmt.translation.completion import Completer
from gapsmt.translation.model import Model, Terms, translator_of
from gapsmt.translation.results import model_tokens

_CANDIDATES = 20
_CONTEXT = re.compile(r"\S*(\s+\S+){0,4}")  # the words after it that help to rank one
_WORD = re.compile(r"\w+")
_APOSTROPHES = "'", "’"


class Alternative(NamedTuple):
    word: str
    start: int
    end: int
    """These two are the place of the old word."""
    line: str
    """The translation with the new word in that place."""


def word_alternatives(
    model: Model,
    source: str,
    translation: str,
    offset: int,
    *,
    limit: int = 8,
    glossary: Terms | None = None,
) -> list[Alternative]:
    """For the word that has the character at `offset`, best first.

    The translation is aligned as a prefix would be. The word's source is translated by itself,
    and each result is ranked by its own score plus the one that the line gets with it.
    """
    check_counts(1, limit=limit)
    check_counts(0, offset=offset)
    translator = translator_of(model, None, None, 1, glossary)
    stored, completer = translator.model, Completer(translator, checked_text(source, "source"))
    spans = _words(stored, checked_text(translation, "translation"), source)
    start, end = next((span for span in spans if span[0] <= offset < span[1]), (0, 0))
    old, before, after = translation[start:end], translation[:start], translation[end:]
    if not (old and completer.line.requests):
        return []
    text = _source_of(stored, completer, before, old, after)
    scored: dict[str, tuple[float, Alternative]] = {}
    for each in next(translator.lists([text], _CANDIDATES)) if text else ():
        word, tail = each.text.strip(), after
        if stored.text.codec.mode == "words":
            word = _cased(word, "".join(model_tokens(each)), old, before)
            tail = _spaced(word, old, after)
        # "the file" is no other translation for "file".
        is_new = folded(old) not in map(folded, (word, *each.target_tokens))
        if word and is_new and word not in scored:
            score = each.score + _aligned(completer, before + word, tail).scores[0]
            scored[word] = -score, Alternative(word, start, end, before + word + tail)
    return [each for _, each in sorted(scored.values())[:limit]]


def _words(model: StoredModel, text: str, source: str) -> Iterator[tuple[int, int]]:
    if model.text.codec.mode == "characters":
        yield from (match.span() for match in _WORD.finditer(text))
        return
    for sentence in model.text.codec.prepare_target(text, source).sentences:
        yield from (span for at, span in enumerate(sentence.spans) if at not in sentence.protected)


def _aligned(completer: Completer, text: str, after: str) -> Derivations:
    """The best derivation of a text and the next few words."""
    context = _CONTEXT.match(after)
    typed = completer.typed(f"{text}{context[0] if context else ''} ")
    return completer.search(completer.reader.read(typed.line)).derivations


def _source_of(model: StoredModel, completer: Completer, before: str, word: str, after: str) -> str:
    """The source word behind a word; nothing if it was inserted, or is a term of the glossary."""
    line, typed = completer.line.prepared, completer.typed(before + word[0]).line
    position = sum(len(each.tokens) for each in typed.sentences) - 1 + model.text.codec.margin
    tokens = [token for each in line.sentences for token in each.tokens]
    spans = [span for each in line.sentences for span in each.spans]
    rows = _aligned(completer, before + word, after).segments_of(0).tolist()
    for source, source_mask, target, mask, entry in rows:
        sources = [source + at for at in offsets_of(source_mask)]
        targets = [target + at for at in offsets_of(mask)]
        if position not in targets or not sources or entry in (FORCED, LAST_RESORT):
            continue
        diagonal = (targets.index(position) + 0.5) / len(targets) * len(sources) - 0.5
        _, _, best = max(
            (_likelihood(model, tokens[at], word), -abs(rank - diagonal), at)
            for rank, at in enumerate(sources)
        )
        start, end = spans[best]
        if model.text.codec.mode == "characters":
            start, end = next((s for s in _words(model, line.text, "") if s[1] >= start), (0, 0))
        return line.without_markup(start, end)
    return ""


def _likelihood(model: StoredModel, source: str, word: str) -> float:
    return sum(p for other, p in model.lexicon(source).items() if folded(other) == folded(word))


def _cased(word: str, truecased: str, old: str, before: str) -> str:
    """Translated by itself, a word may get a capital. It needs one only where the old one did."""
    word = word[:1].lower() + word[1:] if truecased[:1].islower() else word
    if len(old) > 1 and old.isupper() and not any(map(str.islower, before)):
        return word.upper()
    is_initial = old[0].isupper() and not re.search(r"[\w,]\s+$", before)
    return word[:1].upper() + word[1:] if is_initial else word


def _spaced(word: str, old: str, after: str) -> str:
    """An elision, like "l'", has no space after it."""
    if word.endswith(_APOSTROPHES):
        return after.lstrip(" ")
    return " " + after if old.endswith(_APOSTROPHES) and after[:1].isalnum() else after
