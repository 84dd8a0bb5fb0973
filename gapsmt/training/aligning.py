"""Word links for lines of text, from any of the aligners or from a trained model's."""

import os
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

import numpy as np

from gapsmt.align import shards
from gapsmt.align.aligner import Aligner, Symmetrization
from gapsmt.align.classic import fertility_models
from gapsmt.align.classic.models import ClassicModel
from gapsmt.align.classic.penn import read_trees
from gapsmt.align.classic.tables import tsv_lines
from gapsmt.align.monotone import MonotoneAligner
from gapsmt.align.symmetrize import DEFAULT_HEURISTIC, HEURISTICS, Heuristic, symmetrize
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD, Vocabulary
from gapsmt.files.blocks import StrPath, name_of
from gapsmt.files.lines import read_lines
from gapsmt.files.output import write_text
from gapsmt.store.stored import StoredModel
from gapsmt.support.arguments import check_counts
from gapsmt.support.errors import GapsmtError
from gapsmt.support.limits import LINE_LENGTH
from gapsmt.support.progress import log, step
from gapsmt.text.codec import Pairs
from gapsmt.text.modes import codec_type
from gapsmt.training.textbook import (
    Learnt,
    Start,
    Textbook,
    TextbookMethod,
    default_start,
    with_classes,
)
from gapsmt.translation.model import Model

Method = Literal[
    "hmm", "factorization", "ibm1", "ibm2", "classic-hmm", "ibm3", "ibm4", TextbookMethod
]
Combination = Literal["product"] | Heuristic


@dataclass(frozen=True, kw_only=True)
class WordAlignment:
    """The tokens of a sentence pair, and their links."""

    source: list[str]
    target: list[str]
    links: list[tuple[int, int]]
    """Positions in `source` and in `target`, counted from 0, in ascending order."""
    bracketing: str = ""
    """The ITG's parse, as in `[ the/la < blue/bleue mountain/montagne > ]`, if it made one."""


class Extras(NamedTuple):
    """The options that only some methods have."""

    start: Start | None = None
    trees: StrPath | Iterable[str] | None = None
    tables: StrPath | None = None
    encoding: str | None = None
    """Of the trees."""

    def check(self, method: Method | None) -> None:
        _check_choice("start", self.start, get_args(Start))
        if self.trees is not None and method != "yamada-knight":
            raise GapsmtError("Only --method yamada-knight reads --trees.")
        if method not in get_args(TextbookMethod) and (self.start or self.tables is not None):
            raise GapsmtError("--start and --tables need --method ibm5, itg or yamada-knight.")


def align_words(
    pairs: Iterable[tuple[str, str]],
    *,
    model: Model | StrPath | None = None,
    method: Method | None = None,
    symmetrize: Combination | None = None,
    tokenized: bool = False,
    jobs: int | None = None,
    start: Start | None = None,
    trees: StrPath | Iterable[str] | None = None,
    tables: StrPath | None = None,
) -> list[WordAlignment]:
    """Link the words of (source, target) sentences. The options are those of `gapsmt align`.

    The aligner is learnt from these pairs, unless `model` is a trained model or its folder. A pair
    with an empty side, or with over 1,000 tokens on a side (200 for IBM-3 and IBM-4), has no links.
    `trees` is a file of Penn brackets, or their text, in strings. `tables` is a file to write.
    """
    check_counts(1, jobs=jobs)
    folder = model.path if isinstance(model, Model) else model
    extras = Extras(start, trees, tables)
    found = link_pairs(_checked(pairs), folder, method, symmetrize, tokenized, jobs, extras)
    return list(alignments_of(*found))


def alignments_of(corpus: Corpus, learnt: Learnt) -> Iterator[WordAlignment]:
    sources = _spelt(corpus.source, corpus.source_vocabulary)
    targets = _spelt(corpus.target, corpus.target_vocabulary)
    for number, (source, target, row) in enumerate(
        zip(sources, targets, learnt.links, strict=True)
    ):
        bracket = learnt.brackets.get(number)
        text = bracket.text(source, target) if bracket else ""
        yield WordAlignment(source=source, target=target, links=row, bracketing=text)


def learn_tokens(pairs: Pairs, tokenized: bool) -> Corpus:
    """The pairs, in the tokens that `train` would make of them."""
    with step("Reading the corpus"):
        return codec_type("tokenized" if tokenized else "words").learn(pairs)[1]


def link_pairs(
    pairs: Pairs,
    model: StrPath | None,
    method: Method | None,
    combination: Combination | None,
    tokenized: bool,
    jobs: int | None,
    extras: Extras,
) -> tuple[Corpus, Learnt]:
    _check_choice("method", method, get_args(Method))
    extras.check(method)
    _check_choice("symmetrisation", combination, ("product", *HEURISTICS))
    if model is not None:
        if method is not None:
            raise GapsmtError("A model has its own aligner. Leave out --method, or --model.")
        return _by_model(StoredModel.open(model), pairs, combination, tokenized, jobs)
    if method is None or method == "hmm":
        return _by_agreement(learn_tokens(pairs, tokenized), combination or "product", jobs)
    if method == "factorization":
        if combination is not None:
            raise GapsmtError(
                "Factorisation combines the two directions itself. Leave symmetrize out."
            )
        return _by_agreement(learn_tokens(pairs, tokenized), method, jobs)
    if method == "ibm5" or method == "itg" or method == "yamada-knight":
        return _by_textbook(pairs, method, combination, tokenized, jobs, extras)
    heuristic = heuristic_of(combination)
    if method == "ibm3" or method == "ibm4":
        fertility_models.require_thot()
        corpus = learn_tokens(pairs, tokenized)
        _warn_of_long_pairs(corpus, fertility_models.MAX_LENGTH)
        languages = with_classes(corpus.source), with_classes(corpus.target)
        forward, backward = fertility_models.fertility_links(*languages, method, jobs)
    else:
        corpus = learn_tokens(pairs, tokenized)
        _warn_of_long_pairs(corpus, shards.MAX_LENGTH)
        forward, backward = (
            ClassicModel.train(*sides, method, jobs=jobs).align(*sides, jobs=jobs)
            for sides in [(corpus.source, corpus.target), (corpus.target, corpus.source)]
        )
        backward = backward.transposed()
    return corpus, Learnt(symmetrize(forward, backward, heuristic))


