"""`gapsmt align` on raw text, with a trained model, and with given links."""

import pytest
from cli.running import contents, error_of, run, sides, succeed, write_pairs

import gapsmt
from gapsmt.align.link_files import format_links
from gapsmt.training import stages

PAIRS = [("maison bleue", "the blue house"), ("", "yes"), ("({ })", "NULL")]
FORWARD = [
    "# Sentence pair (1) source length 2 target length 3 alignment score : 1e-05",
    "the blue house ",
    "NULL ({ 1 }) maison ({ 3 }) bleue ({ 2 }) ",
    "# Sentence pair (2) source length 2 target length 1 alignment score : 1e-05",
    "NULL ",
    "NULL ({ }) ({ ({ }) }) ({ 1 }) ",
]


def link_sets(text):
    return [set(line.split()) for line in text.splitlines()]


def given(tmp_path, lines, pairs=PAIRS):
    (tmp_path / "A3").write_text("\n".join(lines))
    return "align", *write_pairs(tmp_path, pairs), "--tokenized", "--alignments", tmp_path / "A3"


def test_raw_text_is_tokenised_and_its_tokens_are_shown(tmp_path):
    (tmp_path / "both.tsv").write_text("le chat dort.\tthe cat sleeps.\n")
    result = succeed("align", "--corpus", tmp_path / "both.tsv", "--show-tokens")
    assert result.stdout == "le chat dort .\tthe cat sleeps .\t0-0 1-1 2-2 3-3\n"


def test_a_model_gives_training_pairs_their_links(small_corpus, tmp_path, monkeypatch):
    used, build_bank = [], stages.build_bank

    def watched(corpus, links, *rest, **options):
        used.extend(format_links(links))
        return build_bank(corpus, links, *rest, **options)

    monkeypatch.setattr(stages, "build_bank", watched)
    french, english = (
        (small_corpus / f"tune.{side}").read_text("utf-8").splitlines() for side in ("fr", "en")
    )
    pairs = [*zip(french, english, strict=True), ("Il a 12 ou 3 pains.", "He has 12 loaves.")]
    corpus, model = write_pairs(tmp_path, pairs), tmp_path / "model"
    succeed("train", *corpus, "--model", model, "--no-tune", "--jobs", 1)

    assert succeed("align", *corpus, "--model", model).stdout.splitlines() == used
    some = gapsmt.align_words(pairs[::-7], model=gapsmt.Model.load(model))
    assert [" ".join(f"{i}-{j}" for i, j in pair.links) for pair in some] == used[::-7]
    (new,) = gapsmt.align_words([("Zorglub mange.", "Zorglub eats.")], model=model)
    assert new.links == [(0, 0), (1, 1), (2, 2)]
    assert "takes raw text" in error_of("align", *corpus, "--model", model, "--tokenized")
    assert "own aligner" in error_of("align", *corpus, "--model", model, "--method", "ibm1")


def test_a_model_without_an_aligner_says_so(small_model, small_corpus):
    assert "has no aligner" in error_of(
        "align", *sides(small_corpus, "tune"), "--model", small_model
    )


@pytest.mark.parametrize("order", [("en-fr", "fr-en"), ("fr-en", "en-fr")])
def test_giza_symmetrised_equals_moses(shared, order):
    folder = shared / "data/giza"
    files = [f"--alignments={folder / name}.A3.final.gz" for name in order]
    result = succeed("align", *sides(folder, "corpus"), "--tokenized", *files)
    moses = (folder / "aligned.grow-diag-final-and").read_text()
    assert link_sets(result.stdout) == link_sets(moses)


def test_training_on_giza_equals_training_on_moses(shared, tmp_path):
    folder = shared / "data/giza"
    ways = {"a": ["en-fr.A3.final.gz", "fr-en.A3.final.gz"], "b": ["aligned.grow-diag-final-and"]}
    for name, files in ways.items():
        succeed(
            *("train", *sides(folder, "corpus"), "--model", tmp_path / name, "--tokenized"),
            *("--no-tune", "--max-gaps=0", *(f"--alignments={folder / file}" for file in files)),
        )
    assert contents(tmp_path / "a") == contents(tmp_path / "b")


@pytest.mark.parametrize("lines", [FORWARD, ["", *FORWARD[3:], *FORWARD[:3], "", ""]])
def test_one_direction_is_read_either_way_round(tmp_path, lines):
    assert succeed(*given(tmp_path, lines)).stdout == "0-2 1-1\n\n1-0\n"
    swapped = [pair[::-1] for pair in PAIRS]
    assert succeed(*given(tmp_path, lines, swapped)).stdout == "1-1 2-0\n\n0-1\n"


def test_words_tell_the_direction_where_lengths_do_not(tmp_path):
    lines = ["# Sentence pair (1)", "a b", "NULL ({ }) x ({ 1 2 }) y ({ })"]
    assert succeed(*given(tmp_path, lines, [("a b", "x y")])).stdout == "0-0 1-0\n"
    assert succeed(*given(tmp_path, lines, [("x y", "a b")])).stdout == "0-0 0-1\n"


def test_two_files_of_plain_links_are_symmetrised(tmp_path):
    (tmp_path / "back").write_text("0-0 1-1\n")
    command = *given(tmp_path, ["0-0 0-1"], [("a b", "x y")]), "--alignments", tmp_path / "back"
    assert succeed(*command, "--symmetrize", "intersection").stdout == "0-0\n"
    assert succeed(*command, "--symmetrize", "union").stdout == "0-0 0-1 1-1\n"
    assert "Only the default aligner" in error_of(*command, "--symmetrize", "product")
    assert run(*command, "--method", "ibm1").exit_code == 2


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (FORWARD[:3], "has 1 sentence pairs, but the corpus has 3"),
        (FORWARD[:5], "line 6: expected 'NULL"),
        ([*FORWARD[:3], "stray"], "line 4: expected '# Sentence pair"),
        ([*FORWARD[:3], *FORWARD[:3]], "line 4: sentence pair 1 comes twice"),
        ([*FORWARD[:5], "NULL ({ }) a ({ 2 }) b ({ })"], "line 6: expected positions from 1 to 1"),
        ([*FORWARD[:5], "NULL ({ }) a ({ 1 })"], "line 4: these sentences have 1 and 1 words"),
    ],
)
def test_a_wrong_giza_file_is_named(tmp_path, lines, message):
    assert message in error_of(*given(tmp_path, lines))


def test_one_direction_twice_is_refused(tmp_path):
    assert "same direction" in error_of(*given(tmp_path, FORWARD), "--alignments", tmp_path / "A3")
