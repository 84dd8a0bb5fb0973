import gzip
from itertools import islice

import kenlm
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from twins.lm import backoff_scores
from twins.lm_samples import zipf_text

from gapsmt.corpus.sentences import Sentences
from gapsmt.corpus.vocabulary import FIRST_WORD, UNKNOWN, Numbering, Vocabulary
from gapsmt.files.lines import read_lines
from gapsmt.lm import arpa
from gapsmt.lm.arpa import read_arpa
from gapsmt.lm.arpa_writer import write_arpa
from gapsmt.lm.estimate import estimate
from gapsmt.lm.model import LN_10
from gapsmt.lm.spelling import NOTICE, escape, is_plain, unescape
from gapsmt.support.errors import GapsmtError
from gapsmt.support.packed import unpack

ARPA = """\\data\\
ngram 1=5
ngram 2=2

\\1-grams:
-2\t<unk>
-99\t<s>\t-0.5
-1\t</s>
-0.75\ta\t-0.25
-1.5\tb

\\2-grams:
-0.125\t<s> a
-0.375\ta b

\\end\\
"""
SCORES = [-0.125, -0.375, -0.75, -2.25, -1]  # of "a b a stranger"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.arpa"


def log10_scores(path, sentences):
    numbering = Numbering()
    model = read_arpa(path, numbering)
    ids = Sentences.of([numbering.get(word, UNKNOWN) for word in words] for words in sentences)
    return (model.word_scores(ids) / LN_10).tolist()


def kenlm_scores(path, sentences):
    model = kenlm.Model(str(path))
    return [score for words in sentences for score, *_ in model.full_scores(" ".join(words))]


@pytest.mark.parametrize(
    ("lines", "order", "min_counts"),
    [(300, 2, None), (300, 6, None), (300, 4, [1, 2]), (300, 3, [2, 2, 4]), (1, 5, [1, 1, 2])],
)
def test_kenlm_gives_our_files_our_scores(path, lines, order, min_counts):
    vocabulary = Vocabulary.of(f"w{number}" for number in range(200))
    text = zipf_text(lines, 150)
    model = estimate(Sentences.of(text), 150, order, min_counts=min_counts)
    write_arpa(model, vocabulary, path)
    queries = text + zipf_text(100, 200, seed=1)
    spelt = [list(map(vocabulary.word, sentence)) for sentence in queries]
    expected = pytest.approx((model.word_scores(Sentences.of(queries)) / LN_10).tolist(), abs=1e-5)
    assert kenlm_scores(path, spelt) == expected
    assert log10_scores(path, spelt) == expected
    assert len(unpack(read_arpa(path, Numbering()).states)) == len(unpack(model.states))


@pytest.mark.parametrize("name", ["data/moses-small/europarl.lm", "peers/moses-100k/lm.arpa.gz"])
def test_we_give_real_files_the_scores_of_kenlm(shared, path, name):
    content = (shared / name).read_bytes()
    path.write_bytes(gzip.decompress(content) if name.endswith(".gz") else content)
    sentences = [line.split() for line in islice(read_lines(shared / "data/hansard/test.en"), 500)]
    assert np.allclose(log10_scores(shared / name, sentences), kenlm_scores(path, sentences))


weights = st.tuples(st.integers(-24, 0), st.sampled_from([0, 0, -3, -1, 2]))
words = st.sampled_from(["a", "b", "c", "<unk>", "<s>", "</s>"])


@given(
    st.fixed_dictionaries({(word,): weights for word in ["a", "b", "c", "<unk>", "<s>", "</s>"]}),
    st.dictionaries(st.lists(words, min_size=2, max_size=4).map(tuple), weights, max_size=30),
    st.lists(st.lists(st.sampled_from("abcd"), max_size=8), max_size=8),
)
def test_any_set_of_ngrams_scores_by_the_arpa_rule(tmp_path_factory, unigrams, longer, sentences):
    """Prefixes and suffixes are missing at random. The model is also written and read again."""
    entries = unigrams | longer
    sections = [[ngram for ngram in entries if len(ngram) == order] for order in range(1, 5)]
    lines = ["\\data\\", *(f"ngram {n}={len(ngrams)}" for n, ngrams in enumerate(sections, 1))]
    for order, ngrams in enumerate(sections, 1):
        lines.append(f"\\{order}-grams:")
        lines += [f"{entries[ngram][0]} {' '.join(ngram)} {entries[ngram][1]}" for ngram in ngrams]
    path = tmp_path_factory.getbasetemp() / "random.arpa"
    path.write_text("\n".join([*lines, "\\end\\"]))
    sentences = sentences + [[w.replace("<unk>", "d") for w in g if "s>" not in w] for g in longer]
    expected = [score for words in sentences for score in backoff_scores(entries, 4, words)]
    assert log10_scores(path, sentences) == pytest.approx(expected, abs=1e-4)
    numbering = Numbering()
    write_arpa(read_arpa(path, numbering), numbering.freeze(), path)
    assert log10_scores(path, sentences) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"\t": " "},
        {"\t": " \t  ", "\n": " \n"},
        {"\n": "\r\n", "\\data": "\ufeff\\data"},
        {"\n\n": "\n"},
        {"\n": "\n\n"},
        {"\\data": "\nBuilt from 3 lines.\n# ngram 1=7\n\\data"},
        {"ngram 1=5": "ngram  1=     5"},
        {"<unk>": "<UNK>"},
        {"-99": "-inf", "-0.125": "-1.25e-01"},
        {"a b\n": "a b\t-3\n"},
        {"ngram 2=2": "ngram 2=2\nngram 3=0"},
        {"ngram 2=2": "ngram 2=3", "a b\n": "a b\n-7\ta b\n"},
        {"\\end\\\n": "\\end\\\nMore notes."},
    ],
)
@pytest.mark.parametrize("batch", [2, 1000])
def test_habits_of_other_tools(path, changes, batch, monkeypatch):
    monkeypatch.setattr(arpa, "_BATCH_LINES", batch)
    text = ARPA
    for old, new in changes.items():
        text = text.replace(old, new)
    path.write_bytes(text.encode())
    assert log10_scores(path, [["a", "b", "a", "stranger"]]) == pytest.approx(SCORES)


