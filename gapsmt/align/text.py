"""Word links for lines of text."""

from collections.abc import Iterable, Iterator
from typing import Literal, get_args

import numpy as np

from gapsmt.align.aligner import Aligner, Symmetrization
from gapsmt.align.links import Link
from gapsmt.align.shards import MAX_LENGTH
from gapsmt.align.symmetrize import HEURISTICS, Heuristic
from gapsmt.errors import GapsmtError
from gapsmt.progress import log
from gapsmt.text.corpus import Corpus

Method = Literal["hmm", "factorization"]


def align_words(
    pairs: Iterable[tuple[str, str]],
    *,
    method: Method = "hmm",
    symmetrize: Literal["product"] | Heuristic | None = None,
    jobs: int | None = None,
) -> Iterator[list[Link]]:
    """Learn from (source, target) sentences, and give the links of each pair in turn.

    A link is (source position, target position), counted from 0 in words split on white space. A
    pair with an empty side, or with over 1,000 words on a side, has none.

    `hmm` combines the links of two directions as `symmetrize` says, by default by the `product` of
    their probabilities. `factorization` groups the words into cepts, and links all those of a cept.
    """
    symmetrization = _symmetrization(method, symmetrize)
    corpus = Corpus.of(map(_words, pairs))
    _warn_of_long_pairs(corpus)
    aligner = Aligner.train(corpus, jobs=jobs)
    links = aligner.align(corpus.source, corpus.target, symmetrization=symmetrization, jobs=jobs)
    return iter(links)


def _symmetrization(method: Method, symmetrize: Symmetrization | None) -> Symmetrization:
    _check_choice("method", method, get_args(Method))
    if symmetrize is None:
        return "factorization" if method == "factorization" else "product"
    _check_choice("symmetrisation", symmetrize, ("product", *HEURISTICS))
    if method == "factorization":
        raise GapsmtError("Factorisation combines the two directions itself. Leave symmetrize out.")
    return symmetrize


def _check_choice(kind: str, choice: str, choices: tuple[str, ...]) -> None:
    if choice not in choices:
        raise GapsmtError(f"There is no {kind} {choice!r}. Choose from {', '.join(choices)}.")


def _words(pair: tuple[str, str]) -> tuple[list[str], list[str]]:
    if isinstance(pair, str):
        raise TypeError("expected (source, target) pairs, not strings: use zip(sources, targets)")
    source, target = pair
    return source.split(), target.split()


def _warn_of_long_pairs(corpus: Corpus) -> None:
    long = np.flatnonzero(np.maximum(corpus.source.lengths, corpus.target.lengths) > MAX_LENGTH)
    if len(long):
        log.warning(
            "Pairs with over %d words on a side get no links: %d in all, the first on line %d. "
            "Split them into sentences.",
            MAX_LENGTH,
            len(long),
            long[0] + 1,
        )
