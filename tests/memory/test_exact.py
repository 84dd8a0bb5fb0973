"""A line that the memory has comes back as the memory has it."""

import json
import shutil
from dataclasses import replace

import pytest
from cli.running import succeed, write_pairs
from hypothesis import given, settings
from hypothesis import strategies as st

import gapsmt
from gapsmt.corpus.raw_pairs import RawPairs
from gapsmt.demo.corpus import draw_corpus
from gapsmt.translation.model import stored_of

DOOR, FREELY = "cannot close the door", "fermeture de l’accès impossible"


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (DOOR, FREELY),
        ("  cannot \t close\xa0the\ndoor ", f"  {FREELY} "),
        ("Quit", "Quitter"),
        ("Copy 3 files to 12 folders .", "Dans 12 dossiers, copier 3\xa0fichiers\xa0!"),
        ("Copy 7 files to 12 folders.", "Les 7 nains vont dans 12 dossiers."),
        ("Copy 12 files to 7 folders.", "Les 12 nains vont dans 7 dossiers."),
        ("Move 2 files.", "Déplacer deux fichiers."),
        ("Send 25 words", "Envoyer 25 mots"),
        ("Rename {old} to %d", "{old} devient %d"),
        ("Visit https://b.example now", "Allez donc sur https://b.example"),
        ("One. Two, and <b>three</b> & more.", "Un, deux et <b>trois</b> & plus."),
        (("the long one " * 15).strip(), ("le très long " * 25).strip()),
    ],
)
def test_a_match_comes_back(memory_model, line, expected):
    assert memory_model.translate([line]) == [expected]
    (best,) = memory_model.decode([line], nbest=3)
    assert (best[0].text, best[0].from_memory) == (expected, True)
    assert not any(each.from_memory for each in best[1:])
    assert len({each.text for each in best}) == len(best) <= 3
    assert [each.score for each in best] == sorted((each.score for each in best), reverse=True)
    weighted = sum(memory_model.weights[name] * value for name, value in best[0].features.items())
    assert best[0].score == pytest.approx(weighted)
    for side in "source", "target":
        positions = [at for each in best[0].segments for at in getattr(each, f"{side}_positions")]
        assert sorted(positions) == list(range(len(getattr(best[0], f"{side}_tokens"))))


@pytest.mark.parametrize(
    "line",
    [
        "Move 5 files.",  # the target spells its number
        "can not close the door",
        "Cannot close the door",
        "cannot close the door!",
        "Copy 3 files to 12 fodlers.",
        "no target",
        "",
        " ",
    ],
)
def test_a_line_that_differs_is_no_match(memory_model, line):
    assert not memory_model.decode([line])[0][0].from_memory


def test_a_string_with_a_line_break_is_looked_up_once(memory_model, monkeypatch):
    memory, asked = type(stored_of(memory_model).memory), []
    look_up = memory.exact_matches
    monkeypatch.setattr(memory, "exact_matches", lambda *a: asked.append(a[1]) or look_up(*a))
    lines = ["cannot close\nthe door", "Quit\nopen"]
    assert memory_model.translate(lines) == [FREELY, "Quitter\nouvrir"]
    assert asked == [DOOR, "Quit open", "Quit", "open"]


def test_the_search_gives_rivals_and_takes_over_on_request(memory_model):
    (searched,) = memory_model.translate([DOOR], max_gaps=0, exact_matches=False)
    lists = memory_model.decode([DOOR], nbest=5, exact_matches=False)
    assert lists[0][0].text == searched
    assert not lists[0][0].from_memory
    assert len(memory_model.decode([DOOR], nbest=5)[0]) == 5


def test_a_glossary_wins_unless_the_match_obeys_it(memory_model):
    assert "portail" in memory_model.translate([DOOR], glossary={"door": "portail"})[0]
    assert memory_model.translate([DOOR], glossary={"door": "acc"}) != [FREELY]
    assert memory_model.translate([DOOR], glossary={"door": "accès"}) == [FREELY]


