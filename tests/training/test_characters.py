"""`train --characters` on made-up word lists, whose rules are known."""

import json
import random
import shutil
import unicodedata

import pytest
from cli.running import contents, error_of, succeed, write_pairs
from hypothesis import given, settings
from hypothesis import strategies as st
from translation.models import trained

import gapsmt
from gapsmt.demo.corpus import draw_corpus

SOUNDS = {"b": "b", "ch": "ʃ", "l": "l", "r": "ʁ", "t": "t", "x": "k s"}
VOWELS = {"a": "a", "eau": "o", "i": "i", "on": "ɔ̃", "é": "eː"}


def pronunciations(count):
    """A final t is silent, and b starts a word as v."""
    draw, sounds, words = random.Random(0), SOUNDS | VOWELS, {}
    while len(words) < count:
        units = [draw.choice([*(SOUNDS, VOWELS)[at % 2]]) for at in range(draw.randint(2, 7))]
        phones = ["v" if units[0] == "b" else sounds[units[0]], *map(sounds.get, units[1:])]
        words["".join(units)] = " ".join(phones[:-1] if units[-1] == "t" else phones)
    return list(words.items())


def manifest_of(folder):
    return json.loads((folder / "manifest.json").read_bytes())


@pytest.fixture(scope="module")
def phones(tmp_path_factory):
    return trained(tmp_path_factory.mktemp("phones"), pronunciations(300), characters=True)


def test_refining_tries_paraphrases_of_letters_only_if_asked(phones):
    (usual,), (asked,) = (
        gapsmt.refine(phones, ["chateau"], operations=names) for names in (None, ["paraphrase"])
    )
    assert usual.text == "ʃ a t o"
    assert asked.features.keys() - usual.features.keys() == {"paraphrase"}


def test_tune_leaves_out_the_words_that_the_memory_has(phones, tmp_path):
    folder = shutil.copytree(phones.path, tmp_path / "model")
    succeed("tune", "--model", folder, *write_pairs(tmp_path, pronunciations(320)[200:]))
    assert manifest_of(folder)["tuning"]["pairs"] == 20


def test_a_word_list_needs_no_other_flag(tmp_path):
    pairs = pronunciations(1100)
    files = write_pairs(tmp_path, pairs[:1000] + pairs[:200])
    for jobs in 1, 2:
        flags = "--characters", "--model", tmp_path / str(jobs), "--jobs", jobs
        notes = succeed("train", *files, *flags).stderr
    assert "keep their order" in notes
    assert "Word accuracy" in notes
    assert "1,200 (0 skipped)" in notes
    assert contents(tmp_path / "1") == contents(tmp_path / "2")
    assert manifest_of(tmp_path / "1")["distortion_limit"] == 0
    sources, targets = map(list, zip(*pairs[1000:], strict=True))
    assert gapsmt.Model.load(tmp_path / "1").translate(sources) == targets


def test_tuning_words_that_the_corpus_has_give_way_to_held_out_ones(tmp_path):
    pairs = pronunciations(1030)
    _, source, _, target = write_pairs(tmp_path, pairs[800:], "tune")
    files = *write_pairs(tmp_path, pairs[:1000]), "--tune-source", source, "--tune-target", target
    notes = succeed("train", *files, "--characters", "--model", tmp_path / "model").stderr
    assert "on 130 pairs" in notes
    assert "Warning" not in notes


def test_each_word_of_a_line_has_its_boundaries(phones):
    assert phones.translate(["Bibit bit, (BIT)", "<b>bibit</b>", " bibit\tbit ", "", "bi%sbi"]) == [
        "v i b i v i, (v i)",
        "<b>v i b i</b>",
        " v i b i\tv i ",
        "",
        "v i %s b i",
    ]


def test_a_derivation_accounts_for_every_token(phones):
    ((best,),) = phones.decode(["bibichont"])
    assert best.source_tokens == ("", *"bibichont", "")
    assert best.target_tokens == ("v", "i", "b", "i", "ʃ", "ɔ̃")
    for side, size in ("source_positions", 11), ("target_positions", 6):
        assert [at for each in best.segments for at in getattr(each, side)] == list(range(size))
    assert "v i b i ʃ ɔ̃" in gapsmt.explain(phones, "bibichont").to_text()


def test_the_other_jobs_know_the_boundary_marks(phones):
    word, sounds = pronunciations(1)[0]
    assert phones.translate(["bibi ra"], glossary={"bibi": "p p"}) == ["p p ʁ a"]
    assert phones.complete("bibibibi", "v a ") == "v a b i b i b i"
    assert [(x.source, x.score) for x in phones.memory.match(word, limit=1)] == [(word, 1)]
    assert phones.memory.search("eau", limit=1)[0].target_spans
    assert "\to\t" in succeed("bank", "lookup", "eau", "--model", phones.path).stdout
    (linked,) = gapsmt.align_words([("xeau", "k s o")], model=phones)
    assert linked.links == [(0, 0), (1, 1), (1, 2), (2, 3), (3, 3), (4, 3), (5, 4)]
    assert gapsmt.refine(phones, [word])[0].text == sounds


