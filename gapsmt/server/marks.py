"""What a translator should look at in a draft, besides unknown words and posteriors.

A bi-segment always has a target, so no word is dropped outright. But the aligner leaves words
without a link, and a bi-segment may have picked one up that its target does not translate.
"""

from collections.abc import Mapping

from gapsmt.text.prepared import Lexicon
from gapsmt.text.restoring.links import affinity
from gapsmt.translation.results import Translation

_TRACE = 0.02
"""A target word with less affinity than this does not translate a source word."""
_SHORTEST_LETTERS = 4
"""Shorter words are mostly grammar, which a good translation often drops."""


def marks_of(translation: Translation, lexicon: Lexicon) -> dict[str, object]:
    """`links` has, for each source token, the target token that best translates it."""
    sources, targets = translation.source_tokens, translation.target_tokens
    links: list[int | None] = [None] * len(sources)
    dropped = []
    for segment in translation.segments:
        is_shorter = len(segment.target_positions) < len(segment.source_positions)
        for rank, at in enumerate(segment.source_positions):
            known = _translations(sources[at], lexicon)
            scores = [affinity(sources[at], target.lower(), known) for target in targets]
            # With no evidence, the word at the same rank.
            candidates = [*segment.target_positions[rank:], *segment.target_positions[::-1]]
            links[at] = max(candidates, key=scores.__getitem__, default=None)
            is_word = sources[at].isalpha() and len(sources[at]) >= _SHORTEST_LETTERS
            if is_shorter and is_word and known and max(scores, default=0) < _TRACE:
                dropped.append(at)
    return {"links": links, "dropped": sorted(dropped)}


def _translations(word: str, lexicon: Lexicon) -> Mapping[str, float]:
    """In lower case, since the tokens of a translation have the case that the user sees."""
    known: dict[str, float] = {}
    for target, probability in (lexicon(word) or lexicon(word.lower())).items():
        known[target.lower()] = known.get(target.lower(), 0) + probability
    return known
