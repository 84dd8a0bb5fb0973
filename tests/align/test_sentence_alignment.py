"""All sample text is model-written or drawn at random."""

import random
from functools import cache

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import example, given, settings
from hypothesis import strategies as st

from gapsmt import GapsmtError
from gapsmt.align.sentences import aligning
from gapsmt.align.sentences.aligning import Bead, align_sentences
from gapsmt.align.sentences.bands import band_through
from gapsmt.align.sentences.documents import documents_of
from gapsmt.align.sentences.formats import corpus_rows
from gapsmt.align.sentences.lexicon import cognates
from gapsmt.align.sentences.scoring import PRIORS, Scorer
from gapsmt.align.sentences.search import OMISSION_GOES_ON, OMISSION_OPENS, best_path
from gapsmt.cli.main import cli
from gapsmt.corpus.reader import read_corpora

FRENCH = [
    "Le sommet, 1956",
    "",
    "Nous partons de Zermatt à 4 heures.",
    "Le glacier est long, et la neige y est profonde ; Martin tombe deux fois.",
    'Il dit "enfin" au sommet.',
]
ENGLISH = [
    "The summit, 1956",
    "We leave Zermatt at 4 o'clock.",
    "The glacier is long, and its snow is deep.",
    "Martin falls twice.",
    'He says "at last" on the top.',
]


def invented(size, seed=0):
    """A document and its word-for-word translation, in scripts with nothing in common."""
    draw = random.Random(seed)
    lexicon = [
        [
            "".join(draw.choices(letters, k=draw.randint(3, 7)))
            for letters in ("abcdefgh", "абвгдежз")
        ]
        for _ in range(400)
    ]
    sentences = [draw.choices(lexicon, k=draw.randint(3, 25)) for _ in range(size)]
    return [[" ".join(word[side] for word in words) for words in sentences] for side in (0, 1)]


@pytest.mark.parametrize("step", [1, -1])
def test_a_missing_preface_and_chapter_with_no_cognates(step):
    source, target = invented(900)
    sides = source[150:], target[:400] + target[700:]
    beads = align_sentences(*sides[::step])
    found = {(bead.source, bead.target)[::step] for bead in beads if bead.source and bead.target}
    kept = [*range(150, 400), *range(700, 900)]
    assert found == {((n - 150,), (n if n < 400 else n - 300,)) for n in kept}


