"""Recognising a tuning set whose references do not translate its sources."""

import math
from collections.abc import Sequence
from itertools import chain, islice

from gapsmt.corpus.vocabulary import UNKNOWN
from gapsmt.store.stored import StoredModel
from gapsmt.support.parallel import local_map
from gapsmt.training.tuning_set import TuningSet
from gapsmt.translation.translator import Translator

_FIRST_LINES, _MOST_LINES, _CHUNK = 40, 300, 20
_BEAM = 3  # the choice of words is all that counts
_NEIGHBOURS = 5
_FEWEST_LINES = 3
_WRONG_SHARE, _RIGHT_SHARE = 0.02, 0.3
"""Of the model's words that chance would miss, a wrong reference has at most the first share. A
right one has at least the second, times the share of the source's words that the model knows."""


def mismatch(model: StoredModel, tuning_set: TuningSet, jobs: int | None) -> str | None:
    """What is plainly wrong with the set. One that is too small or too hard to judge passes."""
    requests = list(chain.from_iterable(tuning_set.lines))
    size = sum(len(each.words) for each in requests)
    known = sum(word != UNKNOWN for each in requests for word in each.words)
    as_target = sum(word < len(model.text.target) for each in requests for word in each.copies)
    if as_target > max(2 * known, size / 2):
        return "source and target look swapped"
    if len(tuning_set.lines) < _FEWEST_LINES:
        return None
    for most_lines in _FIRST_LINES, _MOST_LINES:
        gained, missed = _agreement(model, tuning_set, most_lines, jobs)
        noise = 0.9 * math.sqrt(missed)  # about two standard deviations
        if gained > _RIGHT_SHARE * missed + noise:
            return None  # most sets are plainly right after a few lines
    if gained < min(_WRONG_SHARE * missed + noise, _RIGHT_SHARE * known / size * missed - noise):
        return "target does not match its source"
    return None


def _agreement(
    model: StoredModel, tuning_set: TuningSet, most_lines: int, jobs: int | None
) -> tuple[float, float]:
    """Compare the model's translations with their own references and, for chance, with others.

    Gives how many more of its words their own have than chance does, and how many chance misses.
    Copied words are left out, and so are other references that are nearly the same as a line's own.
    """
    first = max(0, (len(tuning_set.lines) - most_lines) // 2)
    lines = tuning_set.lines[first : first + most_lines]
    order = 3 if model.text.codec.mode == "characters" else 1
    references = [
        _ngrams(each.tolist(), order)
        for each in tuning_set.references.slice(first, first + len(lines))
    ]
    requests = list(chain.from_iterable(lines))
    chunks = (requests[at : at + _CHUNK] for at in range(0, len(requests), _CHUNK))
    derived = local_map(Translator(model, beam=_BEAM).derive, chunks, jobs)
    found = chain.from_iterable(each.translations for each in derived)
    gained = missed = 0.0
    for at, (line, own) in enumerate(zip(lines, references, strict=True)):
        words = _ngrams(
            [word for each in islice(found, len(line)) for word in each.tolist()], order
        )
        words -= _ngrams([word for request in line for word in request.copies], order)
        near = references[max(0, at - _NEIGHBOURS) : at + _NEIGHBOURS + 1]
        others = [each for each in near if len(each & own) < 0.8 * len(each | own)]
        chance = sum(len(words & each) for each in others) / max(len(others), 1)
        gained += len(words & own) - chance
        missed += len(words) - chance
    return gained, missed


def _ngrams(words: Sequence[int], order: int) -> set[tuple[int, ...]]:
    return set(zip(*(words[at:] for at in range(order)), strict=False))
