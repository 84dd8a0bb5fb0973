"""Reading trees in Penn brackets, and fitting them to the tokens of their sentences."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from gapsmt.align.classic.tables import MAX_LENGTH, NO_WORD
from gapsmt.align.classic.trees import Tree
from gapsmt.support.errors import GapsmtError
from gapsmt.support.progress import log

LEAST_LIKENESS = 0.6
"""A tree that shares less of its letters and digits with a line is that of another sentence."""

_TOKEN = re.compile(r"[()]|[^\s()]+", re.ASCII)
_COMMENT = re.compile(r"\s*(#|%|;|\*x\*)")
_FUNCTION_TAGS = re.compile(r"(?<=.)[-=].*")
_ESCAPED = re.compile(r"-[LR][RSC]B-|``|''|\\[/*]", re.IGNORECASE)
_MARKS = {"-lrb-": "(", "-rrb-": ")", "-lsb-": "[", "-rsb-": "]", "-lcb-": "{", "-rcb-": "}"}
_MARKS |= {"``": '"', "''": '"', r"\/": "/", r"\*": "*"}


class Parsed(NamedTuple):
    """A tree as its file has it, but for traces and function tags. It may have no words."""

    line: int
    tree: Tree
    words: list[str]


@dataclass
class _Open:
    """A bracket that is not closed yet."""

    label: str | None = None
    children: list[int] = field(default_factory=list)
    is_bare: bool = True
    """It has held nothing but its label."""
    has_word: bool = False


def read_trees(
    lines: Iterable[str], name: str, sentences: Sequence[str], tokens: Iterable[Sequence[str]]
) -> list[Tree]:
    """A tree over the tokens of each sentence; an empty one where the parser gave up.

    A blank sentence may have an empty tree, or none.
    """
    parsed = parse_trees(lines, name)
    trees, unlike, ahead = [], [], next(parsed, None)
    for number, (sentence, words) in enumerate(zip(sentences, tokens, strict=True), 1):
        if not sentence.strip() and (ahead is None or ahead.words):
            trees.append(Tree())
            continue
        if ahead is None:
            raise GapsmtError(
                f"{name} ends before the tree of sentence {number}. Give one tree for each source "
                "sentence, and (()) for one that has no parse."
            )
        if ahead.words and len(words) <= MAX_LENGTH:
            unlike += [ahead.line] * _differs(ahead, name, sentence, number)
            trees.append(_fitted(ahead, words))
        else:
            trees.append(Tree())
        ahead = next(parsed, None)
    while ahead is not None:
        if ahead.words:
            raise GapsmtError(
                f"{name}, line {ahead.line}: this tree comes after that of the last sentence. "
                "Give one tree for each source sentence."
            )
        ahead = next(parsed, None)
    if unlike:
        message = "%s: some trees spell their sentence otherwise: %d in all, the first on line %d."
        log.warning(f"{message} Each token takes the nearest leaf.", name, len(unlike), unlike[0])
    return trees


def parse_trees(lines: Iterable[str], name: str) -> Iterator[Parsed]:
    """A tree may take several lines, and a line may hold several trees."""
    stack: list[_Open] = []
    for number, line in enumerate(lines, 1):
        for token in _TOKEN.findall(line) if stack or not _COMMENT.match(line) else ():
            if token == "(":
                if stack:
                    stack[-1].label, stack[-1].is_bare = stack[-1].label or "", False
                else:
                    parsed = Parsed(number, Tree(), [])
                stack.append(_Open())
            elif not stack:
                raise _malformed(name, number, f"{token[:40]!r} stands outside any tree")
            elif token != ")":
                _add_word(token, stack[-1], parsed)
            elif (closed := stack.pop()).label and closed.is_bare and stack:
                raise _malformed(name, number, f"({closed.label[:40]}) holds no word")
            elif stack:
                stack[-1].children += _node_of(closed, parsed.tree, is_root=False)
            else:
                _node_of(closed, parsed.tree, is_root=True)
                yield parsed
    if stack:
        raise _malformed(name, parsed.line, "the tree that starts here is never closed")


def _add_word(word: str, bracket: _Open, parsed: Parsed) -> None:
    if bracket.label is None:
        bracket.label = word if word[0] == "-" else _FUNCTION_TAGS.sub("", word)
        return
    bracket.is_bare, bracket.has_word = False, True
    if bracket.label != "-NONE-":
        bracket.children.append(parsed.tree.add_leaf(bracket.label or "X", len(parsed.words)))
        parsed.words.append(_ESCAPED.sub(lambda found: _MARKS[found[0].lower()], word))


def _node_of(bracket: _Open, tree: Tree, *, is_root: bool) -> list[int]:
    """No node if it held only traces. A tag and its word are one node, and a bare root is none."""
    only_wraps = bracket.has_word or (is_root and bracket.label in ("", "ROOT", "TOP"))
    if not bracket.children or (len(bracket.children) == 1 and only_wraps):
        return bracket.children
    return [tree.add_node(bracket.label or "X", bracket.children)]


def _malformed(name: str, line: int, fault: str) -> GapsmtError:
    return GapsmtError(
        f"{name}, line {line}: {fault}. Write a tree as (S (NP (PRP he)) (VP (VBZ sleeps))), and "
        "a word ( or ) as -LRB- or -RRB-."
    )


def _differs(parsed: Parsed, name: str, sentence: str, number: int) -> bool:
    """Whether the tree's letters and digits are not quite those of its sentence."""
    texts = " ".join(parsed.words), sentence
    leaves, own = ("".join(filter(str.isalnum, _folded(text))) for text in texts)
    if leaves == own:
        return False
    if _matcher(leaves, own).ratio() < LEAST_LIKENESS:
        raise GapsmtError(
            f"{name}, line {parsed.line}: this tree is of {texts[0][:60]!r}, but source sentence "
            f"{number} is {sentence[:60]!r}. Give one tree for each source sentence, in their "
            "order, and (()) for one that has no parse. Tell the parser not to split lines."
        )
    return True


def _fitted(parsed: Parsed, tokens: Sequence[str]) -> Tree:
    """The tree with these tokens for leaves: a parser may cut a line otherwise than we do."""
    owners = _nearest_leaves(list(map(_folded, parsed.words)), list(map(_folded, tokens)))
    tree, new = Tree(), list[list[int]]()
    for label, children, position in parsed.tree:
        if position == NO_WORD:
            kept = [node for child in children for node in new[child]]
        else:
            kept = [tree.add_leaf(label, at) for at, leaf in enumerate(owners) if leaf == position]
        is_needed = len(kept) > 1 or (kept and position == NO_WORD)
        new.append([tree.add_node(label, kept)] if is_needed else kept)
    return tree


def _nearest_leaves(leaves: list[str], tokens: list[str]) -> list[int]:
    """For each token, the leaf that faces its middle when the two texts are laid side by side."""
    if leaves == tokens:
        return list(range(len(tokens)))
    blocks = _matcher("".join(tokens), "".join(leaves)).get_matching_blocks()
    corners = [(0, 0), *((a + at, b + at) for a, b, size in blocks for at in (0, size))]
    lengths = np.array(list(map(len, tokens)))
    facing = np.interp(lengths.cumsum() - lengths / 2, *np.transpose(corners))
    return list(np.cumsum(list(map(len, leaves)))[:-1].searchsorted(facing, "right").tolist())


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _matcher(one: str, other: str) -> SequenceMatcher[str]:
    """Its time can be quadratic, unless it may ignore the commonest letters of a long text."""
    return SequenceMatcher(None, one, other, autojunk=len(other) > 2000)
