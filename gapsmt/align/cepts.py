"""Cepts: the connected components of the links of a sentence pair."""

from dataclasses import dataclass

from gapsmt.align import _kernel
from gapsmt.align.links import Links
from gapsmt.corpus.sentences import Sentences
from gapsmt.support.arrays import Int16s

UNLINKED = -1


@dataclass(frozen=True, eq=False)
class Cepts:
    """For each word of the source and of the target sentences, its cept or UNLINKED.

    The cepts of a sentence pair are numbered from 0 in the order of their first source words.
    """

    source: Int16s
    target: Int16s


def find_cepts(links: Links, source: Sentences, target: Sentences) -> Cepts:
    """The cepts of these sentence pairs, in arrays parallel to their words."""
    return Cepts(*_kernel.find_cepts(links, source, target))
