"""From the derivations that the search found to the translations that users see."""

import heapq
import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice, pairwise
from typing import NamedTuple

from gapsmt.decoder.batch import (
    COPIED,
    FORCED,
    LAST_RESORT,
    Derivations,
    Kind,
    guess_of,
    offsets_of,
)
from gapsmt.store.stored import StoredModel
from gapsmt.text.prepared import Sentence, TargetToken
from gapsmt.translation.encoder import Encoder, Line
from gapsmt.translation.imposed_terms import Imposed
from gapsmt.translation.results import GuessedWord, Segment, Translation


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
    encoder: Encoder

    def lists(self, nbest: int) -> Iterator[tuple[Line, list[list[int]]]]:
        """Each line, with its best translations, as a row of `derivations` for each sentence."""
        counts = [len(line.requests) for line in self.lines]
        return zip(self.lines, best_rows(self.derivations, counts, nbest), strict=True)

    def text(self, line: Line, rows: list[int]) -> str:
        codec = self.model.text.codec
        if line.terms == [[]] and (text := codec.restore_plain(line.prepared, self._words(*rows))):
            return text
        tokens = [each.tokens for each in map(self._trace, rows, line.terms)]
        return codec.restore(line.prepared, tokens, self.model.lexicon)

    def translation(self, line: Line, rows: list[int]) -> Translation:
        """The text with its derivation."""
        prepared, codec = line.prepared, self.model.text.codec
        traced = list(map(self._trace, rows, line.terms))
        tokens = [each.tokens for each in traced]
        target_tokens: list[str] = []
        segments: list[Segment] = []
        unknown: list[int] = []
        (final, spelt), offset = codec.spelt(prepared, tokens, self.model.lexicon), 0
        for sentence, each, words in zip(prepared.sentences, traced, spelt, strict=True):
            targets: dict[int, list[int]] = {}
            for word, sources, _, verbatim in words:
                for text in [t.text for t in codec.term_tokens(word)] if verbatim else [word]:
                    targets.setdefault(sources[0], []).append(len(target_tokens))
                    target_tokens.append(text)
            segments += (_segment(sources, offset, targets) for sources in each.segments)
            unknown += (offset + at for at in _unknown(sentence, each.tokens))
            offset += len(sentence.spans)
        guesses = sorted(self._guesses(line, rows), key=lambda each: each.position)
        unknown += (each.position for each in guesses)
        features = self.derivations.features[rows].sum(axis=0).tolist()
        return Translation(
            text=final,
            score=float(self.derivations.scores[rows].sum()),
            features=dict(zip(self.model.system.feature_names, features, strict=True)),
            segments=tuple(segments),
            source_tokens=line.source_tokens,
            target_tokens=tuple(target_tokens),
            unknown=tuple(sorted(unknown)),
            guesses=tuple(guesses),
            _model_tokens=tuple(word for row in rows for word in self._words(row)),
        )

    def _guesses(self, line: Line, rows: list[int]) -> Iterator[GuessedWord]:
        offset, known = 0, self.model.text.source.word
        for request, row in zip(line.requests, rows, strict=True):
            segments = self.derivations.segments_of(row).tolist() if request.guesses else ()
            for start, *_, entry in segments:
                if entry != COPIED and (guess := guess_of(request, start, entry)):
                    at, kind, first, second, score = guess
                    if kind == Kind.SPELLING:
                        words = self.encoder.target_words([first])
                    else:
                        words = [known(first), known(second)][: 1 + (kind != Kind.FORM)]
                    yield GuessedWord(
                        position=offset + at,
                        kind=min(kind, Kind.COMPOUND).name.lower(),
                        words=tuple(words),
                        probability=math.exp(score),
                    )
            offset += len(request.words)

    def _words(self, row: int) -> list[str]:
        return self.encoder.target_words(self.derivations.translations[row].tolist())

    def _trace(self, row: int, terms: Sequence[Imposed]) -> _Traced:
        return trace(self._words(row), self.derivations.segments_of(row).tolist(), terms)


def trace(words: Sequence[str], rows: Sequence[Sequence[int]], terms: Sequence[Imposed]) -> _Traced:
    """The words that the segments in `rows` lay down, each with its source positions."""
    tokens: list[TargetToken | None] = [None] * len(words)
    segments: list[Sequence[int]] = []
    term_at = {term.positions[0]: term for term in terms}
    for source, source_mask, target, mask, entry in rows:
        places = _positions(target, mask)
        if entry not in (FORCED, LAST_RESORT):
            segments.append(covers := _positions(source, source_mask))
            for at in places:
                tokens[at] = TargetToken(words[at], covers, entry == COPIED)
        elif term := term_at.get(source):  # else a later part of a long term
            segments.append(term.positions)
            for at, token in zip(places, term.output, strict=True):
                tokens[at] = token
    return _Traced([token for token in tokens if token], segments)


@lru_cache(maxsize=1 << 12)
def _positions(start: int, mask: int) -> tuple[int, ...]:
    return tuple(start + offset for offset in offsets_of(mask))


def best_rows(found: Derivations, counts: Sequence[int], nbest: int) -> Iterator[list[list[int]]]:
    """For lines of so many sentences each, the best ways to take a row from each one's list."""
    lists, scores = pairwise(found.starts.tolist()), found.scores.tolist()
    for count in counts:
        if nbest == 1:
            yield [[first for first, _ in islice(lists, count)]]
            continue
        best: list[tuple[float, list[int]]] = [(0.0, [])]
        for first, last in islice(lists, count):
            # The i-th best so far with the j-th row is beaten by i * j - 1 other combinations.
            pairs = (
                (score + scores[row], chosen, row)
                for rank, (score, chosen) in enumerate(best, 1)
                for row in range(first, last)[: nbest // rank]
            )
            kept = heapq.nlargest(nbest, pairs, key=lambda pair: pair[0])
            best = [(score, [*chosen, row]) for score, chosen, row in kept]
        yield [chosen for _, chosen in best]


def _unknown(sentence: Sentence, tokens: Sequence[TargetToken]) -> Iterator[int]:
    for _, (at, *_), copied, verbatim in tokens:
        is_word = copied and not verbatim and at not in sentence.protected
        if is_word and any(map(str.isalpha, sentence.literals[at])):
            yield at


def _segment(sources: Sequence[int], offset: int, targets: dict[int, list[int]]) -> Segment:
    return Segment(
        source_positions=tuple(offset + at for at in sources),
        target_positions=tuple(sorted(target for at in sources for target in targets.get(at, ()))),
    )
