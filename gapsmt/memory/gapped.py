"""A near match as a bi-segment as long as the sentence, with gaps where it differs.

This is the last proposal of Simard et al. (2005, section 6).
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from gapsmt.memory import _kernel
from gapsmt.memory.fuzzy import NEAR, ties
from gapsmt.memory.indexed import IndexedCorpus
from gapsmt.memory.indexed_text import IndexedText
from gapsmt.support.storage import damage_reported

_TRIED = 3


class Side(NamedTuple):
    words: Sequence[int]
    cepts: Sequence[int]
    """0 for a word without a link."""


Piece = list[int] | range
"""Words of the match's target; or a gap, as the positions of the sentence that should fill it."""


def gapped_nearest(
    corpora: Sequence[IndexedCorpus],
    matches: Sequence[tuple[float, int, int]],
    sentence: Sequence[int],
    concordance: IndexedCorpus,
) -> tuple[float, list[Piece]] | None:
    """The similarity and the pieces of the first of the best few matches that will do."""
    for similarity, index, pair in matches[:_TRIED]:
        if similarity >= NEAR:
            source, target = _side(corpora[index].source, pair), _side(corpora[index].target, pair)
            tied = ties(concordance, source.words, target.words)
            if pieces := gapped_match(sentence, source, target, tied):
                return similarity, pieces
    return None


def _side(text: IndexedText, pair: int) -> Side:
    with damage_reported():
        return Side(*_kernel.read_linked(text, pair))


def gapped_match(
    sentence: Sequence[int], source: Side, target: Side, tied: Sequence[int]
) -> list[Piece] | None:
    """The match's target in pieces, or None if it would translate under half of the sentence.

    A target word without a link stays or goes with the source word that it is `tied` to.
    """
    from rapidfuzz.distance import Levenshtein  # slow to import, and most models do without it

    kept = {
        block.a + offset: block.b + offset
        for block in Levenshtein.opcodes(source.words, sentence).as_matching_blocks()
        for offset in range(block.size)
    }
    while True:
        # A cept stays or goes as a whole.
        dropped = {cept for at, cept in enumerate(source.cepts) if at not in kept} - {0}
        kept = {at: there for at, there in kept.items() if source.cepts[at] not in dropped}
        if 2 * len(kept) < len(sentence):
            return None
        gaps: dict[int, range] = {}
        edges = [(-1, -1), *kept.items(), (len(source.words), len(sentence))]
        for (before, start), (after, end) in pairwise(edges):
            if end > start + 1:
                own = source.cepts[before + 1 : after]
                places = (at for at, cept in enumerate(target.cepts) if cept and cept in own)
                if (place := next((at for at in places if at not in gaps), None)) is None:
                    del kept[before if before >= 0 else after]  # so that a neighbour makes room
                    break
                gaps[place] = range(start + 1, end)
        else:
            loose = {at for at, tie in enumerate(tied) if tie >= 0 and tie not in kept}
            return _pieces(target, dropped, loose, gaps)


def _pieces(
    target: Side, dropped: set[int], loose: set[int], gaps: dict[int, range]
) -> list[Piece]:
    """An unlinked word goes if it is `loose`, or if the linked words on both sides of it do."""
    linked = [at for at, cept in enumerate(target.cepts) if cept]
    gone = {at for at in linked if target.cepts[at] in dropped}
    gone.update(*(range(*ends) for ends in pairwise(linked) if gone.issuperset(ends)))
    gone.update(loose.difference(linked))
    pieces: list[Piece] = []
    for at, word in enumerate(target.words):
        if at in gaps:
            pieces.append(gaps[at])
        elif at not in gone:
            if not (pieces and isinstance(run := pieces[-1], list)):
                pieces.append(run := [])
            run.append(word)
    return pieces
