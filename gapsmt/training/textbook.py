"""Running IBM-5, the ITG, and Yamada and Knight's model: their starts, trees and long pairs."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from gapsmt.align.aligner import Aligner
from gapsmt.align.classic import fertility_models
from gapsmt.align.classic.bracketing import Bracket
from gapsmt.align.classic.fertility_models import Language
from gapsmt.align.classic.ibm5 import Ibm5
from gapsmt.align.classic.itg import Itg
from gapsmt.align.classic.starts import Posteriors
from gapsmt.align.classic.tables import MAX_LENGTH, Row
from gapsmt.align.classic.trees import Tree, source_tree
from gapsmt.align.classic.yamada_knight import YamadaKnight
from gapsmt.align.links import Link, Links
from gapsmt.align.shards import alignable
from gapsmt.align.symmetrize import Heuristic, symmetrize
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.lm.classes import induce_classes
from gapsmt.support.progress import log

TextbookMethod = Literal["ibm5", "itg", "yamada-knight"]
Start = Literal["ibm1", "hmm", "ibm4"]


class Learnt(NamedTuple):
    links: Links
    tables: Iterable[Row] = ()
    brackets: Mapping[int, Bracket] = {}
    """The ITG's, by the number of the pair."""


def with_classes(sentences: Sentences) -> Language:
    if not len(sentences.words):
        return Language(sentences, sentences.words)
    size = int(sentences.words.max()) + 1
    return Language(sentences, induce_classes(sentences, size, fertility_models.WORD_CLASSES))


def default_start(method: TextbookMethod) -> Start:
    if method != "ibm5":
        return "hmm"
    if fertility_models.has_thot():
        return "ibm4"
    log.warning(
        "IBM-5 starts from the HMM, since IBM-4 needs the sil-thot package. Install it with "
        "`pip install 'gapsmt[thot]'`, or say --start hmm."
    )
    return "hmm"


class Textbook:
    """The models learn from the pairs that are short enough. The others get the HMM's links."""

    def __init__(self, corpus: Corpus, start: Start, jobs: int | None) -> None:
        self._whole, self._start, self._jobs = corpus, start, jobs
        is_short = np.maximum(corpus.source.lengths, corpus.target.lengths) <= MAX_LENGTH
        is_alignable = alignable(corpus.source, corpus.target)
        self._long: list[int] = np.flatnonzero(is_alignable & ~is_short).tolist()
        self._numbers: list[int] = np.flatnonzero(is_alignable & is_short).tolist()
        self._corpus = corpus.select(np.array(self._numbers, np.int64))
        _warn_of_hmm(f"Pairs with over {MAX_LENGTH} words on a side", self._long)

    def learn(
        self, method: TextbookMethod, heuristic: Heuristic, trees: Sequence[Tree] | None = None
    ) -> Learnt:
        """`heuristic` is for IBM-5, and `trees` for Yamada and Knight's model."""
        if not self._numbers:
            return Learnt(self._completed([]))
        if method == "ibm5":
            return self._ibm5(heuristic)
        return self._itg() if method == "itg" else self._yamada_knight(trees)

    def _ibm5(self, heuristic: Heuristic) -> Learnt:
        corpus, start = self._corpus, self._posteriors
        back = Corpus(
            corpus.target, corpus.source, corpus.target_vocabulary, corpus.source_vocabulary
        )
        model, forward = Ibm5.train(corpus, self._target.classes, start)
        _, backward = Ibm5.train(back, self._source.classes, start.transposed())
        links = symmetrize(forward, backward.transposed(), heuristic)
        return Learnt(self._completed(links), model.rows(corpus))

    def _itg(self) -> Learnt:
        grammar = Itg.train(self._corpus, self._posteriors, self._jobs)
        brackets = dict(zip(self._numbers, grammar.brackets(self._jobs), strict=True))
        links = self._completed(bracket.links() for bracket in brackets.values())
        return Learnt(links, grammar.rows(self._corpus), brackets)

    def _yamada_knight(self, given: Sequence[Tree] | None) -> Learnt:
        trees = list(self._itg_trees()) if given is None else [given[at] for at in self._numbers]
        model, links = YamadaKnight.train(self._corpus, trees, self._posteriors)
        left = [number for number, row in zip(self._numbers, links, strict=True) if row is None]
        _warn_of_hmm("Pairs whose tree is empty, or too small to yield their target,", left)
        return Learnt(self._completed(links), model.rows(self._corpus))

    def _itg_trees(self) -> Iterator[Tree]:
        """A word's tag is the name of its class."""
        names = fertility_models.class_names(self._source, self._corpus.source_vocabulary)
        brackets = Itg.train(self._corpus, self._posteriors, self._jobs).brackets(self._jobs)
        for bracket, words in zip(brackets, self._corpus.source, strict=True):
            yield source_tree(bracket, [names[tag] for tag in self._source.classes[words].tolist()])

    def _completed(self, rows: Iterable[Iterable[Link] | None]) -> Links:
        """The links of the whole corpus, from those of the short pairs."""
        links = dict(zip(self._numbers, rows, strict=True))
        if left := [*self._long, *(number for number, row in links.items() if row is None)]:
            rest = self._whole.select(np.array(left))
            found = self._hmm.align(rest.source, rest.target, jobs=self._jobs)
            links.update(zip(left, found, strict=True))
        return Links.of(links.get(number) or () for number in range(len(self._whole)))

    @cached_property
    def _posteriors(self) -> Posteriors:
        if self._start == "hmm":
            return Posteriors.of_hmm(self._hmm, self._corpus, self._jobs)
        if self._start == "ibm1":
            return Posteriors.of_ibm1(self._corpus, self._jobs)
        links = fertility_models.fertility_links(self._source, self._target, "ibm4", self._jobs)
        return Posteriors.of_links(*links)

    @cached_property
    def _hmm(self) -> Aligner:
        return Aligner.train(self._whole, jobs=self._jobs)

    @cached_property
    def _source(self) -> Language:
        return with_classes(self._corpus.source)

    @cached_property
    def _target(self) -> Language:
        return with_classes(self._corpus.target)


def _warn_of_hmm(pairs: str, numbers: Sequence[int]) -> None:
    if numbers:
        message = "%s get the HMM's links: %d in all, the first on line %d."
        log.warning(message, pairs, len(numbers), numbers[0] + 1)
