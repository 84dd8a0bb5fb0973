"""Warnings about a corpus whose sides look identical, swapped or shifted."""

from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gapsmt.corpus.formats.reading import Pair, Reading
from gapsmt.corpus.languages import base_language
from gapsmt.support.arrays import Float64s
from gapsmt.support.progress import log

_COMMON_WORDS = {
    "de": "der die das und ist nicht ein eine mit auf einem für von sich",
    "en": "the and of is to with that are for this was on it",
    "es": "el los las y es por con una para del que está",
    "fr": "le les des et est une dans du pour sur avec pas au",
    "it": "il che di è per non della gli sono con una",
    "nl": "het een van en niet op dat zijn voor met",
    "pt": "o os não uma com do da em é para que",
    "ru": "и в не на что с по это как",
}
_SAMPLE_PAIRS = 300
_WINDOW = 200  # pairs whose lengths are compared at a time
_FEWEST_PAIRS = 25
_WIDEST_SHIFT = 20


class Plausibility:
    """Checks corpora as they are read. With no known languages, compares each with the first."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._first: list[set[str]] = []

    def watch(self, pairs: Iterable[Pair], name: str) -> Iterator[Pair]:
        sample: list[Pair] = []
        numbers, identical = array("q"), 0
        for pair in pairs:
            source, target, _, line = pair
            numbers.extend((line, len(source), len(target)))
            identical += source == target
            if len(sample) < _SAMPLE_PAIRS:
                sample.append(pair)
            yield pair
        lines, source_lengths, target_lengths = np.frombuffer(numbers, np.int64).reshape(-1, 3).T
        if len(lines) > 1 and identical > 0.95 * len(lines):
            log.warning("%s: the two sides are identical, or nearly. Is one the wrong file?", name)
        elif self._looks_swapped(sample):
            log.warning("%s: source and target look swapped. Check their order.", name)
        elif shift := _find_shift(np.log1p(source_lengths), np.log1p(target_lengths)):
            log.warning("%s: from about line %d, %s", name, lines[shift[0]], _describe(shift[1]))

    def _looks_swapped(self, sample: Sequence[Pair]) -> bool:
        source = Counter(word for pair in sample for word in pair.source.lower().split())
        target = Counter(word for pair in sample for word in pair.target.lower().split())
        codes = self._reading.source_lang, self._reading.target_lang
        expected = [set(_COMMON_WORDS.get(base_language(code) or "", "").split()) for code in codes]
        if not self._first:
            self._first = [{word for word, _ in side.most_common(30)} for side in (source, target)]
        one, other = expected if any(expected) else self._first
        straight = sum(source[w] for w in one - other) + sum(target[w] for w in other - one)
        crossed = sum(target[w] for w in one - other) + sum(source[w] for w in other - one)
        return crossed >= 10 + 5 * straight


def _describe(shift: int) -> str:
    if shift == 0:
        return "the sides do not look like translations of each other. Check that they line up."
    side = "target" if shift > 0 else "source"
    return (
        f"the sides look shifted: the {side} has {abs(shift)} more line(s) before that point. "
        "Repair the files, or use `gapsmt align-sentences`."
    )


def _find_shift(source: Float64s, target: Float64s) -> tuple[int, int] | None:
    """Where lengths stop going together, and the shift that mends it (0 if none does).

    The lengths of a sentence and its translation correlate strongly (Gale and Church 1993).
    """
    size = min(_WINDOW, len(source))
    if size < _FEWEST_PAIRS:
        return None
    padded = np.pad(target, _WIDEST_SHIFT, mode="mean")
    last = len(source) - size
    for first in (*range(0, last, size // 2), last):
        window = source[first : first + size]
        if _correlation(window, target[first : first + size]) > 0.3:
            continue
        shifted = sliding_window_view(padded[first : first + size + 2 * _WIDEST_SHIFT], size)
        fits = [_correlation(window, lengths) for lengths in shifted]
        if max(fits) > 0.75:
            best = int(np.argmax(fits))
            end = first + size
            return _onset(
                source[:end], target[:end], padded[best : best + end]
            ), best - _WIDEST_SHIFT
    # Short terms, or lines all of one length, need not correlate even when they are translations.
    half = len(source) // 2
    are_sentences = half >= 50 and np.median(source) > np.log(30) and source.std() > 0.2
    for first in (0, half):
        if are_sentences and _correlation(source[first:], target[first:]) < 0.15:
            return first, 0
    return None


def _correlation(one: Float64s, other: Float64s) -> float:
    one, other = one - one.mean(), other - other.mean()
    return float((one * other).sum() / (np.sqrt((one**2).sum() * (other**2).sum()) + 1e-9))


def _onset(source: Float64s, target: Float64s, shifted: Float64s) -> int:
    """The best place to change from the pairing as it stands to the shifted one."""
    expected = source + (target - source).mean()
    loss = np.abs(expected - target) - np.abs(expected - shifted)
    return int(np.argmin(np.cumsum(loss) - loss))
