"""Unknown words, on a user's path, in a made-up language with prefixes, suffixes and compounds."""

import json
import random
import shutil

import pytest

import gapsmt
from gapsmt.guessing.words import is_word
from gapsmt.translation.formats import jsonl_row

GREEK = str.maketrans("abdegiklmnoprstuzABDEGIKLMNOPRSTUZ", "αβδεγικλμνοπρστυζΑΒΔΕΓΙΚΛΜΝΟΠΡΣΤΥΖ")
HEBREW = str.maketrans("abdegiklmnoprstuz", "אבדהגיכלמנעפרסתוז")
STEMS = {"bolum": "water", "kerid": "bird", "zanog": "house", "tupel": "stone", "garis": "brown"}


def made_up(rng, consonants="bdgklmnprstz"):
    return "".join(rng.choice(consonants) + rng.choice("aeiou") for _ in range(3))


def train(folder, spell=str, **options):
    rng = random.Random(0)
    stems = {made_up(rng): made_up(rng, "cfhjvwy") for _ in range(120)}
    pairs = [(f"Mi ta {stem}.", f"We see {word}.") for stem, word in STEMS.items()] * 4
    pairs += [("Mi ta sok bolum.", "We see ice."), ("Mi ta sok.", "We see hard.")] * 4
    for stem, word in stems.items():
        form = rng.choice(["", "ne"]) + stem + rng.choice(["lar", "im", "dan"])
        name, other = made_up(rng).title(), rng.choice(list(stems))
        pairs += [(f"Mi ta {stem}.", f"We see {word}.")] * 2
        pairs += [(f"Mi ta {form}.", f"We see {word}."), (f"Mi ta {name}.", f"We see {name}.")]
        pairs += [(f"Mi ta {stem}{other}.", f"We see {word} {stems[other]}.")]
    corpus = folder / "corpus.tsv"
    corpus.write_text("".join(f"{spell(a)}\t{b}\n" for a, b in pairs), encoding="utf-8")
    return gapsmt.train(folder / "model", corpus=corpus, tune=False, jobs=1, **options)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return train(tmp_path_factory.mktemp("latin"))


def best(model, line, **options):
    return next(iter(model.decode([line], **options)))[0]


@pytest.mark.parametrize(
    ("line", "translation"),
    [
        ("Mi ta keridlar.", "We see bird."),
        ("Mi ta nezanogim.", "We see house."),
        ("Mi ta tupelzanog.", "We see stone house."),
        ("Mi ta sok bolumdan.", "We see ice."),
        ("MI TA KERIDLAR.", "WE SEE BIRD."),
        ("Mi Ta Keridlar.", "We see bird."),
        ("Mi Ta Xqxq.", "We see Xqxq."),
        ("Mi ta <b>keridlar</b>.", "We see <b>bird</b>."),
        ("Mi ta Keridlar.", "We see Keridlar."),
        ("Mi ta keridLar.", "We see keridLar."),
        ("Mi ta kerid_lar.", "We see kerid_lar."),
        ("Mi ta kerid2.", "We see kerid2."),
        ("Mi ta xqxq.", "We see xqxq."),
    ],
)
def test_words_are_guessed_but_names_and_identifiers_are_copied(model, line, translation):
    assert model.translate([line]) == [translation]


def test_a_guess_is_reported_at_the_position_of_the_typed_word(model):
    line = "Mi ta xqxq. Mi ta tupelzanog."
    found = best(model, line)
    assert found.unknown == (2, 6)
    assert sorted(at for each in found.segments for at in each.source_positions) == [*range(8)]
    (guess,) = json.loads(jsonl_row(0, found))["guesses"]
    assert 0.3 < guess.pop("probability") <= 1
    assert guess == {"position": 6, "kind": "compound", "words": ["tupel", "zanog"]}
    assert "It was split into “tupel” + “zanog”" in " ".join(
        gapsmt.explain(model, [line]).to_text().split()
    )


def test_the_copy_can_still_be_had(model):
    line, copied = "Mi ta keridlar.", "We see keridlar."
    assert model.complete(line, "We see keri") == copied
    assert model.complete(line, "We s") == "We see bird."
    (forced,) = gapsmt.refine(model, [line], start=[copied], operations=["move"])
    assert (forced.text, forced.guesses) == (copied, ())
    assert forced.score > best(model, line).score - 50


def test_local_search_starts_from_a_guess(model):
    (refined,) = gapsmt.refine(model, ["Mi ta tupelzanog keridlar."])
    assert [each.kind for each in refined.guesses] == ["compound", "form"]


def test_a_glossary_overrules_a_guess(model):
    found = best(model, "Mi ta keridlar.", glossary={"keridlar": "flock"})
    assert (found.text, found.guesses, found.unknown) == ("We see flock.", (), ())


def test_a_learnt_word_is_no_longer_unknown(model, tmp_path):
    model = gapsmt.Model.load(shutil.copytree(model.path, tmp_path / "model"))
    model.learn([("Mi ta keridlar.", "We see flocks.")])
    found = best(model, "Ta keridlar.")
    assert (found.text, found.unknown) == ("See flocks.", ())
    assert model.translate(["Ta keridim."]) == ["See bird."]


def test_another_script_is_transliterated(tmp_path):
    model = train(tmp_path, lambda line: line.translate(GREEK))
    lines = ["Mi ta Dorabelu.".translate(GREEK), "Mi ta ".translate(GREEK) + "Linux."]
    assert model.translate(lines) == ["We see Dorabelu.", "We see Linux."]
    assert best(model, lines[0]).guesses[0].kind == "spelling"
    assert model.complete(lines[0], "See Dor").startswith("See Dorabelu")


def test_a_name_gets_its_capital_from_a_script_that_has_none(tmp_path):
    model = train(tmp_path, lambda line: line.lower().translate(HEBREW))
    assert model.translate(["mi ta dorabelu.".translate(HEBREW)]) == ["We see Dorabelu."]


def test_tokenised_text_is_guessed_alike_with_and_without_its_derivation(tmp_path):
    model = train(tmp_path, lambda line: line.replace(".", " ."), tokenized=True)
    lines = ["", "Mi ta keridlar .", "Mi ta tupelzanog ."]
    texts = model.translate(lines)
    assert texts == [each[0].text for each in model.decode(lines)]
    assert "bird" in texts[1]


def test_the_papers_preset_copies(small_model):
    assert "lampess" in gapsmt.Model.load(small_model).translate(["Il éteint les lampess."])[0]


@pytest.mark.parametrize("token", ["a::b", "x86", "--all", "f()", "%s", "iPhone", "…", "a" * 41])
def test_what_is_no_word(token):
    assert not is_word(token)


@pytest.mark.parametrize("token", ["Rot-Weiß", "peiwit+", "'ayka", "किताबें", "ÉTÉ", "東京"])
def test_what_is_a_word(token):
    assert is_word(token)