def test_the_learnt_lexicon_mends_the_first_pass(monkeypatch):
    source, target = invented(400)
    del target[::10]
    gold = {Bead(source=(n,), target=(n - n // 10 - 1,)) for n in range(400) if n % 10}
    with_lexicon = len(gold & {*align_sentences(source, target)})
    monkeypatch.setattr(aligning, "learn_lexicon", lambda left, right, _: cognates(left, right))
    assert with_lexicon > len(gold & {*align_sentences(source, target)})


@pytest.mark.parametrize("seed", range(4))
def test_the_search_finds_the_best_path(seed):
    """Against a plain recursion over scores taken in one block."""
    source, target = invented(90, seed)
    documents = documents_of(source[5:30] + source[36:], target[:60] + target[63 : 90 - seed])
    scorer, size = Scorer(*documents, cognates(*documents), 1.0), tuple(map(len, documents))
    table = dict(zip(PRIORS, scorer.scores(*(range(n + 1) for n in size)).tolist(), strict=True))

    def score(shape, i, j, before_omission):
        if all(shape):
            return table[shape][i][j]
        return OMISSION_GOES_ON if before_omission else OMISSION_OPENS

    @cache
    def best(i, j, before_omission):
        shapes = [(a, b) for a, b in [*PRIORS, (0, 1), (1, 0)] if a <= i and b <= j]
        ways = [
            best(i - a, j - b, a * b == 0) + score((a, b), i, j, before_omission) for a, b in shapes
        ]
        return max(ways, default=0)

    path = best_path(scorer, band_through(np.zeros((0, 2), np.int64), size), lambda _: None)
    shapes = [*map(tuple, np.diff(path, axis=0).tolist()), (1, 1)]
    total = sum(score(shapes[n], *end, 0 in shapes[n + 1]) for n, end in enumerate(path[1:]))
    assert total == pytest.approx(best(*size, False), abs=1e-2)


@given(st.integers(1, 900), st.integers(1, 900), st.randoms(use_true_random=False))
def test_a_path_gets_through_any_band(height, width, draw):
    count = draw.randint(0, min(height, width, 30))
    sides = [sorted(random.Random(draw.random()).sample(range(n), count)) for n in (height, width)]
    lows, highs = band_through(np.array(sides, np.int64).T, (height, width))
    assert (lows[0], highs[-1]) == (0, width)
    assert (lows <= highs).all()
    assert (lows[1:] <= highs[:-1]).all()


@settings(max_examples=60)
@given(*[st.lists(st.text(max_size=12), max_size=15)] * 2)
@example(["a"] * 300, ["a"])
@example(["a"], ["b " * 5000] + ["a"] * 300)
def test_every_sentence_is_in_one_bead(source, target):
    beads = align_sentences(source, target)
    for lines, side in ((source, "source"), (target, "target")):
        found = [index for bead in beads for index in getattr(bead, side)]
        assert found == [index for index, line in enumerate(lines) if line.strip()]


def test_long_unrelated_documents_are_refused():
    with pytest.raises(GapsmtError, match="little in common"):
        align_sentences(["a"] * 10_000, ["b"] * 20_000)


_AWKWARD = ['"', '""', "|||", ",", ";", "\\", "<?xml", "<tmx>", "msgstr", "fr", "target", "é", "7"]
_CELL = st.lists(st.sampled_from(_AWKWARD), max_size=4).map(" ".join)


@given(st.lists(st.tuples(_CELL, _CELL), max_size=4), st.sampled_from(["", ".tsv", ".csv"]))
@example([("|||", "")], "")
def test_the_corpus_is_read_back_exactly(tmp_path_factory, cells, suffix):
    pairs = [(f"{a} x".strip(), f"y {b}".strip()) for a, b in cells]
    beads = [Bead(source=(n,), target=(n,)) for n in range(len(pairs))]
    rows = corpus_rows(beads, [a for a, _ in pairs], [b for _, b in pairs])
    path = tmp_path_factory.getbasetemp() / f"aligned{suffix}"
    path.write_text("".join(f"{row}\n" for row in rows), encoding="utf-8")
    assert [pair[:2] for pair in read_corpora(files=[path])] == pairs


def run(folder, french, english, *flags):
    (folder / "a.fr").write_text(french, encoding="utf-8")
    (folder / "a.en").write_text(english, encoding="utf-8")
    files = ["--source", folder / "a.fr", "--target", folder / "a.en", "--output", folder / "out"]
    return CliRunner().invoke(cli, ["align-sentences", *map(str, files), *flags])


def test_indices_count_lines(tmp_path):
    run(tmp_path, "\n".join(FRENCH), "\n".join(ENGLISH), "--format", "indices")
    assert (tmp_path / "out").read_text() == "[0]:[0]\n[2]:[1]\n[3]:[2, 3]\n[4]:[4]\n"


def test_paragraphs_become_a_corpus(tmp_path):
    run(tmp_path, " ".join(FRENCH[2:]), " ".join(ENGLISH[1:]), "--split")
    corpus = read_corpora(files=[tmp_path / "out"])
    assert (corpus.source_lang, corpus.target_lang) == ("fr", "en")
    assert [pair[:2] for pair in corpus] == [
        (FRENCH[2], ENGLISH[1]),
        (FRENCH[3], " ".join(ENGLISH[2:4])),
        (FRENCH[4], ENGLISH[4]),
    ]


def test_an_empty_document_is_refused(tmp_path):
    result = run(tmp_path, " \n", "Hello.")
    assert result.exit_code == 1
    assert "a.fr has no text" in result.output
