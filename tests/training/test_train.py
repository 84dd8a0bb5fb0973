"""`gapsmt train` and `gapsmt tune`, from files to translations."""

import json

import pytest
from cli.running import contents, error_of, run, sides, succeed, write_pairs

import gapsmt
from gapsmt.demo.corpus import draw_corpus
from gapsmt.store.transaction import changing

HANDFUL = [
    ("Le chat dort.", "The cat sleeps."),
    ("Le chien dort.", "The dog sleeps."),
    ("Le chat mange.", "The cat eats."),
    ("Un chien court vite.", "A dog runs fast."),
    ("Merci !", "Thank you!"),
]
ANY_RECIPE = pytest.mark.parametrize("recipe", [(), ("--preset", "paper")], ids=["best", "paper"])
METHODS_AND_METRICS = [("gradient", "bleu"), ("mert", "nist"), ("gradient", "accuracy")]


@pytest.fixture
def model(tmp_path):
    return tmp_path / "new model"


def manifest_of(model):
    return json.loads((model / "manifest.json").read_bytes())


def translations(model, lines, *flags):
    text = "".join(f"{line}\n" for line in lines)
    return succeed("translate", "--model", model, *flags, stdin=text).stdout.splitlines()


@ANY_RECIPE
def test_one_worker_and_two_give_the_same_model(tmp_path, small_shards, recipe):
    corpus = draw_corpus(train=1000)
    files, sources = write_pairs(tmp_path, corpus.train), [pair.french for pair in corpus.test]
    results = []
    for jobs in 1, 2:
        model = tmp_path / f"model-{jobs}"
        notes = succeed("train", *files, "--model", model, "--jobs", jobs, *recipe).stderr
        assert "Holding out 100 pairs" in notes
        assert "earlier run" not in notes
        results.append((contents(model), translations(model, sources, "--jobs", jobs)))
    assert results[0] == results[1]
    references = [pair.english for pair in corpus.test]
    assert gapsmt.score(results[0][1], references, metrics=["bleu"])["bleu"].value > 80


@ANY_RECIPE
@pytest.mark.parametrize(
    "pairs",
    [HANDFUL[:1], HANDFUL, HANDFUL[:1] * 1500, [("oui", "yes")]],
    ids=["one", "handful", "repeated", "one word"],
)
def test_a_tiny_corpus_translates_what_it_saw(tmp_path, model, pairs, recipe):
    notes = succeed("train", *write_pairs(tmp_path, pairs), "--model", model, *recipe).stderr
    assert "default weights" in notes
    assert "gapsmt tune --model" in notes
    sources, targets = zip(*pairs[:5], strict=True)
    assert translations(model, sources) == list(targets)


def test_skipped_pairs_are_counted(tmp_path, model):
    odd = [("", "Empty."), ("Vide.", "  "), ("mot " * 1001, "word")]
    notes = succeed("train", *write_pairs(tmp_path, odd + HANDFUL), "--model", model).stderr
    assert "2 pairs with an empty side" in notes
    assert "1 pair with over 1,000 tokens" in notes
    assert "5 (3 skipped)" in notes


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("corpus.en", "One line.\n", "corpus.en ends after line 1"),
        ("corpus.fr", None, "corpus.fr"),
        ("corpus.fr", "\n" * 5, "no sentence pair"),
        ("links", "0-0\n0-0 1:1\n\n\n\n", "links, line 2: '1:1' is not a link"),
        ("links", "0-0\n0-0\n0-9\n\n\n", "links, line 3"),
        ("links", "0-0\n", "links ends after line 1"),
        ("links", None, "links"),
    ],
)
def test_bad_input_is_named_and_leaves_no_folder(tmp_path, model, name, text, message):
    files = write_pairs(tmp_path, HANDFUL)
    (tmp_path / "links").write_text("\n" * 5)
    (tmp_path / name).unlink() if text is None else (tmp_path / name).write_text(text)
    error = error_of("train", *files, "--alignments", tmp_path / "links", "--model", model)
    assert message in error
    assert "Cannot write" not in error
    assert not model.exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--tune-source", "corpus.fr"], "two sides"),
        (["--tune-source", "corpus.fr", "--tune-target", "corpus.en", "--no-tune"], "--no-tune"),
        (["--tokenized", "--characters"], "Give only one"),
        (["--memory", "lots"], "such as 500M"),
        (["--lm", "corpus.en"], "ARPA"),
        (["--lm-text", "absent.en"], "absent.en"),
    ],
)
def test_bad_flags_are_explained(tmp_path, model, monkeypatch, flags, message):
    monkeypatch.chdir(tmp_path)
    result = run("train", *write_pairs(tmp_path, HANDFUL), "--model", model, *flags)
    assert result.exit_code != 0
    assert message in result.stderr


