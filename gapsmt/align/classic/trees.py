"""Source trees for Yamada and Knight's model."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from gapsmt.align.classic.bracketing import Bracket
from gapsmt.align.classic.tables import NO_WORD

MAX_CHILDREN = 4
"""A node of k children has k! orders. Further ones are paired off from the right, as in NP'."""


class Node(NamedTuple):
    label: str
    children: tuple[int, ...] = ()
    """Their indices in the tree."""
    position: int = NO_WORD
    """Of a leaf's word in the sentence. A leaf's label is the word's tag."""


class Tree(list[Node]):
    """Each node comes after its children, so the root is last."""

    def add_leaf(self, label: str, position: int) -> int:
        self.append(Node(label, (), position))
        return len(self) - 1

    def add_node(self, label: str, children: Sequence[int]) -> int:
        children = list(children)
        while len(children) > MAX_CHILDREN:
            children[-2:] = [self.add_node(f"{label}'", children[-2:])]
        self.append(Node(label, tuple(children)))
        return len(self) - 1


def source_tree(bracket: Bracket, tags: Sequence[str]) -> Tree:
    """The source side of a bilingual bracketing, as a binary tree whose inner nodes are all A."""
    tree = Tree()

    def add(bracket: Bracket) -> int:
        children = [
            add(part) if isinstance(part, Bracket) else tree.add_leaf(tags[part[0]], part[0])
            for part in bracket.parts
            if isinstance(part, Bracket) or part[0] != NO_WORD
        ]
        return reduce(lambda right, left: tree.add_node("A", [left, right]), reversed(children))

    add(bracket)
    return tree
