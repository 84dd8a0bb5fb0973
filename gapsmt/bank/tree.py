"""The tree of source segments, as both kinds of bank store it."""

import numpy as np

from gapsmt.support.arrays import Int64s, Integers, UInt32s, starts_of

WORD, FIRST_CHILD, FIRST_ENTRY, ENTRY_COUNT = range(4)
"""The columns of a node. Its children, sorted by word, end where those of the next node start."""

FIRST_NODE = 2
"""Node 0 is a stand-in without children or entries, and node 1 ends its children."""


def add_nodes(
    prefixes: Integers, roots: Int64s | UInt32s, first_node: int, first_entry: int
) -> Int64s:
    """The nodes of all the sources that start with some words, whose `roots` are filled in.

    `prefixes` are rows of (depth, word, number of entries), each before its children, and any more
    columns go into the nodes. The nodes are sorted by depth, which puts siblings side by side, and
    are followed by one that ends the children of the last.
    """
    depths, words, entry_counts = prefixes[:, :3].T.astype(np.int64)
    size = len(prefixes)
    roots[words[depths == 0]] = first_node + np.arange(np.count_nonzero(depths == 0))
    order = np.argsort(depths.astype(np.uint8), kind="stable")
    keys = depths[order] * size + order
    nodes = np.zeros((size + 1, prefixes.shape[1] + 1), dtype=np.int64)
    nodes[:size, WORD] = words[order]
    nodes[:, FIRST_CHILD] = first_node + np.append(np.searchsorted(keys, keys + size), size)
    nodes[:size, FIRST_ENTRY] = first_entry + starts_of(entry_counts)[order]
    nodes[:size, ENTRY_COUNT:] = prefixes[order, 2:]
    return nodes
