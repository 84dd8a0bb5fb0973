"""A derivation as it is drawn: steps, runs of words, and the places where a line may break."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from gapsmt.bank.spelling import GAP_SIGN
from gapsmt.translation.results import Translation


class Run(NamedTuple):
    """Neighbouring words of one bi-segment. A side with gaps has several runs."""

    step: int
    """Which bi-segment, in the order that they were laid down, from 0."""
    text: str
    is_first: bool = True
    is_last: bool = True


class Cluster(NamedTuple):
    """A stretch of the source and its translation. No bi-segment reaches out of it."""

    source: list[Run]
    target: list[Run]


class Bridge(NamedTuple):
    """The line that joins the runs of one bi-segment across its gaps."""

    step: int
    piers: list[float]
    """The middle of each run."""
    start: float
    end: float


def clusters(translation: Translation) -> Iterator[Cluster]:
    """The shortest clusters, in order."""
    sources = [segment.source_positions for segment in translation.segments]
    targets = [segment.target_positions for segment in translation.segments]
    source_owners, target_owners = _owners(sources), _owners(targets)
    source_start = source_end = target_start = target_end = filled = 0
    for position, step in sorted(source_owners.items()):
        if position == sources[step][0]:
            source_end = max(source_end, sources[step][-1] + 1)
            target_end = max(target_end, max(targets[step], default=-1) + 1)
            filled += len(targets[step])
        if position + 1 == source_end and filled == target_end:
            source, target = range(source_start, source_end), range(target_start, target_end)
            yield Cluster(
                _runs(translation.source_tokens, source, source_owners, sources),
                _runs(translation.target_tokens, target, target_owners, targets),
            )
            source_start, target_start = source_end, target_end


def packed(widths: Sequence[float], room: float, spacing: float) -> Iterator[slice]:
    """Fill lines with items of these widths. One that is too wide gets a line of its own."""
    start, used = 0, 0.0
    for index, width in enumerate(widths):
        if index > start and used + width > room:
            yield slice(start, index)
            start, used = index, 0.0
        used += width + spacing
    if widths:
        yield slice(start, len(widths))


def lanes(runs: Sequence[Run], middles: Sequence[float], edge: float) -> list[list[Bridge]]:
    """The bridges of a row, nearest lane first. One that goes on in another row meets the edge."""
    parts: dict[int, list[tuple[Run, float]]] = {}
    for run, middle in zip(runs, middles, strict=True):
        if not (run.is_first and run.is_last):
            parts.setdefault(run.step, []).append((run, middle))
    bridges = []
    for step, own in parts.items():
        piers = sorted(middle for _, middle in own)
        start, end = (
            piers[0] if own[0][0].is_first else 0,
            piers[-1] if own[-1][0].is_last else edge,
        )
        bridges.append(Bridge(step, piers, start, end))
    found: list[list[Bridge]] = []
    for new in sorted(bridges, key=lambda bridge: bridge.end - bridge.start):
        crossed = (
            height
            for height, lane in enumerate(found, 1)
            if any(old.start <= new.end and new.start <= old.end for old in lane)
        )
        if (height := max(crossed, default=0)) == len(found):
            found.append([])
        found[height].append(new)
    return found


def pattern(tokens: Sequence[str], positions: Sequence[int]) -> str:
    """One side of a bi-segment as the paper writes it: "ne ◇ pas"."""
    span = range(positions[0], positions[-1] + 1) if positions else ()
    return " ".join(not_a_gap(tokens[at]) if at in positions else GAP_SIGN for at in span)


def gapped(translation: Translation) -> list[str]:
    """The bi-segments with gaps that a translation used."""
    return [
        f"{pattern(translation.source_tokens, segment.source_positions)} → "
        f"{pattern(translation.target_tokens, segment.target_positions)}"
        for segment in translation.segments
        if segment.has_gap
    ]


def not_a_gap(word: str) -> str:
    """A token that takes no room in the line, like a boundary mark, gets a sign too."""
    return f'"{word}"' if word == GAP_SIGN else word or "·"


def is_right_to_left(text: str) -> bool:
    """By most of its letters, so that a name in another script does not turn a sentence round."""
    kinds = list(map(unicodedata.bidirectional, text))
    return kinds.count("R") + kinds.count("AL") > kinds.count("L")


def _owners(sides: Sequence[Sequence[int]]) -> dict[int, int]:
    return {at: step for step, positions in enumerate(sides) for at in positions}


def _runs(
    tokens: Sequence[str], span: range, owners: dict[int, int], sides: Sequence[Sequence[int]]
) -> list[Run]:
    runs = []
    for step, group in groupby(span, owners.__getitem__):
        own = list(group)
        text = " ".join(not_a_gap(tokens[at]) for at in own)
        runs.append(Run(step, text, own[0] == sides[step][0], own[-1] == sides[step][-1]))
    return runs
