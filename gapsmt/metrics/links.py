"""Alignment error rate (Och and Ney 2000) of word links against gold links."""

import re
from collections.abc import Iterable, Iterator, Sequence
from collections.abc import Set as AbstractSet
from dataclasses import dataclass
from itertools import pairwise

from gapsmt.align.links import Links
from gapsmt.files.blocks import StrPath
from gapsmt.files.lines import read_lines
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log

Link = tuple[int, int, int]
"""Sentence pair, source position and target position, all counted from 0."""

SIGNATURE = "gapsmt|links:sure+possible|null:no|version:1"

_LINK = re.compile(r"([0-9]{1,9})([-?pP])([0-9]{1,9})")
_NAACL_ROW = re.compile(
    r"\s*([0-9]{1,9})\s+([0-9]{1,9})\s+([0-9]{1,9})(?:\s+([SPsp]))?(?:\s+[0-9.][0-9.eE+-]*)?\s*"
)


@dataclass(frozen=True)
class Alignment:
    """The links of a number of sentence pairs. `possible` includes `sure`."""

    sentences: int
    sure: frozenset[Link]
    possible: frozenset[Link]


@dataclass(frozen=True)
class LinkScores:
    """All in per cent."""

    aer: float
    precision: float
    recall: float


def score_links(links: AbstractSet[Link], gold: Alignment) -> LinkScores:
    """Precision counts possible gold links as right; recall asks for the sure ones only."""
    sure, possible = len(links & gold.sure), len(links & gold.possible)
    return LinkScores(
        aer=100 - _per_cent(sure + possible, len(links) + len(gold.sure)),
        precision=_per_cent(possible, len(links)),
        recall=_per_cent(sure, len(gold.sure)),
    )


def score_link_file(path: StrPath, gold: Alignment, *, swap: bool = False) -> LinkScores:
    """Score a file's links, sure or not. `swap` exchanges their source and target positions."""
    found = read_alignment(path)
    if found.sentences != gold.sentences:
        raise GapsmtError(
            f"The numbers of sentence pairs differ: {found.sentences} in {path}, {gold.sentences} "
            "in the gold links. Give the links of the gold pairs only, in the same order."
        )
    scores, reverse = (
        score_links(_swapped(found.possible) if turn else found.possible, gold)
        for turn in (swap, not swap)
    )
    if reverse.aer < scores.aer:
        log.warning(
            "The links of %s fit the gold ones better with source and target exchanged "
            "(AER %.2f). If they run the other way, %s --swap.",
            path,
            reverse.aer,
            "leave out" if swap else "add",
        )
    return scores


def link_set(links: Links, first: int = 0) -> set[Link]:
    """The aligner's links from sentence pair `first` on, which becomes pair 0."""
    return {
        (sentence, source, target)
        for sentence, (start, end) in enumerate(pairwise(links.starts[first:].tolist()))
        for source, target in links.pairs[start:end].tolist()
    }


def read_alignment(path: StrPath) -> Alignment:
    """Read links in either format.

    Pharaoh: a line for each sentence pair, with `i-j` for a sure link from source position i to
    target position j, and `i?j` or `ipj` for a possible one, from 0.
    NAACL 2003: a line for each link, `sentence target source [S|P] [confidence]`, from 1.
    """
    lines = list(read_lines(path))
    if not lines:
        raise GapsmtError(f"{path} is empty. Give a file of word links.")
    if _NAACL_ROW.fullmatch(next(filter(str.strip, lines), "")):
        marked = list(_naacl_links(path, lines))
        sentences = 1 + max(link[0] for link, _ in marked)
        marked = [(link, sure) for link, sure in marked if min(link) >= 0]  # 0 was the empty word
    else:
        marked, sentences = list(_pharaoh_links(path, lines)), len(lines)
    return Alignment(
        sentences,
        frozenset(link for link, sure in marked if sure),
        frozenset(link for link, _ in marked),
    )


def _pharaoh_links(path: StrPath, lines: Sequence[str]) -> Iterator[tuple[Link, bool]]:
    for sentence, line in enumerate(lines):
        for field in line.split():
            if not (match := _LINK.fullmatch(field)):
                raise GapsmtError(
                    f"{path}, line {sentence + 1}: {field[:40]!r} is not a link. "
                    "Write a sure link as 3-4 and a possible one as 3?4."
                )
            yield (sentence, int(match[1]), int(match[3])), match[2] == "-"


def _naacl_links(path: StrPath, lines: Sequence[str]) -> Iterator[tuple[Link, bool]]:
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        if not (match := _NAACL_ROW.fullmatch(line)) or int(match[1]) == 0:
            raise GapsmtError(
                f"{path}, line {number}: not a link in the NAACL 2003 format. Write the sentence, "
                "the target position and the source position, all from 1, then S or P."
            )
        sentence, target, source = (int(field) - 1 for field in match.groups()[:3])
        yield (sentence, source, target), match[4] not in ("P", "p")


def _swapped(links: Iterable[Link]) -> set[Link]:
    """The links with source and target exchanged."""
    return {(sentence, target, source) for sentence, source, target in links}


def _per_cent(part: int, whole: int) -> float:
    """Where nothing is asked for, nothing is wrong."""
    return 100 * part / whole if whole else 100.0