@pytest.mark.parametrize("word", ["1\xa0000", "\u3000", "x\x85", "\x0c", "\\<s>", "\\a%20b", "-3"])
def test_words_in_other_peoples_files_are_read_as_they_are(path, word):
    path.write_bytes(ARPA.replace("b\n", f"{word}\n").encode())
    assert log10_scores(path, [["a", word, "a", "stranger"]]) == pytest.approx(SCORES)


def test_without_unk_an_unknown_word_costs_100(path):
    path.write_text(ARPA.replace("-2\t<unk>\n", "").replace("1=5", "1=4"))
    assert log10_scores(path, [["a", "stranger"]]) == pytest.approx([-0.125, -100.25, -1])


def test_the_words_join_a_numbering_that_keeps_its_ids(path):
    path.write_text(ARPA)
    numbering = Numbering.continuing(Vocabulary.of(["stranger", "b"]))
    model = read_arpa(path, numbering)
    assert numbering == {"stranger": 4, "b": 5, "a": 6}
    assert (model.word_scores(Sentences.of([[6, 5, 6, 4]])) / LN_10) == pytest.approx(SCORES)
    assert len(unpack(model.states)) == 7  # the empty one, five words, and the closing row


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\\data\\", "data", "not an ARPA file"),
        ("ngram 1=5\n", "", "line 2: expected `ngram 1=COUNT`"),
        ("1=5", "1=4", r"line 10: .* \\2-grams: should be here"),
        ("1=5", "1=6", "line 12: the header counts more 1-grams"),
        ("2=2", "2=99999999999999", "line 16: the header counts more 2-grams"),
        ("-1.5\tb", "-1,5\tb", "line 10: '-1,5' is not a log probability"),
        ("-0.25", "nan", "line 9: 'nan' is not a log probability"),
        ("-0.25", "1e39", "line 9: '1e39' is not a log probability"),
        ("\ta b", "\ta", "line 14: expected a log probability and a 2-gram"),
        ("\ta b", "\ta c", "line 14: the word 'c' is not among the 1-grams"),
        ("\\end\\\n", "", "cut off after line 15"),
        ("\\data\\", "mmap lm format version 5\n\0\0", "KenLM binary.*ARPA file"),
        ("\\data\\", "iARPA\n\\data\\", "compile-lm"),
    ],
)
def test_faults_are_named(path, old, new, message):
    path.write_text(ARPA.replace(old, new))
    with pytest.raises(GapsmtError, match=rf"model\.arpa.*{message}"):
        read_arpa(path, Numbering())


def test_a_file_cut_off_anywhere_is_an_error(path):
    for length in range(len(ARPA) - 1):
        path.write_text(ARPA[:length])
        with pytest.raises(GapsmtError):
            read_arpa(path, Numbering())


@given(st.integers(0, len(ARPA)), st.integers(0, 12), st.text("\\\t\n =-.012ab<>s", max_size=5))
def test_an_edited_file_gives_finite_scores_or_an_error(tmp_path_factory, place, length, insert):
    path = tmp_path_factory.getbasetemp() / "edited.arpa"
    path.write_text(ARPA[:place] + insert + ARPA[place + length :])
    try:
        assert np.isfinite(log10_scores(path, [["a", "b", "a", "stranger"]])).all()
    except GapsmtError as error:
        assert "edited.arpa" in str(error)


ODD_WORDS = ["<s>", "</s>", "<unk>", "<UNK>", "\\<s>", "\\", "\\end\\", " ", "a\tb", "\\%20", "5%"]


def test_reserved_words_are_ordinary_words(path):
    vocabulary = Vocabulary.of(ODD_WORDS)
    text = zipf_text(60, len(vocabulary))
    model = estimate(Sentences.of(text), len(vocabulary), 3)
    write_arpa(model, vocabulary, path)
    spelt = [[ODD_WORDS[word - FIRST_WORD] for word in sentence] for sentence in text]
    expected = pytest.approx((model.word_scores(Sentences.of(text)) / LN_10).tolist(), abs=1e-5)
    assert log10_scores(path, spelt) == expected
    assert kenlm_scores(path, [map(escape, sentence) for sentence in spelt]) == expected


def test_a_file_that_needs_no_escape_has_none(path):
    write_arpa(estimate(Sentences.of([[4]]), 5, 2), Vocabulary.of(["\\<s>"]), path)
    assert NOTICE not in path.read_text()
    assert "\t\\<s>\t" in path.read_text()


@given(
    st.lists(st.sampled_from([*ODD_WORDS, "\n", "\ud800", "%", "0A", "é"]), min_size=1).map("".join)
)
def test_escapes_are_reversible(word):
    assert is_plain(escape(word))
    assert unescape(escape(word)) == word