@pytest.mark.parametrize("name", ["thesis.tex", "manifest.json", "photos/cat.jpg"])
def test_a_foreign_folder_is_left_alone(tmp_path, model, name):
    (model / name).parent.mkdir(parents=True)
    (model / name).write_text('{"name": "mine"}')
    files, before = write_pairs(tmp_path, HANDFUL), sorted(model.rglob("*"))
    for command in "train", "tune":
        assert "not a gapsmt model" in error_of(command, *files, "--model", model)
    assert sorted(model.rglob("*")) == before
    assert (model / name).read_text() == '{"name": "mine"}'


def test_a_file_is_not_taken_for_a_folder(tmp_path):
    files = write_pairs(tmp_path, HANDFUL)
    assert "Choose another --model" in error_of("train", *files, "--model", files[1])
    assert files[1].read_text().startswith("Le chat")


def test_a_new_model_replaces_the_old_and_spares_the_users_files(tmp_path, model, model_copy):
    files = write_pairs(tmp_path, HANDFUL)
    (model_copy / "notes.txt").write_text("mine")
    for folder in model, model_copy:
        succeed("train", *files, "--model", folder)
    (model_copy / "notes.txt").unlink()
    assert contents(model_copy) == contents(model)


def test_two_runs_cannot_write_to_one_folder(tmp_path, model):
    with changing(model):
        error = error_of("train", *write_pairs(tmp_path, HANDFUL), "--model", model)
        assert "Another gapsmt is writing" in error
        assert model.is_dir()


def test_a_second_run_reuses_what_still_holds_and_says_so(tmp_path, model):
    flags = *write_pairs(tmp_path, HANDFUL), "--model", model
    succeed("train", *flags)
    notes = succeed("train", *flags, "--max-gaps", 0).stderr
    assert "Using the aligner from an earlier run" in notes
    assert "Using the bank" not in notes


def test_the_guesser_is_the_same_when_trained_beside_the_other_stages(tmp_path):
    flags = write_pairs(tmp_path, [*HANDFUL, ("Les chats dorment.", "The cats sleep.")])
    for jobs in "1", "2":
        succeed("train", *flags, "--model", tmp_path / jobs, "--jobs", jobs)
    assert manifest_of(tmp_path / "2")["guesser"]
    assert contents(tmp_path / "1") == contents(tmp_path / "2")


def test_training_again_repairs_a_damaged_model(tmp_path, model):
    flags = *write_pairs(tmp_path, HANDFUL), "--model", model
    succeed("train", *flags)
    whole = contents(model)
    for path in *model.rglob("*.npy"), model / "manifest.json":
        path.write_bytes(path.read_bytes()[:10])
    succeed("train", *flags)
    assert contents(model) == whole


def test_the_users_links_are_used(tmp_path, model):
    (tmp_path / "links").write_text("0-1 1-0\n" * 2)
    flags = "--alignments", tmp_path / "links", "--tokenized", "--model", model
    succeed("train", *write_pairs(tmp_path, [("a b", "a b")] * 2), *flags)
    assert translations(model, ["a", "b"]) == ["b", "a"]


