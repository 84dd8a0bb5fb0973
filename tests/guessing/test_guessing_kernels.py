import random
from functools import cache
from itertools import product

import numpy as np
import pytest
from twins import guessing as twin

from gapsmt.align.compounds import Compounds
from gapsmt.align.links import Links
from gapsmt.align.shards import MAX_LENGTH
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD, UNKNOWN, Vocabulary
from gapsmt.guessing import _kernel
from gapsmt.guessing.word_index import WordIndex
from gapsmt.lm.estimate import estimate
from gapsmt.support.errors import GapsmtError
from gapsmt.support.packed import pack_columns


@pytest.fixture(params=range(8))
def rng(request):
    return random.Random(request.param)


def test_edits_are_counted_and_aligned_as_by_brute_force(rng):
    table = np.random.default_rng(rng.randrange(99)).uniform(0.01, 0.3, (4, 3))
    source, target = (rng.choices(range(1, size), k=rng.randint(1, 4)) for size in table.shape)
    series = {each: twin.probability(each, table) for each in twin.edit_series(source, target)}
    total, counts = sum(series.values()), np.zeros(table.shape)
    for edits, probability in series.items():
        for edit in edits:
            counts[edit] += probability / (total + 0.001)
    pair = Sentences.of([source]), Sentences.of([target])
    shares, found = _kernel.expect(*pair, table, np.array([0.001]))
    assert shares == pytest.approx([total / (total + 0.001)])
    assert found == pytest.approx(counts.ravel())
    best = [twin.sizes(each) for each, p in series.items() if p > 0.999999 * max(series.values())]
    assert _kernel.align(*pair, table).tolist() in best


def test_a_wide_beam_finds_every_path_in_order(rng):
    text = Sentences.of(rng.choices(range(4, 10), k=rng.randint(1, 6)) for _ in range(60))
    model, places = estimate(text, 10, 3), rng.choices([(4, 6), (6, 9), (9, 10)], k=3)
    expected = {
        path: model.word_scores(Sentences.of([path])).sum()
        for path in product(*(range(*each) for each in places))
    }
    found = _kernel.best_paths(model.automaton, places, 100, 100)
    assert {tuple(path): score for score, path in found} == pytest.approx(expected, abs=1e-4)
    assert [score for score, _ in found] == pytest.approx(sorted(expected.values())[::-1], abs=1e-4)


def index_of(words, links):
    return WordIndex.of(words, np.array(links), np.zeros(len(words), bool))


def test_relatives_have_the_features_of_the_twin(rng):
    known = ["".join(rng.choices("abcd", k=rng.randint(3, 6))) for _ in range(14)]
    words = [""] * FIRST_WORD + known + [""] * 500
    links = [rng.randint(1, 9) for _ in words]
    index = index_of(words, links)

    @cache
    def trigrams(word):
        letters = Sentences.of([map(index.alphabet.id, word)])
        return set(_kernel.trigrams(letters, len(words))[:, 0].tolist()) if word else set()

    for word in known[0] + known[1], known[2] + "a" + known[3][:-1], "b" + known[4][1:] + "cc":
        pairs, features, _ = index.relatives(word, UNKNOWN)
        expected = twin.relatives(word, words, links, trigrams)
        assert sorted(map(tuple, pairs.tolist())) == sorted(expected)
        for pair, row in zip(pairs.tolist(), features, strict=True):
            assert row == pytest.approx(expected[tuple(pair)], abs=1e-4)
    assert FIRST_WORD not in index.relatives(known[0], FIRST_WORD).words


def test_a_damaged_index_is_reported():
    index = index_of([""] * FIRST_WORD + ["house", "mouse"], [1] * 6)
    broken = WordIndex(*list(vars(index).values())[:4], pack_columns(np.full(10, 99)))
    with pytest.raises(GapsmtError, match="damaged"):
        broken.relatives("houses", UNKNOWN)


def test_a_rare_word_is_split_into_more_frequent_ones():
    words = ["Wasser", "Ball", "Wasserball", "Arbeit", "Arbeitsball", "Ballwasser", "Ballxxxarbeit"]
    water, ball, polo, work, works, frequent, _ = ids = range(FIRST_WORD, FIRST_WORD + len(words))
    text = Sentences.of([ids, [water, ball, work, frequent] * 10])
    rows = Compounds.of(text, Vocabulary.of(words)).rows.tolist()
    assert rows == [[polo, water, ball], [works, work, ball]]


def test_the_links_of_parts_go_back_to_their_word(rng):
    parts = {5: [7, 8], 6: [8, 9]}
    compounds = Compounds(np.array([[word, *each] for word, each in parts.items()], np.int32))
    lines = [rng.choices(range(4, 8), k=rng.randrange(6)) for _ in range(9)]
    owners = [[at for at, w in enumerate(line) for _ in parts.get(w, [w])] for line in lines]
    links = [[(rng.randrange(len(own)), rng.randrange(3)) for _ in own] for own in owners]
    text = Sentences.of([*lines, [5] * MAX_LENGTH])
    split = [[part for word in line for part in parts.get(word, [word])] for line in lines]
    assert [each.tolist() for each in compounds.split(text)] == [*split, [5] * MAX_LENGTH]
    joined = [[(own[i], j) for i, j in each] for own, each in zip(owners, links, strict=True)]
    found = compounds.joined(Links.of([*links, [(9, 0)]]), text)
    assert list(found) == list(Links.of([*joined, [(9, 0)]]))
