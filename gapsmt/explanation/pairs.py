"""The pairs of the memory behind a translation: examples of its bi-segments, and fuzzy matches."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from gapsmt.decoder.system import FUZZY_FEATURES
from gapsmt.explanation.document import Block, Cell, Column, Heading, Note, Span, Table
from gapsmt.memory.examples import Example, Spans
from gapsmt.store.corpora import Corpora
from gapsmt.store.stored import StoredModel
from gapsmt.translation.memory import Memory
from gapsmt.translation.results import Translation

BiSegment = tuple[Sequence[int], Sequence[int]]
"""The ids of both sides, with their gaps."""

_EXAMPLES, _MATCHES = 2, 3
_CONTEXT = 4
"""An example shows this many words on each side of a bi-segment."""

_COLUMNS = Column("Pair", "figure"), Column("Source", "words"), Column("Target", "words")


def examples(model: StoredModel, steps: Sequence[BiSegment | None]) -> Iterator[Block]:
    """Some pairs for each step that came from the bank."""
    corpora, gap_width = Corpora(model), model.manifest.bank_layout.source_gap_width
    rows = [
        [[Span(str(step + 1), "number", step)], *_cells(example, _CONTEXT)]
        for step, sides in enumerate(steps)
        if sides
        for example in corpora.of_bisegment(*sides, gap_width, _EXAMPLES)
    ]
    if rows:
        yield Heading("Where the bi-segments were seen")
        yield Table("pairs", [Column(), *_COLUMNS], rows)


def nearest(model: StoredModel, line: str, best: Translation) -> Iterator[Block]:
    """The line's nearest pairs, if they had a part in its translation."""
    if not (best.from_memory or any(map(best.features.get, FUZZY_FEATURES))):
        return
    if matches := Memory(model).match(line, limit=_MATCHES):
        yield Heading("The nearest pairs in the memory")
        yield Note("The words that differ from this line's are marked.")
        rows = [[[Span(f"{each.score:.2f}", "strong")], *_cells(each, None)] for each in matches]
        yield Table("pairs", [Column("Score", "figure"), *_COLUMNS], rows)


def _cells(example: Example, context: int | None) -> list[Cell]:
    return [
        [Span(f"{example.number}", "faint")],
        _marked(example.source, example.source_spans, context),
        _marked(example.target, example.target_spans, context),
    ]


def _marked(text: str, spans: Spans, context: int | None) -> Cell:
    edges = [0, *(edge for span in spans for edge in span), len(text)]
    parts = [text[start:end] for start, end in pairwise(edges)]
    if context and spans:
        before, after = parts[0].split(" "), parts[-1].split(" ")
        parts[0] = " ".join(["…", *before[-context - 1 :]] if len(before) > context + 2 else before)
        parts[-1] = " ".join([*after[: context + 1], "…"] if len(after) > context + 2 else after)
    return [Span(part, "changed" if at % 2 else "plain") for at, part in enumerate(parts) if part]