def test_it_learns_a_letter_and_is_rebuilt_alike(tmp_path):
    model = trained(tmp_path, pronunciations(100), characters=True, distortion_limit=2)
    model.learn([("zari", "dz a ʁ i"), ("lizon", "l i dz ɔ̃")])
    for each in model, gapsmt.rebuild(model.path, jobs=1):
        assert each.translate(["chizeau"]) == ["ʃ i dz o"]
    assert manifest_of(model.path)["distortion_limit"] == 2


def test_phones_may_be_the_source(tmp_path):
    model = trained(tmp_path, [pair[::-1] for pair in pronunciations(300)], characters=True)
    assert model.translate(["ʃ eː k s ɔ̃ l o l"]) == ["chéxonleaul"]


def spelt(letters, spell, count=200):
    draw = random.Random(0)
    words = ("".join(draw.choices(letters, k=draw.randint(1, 6))) for _ in range(count))
    return [(word, spell(word)) for word in words]


def test_a_new_cluster_falls_back_to_its_code_points(tmp_path):
    pairs = [*spelt("aeknr", str), ("kār", "kaar"), ("nān", "naan"), ("ňak", "ňak")]
    model = trained(tmp_path, pairs, characters=True)
    typed = ["rakār", "raka\u0304r", "kaře", "kr̥e", "kóe"]
    assert model.translate(typed) == ["rakaar", "rakaar", "kaře", "kr̥e", "kóe"]


def test_hangul_is_learnt_and_written_by_its_parts(tmp_path):
    jamo = "\u1100\u1102\u1106\u1107\u1105", "\u1161\u1165\u1169\u116e\u1175", "\u11ab\u11af\u11b7"
    latin = dict(zip("".join(jamo), "gnmbraeouiNLM", strict=True))
    syllables = [a + b + c for a in jamo[0] for b in jamo[1] for c in ("", *jamo[2])][1:-1]
    pairs = spelt(syllables, lambda word: "".join(map(latin.get, word)))
    pairs = [(unicodedata.normalize("NFC", a), b) for a, b in pairs]
    assert trained(tmp_path, pairs, characters=True).translate(["가림"]) == ["gariM"]
    back = trained(tmp_path, [pair[::-1] for pair in pairs], characters=True)
    assert back.translate(["gariM"]) == ["가림"]


def test_digits_are_letters_if_the_other_side_lacks_them(tmp_path):
    arabic = str.maketrans("37abl", "عحابل")
    model = trained(tmp_path, spelt("37abl", lambda word: word.translate(arabic)), characters=True)
    assert model.translate(["7337373", "3 la7"]) == ["حععحعحع", "ع لاح"]


def test_numbers_are_kept_if_both_sides_have_them(tmp_path):
    pairs = spelt("3дом", lambda word: word.replace("3", "з").replace("д", "d"))
    pairs = [(f"о{a} {n}", f"о{b} {n}") for n, (a, b) in enumerate(pairs)]
    model = trained(tmp_path, pairs, characters=True)
    assert model.translate(["до3 33", "од 777"])[0] == "dоз 33"
    assert model.decode([f"{pairs[5][0]}99"])[0][0].from_memory


def test_characters_that_change_places_may_be_reordered(tmp_path):
    pairs = spelt("abcdefghij", lambda word: word[::-1].upper(), 400)
    folder = trained(tmp_path, pairs, characters=True).path
    assert manifest_of(folder)["distortion_limit"] == 6


def test_given_links_count_plain_characters(tmp_path):
    (tmp_path / "links").write_text("0-0 1-2\n")
    model = trained(tmp_path, [("ab", "x y")], characters=True, alignments=tmp_path / "links")
    assert model.decode(["ba"])[0][0].source_tokens == ("b", "a")


def test_the_distortion_limit_holds_for_words_too(tmp_path):
    corpus = draw_corpus(train=300)
    flags = *write_pairs(tmp_path, corpus.train), "--model", tmp_path / "model", "--no-tune"
    assert "at most 64" in error_of("train", *flags, "--distortion-limit", 65)
    jumps = []
    for limit in 0, 4:
        succeed("train", *flags, "--max-gaps", 0, "--distortion-limit", limit)
        found = gapsmt.Model.load(tmp_path / "model").decode(
            [x.french for x in corpus.test[:20]], nbest=20
        )
        jumps.append(sum(each.features["reordering"] for best in found for each in best))
    assert jumps[0] == 0 < jumps[1]


def test_much_running_text_gets_the_light_recipe(tmp_path, monkeypatch):
    monkeypatch.setattr("gapsmt.training.recipes._MANY_CHARACTERS", 500)
    words = spelt("aeknu", lambda word: word.replace("u", "ou"), 300)
    lines = [[" ".join(w[side] for w in words[at::20]) for side in (0, 1)] for at in range(20)]
    for pairs, is_light in (words, False), (lines, True):
        model = trained(tmp_path, pairs, characters=True)
        assert ("word_choice" not in manifest_of(model.path)["weights"]) == is_light
        assert model.translate(["kunu nuke"]) == ["kounou nouke"]


@settings(max_examples=40)
@given(st.text("abité\u0301ř \xa0,.1&<>_", max_size=10))
def test_a_line_is_written_alike_with_and_without_its_derivation(phones, line):
    assert phones.translate([line]) == [phones.decode([line])[0][0].text]
