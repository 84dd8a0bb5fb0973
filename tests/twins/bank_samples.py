"""Random linked corpora, and stored banks read back as plain words."""

import random

from twins.bank import Pair

from gapsmt.align.cepts import find_cepts
from gapsmt.align.links import Links
from gapsmt.bank.bank import ENTRY_COUNT, FIRST_CHILD, FIRST_ENTRY, MASK, NO_NODE, START, WORD
from gapsmt.bank.build import build_bank
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.vocabulary import GAP


def pair_of(source, target, links):
    """From text, and links such as "0-0 1-2"."""
    cells = frozenset(tuple(map(int, link.split("-"))) for link in links.split())
    return Pair(tuple(source.split()), tuple(target.split()), cells)


def random_pairs(seed, count=8, longest=7):
    """Few words, and sentences that come again with other links, so that counts pass 1."""
    rng, pairs = random.Random(seed), []
    for _ in range(count):
        if pairs and rng.random() < 0.4:
            source, target, old = rng.choice(pairs)
            links = {link for link in sorted(old) if rng.random() < 0.9}
        else:
            source = tuple(rng.choices("ab◇", k=rng.randint(1, longest)))
            target = tuple(rng.choices("xyz", k=rng.randint(1, longest)))
            heres = rng.sample(range(len(source)), len(source))
            theres = rng.sample(range(len(target)), len(target))
            links = {link for link in zip(heres, theres, strict=False) if rng.random() < 0.85}
        for _ in range(rng.choice([0, 0, 1, 2])):
            links.add((rng.randrange(len(source)), rng.randrange(len(target))))
        pairs.append(Pair(source, target, frozenset(links)))
    return pairs


def linked_corpus(pairs):
    return Corpus.of(pair[:2] for pair in pairs), Links.of(pair.links for pair in pairs)


def built(pairs, settings, folder, jobs=1):
    corpus, links = linked_corpus(pairs)
    cepts = find_cepts(links, corpus.source, corpus.target)
    return corpus, build_bank(corpus, links, cepts, settings, folder, jobs=jobs)


def entries_of(bank):
    """The index of each entry, with its source and its target as ids."""
    nodes = bank.nodes.tolist()

    def walk(node, source):
        first = nodes[node][FIRST_ENTRY]
        for index in range(first, first + nodes[node][ENTRY_COUNT]):
            start, mask = bank.entries[index, [START, MASK]].tolist()
            span = range(mask.bit_length())
            target = tuple(int(bank.words[start + at]) if mask >> at & 1 else GAP for at in span)
            yield index, source, target
        children = range(nodes[node][FIRST_CHILD], nodes[node + 1][FIRST_CHILD])
        words = [nodes[child][WORD] for child in children]
        assert words == sorted(set(words))
        for child, word in zip(children, words, strict=True):
            yield from walk(child, (*source, word))

    for word, root in enumerate(bank.roots.tolist()):
        if root != NO_NODE:
            yield from walk(root, (word,))


def spelt_entries(corpus, bank):
    """The index of each (source, target), where None is a gap."""

    def spelt(ids, vocabulary):
        return tuple(None if each == GAP else vocabulary.word(each) for each in ids)

    entries = {
        (spelt(source, corpus.source_vocabulary), spelt(target, corpus.target_vocabulary)): index
        for index, source, target in entries_of(bank)
    }
    assert len(entries) == len(bank)
    return entries
