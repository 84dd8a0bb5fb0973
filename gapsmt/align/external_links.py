"""Links that another aligner made: one file, or one for each direction."""

import os
from collections.abc import Sequence
from itertools import chain

from gapsmt.align.giza import HEADER, Direction, parse_giza
from gapsmt.align.link_files import parse_links
from gapsmt.align.links import Links
from gapsmt.align.symmetrize import DEFAULT_HEURISTIC, Heuristic, symmetrize
from gapsmt.corpus.corpus import Corpus
from gapsmt.files.blocks import StrPath, name_of
from gapsmt.files.lines import read_lines
from gapsmt.support.errors import GapsmtError

LinkFiles = StrPath | Sequence[StrPath]


def read_given_links(
    files: LinkFiles, corpus: Corpus, heuristic: Heuristic = DEFAULT_HEURISTIC
) -> Links:
    """The links of one file as they are, or those of two directions, symmetrised.

    A file has `i-j` links or is GIZA++'s A3.final. Where neither file shows its direction, the
    first is the one in which each target word has at most one link.
    """
    paths = [files] if isinstance(files, str | os.PathLike) else files
    if len(paths) > 2:
        raise GapsmtError("Give --alignments once, or once for each of the two directions.")
    first, *others = (_read(path, corpus) for path in paths)
    if not others:
        return first.links
    (second,) = others
    if first.is_forward is not None and first.is_forward == second.is_forward:
        raise GapsmtError(
            f"{name_of(paths[0])} and {name_of(paths[1])} are of the same direction. "
            "Give --alignments one file of each direction, or only one file."
        )
    if first.is_forward is False or second.is_forward:
        first, second = second, first
    return symmetrize(first.links, second.links, heuristic)


def _read(path: StrPath, corpus: Corpus) -> Direction:
    rest, head = read_lines(path), []
    for line in rest:
        head.append(line)
        if line.strip():
            break
    lines = chain(head, rest)
    if head and HEADER.match(head[-1]):
        return parse_giza(lines, name_of(path), corpus)
    return Direction(parse_links(lines, path, corpus.source.lengths, corpus.target.lengths), None)
