"""Random linked corpora, and stored banks read back as plain words."""

import random
from collections import namedtuple

import numpy as np
from twins.bank import Pair

from gapsmt.align.cepts import find_cepts
from gapsmt.align.links import Links
from gapsmt.bank.build import build_bank
from gapsmt.bank.indexed import IndexedBank
from gapsmt.bank.listing import END, listings
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import GAP
from gapsmt.decoder.stream import Stream
from gapsmt.decoder.system import COUNTED_FEATURES, System
from gapsmt.training.ngram_features import StreamBuilder, StreamSettings, word_classes

Entry = namedtuple("Entry", "source target place count scores orientations")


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
    build_bank(corpus, links, cepts, settings, folder, jobs=jobs)
    return corpus, IndexedBank.load(folder, settings.layout)


def trained_system(pairs, settings, folder, first=None):
    """A system of the `first` pairs with a model of cepts, and the corpus of all of them."""
    whole, links = linked_corpus(pairs)
    rows = np.arange(first or len(pairs))
    corpus, links = whole.select(rows), links.select(rows)
    cepts = find_cepts(links, corpus.source, corpus.target)
    build_bank(corpus, links, cepts, settings, folder, jobs=1)
    (folder / "stream").mkdir()
    builder = StreamBuilder(corpus, cepts, word_classes, None, 1)
    builder.build(StreamSettings(order=2, cepts=True), folder / "stream")
    streams = {"cepts": Stream.load(folder / "stream")}
    return whole, System(IndexedBank.load(folder, settings.layout), streams, COUNTED_FEATURES)


def learnt(system, corpus, pairs):
    source = Sentences.of(map(corpus.source_vocabulary.id, pair.source) for pair in pairs)
    target = Sentences.of(map(corpus.target_vocabulary.id, pair.target) for pair in pairs)
    return system.with_pairs(source, target, Links.of(pair.links for pair in pairs))


def entries_of(bank):
    """Each bi-segment, with its source and its target as ids."""
    for listing in listings(bank):
        for source, target, *rest in zip(
            *(c.tolist() for c in vars(listing).values()), strict=True
        ):
            yield Entry(*(tuple(w for w in side if w != END) for side in (source, target)), *rest)


def spelt_entries(corpus, bank):
    """The entry of each (source, target), where None is a gap."""

    def spelt(ids, vocabulary):
        return tuple(None if each == GAP else vocabulary.word(each) for each in ids)

    entries = {
        (spelt(e.source, corpus.source_vocabulary), spelt(e.target, corpus.target_vocabulary)): e
        for e in entries_of(bank)
    }
    assert len(entries) == len(bank)
    return entries
