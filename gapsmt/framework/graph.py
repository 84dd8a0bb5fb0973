"""The graph of the beam search, as data and as a Graphviz drawing."""

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Self

from gapsmt.decoder.batch import Request, offsets_of
from gapsmt.decoder.decoder import Decoder
from gapsmt.support.arguments import checked_lines
from gapsmt.support.errors import GapsmtError
from gapsmt.translation.encoder import Encoder
from gapsmt.translation.model import Model, translator_of

_GAP_SIGN = "◇"
_ROUNDING = 1e-6


@dataclass(frozen=True, kw_only=True, slots=True)
class Edge:
    """One step of the search, between two nodes."""

    tail: int
    head: int
    source_positions: tuple[int, ...]
    target: tuple[str | None, ...]
    """None is a gap."""
    score: float
    """What the step adds."""


@dataclass(frozen=True, kw_only=True)
class SearchGraph:
    """Each path from node 0 to the last node is a derivation that the beam found."""

    source_tokens: tuple[str, ...]
    edges: tuple[Edge, ...]
    """Sorted by head. A tail is always a lower number than its head."""

    @classmethod
    def of(
        cls, model: Model, line: str, *, beam: int | None = None, max_gaps: int | None = None
    ) -> Self:
        """Search one line. The graphs of its sentences are joined end to end."""
        search = translator_of(model, beam, max_gaps, 1)
        encoder, decoder = Encoder(search.model.text), search.model.decoder(max_gaps)
        encoded, offset = encoder.line(checked_lines([line])[0]), 0
        edges: list[Edge] = []
        for request in encoded.requests:
            first = _last_node(edges)
            for edge in _edges(decoder, request, search.beam, encoder):
                tail, head = first + edge.tail, first + edge.head
                positions = tuple(offset + at for at in edge.source_positions)
                edges.append(replace(edge, tail=tail, head=head, source_positions=positions))
            offset += len(request.words)
        return cls(source_tokens=encoded.source_tokens, edges=tuple(edges))

    def within(self, margin: float) -> Self:
        """Only the edges of derivations that score at most `margin` under the best."""
        if not margin >= 0:
            raise GapsmtError(f"margin is {margin!r}. Give 0 or more.")
        losses = zip(self.edges, self._losses(), strict=True)
        return replace(self, edges=tuple(e for e, loss in losses if loss <= margin + _ROUNDING))

    def to_json(self) -> str:
        edges = [asdict(edge) for edge in self.edges]
        return json.dumps({"source_tokens": self.source_tokens, "edges": edges})

    def to_dot(self) -> str:
        """For Graphviz's `dot`. The best derivation is drawn bold."""
        rows = ["digraph search {", "  rankdir=LR;", "  node [shape=circle];"]
        for edge, loss in zip(self.edges, self._losses(), strict=True):
            here = edge.source_positions
            span = range(here[0], here[-1] + 1)
            source = _label(self.source_tokens[at] if at in here else None for at in span)
            label = rf"{source}\n{_label(edge.target)}\n{edge.score:.2f}"
            style = ", penwidth=3" if loss <= _ROUNDING else ""
            rows.append(f'  {edge.tail} -> {edge.head} [label="{label}"{style}];')
        return "\n".join([*rows, "}", ""])

    def _losses(self) -> list[float]:
        """How far the best derivation through each edge is under the best of all."""
        last = _last_node(self.edges)
        before, after = {0: 0.0}, {last: 0.0}
        for e in self.edges:
            before[e.head] = max(before.get(e.head, -math.inf), before[e.tail] + e.score)
        for e in reversed(self.edges):
            after[e.tail] = max(after.get(e.tail, -math.inf), after[e.head] + e.score)
        return [before[last] - before[e.tail] - e.score - after[e.head] for e in self.edges]


def _last_node(edges: Sequence[Edge]) -> int:
    return edges[-1].head if edges else 0


def _edges(decoder: Decoder, request: Request, beam: int, encoder: Encoder) -> list[Edge]:
    """The edges of one sentence, with its nodes numbered by how many words they cover."""
    rows, scores, words = (array.tolist() for array in decoder.graph(request, beam))
    covered, edges = {0: len(request.words)}, []
    for (tail, head, start, source_mask, first, mask), score in zip(rows, scores, strict=True):
        covered[tail] = covered[head] - source_mask.bit_count()
        spelt = encoder.target_words([words[first + at] for at in offsets_of(mask)])
        target = tuple(spelt.pop(0) if mask >> at & 1 else None for at in range(mask.bit_length()))
        source = tuple(start + at for at in offsets_of(source_mask))
        edges.append(
            Edge(tail=tail, head=head, source_positions=source, target=target, score=score)
        )
    numbers = {node: n for n, node in enumerate(sorted(covered, key=covered.__getitem__))}
    renumbered = (replace(edge, tail=numbers[edge.tail], head=numbers[edge.head]) for edge in edges)
    return sorted(renumbered, key=lambda edge: (edge.head, edge.tail))


def _label(words: Iterable[str | None]) -> str:
    """Graphviz reads backslashes and entities in labels. A word that looks like a gap is quoted."""
    shown = (_GAP_SIGN if w is None else f'"{w}"' if w == _GAP_SIGN else w for w in words)
    text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in " ".join(shown))
    return text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
