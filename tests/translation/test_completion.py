"""Completing what a translator types, through the public API. All sample text is model-written."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from translation.models import trained

from gapsmt import GapsmtError, Model
from gapsmt.text.continuing import Typed
from gapsmt.translation.alternatives import word_alternatives
from gapsmt.translation.model import stored_of

LAMP = "Pierre n'éteint pas la lampe."
BOLD = "Pierre n'éteint pas <b>la lampe</b>."


@pytest.fixture(scope="module")
def raw(small_model):
    return Model.load(small_model)


@pytest.fixture(scope="module")
def tokenized(tmp_path_factory):
    pairs = [(a, a.upper()) for a in ("a", "b", "c", "d", "a b", "b c", "c d", "a b c d")]
    pairs += [("b", "Bee"), ("d c b", "from the memory")]
    return trained(tmp_path_factory.mktemp("tokenized"), pairs, tokenized=True)


@pytest.fixture(scope="module")
def characters(tmp_path_factory):
    lines = "the cat sat", "a cat scatters", "The cats. The hat", "hat", "cat", "a", "the"
    pairs = [(a, a.replace("c", "k")) for a in lines] + [("cat", "cat")]
    return trained(tmp_path_factory.mktemp("characters"), pairs, characters=True)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (LAMP, "|Pierre does not switch the lamp off."),
        (LAMP, "Pierre does not sw|itch the lamp off."),
        (LAMP, "Old Pete does not switch| the lamp off."),
        (LAMP, "Old Pete does not switch th|e lamp off."),
        (LAMP, "Pierre does not switch the lamp off on Sun|days."),
        (LAMP, "Zorglub does not |switch the lamp off."),
        (LAMP, "  pierre   DOES\nNOT SW|ITCH the lamp off."),
        (LAMP, "Old Pete does not switch the lamp off. He never does.|"),
        (LAMP, "“Pierre” does not |switch the lamp off."),
        ("Xanadu éteint la lampe.", "Today Xa|nadu switches the lamp off."),
        ("Il mange le pain %(when)s", "Today he eats the bread %(w|hen)s"),
        (BOLD, "Old Pete does not switch <|b>the lamp</b> off."),
        (BOLD, "Old Pete does not switch <b>the l|amp</b> off."),
        (BOLD, "Old Pete does not switch <b>the</b> |lamp off."),
        (BOLD, "Old Pete does not switch the |<b>lamp</b> off."),
        (BOLD, "Old Pete does not switch the lamp o|ff."),
        (BOLD, "Old Pete does not switch <b>the lamp off|</b>."),
        ("Il éteint **la lampe**.", "Today he switches **the l|amp** off."),
        (f"{LAMP} Il mange le pain.", "Old Pete does |not switch the lamp off. He eats the bread."),
        (
            f"Il mange le pain. {LAMP}",
            "Today he eats the bread. |Pierre does not switch the lamp off.",
        ),
        (
            f"Il mange le pain. {LAMP}",
            "Today he eats the bread. Pete does not s|witch the lamp off.",
        ),
        ("", "Anything|"),
    ],
)
def test_the_rest_follows_the_bar(raw, source, expected):
    prefix, rest = expected.split("|")
    assert raw.complete(source, prefix) == prefix + rest


def test_a_suggestion_holds_still_while_it_is_followed(raw):
    (text,) = raw.translate([BOLD])
    assert {raw.complete(BOLD, text[:end]) for end in range(len(text) + 1)} == {text}


def test_each_number_comes_once_in_whatever_order_they_are_typed(raw):
    words = raw.complete("Il range 3 livres et 15 lampes", "He puts 15 ").split()
    assert sorted(filter(str.isdigit, words)) == ["15", "3"]


def test_a_glossary_term_is_completed(raw):
    source, terms = "Il mange le pain.", {"le pain": "Tiffany toast"}
    assert (
        raw.complete(source, "Today he eats Tif", glossary=terms) == "Today he eats Tiffany toast."
    )


def test_the_rest_never_starts_inside_a_word_that_was_not_begun(raw):
    codec = stored_of(raw).text.codec
    typed = Typed("He eats buns.", codec.prepare("Il mange le pain."), codec)
    assert typed.continued("He eats buns today.") == "He eats buns. today."


def test_a_prefix_of_an_exact_match_completes_to_it(tokenized):
    assert tokenized.complete("d c b", "from t") == "from the memory"
    assert tokenized.complete("d c b", "From  t") == "From  the memory"
    assert tokenized.complete("d c b", "D C ") == "D C B"


def test_completions_differ_in_the_next_word(raw, tokenized):
    assert tokenized.completions("a b d", "A B") == ["A B D", "A Bee D"]
    for prefix in "", "Old Pete does not ":
        found = raw.completions(LAMP, prefix, limit=3)
        assert found[0] == raw.complete(LAMP, prefix)
        assert len({text.removeprefix(prefix).split()[0] for text in found}) == len(found) == 3


def test_a_model_of_characters_goes_on_from_any_of_them(characters):
    for prefix in "thé ", "thé k", "thé ka":
        assert characters.complete("the cat sat", prefix) == "thé kat sat"


PIECES = [
    *" \t\n.'’«_*<%1ßİ\u0301\0\ud800猫",
    "<b>",
    "</b>",
    "%s",
    "la",
    "he",
    "Pierre",
    "é",
    "&amp;",
]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=12).map("".join)


@settings(max_examples=80)
@given(source=TEXTS | st.just(BOLD), prefix=TEXTS, offset=st.integers(0, 12))
def test_any_text_is_kept(raw, tokenized, characters, source, prefix, offset):
    for model in raw, tokenized, characters:
        found = model.completions(source, prefix, limit=2)
        assert found
        assert all(text.startswith(prefix) for text in found)
        for each in word_alternatives(model, source, prefix, offset):
            assert each.line.startswith(prefix[: each.start] + each.word)


def test_bad_arguments_are_refused(raw):
    for source, prefix, error in [
        ([LAMP], "", "source is list"),
        (LAMP, None, "prefix is NoneType"),
        (LAMP, "a " * 5001, "limit on prefix length"),
    ]:
        with pytest.raises(GapsmtError, match=error):
            raw.complete(source, prefix)
    with pytest.raises(GapsmtError, match="limit is 0"):
        raw.completions(LAMP, "", limit=0)


def test_other_translations_of_a_word_keep_the_rest_of_the_line(tokenized, characters):
    assert word_alternatives(tokenized, "a b d", "A  B my D", 3)[0] == ("Bee", 3, 4, "A  Bee my D")
    assert word_alternatives(tokenized, "a b d", "A  B my D", 2) == []
    assert word_alternatives(tokenized, "a b d", "A B D", 2, glossary={"b": "B"}) == []
    found = word_alternatives(characters, "the cat sat", "the kat sat", 5)
    assert found[0] == ("cat", 4, 7, "the cat sat")


def test_another_word_takes_the_case_of_its_place(raw):
    for text, offset, expected in [
        ("Eats", 0, "Eat"),
        ("HE EATS.", 4, "HE EAT."),
        ("He eats.", 4, "He eat."),
    ]:
        source = "Il mange." if offset else "mange"
        assert word_alternatives(raw, source, text, offset)[0].line == expected