@pytest.mark.parametrize(
    ("source", "target", "term", "obeys"),
    [
        ("Open the gate", "Ouvrir donc le portail", ("open", "ouvrir"), True),
        ("Go. Open it.", "Va. Ouvrir cela.", ("open", "ouvrir"), True),
        ("OPEN NOW", "OUVRIR VITE", ("open", "ouvrir"), True),
        ("_Open it", "_Ouvrir cela", ("Open", "Ouvrir"), True),
        ("Op_en that", "Ou_vrir ceci", ("Open", "Ouvrir"), True),
        ("shut the gate", "请关门吧", ("gate", "门"), True),
        ("a hard disk", "un <b>disque</b>\xa0dur", ("hard disk", "disque dur"), True),
        ("on the net", "sur Internet", ("net", "internet"), False),
        ("open it", "rouvrir cela", ("open", "ouvrir"), False),
    ],
)
def test_a_match_obeys_a_term_however_it_is_set(
    memory_model, tmp_path, source, target, term, obeys
):
    model = gapsmt.Model.load(shutil.copytree(memory_model.path, tmp_path / "model"))
    model.learn([(source, target)])
    (best,) = model.decode([source], glossary=dict([term]))[0]
    assert (best.from_memory, best.text == target) == (obeys, obeys)


def test_the_command(memory_model):
    def rows(*flags):
        arguments = "translate", "--model", memory_model.path, "--format", "jsonl", *flags
        found = map(
            json.loads, succeed(*arguments, stdin=f"{DOOR}\nopen 3 zorgs\n").stdout.splitlines()
        )
        return [(row["from_memory"], row["unknown"]) for row in found]

    assert rows() == [(True, []), (False, [2])]
    assert rows("--no-exact-matches") == [(False, []), (False, [2])]


def test_the_latest_learnt_translation_wins(memory_model):
    first = memory = stored_of(memory_model).memory
    for pair in ("Quit", "Fin"), ("Quit", "Terminer"), ("Send 4 words", "4 mots à envoyer"):
        memory = memory.with_pairs([pair], [memory.codec.pair_tokens(*pair)[0]])
    model = gapsmt.Model(replace(stored_of(memory_model), memory=memory))
    assert model.translate(["Quit", "Send 9 words"]) == ["Terminer", "9 mots à envoyer"]
    assert first.exact_matches("Quit") == ["Quitter"]
    assert replace(first, first_learnt=12).exact_matches("Quit") == ["Partir"]


def test_held_out_pairs_match_but_not_while_tuning(tmp_path, monkeypatch):
    monkeypatch.setattr("gapsmt.training.pipeline._MISSED_SHARE", 1)
    monkeypatch.setattr("gapsmt.training.tuning_set.FEWEST_HELD_OUT", 10)
    drawn = draw_corpus().train[:150]
    pairs = [(f"{pair.french} s{n}", f"{pair.english} t{n}") for n, pair in enumerate(drawn)]
    _, source, _, target = write_pairs(tmp_path, pairs)
    model = gapsmt.train(
        tmp_path / "m", source=source, target=target, tokenized=True, preset="paper"
    )
    sources, targets = map(list, zip(*pairs, strict=True))
    assert model.translate(sources) == targets
    assert max(each["bleu"] for each in stored_of(model).manifest.tuning["rounds"]) < 90


@settings(max_examples=20)
@given(st.lists(st.tuples(st.text(st.characters()), st.text()), max_size=5), st.integers(0, 40))
def test_raw_pairs_come_back_as_they_went_in(tmp_path_factory, some, times):
    pairs, folder = some * times, tmp_path_factory.mktemp("pairs")
    RawPairs.of(pairs).save(folder)
    raw = RawPairs.load(folder)
    assert list(raw) == [raw[number] for number in range(len(raw))] == pairs


def test_a_damaged_block_is_reported():
    raw = RawPairs.of((f"source {n}", f"target {n}") for n in range(200))
    raw._frames[raw._starts[2] - 6] ^= 1
    with pytest.raises(gapsmt.GapsmtError, match="damaged memory"):
        raw[0]
