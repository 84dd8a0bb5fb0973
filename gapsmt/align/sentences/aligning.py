"""Aligning the sentences of two documents, in two passes."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gapsmt.align.sentences.bands import anchors_of, band_through
from gapsmt.align.sentences.documents import Document, documents_of
from gapsmt.align.sentences.lexicon import cognates, learn_lexicon
from gapsmt.align.sentences.scoring import Scorer
from gapsmt.align.sentences.search import best_path
from gapsmt.support.arguments import checked_lines
from gapsmt.support.arrays import Int64s
from gapsmt.support.limits import SENTENCE_BAND
from gapsmt.support.progress import step

_FEWEST_PAIRS = 5  # from which to estimate the ratio of lengths


@dataclass(frozen=True, kw_only=True)
class Bead:
    """Sentences that translate each other, by index from 0. One side is empty for an omission."""

    source: tuple[int, ...]
    target: tuple[int, ...]


def align_sentences(source: Iterable[str], target: Iterable[str]) -> list[Bead]:
    """Align two documents, each given as its sentences.

    The beads are in the order of both documents. Every sentence is in one, unless it is blank.
    """
    left, right = (
        {index: line for index, line in enumerate(checked_lines(side)) if line.strip()}
        for side in (source, target)
    )
    if left and right:
        path = _path(*documents_of(list(left.values()), list(right.values()))).tolist()
    else:
        path = [(min(n, len(left)), min(n, len(right))) for n in range(len(left) + len(right) + 1)]
    rows, columns = tuple(left), tuple(right)
    return [
        Bead(source=rows[start[0] : end[0]], target=columns[start[1] : end[1]])
        for start, end in pairwise(path)
    ]


def _path(source: Document, target: Document) -> Int64s:
    size = len(source), len(target)
    with step("Aligning sentences", 2 * (len(source) + 1)) as advance:
        anchors = anchors_of(source, target)
        band = band_through(anchors, size)
        SENTENCE_BAND.check(
            int((band.highs - band.lows).sum()), "The documents have little in common"
        )
        scorer = Scorer(source, target, cognates(source, target), _ratio(source, target, anchors))
        path = best_path(scorer, band, advance)

        pairs = path[:-1][(np.diff(path, axis=0) == 1).all(axis=1)]
        lexicon = learn_lexicon(source, target, path)
        scorer = Scorer(source, target, lexicon, _ratio(source, target, pairs))
        return best_path(scorer, band_through(pairs, size), advance)


def _ratio(source: Document, target: Document, pairs: Int64s) -> float:
    """The ratio of lengths. Whole documents are a last resort, since one may lack a chapter."""
    if len(pairs) < _FEWEST_PAIRS:
        return float(target.lengths.sum() / source.lengths.sum())
    return float(target.lengths[pairs[:, 1]].sum() / source.lengths[pairs[:, 0]].sum())
