import pytest
from click.testing import CliRunner

from gapsmt.cli.lm import command
from gapsmt.lm.text import estimate_lm, score_with_lm
from gapsmt.support.errors import GapsmtError

LINES = ["the house is open", "the house is closed", "is the house open"]

ARPA = """\\data\\
ngram 1=4
ngram 2=1

\\1-grams:
-3\t<unk>
-99\t<s>
-1\t</s>
-2\ta

\\2-grams:
-1\t<s> a

\\end\\
"""


def run(*arguments):
    return CliRunner().invoke(command, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def lm(tmp_path):
    return tmp_path / "model.arpa"


@pytest.mark.parametrize("separator", ["\t", " "], ids=["kenlm reads it", "kenlm refuses it"])
def test_score(lm, tmp_path, separator):
    lm.write_text(ARPA.replace("\t", separator))
    text = tmp_path / "text"
    text.write_text("a a\n\n<s> a </s>\n")
    per_line = run("score", "--lm", lm, "--per-line", "--tokenized", text).stdout
    assert per_line == "-4.0000\t2\t0\n-1.0000\t0\t0\n-9.0000\t3\t2\n"
    report = run("score", "--lm", lm, "--tokenized", text).stdout
    summary = dict(line.split(":") for line in report.splitlines())
    assert {name: float(value) for name, value in summary.items()} == {
        "Perplexity": round(10 ** (14 / 8), 2),
        "Without unknown words": round(10 ** (8 / 6), 2),
        "Log10 probability": -14,
        "Lines": 3,
        "Words": 5,
        "Unknown words": 2,
    }


def test_estimate_joins_its_files_and_prunes(lm, tmp_path):
    texts = [tmp_path / name for name in "ab"]
    texts[0].write_text(LINES[0])
    texts[1].write_text("\n".join(LINES[1:]))
    run("estimate", *texts, "--output", lm, "--order", 3, "--min-counts", "1,2", "--tokenized")
    assert lm.read_text().splitlines()[1:4] == ["ngram 1=8", "ngram 2=4", "ngram 3=2"]


@pytest.mark.parametrize("order", [1, 2, 6])
@pytest.mark.parametrize("name", ["model.arpa", "modèle.arpa.gz"])
def test_a_model_prefers_what_it_has_seen(tmp_path, order, name):
    estimate_lm(LINES, tmp_path / name, order=order)
    seen, new = score_with_lm([LINES[0], "closed closed is shut"], tmp_path / name).lines
    assert seen.log10 > new.log10
    assert (seen.unknown_words, new.unknown_words) == (0, 1)


def test_reserved_words_score_like_any_others(lm):
    results = []
    for line in ["<s> a </s> <unk> \\<s> x\0y", "b a c d e f"]:
        estimate_lm([line], lm, tokenized=True)
        results.append(score_with_lm([line], lm, tokenized=True))
    assert results[0] == results[1]
    assert results[0].unknown_words == 0


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "model.arpa"),
        (b"", "not an ARPA file"),
        (b"caf\xe9 au lait\n", "not an ARPA file"),
        (ARPA[:60].encode(), "Copy the file again"),
        (b"mmap lm format version 5\n" + bytes(200), "kenlm cannot read the binary"),
    ],
)
def test_a_bad_model_is_an_error(lm, content, message):
    if content is not None:
        lm.write_bytes(content)
    with pytest.raises(GapsmtError, match=message):
        score_with_lm(LINES, lm)


def test_bad_text_is_an_error_and_writes_nothing(lm):
    with pytest.raises(GapsmtError, match="no words"):
        estimate_lm(["", " "], lm)
    with pytest.raises(GapsmtError, match="got one string"):
        estimate_lm("corpus.en", lm)
    assert not lm.exists()


def test_min_counts_must_be_numbers(lm):
    result = run("estimate", "-", "--output", lm, "--min-counts", "one")
    assert result.exit_code == 2
    assert "1,1,2" in result.stderr


def test_encoding(lm, tmp_path):
    text = tmp_path / "text"
    text.write_text("Наш дом, наш сад.\n", encoding="cp1251")
    run("estimate", text, "--output", lm, "--encoding", "cp1251")
    assert "<s> наш дом ," in lm.read_text(encoding="utf-8")
    scored = run("score", text, "--lm", lm, "--per-line", "--encoding", "cp1251")
    assert scored.stdout.split()[1:] == ["6", "0"]
