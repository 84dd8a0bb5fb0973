import numpy as np
import pytest
from cli.running import error_of, write_pairs
from twins import align_classic

from gapsmt import align_words
from gapsmt.align import _kernel, shards
from gapsmt.align.classic import fertility_models, models
from gapsmt.align.classic.models import ClassicModel, offset_weights
from gapsmt.align.links import Links
from gapsmt.align.parameters import JUMP_KINDS, Pairs
from gapsmt.corpus.sentences import Sentences
from gapsmt.files.lines import read_line_pairs
from gapsmt.metrics.links import link_set, read_alignment, score_links

WORDS = 30
LENGTHS = [(1, 1), (1, 9), (2, 3), (6, 2), (20, 15), (66, 30)]


@pytest.mark.parametrize(("offsets", "jumps"), [(0, 0), (9, 0), (0, 1)], ids=["1", "2", "hmm"])
def test_the_kernel_equals_its_twin(offsets, jumps):
    random = np.random.default_rng(0)

    def weights(*shape):
        return (random.random(shape) ** 3 + 0.01).astype(np.float32)

    rows, columns = np.argwhere(random.random((WORDS, WORDS)) < 0.5).T.astype(np.int32)
    table = Pairs(rows.copy(), columns.copy(), weights(len(rows)))
    model = ClassicModel(table, weights(WORDS) / 9, weights(offsets), weights(jumps, JUMP_KINDS))
    pairs = [[random.integers(4, WORDS, size=size) for size in sizes] for sizes in LENGTHS]
    source, target = (Sentences.of(side) for side in zip(*pairs, strict=True))

    entries, *found = _kernel.expect_classic(model, source, target)

    links, *expected = align_classic.expect(model, pairs)
    assert {(s, t): n for s, t, n in zip(*entries, strict=True)} == pytest.approx(links, rel=1e-3)
    for counts, twins in zip(found, expected, strict=True):
        np.testing.assert_allclose(counts, twins, rtol=1e-3)
    for pair, row in zip(pairs, model.align(source, target), strict=True):
        picks = align_classic.posteriors(model, *pair, np.zeros(model.jumps.shape))
        chosen = {j: i for i, j in row}
        best = [picks[j, chosen.get(j, -1)] for j in range(len(picks))]
        assert best == pytest.approx(picks.max(axis=1), rel=1e-3)


def test_the_decoder_sees_the_alignment_model_of_training():
    nothing = Pairs(np.int32([]), np.int32([]), np.float32([]))
    model = ClassicModel(nothing, np.ones(5, np.float32), np.float32([1, 2, 9, 4, 3]))
    picks = align_classic.posteriors(model, [4] * 7, [4] * 4, None)[:, :-1]
    weights = offset_weights(model.offsets, 7, 4, 12)[:7] * (1 - model.null_probability)
    np.testing.assert_allclose(weights.T, picks, rtol=1e-5)


@pytest.mark.parametrize("method", ["ibm1", "ibm2", "classic-hmm", "ibm3", "ibm4"])
def test_a_reordering_is_learnt(method):
    if method in ("ibm3", "ibm4"):
        pytest.importorskip("thot")
    random = np.random.default_rng(0)
    sentences = [random.choice(20, random.integers(3, 7), replace=False) for _ in range(200)]
    pairs = [
        (" ".join(f"s{w}" for w in words), " ".join(f"t{w}" for w in [*words[1::-1], *words[2:]]))
        for words in sentences
    ]
    odd = [("", "NULL"), ("s1 " * 1001, "t1")]
    found = align_words([*pairs, *odd], method=method, tokenized=True, jobs=1)
    swapped = [[(0, 1), (1, 0), *((i, i) for i in range(2, len(words)))] for words in sentences]
    assert [pair.links for pair in found] == [*swapped, [], []]
    assert align_words([], method=method, jobs=1) == []


def test_words_outside_the_sample_are_learnt(monkeypatch):
    monkeypatch.setattr(shards, "SHARD_CELLS", 100)
    monkeypatch.setattr(models, "SAMPLE_SHARDS", 1)
    early = [("a b", "x y"), ("b c", "y z"), ("a c", "x z")] * 20
    late = [("a new", "neuf x"), ("b new", "neuf y")] * 5
    assert align_words(early + late, method="ibm1", jobs=1)[-1].links == [(0, 1), (1, 0)]


def test_each_model_links_all_words_better_than_the_one_before(shared):
    pairs = [
        pair
        for name in ("word-alignment/dev", "hansard/tune", "hansard/test")
        for pair in read_line_pairs(shared / f"data/{name}.fr", shared / f"data/{name}.en")
    ]
    gold = read_alignment(shared / "data/word-alignment/dev.wa.nonullalign")
    rates = []
    for method in "ibm1", "ibm2", "classic-hmm":
        found = align_words(pairs, method=method, symmetrize="union", tokenized=True, jobs=1)
        links = Links.of(pair.links for pair in found[: gold.sentences])
        rates.append(score_links(link_set(links), gold).aer)
    assert 45 > rates[0] > rates[1] > rates[2]


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(fertility_models, "find_spec", lambda _: None)
    corpus = write_pairs(tmp_path, [("a", "x")])
    assert "pip install 'gapsmt[thot]'" in error_of("align", *corpus, "--method", "ibm4")
