"""The indexed corpus against plain searches of its pairs."""

import random
from collections import defaultdict

import numpy as np
import pytest
from twins import bank as twin
from twins.bank_samples import linked_corpus, random_pairs

from gapsmt.align.cepts import Cepts, find_cepts
from gapsmt.bank.settings import BankSettings
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import GAP
from gapsmt.memory.indexed import IndexedCorpus
from gapsmt.support.packed import unpack


@pytest.fixture(params=["stored", "grown"])
def indexed(request, tmp_path):
    pairs = random_pairs(5, count=30)
    corpus, links = linked_corpus(pairs)
    if request.param == "stored":
        cepts = find_cepts(links, corpus.source, corpus.target)
        IndexedCorpus.of(corpus.source, corpus.target, cepts).save(tmp_path)
        return pairs, corpus, IndexedCorpus.load(tmp_path)
    grown = IndexedCorpus.empty()
    for first, last in (0, 1), (1, 12), (12, 13), (13, 30):
        sides = corpus.source.slice(first, last), corpus.target.slice(first, last)
        grown = grown.with_pairs(*sides, find_cepts(links.slice(first, last), *sides))
    return pairs, corpus, grown


def ids(spelt, vocabulary):
    return [GAP if word is None else vocabulary.id(word) for word in spelt]


def test_it_gives_back_its_pairs_and_their_cepts(indexed):
    pairs, corpus, index = indexed
    assert len(index) == len(pairs)
    for text, sentences in (index.source, corpus.source), (index.target, corpus.target):
        assert [text[n].tolist() for n in range(len(text))] == [s.tolist() for s in sentences]
        assert text.sentences().words.tolist() == sentences.words.tolist()
        assert text.word_count == len(sentences.words)
        expected = np.bincount(sentences.words, minlength=12)
        assert text.frequencies(np.arange(12)).tolist() == expected.tolist()
    for number, pair in enumerate(pairs):
        links = sorted((i, j) for here, there in pair.cepts() for i in here for j in there)
        assert index.links(number) == links
        assert index.counterpart(number, [0, 1]) == sorted({j for i, j in links if i < 2})


@pytest.mark.parametrize("width", [1, 2])
def test_it_finds_every_place_of_a_phrase(indexed, width):
    pairs, corpus, index = indexed
    sides = (index.source, corpus.source_vocabulary), (index.target, corpus.target_vocabulary)
    for side, (text, vocabulary) in enumerate(sides):
        places = defaultdict(list)
        for number, pair in enumerate(pairs):
            for offsets in twin.subsets(range(len(pair[side])), 1):
                places[twin.spelling(pair[side], offsets, width)].append((number, sorted(offsets)))
        for spelt in sorted(places.keys() - {None}, key=repr)[::7]:
            numbers, offsets = text.locate(text.find(ids(spelt, vocabulary), width))
            found = zip(numbers[:, 0].tolist(), offsets.tolist(), strict=True)
            assert sorted(found) == sorted(places[spelt])
        assert len(text.find([99])) == len(text.find([4, GAP, 99])) == 0


def test_the_examples_of_a_bisegment_are_the_pairs_that_it_came_from(indexed):
    pairs, corpus, index = indexed
    instances = twin.bisegments(pairs, BankSettings(max_gaps=0, max_cepts=7))
    for source, target in sorted(instances)[::9]:
        numbers = sorted({instance.number for instance in instances[source, target]})
        segments = ids(source, corpus.source_vocabulary), ids(target, corpus.target_vocabulary)
        assert index.examples(*segments, most=3) == numbers[:3]


def test_suffixes_that_agree_beyond_the_sorted_depth():
    rng = random.Random(0)
    text = Sentences.of([4] * rng.randint(30, 40) + [rng.choice([4, 5])] for _ in range(8))

    def add(index, part):
        return index.with_pairs(part, part, Cepts(*[np.full(len(part.words), -1, np.int16)] * 2))

    whole = add(IndexedCorpus.empty(), text).source
    halves = add(add(IndexedCorpus.empty(), text.slice(0, 3)), text.slice(3, 8)).source
    assert unpack(whole.suffixes).tolist() == unpack(halves.suffixes).tolist()
    ending = [4] * 35 + [5]
    assert len(whole.find(ending)) == sum(each[-36:].tolist() == ending for each in text) > 0
