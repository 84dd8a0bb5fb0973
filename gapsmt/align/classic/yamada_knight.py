"""The syntax-based translation model of Yamada and Knight (2001).

A source tree becomes a target sentence by three operations at each node:

    reorder its children                      r(order | their labels)
    insert a word on its left or right, or no n(side | its parent's label, its label) w(word)
    translate a leaf, perhaps as nothing      t(f | e)

A node's inside probabilities are a matrix: [k, l] is the probability that it yields target words k
to l - 1. Putting two nodes side by side is then the product of their matrices.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import permutations
from math import factorial
from typing import NamedTuple, Self

import numpy as np

from gapsmt.align.classic.starts import Posteriors
from gapsmt.align.classic.tables import (
    NO_WORD,
    LinkCounts,
    Row,
    TranslationTable,
    rows_of,
    with_empty_word,
)
from gapsmt.align.classic.trees import Node, Tree
from gapsmt.align.links import Link
from gapsmt.corpus.corpus import Corpus
from gapsmt.support.arrays import Float64s, Int32s
from gapsmt.support.progress import step

ITERATIONS = 8
ADDED_COUNT = 0.1
"""Given to each order of some labels, and to each side."""

SIDES = ("none", "left", "right")

Labels = tuple[str, ...]
Table = dict[Labels, Float64s]
"""A distribution, or counts, for each sequence of labels."""


class Expectation(NamedTuple):
    """Of one pair."""

    log_probability: float
    links: Float64s
    """[i, j]. The last row is for inserted words, and the last column for words that vanish."""
    r: list[tuple[Labels, Float64s]]
    n: list[tuple[Labels, Float64s]]


@dataclass(frozen=True, eq=False)
class YamadaKnight:
    t: TranslationTable
    """The row of the empty word is w, and its column is t(ε | e)."""
    r: Table
    """The orders are those of `itertools.permutations`."""
    n: Table

    @classmethod
    def train(
        cls, corpus: Corpus, trees: Sequence[Tree], start: Posteriors
    ) -> tuple[Self, list[list[Link] | None]]:
        """The model, and each pair's links: None if its tree cannot yield its target."""
        translations = start.one_way().with_singletons(corpus).by_words(corpus)
        r, n = _no_counts(trees)
        with step("Training Yamada and Knight's model", ITERATIONS * len(trees)) as advance:
            for _ in range(ITERATIONS):
                t = TranslationTable.estimate(translations, corpus)
                model = cls(t, _normalised(r), _normalised(n))
                counts, (r, n), links = LinkCounts(), _no_counts(trees), list[list[Link] | None]()
                for tree, source, target in zip(trees, corpus.source, corpus.target, strict=True):
                    advance(1)
                    expected = model.expect(tree, source, target) if tree else None
                    links.append(expected and _likeliest_picks(expected.links))
                    if expected:
                        counts.add(with_empty_word(source), with_empty_word(target), expected.links)
                        for table, found in (r, expected.r), (n, expected.n):
                            for labels, values in found:
                                table[labels] += values
                translations = counts.pairs()
        return model, links

    def expect(self, tree: Tree, source: Int32s, target: Int32s) -> Expectation | None:
        """Inside-outside. None if the tree has too few nodes to yield so many words."""
        t = self.t.between(with_empty_word(source), with_empty_word(target))
        # Each target word is made once, so scaling its column changes no posterior.
        scales = t[:, :NO_WORD].max(axis=0)
        t[:, :NO_WORD] /= scales
        bare, inside = self._inside(tree, t)
        probability = inside[-1][0, -1]
        if probability < 1e-300:
            return None
        expected = Expectation(
            np.log(probability) + np.log(scales).sum(), np.zeros(t.shape), [], []
        )
        self._outside(tree, t, bare, inside, expected)
        return expected

    def _inside(self, tree: Tree, t: Float64s) -> tuple[list[Float64s], list[Float64s]]:
        """The matrix of each node, before insertion and after it."""
        nothing, w = np.eye(t.shape[1]), _one_word(t[NO_WORD])
        bare, inside = list[Float64s](), list[Float64s]()
        for node, site in zip(tree, _sites(tree), strict=True):
            if node.children:
                orders = zip(self.r[_labels(tree, node)], permutations(node.children), strict=True)
                own = np.zeros(w.shape)
                for r, order in orders:
                    own += r * reduce(np.matmul, (inside[child] for child in order))
            else:
                own = t[node.position, NO_WORD] * nothing + _one_word(t[node.position])
            none, left, right = self.n[site]
            bare.append(own)
            inside.append(none * own + left * w @ own + right * own @ w)
        return bare, inside

    def _outside(
        self,
        tree: Tree,
        t: Float64s,
        bare: list[Float64s],
        inside: list[Float64s],
        expected: Expectation,
    ) -> None:
        """Adds the counts. Outside probabilities are divided by the probability of the pair."""
        w, links = _one_word(t[NO_WORD]), expected.links
        outside = np.zeros((len(tree), *w.shape))
        outside[-1, 0, -1] = 1 / inside[-1][0, -1]
        for node, site, own, around in reversed(
            list(zip(tree, _sites(tree), bare, outside, strict=True))
        ):
            none, left, right = self.n[site]
            lefts = left * (w * (around @ own.T)).diagonal(1)
            rights = right * (w * (own.T @ around)).diagonal(1)
            links[NO_WORD, :NO_WORD] += lefts + rights
            sides = none * np.vdot(around, own), lefts.sum(), rights.sum()
            expected.n.append((site, np.array(sides)))
            around = none * around + left * w.T @ around + right * around @ w.T
            if not node.children:
                links[node.position] = t[node.position] * [*around.diagonal(1), around.trace()]
                continue
            labels, counts = _labels(tree, node), []
            for r, order in zip(self.r[labels], permutations(node.children), strict=True):
                for place, child in enumerate(order):
                    share = r * around
                    for before in order[:place]:
                        share = inside[before].T @ share
                    for after in reversed(order[place + 1 :]):
                        share = share @ inside[after].T
                    outside[child] += share
                counts.append(np.vdot(share, inside[child]))
            expected.r.append((labels, np.array(counts)))

    def rows(self, corpus: Corpus) -> Iterator[Row]:
        for labels, values in sorted(self.r.items()):
            if len(labels) > 1:
                yield from rows_of("r", " ".join(labels), _orders(labels), values)
        for site, values in sorted(self.n.items()):
            yield from rows_of("n", " ".join(site), SIDES, values)
        for row in self.t.rows(corpus):
            yield row._replace(table="w", given="") if row.given == "ε" else row


