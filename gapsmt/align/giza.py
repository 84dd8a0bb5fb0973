"""GIZA++'s A3.final files: the links of one direction, in three lines for each sentence pair.

For example:

    # Sentence pair (1) source length 2 target length 3 alignment score : 1e-05
    the blue house
    NULL ({ 1 }) maison ({ 3 }) bleue ({ 2 })

Each word of the third line lists the positions, from 1, of those that it generates in the second.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from gapsmt.align.links import POSITIONS, Link, Links
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import UNKNOWN
from gapsmt.support.arrays import Int64s
from gapsmt.support.errors import GapsmtError

HEADER = re.compile(r"# Sentence pair \(([0-9]{1,12})\)")

_GROUP = re.compile(r"([^ ]++) \(\{ ((?:[0-9]{1,9}+ )*+)\}\) *+")
_GROUPS = re.compile(rf"(?:{_GROUP.pattern})++")
_BATCH, _SAMPLE = 10_000, 1000
_CUT_LENGTH = 100
"""GIZA++ cuts off a sentence at about this many words."""


class Direction(NamedTuple):
    links: Links
    """With the source position first."""
    is_forward: bool | None
    """Whether the source generates the target. None if the sides cannot be told apart."""


class _Record(NamedTuple):
    number: int
    line: int
    generating: list[str]
    generated: list[str]
    links: list[Link]


def parse_giza(lines: Iterable[str], name: str, corpus: Corpus) -> Direction:
    """The links of the corpus's pairs. Sentence lengths, then words, tell their direction."""
    rows, parts, batch, forward_votes = [], [], [], 0
    for record in _records(lines, name):
        rows.append((record.number, record.line, len(record.generating), len(record.generated)))
        batch.append(record.links)
        if len(rows) <= _SAMPLE:
            forward_votes += _source_excess(record.generating, corpus)
            forward_votes -= _source_excess(record.generated, corpus)
        if len(batch) == _BATCH:
            parts.append(Links.of(batch))
            batch = []
    table = np.array(rows, dtype=np.int64)
    order = np.argsort(table[:, 0], kind="stable")  # MGIZA's threads write pairs out of turn
    table, links = table[order], Links.concatenate([*parts, Links.of(batch)]).select(order)
    pairs = _pairs_covered(table, name, corpus)
    wrong_lengths = (
        _wrong_lengths(table[:, 2:], pairs, corpus.source, corpus.target),
        _wrong_lengths(table[:, 2:], pairs, corpus.target, corpus.source),
    )
    is_forward = (len(wrong_lengths[0]), -forward_votes) <= (len(wrong_lengths[1]), 0)
    if len(wrong := wrong_lengths[0 if is_forward else 1]):
        raise _other_tokens(name, table[wrong[0]], int(pairs[wrong[0]]), corpus)
    counts = np.zeros(len(corpus) + 1, np.int64)
    counts[pairs + 1] = links.counts
    links = Links(links.pairs, np.cumsum(counts))
    is_clear = len(wrong_lengths[0]) != len(wrong_lengths[1]) or forward_votes != 0
    return Direction(links if is_forward else links.transposed(), is_forward if is_clear else None)


def _records(lines: Iterable[str], name: str) -> Iterator[_Record]:
    numbered = enumerate(lines, 1)
    for line, text in numbered:
        if not text.strip():
            continue
        if not (header := HEADER.match(text)):
            raise _malformed(name, line, "'# Sentence pair (N)'")
        generated = [word for word in next(numbered, (0, ""))[1].split(" ") if word]
        if not _GROUPS.fullmatch(text := next(numbered, (0, ""))[1]):
            raise _malformed(name, line + 2, "'NULL ({ }) word ({ 1 })'")
        groups = _GROUP.findall(text)[1:]
        links = [(i, int(j) - 1) for i, (_, picks) in enumerate(groups) for j in picks.split()]
        if not all(i < POSITIONS and 0 <= j < min(len(generated), POSITIONS) for i, j in links):
            raise _malformed(name, line + 2, f"positions from 1 to {len(generated)}")
        yield _Record(int(header[1]), line, [word for word, _ in groups], generated, links)


def _source_excess(words: list[str], corpus: Corpus) -> int:
    """How many more of these words are in the source vocabulary than in the target's."""
    source, target = corpus.source_vocabulary.id, corpus.target_vocabulary.id
    return sum((source(word) != UNKNOWN) - (target(word) != UNKNOWN) for word in words)


def _pairs_covered(table: Int64s, name: str, corpus: Corpus) -> Int64s:
    """The pair of each record. GIZA++ leaves out those with an empty side."""
    if len(again := np.flatnonzero(np.diff(table[:, 0]) == 0)):
        number, line = table[again[0] + 1, :2]
        raise GapsmtError(
            f"{name}, line {line}: sentence pair {number} comes twice. Give each direction in a "
            "file of its own, from one run of GIZA++ on the whole corpus."
        )
    if len(table) == len(corpus):
        return np.arange(len(corpus))
    with_words = np.flatnonzero(np.minimum(corpus.source.lengths, corpus.target.lengths))
    if len(table) != len(with_words):
        raise GapsmtError(
            f"{name} has {len(table)} sentence pairs, but the corpus has {len(corpus)}. "
            "Give the corpus that GIZA++ aligned."
        )
    return with_words


def _wrong_lengths(
    found: Int64s, pairs: Int64s, generating: Sentences, generated: Sentences
) -> Int64s:
    lengths = np.column_stack([generating.lengths[pairs], generated.lengths[pairs]])
    fits = (found == lengths) | ((found >= _CUT_LENGTH) & (found < lengths))
    return np.flatnonzero(~fits.all(axis=1))


def _malformed(name: str, line: int, expected: str) -> GapsmtError:
    return GapsmtError(
        f"{name}, line {line}: expected {expected}. Give the whole file as GIZA++ wrote it."
    )


def _other_tokens(name: str, row: Int64s, pair: int, corpus: Corpus) -> GapsmtError:
    return GapsmtError(
        f"{name}, line {row[1]}: these sentences have {row[2]} and {row[3]} words, but pair "
        f"{pair + 1} of the corpus has {len(corpus.source[pair])} and {len(corpus.target[pair])}. "
        "Give the text that GIZA++ aligned, with --tokenized."
    )