def heuristic_of(combination: Combination | None) -> Heuristic:
    """For links that come without probabilities."""
    if combination == "product":
        raise GapsmtError(
            f"Only the default aligner has a 'product'. Choose from {', '.join(HEURISTICS)}."
        )
    return combination or DEFAULT_HEURISTIC


def _by_agreement(corpus: Corpus, way: Symmetrization, jobs: int | None) -> tuple[Corpus, Learnt]:
    _warn_of_long_pairs(corpus, shards.MAX_LENGTH)
    aligner = Aligner.train(corpus, jobs=jobs)
    return corpus, Learnt(
        aligner.align(corpus.source, corpus.target, symmetrization=way, jobs=jobs)
    )


def _by_model(
    model: StoredModel, pairs: Pairs, way: Symmetrization | None, tokenized: bool, jobs: int | None
) -> tuple[Corpus, Learnt]:
    manifest, text = model.manifest, model.text
    if manifest.aligner is None:
        raise GapsmtError(
            f"{model.folder} has no aligner: it was imported, or trained with --alignments. "
            "Leave out --model to learn an aligner from these pairs."
        )
    if tokenized and text.codec.is_raw:
        raise GapsmtError(f"{model.folder} takes raw text. Leave out --tokenized.")
    as_trained, threshold = model.linking
    kind = MonotoneAligner if manifest.is_monotone else Aligner
    aligner = kind.load(model.folder / manifest.aligner)
    with step("Reading the corpus"):
        corpus = Corpus.of(text.codec.pair_tokens(*pair) for pair in pairs)
    _warn_of_long_pairs(corpus, shards.MAX_LENGTH)
    source = _renumbered(corpus.source, corpus.source_vocabulary, text.source)
    target = _renumbered(corpus.target, corpus.target_vocabulary, text.target)
    if isinstance(aligner, MonotoneAligner):  # it has no two directions to combine
        return corpus, Learnt(aligner.align(source, target, jobs=jobs))
    way = way or as_trained
    links = aligner.align(source, target, symmetrization=way, threshold=threshold, jobs=jobs)
    return corpus, Learnt(links)


def _by_textbook(
    pairs: Pairs,
    method: TextbookMethod,
    combination: Combination | None,
    tokenized: bool,
    jobs: int | None,
    extras: Extras,
) -> tuple[Corpus, Learnt]:
    """Whatever can be wrong with the options or the files shows before the training."""
    if combination is not None and method != "ibm5":
        raise GapsmtError(f"{method} has no two directions to combine. Leave symmetrize out.")
    heuristic, start = heuristic_of(combination), extras.start or default_start(method)
    if start == "ibm4":
        fertility_models.require_thot()
    pairs = list(pairs)
    corpus, trees = learn_tokens(pairs, tokenized), None
    if extras.trees is not None:
        if isinstance(extras.trees, str | os.PathLike):
            name, lines = name_of(extras.trees), read_lines(extras.trees, encoding=extras.encoding)
        else:
            name, lines = "trees", map(str, extras.trees)
        tokens = _spelt(corpus.source, corpus.source_vocabulary)
        trees = read_trees(lines, name, [source for source, _ in pairs], tokens)
    _warn_of_long_pairs(corpus, shards.MAX_LENGTH)
    with nullcontext() if extras.tables is None else write_text(extras.tables) as output:
        learnt = Textbook(corpus, start, jobs).learn(method, heuristic, trees)
        if output:
            output.writelines(tsv_lines(learnt.tables))
    return corpus, learnt


def _spelt(sentences: Sentences, vocabulary: Vocabulary) -> Iterator[list[str]]:
    return (list(map(vocabulary.word, words.tolist())) for words in sentences)


def _renumbered(sentences: Sentences, old: Vocabulary, new: Vocabulary) -> Sentences:
    return Sentences(new.ids(old.words())[sentences.words - FIRST_WORD], sentences.starts)


def _check_choice(kind: str, choice: str | None, choices: tuple[str, ...]) -> None:
    if choice is not None and choice not in choices:
        raise GapsmtError(f"There is no {kind} {choice!r}. Choose from {', '.join(choices)}.")


def _checked(pairs: Iterable[tuple[str, str]]) -> Iterator[tuple[str, str]]:
    for number, pair in enumerate(pairs, 1):
        match pair:
            case [str(source), str(target)]:
                LINE_LENGTH.check(max(len(source), len(target)), f"Pair {number}")
                yield source.rstrip("\r\n"), target.rstrip("\r\n")
            case _:
                raise GapsmtError(
                    f"Pair {number} is not two strings. Give zip(source_lines, target_lines)."
                )


def _warn_of_long_pairs(corpus: Corpus, most: int) -> None:
    long = np.flatnonzero(np.maximum(corpus.source.lengths, corpus.target.lengths) > most)
    if len(long):
        log.warning(
            "Pairs with over %d words on a side get no links: %d in all, the first on line %d. "
            "Split them into sentences.",
            most,
            len(long),
            long[0] + 1,
        )
