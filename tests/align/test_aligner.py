import numpy as np
import pytest
from click.testing import CliRunner

import gapsmt
from gapsmt.align import shards, training
from gapsmt.align.aligner import Aligner, AlignerSettings
from gapsmt.align.stems import stem
from gapsmt.cli.align import command
from gapsmt.corpus.corpus import Corpus
from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import UNKNOWN
from gapsmt.files.lines import read_line_pairs
from gapsmt.metrics.links import link_set, read_alignment, score_links
from gapsmt.support.errors import GapsmtError
from gapsmt.support.parallel import spread_over


def align_words(pairs, **options):
    return (pair.links for pair in gapsmt.align_words(pairs, tokenized=True, **options))


def diagonal(length):
    return [(i, i) for i in range(length)]


def coded_pairs(count):
    """Word s3 is t3, and the first two words of a sentence swap places."""
    random = np.random.default_rng(0)
    for _ in range(count):
        words = random.choice(40, size=random.integers(2, 12), replace=False)
        yield [f"s{w}" for w in words], [f"t{w}" for w in [words[1], words[0], *words[2:]]]


def swapped(length):
    return [(0, 1), (1, 0), *diagonal(length)[2:]]


def stored(aligner, folder):
    aligner.save(folder)
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.npy")}


@pytest.fixture(scope="module")
def corpus():
    return Corpus.of(coded_pairs(300))


@pytest.fixture(scope="module")
def aligner(corpus):
    return Aligner.train(corpus, jobs=1)


@pytest.mark.parametrize("symmetrization", ["product", "factorization", "grow-diag-final-and"])
def test_a_reordering_is_learnt(corpus, aligner, symmetrization):
    links = aligner.align(corpus.source, corpus.target, symmetrization=symmetrization, jobs=1)
    assert list(links) == [swapped(length) for length in corpus.source.lengths]


def test_ibm1_alone_learns_it_too(corpus, tmp_path):
    settings = AlignerSettings(ibm1_iterations=5, hmm_iterations=0, word_iterations=0, tension=0)
    Aligner.train(corpus, settings, jobs=1).save(tmp_path)
    links = Aligner.load(tmp_path).align(corpus.source, corpus.target, jobs=1)
    assert list(links) == [swapped(length) for length in corpus.source.lengths]


def test_words_outside_the_sample_are_learnt(monkeypatch):
    monkeypatch.setattr(shards, "SHARD_CELLS", 5000)
    monkeypatch.setattr(training, "SAMPLE_SHARDS", 1)
    late = [([*source, "late"], [*target, "tard"]) for source, target in coded_pairs(20)]
    corpus = Corpus.of([*coded_pairs(300), *late])
    words = Aligner.train(corpus, jobs=1).parameters.words.associations
    learnt = words.targets[words.sources == corpus.source_vocabulary.id("late")]
    assert learnt.tolist() == [corpus.target_vocabulary.id("tard")]


@pytest.mark.parametrize("in_processes", [False, True])
def test_workers_change_no_bit(corpus, monkeypatch, tmp_path, processes, in_processes):
    monkeypatch.setattr(shards, "SHARD_CELLS", 2000)
    one = Aligner.train(corpus, jobs=1)
    with spread_over(processes if in_processes else None):
        two = Aligner.train(corpus, jobs=2)
        links = two.align(corpus.source, corpus.target, threshold=1e-4, jobs=2)
    assert stored(one, tmp_path / "one") == stored(two, tmp_path / "two")
    assert list(links) == list(one.align(corpus.source, corpus.target, threshold=1e-4, jobs=1))


def test_a_stored_aligner_gives_training_pairs_their_links(corpus, aligner, tmp_path):
    aligner.save(tmp_path)
    indices = np.arange(299, 0, -7)
    some = corpus.select(indices)
    again = Aligner.load(tmp_path).align(some.source, some.target, threshold=1e-6, jobs=1)
    links = aligner.align(corpus.source, corpus.target, threshold=1e-6, jobs=1)
    assert list(again) == list(links.select(indices))


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("source/stems", lambda array: array + 1000),
        ("source/jumps", lambda array: array[:2]),
        ("target/null_odds", lambda array: array[:-1]),
        ("words/sources", lambda array: -array),
        ("words/target_backoff", lambda array: array[:5]),
        ("stems/associations", lambda array: array[:5]),
    ],
)
def test_a_damaged_aligner_is_refused(aligner, tmp_path, name, damage):
    aligner.save(tmp_path)
    np.save(tmp_path / f"{name}.npy", damage(np.load(tmp_path / f"{name}.npy")))
    with pytest.raises(GapsmtError, match="do not belong together"):
        Aligner.load(tmp_path)


