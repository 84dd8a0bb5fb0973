"""Imposing a glossary on the search: each match becomes a forced bi-segment."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, Self

from gapsmt.bank.settings import MAX_SPAN
from gapsmt.text.codec import TextCodec
from gapsmt.text.prepared import PreparedLine, Sentence, TargetToken
from gapsmt.translation.glossary import Glossary, Match


class Imposed(NamedTuple):
    """A term at its place in a sentence."""

    positions: Sequence[int]
    words: Sequence[str | None]
    """What the language model sees of the target. None is a gap."""
    output: Sequence[TargetToken | None]
    """For each word but the gaps: the text of its whole run if it is the first, else None."""

    def moved(self, by: int) -> Self:
        positions = [at + by for at in self.positions]
        output = [token and token._replace(source_positions=positions) for token in self.output]
        return self._replace(positions=positions, output=output)

    def parts(self) -> Iterator[tuple[Sequence[int], Sequence[str | None]]]:
        """Bi-segments that the search can take. The first of them has all of the target."""
        first, words = 0, self.words
        while first < len(self.positions):
            last = bisect_left(self.positions, self.positions[first] + MAX_SPAN)
            yield self.positions[first:last], words
            first, words = last, ()


def impose(
    glossary: Glossary, line: PreparedLine, codec: TextCodec
) -> tuple[PreparedLine, list[list[Imposed]]]:
    """The terms of each sentence. Sentences that a term like "Yahoo! Mail" spans become one."""
    if not line.sentences:
        return line, []
    whole, bounds = codec.joined(line.sentences)
    starts = [start for start, _ in bounds]
    breaks = [start for start in starts if whole.spans[start][0] in line.breaks]
    matches = glossary.matches(whole, starts, breaks)
    if not matches:
        return line, [[] for _ in line.sentences]
    inside = {at for each in matches for at in range(each.positions[0], each.positions[-1])}
    groups = [bounds[0]]
    for start, end in bounds[1:]:
        groups.append((groups.pop()[0] if start - 1 in inside else start, end))
    whole = whole._replace(walls=[wall for wall in whole.walls if wall - 1 not in inside])
    matches.sort()
    firsts = [match.positions[0] for match in matches]
    sentences, terms = [], []
    for start, end in groups:
        own = matches[bisect_left(firsts, start) : bisect_left(firsts, end)]
        sentences.append(whole.part(start, end))
        terms.append(
            [_imposed(each, _texts(each, line, whole, codec), start, codec) for each in own]
        )
    return line._replace(sentences=sentences), terms


def _texts(match: Match, line: PreparedLine, whole: Sentence, codec: TextCodec) -> Sequence[str]:
    """The text of the target between its gaps."""
    if target := match.term.target:
        if codec.mode == "characters" and not match.is_exact:  # no truecaser will do it later
            return target[0][0].title() + target[0][1:], *target[1:]
        return target
    texts, first = [], match.positions[0]
    for position, following in pairwise([*match.positions, match.positions[-1] + 2]):
        if following > position + 1:
            texts.append(line.without_markup(whole.spans[first][0], whole.spans[position][1]))
            texts += [""] * (following - position - 2)
            first = following
    return texts


def _imposed(match: Match, texts: Sequence[str], offset: int, codec: TextCodec) -> Imposed:
    positions = [position - offset for position in match.positions]
    runs = [[token.word for token in codec.term_tokens(text)] for text in texts]
    room = MAX_SPAN - (len(runs) - 1)
    if sum(map(len, runs)) > room:
        # Only the ends of a run meet other words, so its middle would add the same to every score.
        end = room // len(runs) // 2
        runs = [run if len(run) <= 2 * end else run[:end] + run[-end:] for run in runs]
    output: list[TargetToken | None] = []
    for text, run in zip(texts, runs, strict=True):
        if run:
            output.append(TargetToken(text, positions, copied=not match.term.target, verbatim=True))
            output += [None] * (len(run) - 1)
    return Imposed(positions, [word for run in runs for word in (None, *run)][1:], output)