@pytest.mark.parametrize("flag", ["--lm", "--lm-text"])
@pytest.mark.parametrize("liked", ["lawyer", "avocado"])
def test_the_users_target_text_decides_a_tie(tmp_path, model, flag, liked):
    files = write_pairs(tmp_path, [("avocat", "lawyer"), ("avocat", "avocado")] * 3)
    text = given = tmp_path / "more.en"
    text.write_text(f"{liked}\n" * 20 + f"the {liked}\n{liked} here\nlawyer avocado\n")
    if flag == "--lm":
        given = tmp_path / "more.arpa"
        succeed("lm", "estimate", text, "--tokenized", "--order", 2, "--output", given)
    succeed("train", *files, flag, given, "--tokenized", "--preset", "paper", "--model", model)
    assert translations(model, ["avocat"]) == [liked]


def test_a_memory_budget_reaches_the_counting_and_changes_nothing(
    tmp_path, small_corpus, monkeypatch
):
    from gapsmt.training import ngram_features

    estimate, budgets = ngram_features.estimate, set()

    def watched(*arguments, memory, **options):
        budgets.add(memory)
        return estimate(*arguments, memory=memory, **options)

    monkeypatch.setattr(ngram_features, "estimate", watched)
    flags = *sides(small_corpus, "train"), "--no-tune", "--model"
    succeed("train", *flags, tmp_path / "free")
    succeed("train", *flags, tmp_path / "tight", "--memory", "0.125M")
    assert budgets == {None, 1 << 17}
    assert contents(tmp_path / "free") == contents(tmp_path / "tight")


@pytest.mark.parametrize(("method", "metric"), METHODS_AND_METRICS)
def test_tuning_mends_bad_weights(small_corpus, model_copy, method, metric):
    manifest = manifest_of(model_copy)
    manifest["weights"]["reordering"] = 1.0
    (model_copy / "manifest.json").write_text(json.dumps(manifest))
    flags = "--method", method, "--metric", metric, "--restarts", 1, "--model", model_copy
    assert "before tuning" in succeed("tune", *sides(small_corpus, "tune"), *flags).stderr
    tuned = manifest_of(model_copy)
    assert tuned["tuning"]["score"] > 1.1 * tuned["tuning"]["start_score"]
    assert tuned["weights"]["reordering"] < 1.0


def test_tuning_is_repeated_only_when_something_has_changed(small_corpus, model_copy):
    flags = *sides(small_corpus, "tune"), "--model", model_copy
    assert "already tuned" in succeed("tune", *flags).stderr
    assert "Round 0" in succeed("tune", *flags, "--seed", 1).stderr
    manifest = manifest_of(model_copy)
    manifest["weights"]["reordering"] -= 0.1
    (model_copy / "manifest.json").write_text(json.dumps(manifest))
    assert "Round 0" in succeed("tune", *flags, "--seed", 1).stderr


def test_tuning_decodes_just_as_translate_does(small_model, tmp_path, model_copy):
    """Against the model's own translations, walls and sentence splits included, BLEU is 100."""
    lines = [
        "Pierre ne mange pas. Ma mère ne lit guère le journal. Il éteint la lampe.",
        "Pierre ne (mange) pas le pain ; Paul ne lit <b>pas</b> le journal.",
        "Il ne. Mange pas le pain.",
        "Pierre éteint : la lampe.",
    ]
    pairs = list(zip(lines, gapsmt.Model.load(small_model).translate(lines), strict=True))
    succeed("tune", *write_pairs(tmp_path, pairs), "--model", model_copy, "--metric", "bleu")
    assert manifest_of(model_copy)["tuning"]["start_score"] == pytest.approx(100)


def test_only_a_large_default_model_drops_rare_long_ngrams(small_corpus, tmp_path, monkeypatch):
    def size(name, *flags):
        succeed(
            "train", *sides(small_corpus, "train"), "--no-tune", "--model", tmp_path / name, *flags
        )
        return sum(each.stat().st_size for each in (tmp_path / name).glob("language_model-*/*.npy"))

    whole, paper = size("whole"), size("paper", "--preset", "paper")
    monkeypatch.setattr("gapsmt.training.recipes._FEWEST_TO_PRUNE", 600)
    assert size("pruned") < whole
    assert size("large paper", "--preset", "paper") == paper
