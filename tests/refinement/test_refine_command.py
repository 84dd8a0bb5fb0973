"""Local search and posteriors as users meet them, on the demo's model of raw text."""

import json
import math
from dataclasses import replace

import pytest
from cli.running import error_of, run, start, succeed

from gapsmt import GapsmtError, Model, refine
from gapsmt.translation.posteriors import Posteriors

LINES = [
    "Pierre n'éteint pas la lampe.",
    "",
    "Zorglub mange 12 pains. Il dort.",
    "Il mange le pain.",
]
BREAD = LINES[-1]


@pytest.fixture(scope="module")
def model(small_model):
    return Model.load(small_model)


@pytest.fixture(scope="module")
def rival(model):
    """A translation of BREAD with other words than the best has."""
    best, *others = model.decode([BREAD], nbest=50)[0]
    return next(each for each in others if set(best._model_tokens) - set(each._model_tokens))


def written(path, lines):
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return path


def unigram_model(path, disliked):
    rows = ["-99\t<s>", "-1\t</s>", "-1\t<unk>", *(f"-50\t{word}" for word in disliked)]
    return written(
        path, ["\\data\\", f"ngram 1={len(rows)}", "", "\\1-grams:", *rows, "", "\\end\\"]
    )


def test_without_operations_it_is_the_decoder(model):
    found = refine(model, LINES, operations=[])
    assert found == [best[0] for best in model.decode(LINES)]


def test_any_number_of_jobs_gives_the_same_and_never_less(model, small_corpus):
    lines = (small_corpus / "test.fr").read_text(encoding="utf-8").splitlines()[:40]
    found = refine(model, lines, beam=1, jobs=1)
    assert found == refine(model, lines, beam=1, jobs=2)
    starts = model.decode(lines, beam=1)
    assert all(end.score >= best[0].score for end, best in zip(found, starts, strict=True))


def test_a_poor_start_is_repaired(model, rival):
    (forced,) = refine(model, [BREAD], start=[rival.text], operations=[])
    assert (forced.text, forced.score) == (rival.text, pytest.approx(rival.score))
    assert refine(model, [BREAD], start=[rival.text])[0].text == "He eats the bread."


def test_a_line_of_several_sentences_is_forced_and_judged_whole(model, rival):
    (first,) = model.decode(LINES[:1])[0]
    source, wanted = f"{LINES[0]} {BREAD}", f"{first.text} {rival.text}"
    (forced,) = refine(model, [source], start=[wanted], operations=[])
    assert forced.score == pytest.approx(first.score + rival.score)
    assert refine(model, [source], oracle=[wanted])[0].text == wanted


def test_a_start_out_of_reach_is_kept_and_counted(model, small_model, tmp_path):
    starts = ["Quite  another [b]thing[/b]", "Not blank", model.translate(LINES)[2], ""]
    command = "refine", "--model", small_model, "--start", written(tmp_path / "start", starts)
    result = succeed(*command, stdin="\n".join(LINES))
    assert result.stdout.splitlines() == starts
    assert "3 of 4" in result.stderr
    rows = succeed(*command, "--format", "jsonl", stdin="\n".join(LINES)).stdout.splitlines()
    assert [json.loads(row)["score"] is None for row in rows] == [True, True, False, True]


def test_extra_models_of_words_and_classes_steer_all_but_frozen_words(model, tmp_path):
    words = unigram_model(tmp_path / "words.arpa", ["eats"]), 2.0
    classes = (
        unigram_model(tmp_path / "tags.arpa", ["VBZ"]),
        2.0,
        written(tmp_path / "c", ["eats VBZ"]),
    )
    for extra in words, classes:
        (found,) = refine(model, [BREAD], language_models=[extra])
        assert "eats" not in found._model_tokens
        value = found.features["extra_lm_1"]
        assert value == pytest.approx(-math.log(10) * (len(found._model_tokens) + 1))
        (frozen,) = refine(model, [BREAD], language_models=[extra], freeze=0.1)
        assert "eats" in frozen._model_tokens
    for flags in ("--lm", *words), ("--class-lm", *classes):
        assert (
            succeed("refine", "--model", model.path, *flags, stdin=BREAD).stdout
            == f"{found.text}\n"
        )


def test_it_answers_each_line_before_the_next_comes(small_model):
    with start("refine", "--model", small_model) as process:
        for line, expected in (BREAD, "He eats the bread."), ("", ""):
            print(line, file=process.stdin, flush=True)
            assert process.stdout.readline() == f"{expected}\n"


@pytest.mark.parametrize(
    ("flags", "lines", "message"),
    [
        (["--oracle"], ["a"], "ends after line 1"),
        (["--start"], ["a", "b", "c"], "goes on after line 2"),
        (["--class-lm", "none.arpa", 1], ["a B", "a b c"], "line 2: expected a word"),
        (["--class-lm", "none.arpa", 1], ["a B", "a C"], "line 2: 'a' already"),
        (["--class-lm", "none.arpa", 1], ["a B"], "none.arpa"),
        (["--class-lm", "none.arpa", "nan"], ["a B"], "finite"),
        (["--operations", "move,shuffle", "--start"], ["a", "b"], "no operation 'shuffle'"),
    ],
)
def test_bad_files_and_flags_get_a_message(small_model, tmp_path, flags, lines, message):
    path = written(tmp_path / "file", lines)
    assert message in error_of("refine", "--model", small_model, *flags, path, stdin="a\nb\n")


@pytest.mark.parametrize(
    "options", [{"start": []}, {"oracle": "text"}, {"freeze": 2}, {"language_models": ["a.arpa"]}]
)
def test_bad_arguments_get_a_message(model, options):
    with pytest.raises(GapsmtError):
        refine(model, [BREAD], **options)


def test_a_posterior_is_the_share_that_makes_the_word_of_the_same_source(model):
    nat = model._stored.decoder().scales[0]
    best, moved = [("a", 0b01), ("b", 0b10)], [("b", 0b01), ("a", 0b11)]
    posteriors = Posteriors(model._stored, [best, moved], [nat * math.log(3), 0])
    assert posteriors.of(best) == pytest.approx((1, 3 / 4))
    assert posteriors.of([("c", 0b11)]) == (0,)


def test_translate_gives_posteriors_on_request(model, small_model):
    plain, found = model.decode(LINES), model.decode(LINES, posteriors=True)
    assert [[replace(each, posteriors=None) for each in best] for best in found] == plain
    command = "translate", "--model", small_model, "--posteriors"
    rows = succeed(*command, "--format", "jsonl", stdin="\n".join(LINES)).stdout.splitlines()
    for row, (best,) in zip(map(json.loads, rows), found, strict=True):
        assert row["posteriors"] == list(best.posteriors)
        assert len(best.posteriors) == len(best.target_tokens)
        assert all(0 < each <= 1 for each in best.posteriors)
    assert min(found[0][0].posteriors) < 1
    assert run(*command, stdin=BREAD).exit_code == 2