def _one_word(t: Float64s) -> Float64s:
    """The matrix of something that yields one word, with these probabilities."""
    return np.diag(t[:NO_WORD], 1)


def _labels(tree: Tree, node: Node) -> Labels:
    return tuple(tree[child].label for child in node.children)


def _sites(tree: Tree) -> list[Labels]:
    """For each node, its parent's label and its own."""
    parents = {child: node.label for node in tree for child in node.children}
    return [(parents.get(index, "TOP"), node.label) for index, node in enumerate(tree)]


def _orders(labels: Labels) -> Iterator[str]:
    """A label that comes twice is numbered."""
    names = [
        f"{label}#{labels[: at + 1].count(label)}" if labels.count(label) > 1 else label
        for at, label in enumerate(labels)
    ]
    return map(" ".join, permutations(names))


def _no_counts(trees: Sequence[Tree]) -> tuple[Table, Table]:
    parents = {_labels(tree, node) for tree in trees for node in tree if node.children}
    r = {labels: np.full(factorial(len(labels)), ADDED_COUNT) for labels in parents}
    return r, {site: np.full(len(SIDES), ADDED_COUNT) for tree in trees for site in _sites(tree)}


def _normalised(counts: Table) -> Table:
    return {labels: values / values.sum() for labels, values in counts.items()}


def _likeliest_picks(links: Float64s) -> list[Link]:
    """Each target word's likeliest source word, unless it is likelier to have been inserted."""
    picks = links[:, :NO_WORD].argmax(axis=0).tolist()
    return [(i, j) for j, i in enumerate(picks) if i < len(links) - 1]
