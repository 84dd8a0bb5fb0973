"""From the derivations that the search found to the translations that users see."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from gapsmt.decoder.batch import COPIED, FORCED, LAST_RESORT, Derivations, offsets_of
from gapsmt.store.stored import StoredModel
from gapsmt.text.prepared import PreparedLine, TargetToken
from gapsmt.translation.imposed_terms import Imposed
from gapsmt.translation.requests import OpenVocabulary
from gapsmt.translation.results import Segment, Translation

Line = tuple[PreparedLine, list[list[Imposed]]]
"""A line, and the glossary's terms in each of its sentences."""


class _Traced(NamedTuple):
    """The translation of one sentence."""

    tokens: list[TargetToken]
    segments: list[Sequence[int]]
    """Their source positions, in the order that they were laid down."""


class Decoded(NamedTuple):
    """Some lines, and the derivations of their sentences."""

    model: StoredModel
    lines: list[Line]
    derivations: Derivations
    vocabulary: OpenVocabulary

    def lists(self) -> Iterator[tuple[Line, list[range]]]:
        """Each line, with the rows of `derivations` for each of its sentences."""
        rows = (range(*ends) for ends in pairwise(self.derivations.starts.tolist()))
        return ((line, [next(rows) for _ in line[1]]) for line in self.lines)

    def text(self, line: Line, rows: list[int]) -> str:
        """The line's translation that takes one row of derivations for each sentence."""
        prepared, terms = line
        tokens = [each.tokens for each in map(self._trace, rows, terms)]
        return self.model.text.codec.restore(prepared, tokens)

    def translation(self, line: Line, rows: list[int]) -> Translation:
        """The same with its derivation."""
        (prepared, terms), codec = line, self.model.text.codec
        traced = list(map(self._trace, rows, terms))
        tokens = [each.tokens for each in traced]
        source_tokens: list[str] = []
        target_tokens: list[str] = []
        segments: list[Segment] = []
        spelt = codec.spelt(prepared, tokens)
        for sentence, each, words in zip(prepared.sentences, traced, spelt, strict=True):
            targets: dict[int, list[int]] = {}
            for word, sources, _, verbatim in words:
                for text in [t.text for t in codec.term_tokens(word)] if verbatim else [word]:
                    targets.setdefault(sources[0], []).append(len(target_tokens))
                    target_tokens.append(text)
            segments += (
                _segment(sources, len(source_tokens), targets) for sources in each.segments
            )
            source_tokens += [prepared.text[start:end] for start, end in sentence.spans]
        features = self.derivations.features[rows].sum(axis=0).tolist()
        return Translation(
            text=codec.restore(prepared, tokens),
            score=float(self.derivations.scores[rows].sum()),
            features=dict(zip(self.model.system.feature_names, features, strict=True)),
            segments=tuple(segments),
            source_tokens=tuple(source_tokens),
            target_tokens=tuple(target_tokens),
            _model_tokens=tuple(word for row in rows for word in self._words(row)),
        )

    def _words(self, row: int) -> list[str]:
        return self.vocabulary.words(self.derivations.translations[row].tolist())

    def _trace(self, row: int, terms: Sequence[Imposed]) -> _Traced:
        words = self._words(row)
        tokens: list[TargetToken | None] = [None] * len(words)
        segments: list[Sequence[int]] = []
        term_at = {term.positions[0]: term for term in terms}
        rows = self.derivations.segments_of(row).tolist()
        for source, source_mask, target, mask, entry in rows:
            places = [target + offset for offset in offsets_of(mask)]
            if entry not in (FORCED, LAST_RESORT):
                segments.append([source + offset for offset in offsets_of(source_mask)])
                for at in places:
                    tokens[at] = TargetToken(words[at], segments[-1], entry == COPIED)
            elif term := term_at.get(source):  # else a later part of a long term
                segments.append(term.positions)
                for at, token in zip(places, term.output, strict=True):
                    tokens[at] = token
        return _Traced([token for token in tokens if token], segments)


def _segment(sources: Sequence[int], offset: int, targets: dict[int, list[int]]) -> Segment:
    return Segment(
        source_positions=tuple(offset + at for at in sources),
        target_positions=tuple(sorted(target for at in sources for target in targets.get(at, ()))),
    )