@pytest.mark.parametrize("unknown", [UNKNOWN, 10_000])
def test_unknown_words_are_linked_by_their_context(corpus, aligner, unknown):
    source, target = corpus.source_vocabulary.id, corpus.target_vocabulary.id
    links = aligner.align(
        Sentences.of([[source("s1"), source("s2"), source("s3"), unknown, source("s4")]]),
        Sentences.of([[target("t2"), target("t1"), target("t3"), unknown, target("t4")]]),
        jobs=1,
    )
    assert list(links) == [swapped(5)]


@pytest.mark.parametrize("copies", [1, 50])
@pytest.mark.parametrize("length", [1, 2, 5, 30])
def test_without_evidence_links_follow_the_diagonal(length, copies):
    pair = tuple(" ".join(f"{side}{i}" for i in range(length)) for side in "st")
    assert list(align_words([pair] * copies, jobs=1)) == [diagonal(length)] * copies


def test_a_few_pairs_outweigh_the_diagonal():
    pairs = [
        ("la maison bleue", "the blue house"),
        ("la maison", "the house"),
        ("la fleur bleue", "the blue flower"),
        ("la fleur", "the flower"),
        ("une maison", "a house"),
    ]
    right = {(0, 0), (1, 2), (2, 1)}
    assert {(0, 0), (1, 2)} <= set(next(align_words(pairs * 2, jobs=1))) <= right
    assert set(next(align_words(pairs * 50, jobs=1))) == right


def test_characters():
    words = [("olde", "old"), ("vnto", "unto"), ("haue", "have"), ("shoppe", "shop")]
    links = list(align_words([(" ".join(old), " ".join(new)) for old, new in words], jobs=1))
    assert links[:3] == [diagonal(3), diagonal(4), diagonal(4)]


def test_empty_and_overlong_pairs_get_no_links(caplog):
    longest = " ".join(map(str, range(shards.MAX_LENGTH)))
    pairs = [("", "x"), (longest, longest), ("a", " "), (f"{longest} a", "x"), ("a", "x")]
    assert list(align_words(pairs, jobs=1)) == [[], diagonal(1000), [], [], [(0, 0)]]
    assert "1 in all, the first on line 4" in caplog.text
    assert list(align_words([], jobs=1)) == []


@pytest.mark.parametrize(
    ("word", "expected"), [("Élection", "elec"), ("E\u0301lu", "elu"), ("किताबें", "किता")]
)
def test_stems(word, expected):
    assert stem(word, 4) == expected


def test_error_rate_with_little_text(shared):
    pairs = [
        pair
        for name in ("word-alignment/dev", "hansard/tune", "hansard/test")
        for pair in read_line_pairs(shared / f"data/{name}.fr", shared / f"data/{name}.en")
    ]
    corpus = Corpus.of((source.split(), target.split()) for source, target in pairs)
    links = Aligner.train(corpus, jobs=1).align(corpus.source, corpus.target, jobs=1)
    gold = read_alignment(shared / "data/word-alignment/dev.wa.nonullalign")
    assert score_links(link_set(links.slice(0, gold.sentences)), gold).aer < 15


@pytest.mark.parametrize(
    "options", [[], ["--method", "factorization"], ["--symmetrize", "grow-diag-final-and"]]
)
def test_the_command_prints_a_line_for_each_pair(tmp_path, options):
    (tmp_path / "fr").write_text("le chat\n\nle chien dort\n")
    (tmp_path / "en").write_text("the cat\nyes\nthe dog sleeps\n")
    files = ["--source", str(tmp_path / "fr"), "--target", str(tmp_path / "en")]
    result = CliRunner().invoke(command, [*files, "--tokenized", "--jobs", "1", *options])
    assert result.output == "0-0 1-1\n\n0-0 1-1 2-2\n"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "ibm9"}, "no method 'ibm9'. Choose from hmm, factorization"),
        ({"symmetrize": "grow"}, "no symmetrisation 'grow'"),
        ({"method": "ibm2", "symmetrize": "product"}, "Only the default aligner"),
        ({"method": "factorization", "symmetrize": "union"}, "Leave symmetrize out"),
    ],
)
def test_wrong_options_are_named(options, message):
    with pytest.raises(GapsmtError, match=message):
        align_words([("a", "x")], **options)


def test_strings_are_not_taken_for_pairs():
    with pytest.raises(GapsmtError, match="zip"):
        align_words(["ab", "cd"])
