"""A pair of the memory as users see it, with some of its words marked."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from rapidfuzz.distance import Levenshtein

from gapsmt.text.codec import TextCodec

Spans = tuple[tuple[int, int], ...]


@dataclass(frozen=True, kw_only=True)
class Example:
    """A pair that `Memory.search` or `Memory.match` found."""

    number: int
    """Counted from 1, through the corpus as training read it and then the learnt pairs."""
    source: str
    target: str
    learnt: bool
    score: float
    """1 less the share of tokens that `match` had to edit. For `search`, 1."""
    source_spans: Spans
    """The start and end, in characters, of the phrase searched for, or of the words that differ."""
    target_spans: Spans
    """Those of the words that translate them."""


def spans_of(text: str, tokens: Sequence[str], marked: Collection[int], codec: TextCodec) -> Spans:
    """Where some of a text's tokens stand in it. Neighbours make one span.

    The corpus's tokens have no offsets, so they are aligned with those of the text read anew.
    """
    if not marked or not (sentences := codec.prepare(text).sentences):
        return ()
    anew = [token.casefold() for sentence in sentences for token in sentence.tokens]
    places = [span for sentence in sentences for span in sentence.spans]
    found: set[int] = set()
    for run in Levenshtein.opcodes([token.casefold() for token in tokens], anew):
        for at in set(range(run.src_start, run.src_end)).intersection(marked):
            shift = -1 if run.tag == "delete" else at - run.src_start
            found.add(max(run.dest_start + shift, 0))
    starts = [places[at][0] for at in sorted(found) if at - 1 not in found]
    ends = [places[at][1] for at in sorted(found) if at + 1 not in found]
    return tuple(zip(starts, ends, strict=True))
