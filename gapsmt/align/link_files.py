"""Links as text: a line for each sentence pair, with `i-j` for source word i and target word j."""

import re
from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np

from gapsmt.align.links import POSITIONS, Links
from gapsmt.files.blocks import StrPath
from gapsmt.support.arrays import Int64s, Integers, starts_of
from gapsmt.support.errors import GapsmtError

_BATCH = 10_000
_LINK = re.compile(r"[0-9]{1,9}+-[0-9]{1,9}+")
_LINE = re.compile(rf"[ \t]*+(?:{_LINK.pattern}[ \t]++)*+(?:{_LINK.pattern})?")


def parse_links(
    lines: Iterator[str], path: StrPath, source_lengths: Integers, target_lengths: Integers
) -> Links:
    """The links of sentence pairs of these lengths. They may come in any order, or twice."""
    lengths = np.column_stack([source_lengths, target_lengths])
    parts, done = [], 0
    while batch := list(islice(lines, min(_BATCH, len(lengths) - done))):
        parts.append(_parse(batch, lengths[done : done + len(batch)], path, done + 1))
        done += len(batch)
    beyond = max((count for count, line in enumerate(lines, 1) if line.strip()), default=0)
    if done + beyond != len(lengths):
        raise GapsmtError(
            f"{path} ends after line {done + beyond}, but the corpus has {len(lengths)} sentence "
            "pairs. Give one line of links for each pair, an empty one for a pair without links."
        )
    return Links.concatenate(parts)


def format_links(links: Links) -> Iterator[str]:
    """The line of each sentence pair, without its end."""
    for first in range(0, len(links), _BATCH):
        batch = links.slice(first, first + _BATCH)
        codes = batch.pairs[:, 0].astype(np.int32) * POSITIONS + batch.pairs[:, 1]
        distinct, which = np.unique(codes, return_inverse=True)
        spellings = [f"{code // POSITIONS}-{code % POSITIONS}" for code in distinct.tolist()]
        fields = np.array(spellings, dtype=object)[which].tolist()
        yield from (" ".join(fields[start:end]) for start, end in pairwise(batch.starts.tolist()))


def _parse(lines: list[str], lengths: Integers, path: StrPath, first_number: int) -> Links:
    for number, line in enumerate(lines, first_number):
        if not _LINE.fullmatch(line):
            field = next(f for f in re.findall(r"[^ \t]+", line) if not _LINK.fullmatch(f))
            raise GapsmtError(
                f"{path}, line {number}: {field[:40]!r} is not a link. Write links as in "
                "'0-0 1-2': source position, then target position, counted from 0."
            )
    rows = np.repeat(np.arange(len(lines)), [line.count("-") for line in lines])
    numbers = " ".join(lines).replace("-", " ").strip()
    pairs = np.fromstring(numbers, dtype=np.int64, sep=" ").reshape(-1, 2)
    outside = np.flatnonzero((pairs >= np.minimum(lengths, POSITIONS)[rows]).any(axis=1))
    if len(outside):
        row = rows[outside[0]]
        raise _outside(f"{path}, line {first_number + row}", pairs[outside[0]], lengths[row])
    return _sorted(rows, pairs, len(lines))


def _outside(place: str, link: Integers, lengths: Integers) -> GapsmtError:
    if (link < lengths).all():
        return GapsmtError(f"{place}: links reach {POSITIONS} words at most. Split the pair.")
    return GapsmtError(
        f"{place}: the link {link[0]}-{link[1]} lies outside a pair of {lengths[0]} source and "
        f"{lengths[1]} target words. Put the source position first, count from 0, and make the "
        "links from the same tokens."
    )


def _sorted(rows: Int64s, pairs: Int64s, sentence_pairs: int) -> Links:
    codes = np.sort((rows * POSITIONS + pairs[:, 0]) * POSITIONS + pairs[:, 1])
    rows, codes = np.divmod(codes[np.diff(codes, prepend=-1) > 0], POSITIONS**2)
    return Links(
        np.column_stack(np.divmod(codes, POSITIONS)).astype(np.int16),
        starts_of(np.bincount(rows, minlength=sentence_pairs)),
    )
