"""Users' text from training to translation. All sample text is model-written."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from text.memories import trained

from gapsmt.lm.text import estimate_lm, score_with_lm
from gapsmt.text.modes import codec_type
from gapsmt.text.tokenising.splitting import sentences_in

MODES = {"words": {}, "characters": {"characters": True}, "tokenized": {"tokenized": True}}
RESERVED = ["<s>", "</s>", "<unk>", "<UNK>", "◇", "\\◇", "|||", "|", "[", "]", "[X]", "&amp;"]
RESERVED += ["NULL", "\\data\\", "\\end\\", "\\<s>", "<number>", "<space>", "#", "-1", "%20"]
RAW = [
    "The house, built in 1920, isn't John's.",
    "John said: “the house costs 3,500 dollars”.",
    "THE HOUSE IS OPEN",
    "Is the house at www.example.org? The NATO flag is.",
    "Nato opened the house.",
]
OLD_SPELLINGS = """
    vnto:unto vpon:upon vs:us vse:use vnder:under vntil:until vp:up vnless:unless haue:have
    loue:love giue:give liue:live euer:ever neuer:never ouer:over euery:every seuen:seven
    heauen:heaven aboue:above leaue:leave ſaid:said ſo:so ſea:sea ſun:sun muſt:must firſt:first
    houſe:house ſhall:shall but:but our:our out:out the:the and:and king:king day:day run:run
    ſtone:stone good:good land:land water:water far:far riuer:river
"""


def test_characters_normalise_the_spelling_of_unseen_words(tmp_path):
    words = [pair.split(":") for pair in OLD_SPELLINGS.split()]
    pairs = [
        (f"{a[0]} {b[0]}", f"{a[1]} {b[1]}")
        for shift in (1, 5, 11)
        for a, b in zip(words, words[shift:] + words[:shift], strict=True)
    ]
    model = trained(tmp_path, pairs, characters=True)
    old = ["vnſaid", "ſaue the ſtar", "our ſeuen riuers, 1611"]
    assert model.translate(old) == ["unsaid", "save the star", "our seven rivers, 1611"]


def test_characters_translate_a_script_without_spaces(tmp_path):
    subjects = {"แมว": "猫", "หมา": "狗", "ฉัน": "我", "เด็ก": "孩子"}
    verbs = {"กิน": "吃", "ชอบ": "喜欢", "เห็น": "看见"}
    things = {"ปลา": "鱼", "ข้าว": "米饭", "ไข่": "鸡蛋"}
    pairs = [
        (s + v + t, subjects[s] + verbs[v] + things[t])
        for s in subjects
        for v in verbs
        for t in things
    ]
    unseen = pairs[::7]
    model = trained(tmp_path, [pair for pair in pairs if pair not in unseen], characters=True)
    assert model.translate(thai for thai, _ in unseen) == [chinese for _, chinese in unseen]


def test_a_spaced_straight_quote_closes_its_sentence():
    assert sentences_in('Il dit : " Je pars. " Puis il part. " Adieu. "', "fr") == [
        'Il dit : " Je pars. "',
        "Puis il part.",
        '" Adieu. "',
    ]


@pytest.fixture(scope="module", params=MODES)
def any_model(request, tmp_path_factory):
    lines = [*RAW, "a\x0b, b\u2028! c\x85? “\x1cd\x0c” e\x1d: f\x1e."] * 2
    return trained(tmp_path_factory.mktemp("any"), [(x, x) for x in lines], **MODES[request.param])


_PIECE = st.one_of(
    st.text(st.characters(exclude_categories=()), max_size=4),
    st.sampled_from([*"\n\r\x0b\x0c\x1c\x85\u2028\u2029\0 .,!?“”'", "house", "The ", *RESERVED]),
)
_LINE = st.lists(_PIECE, max_size=10).map("".join)


@settings(max_examples=80)
@given(st.lists(_LINE, max_size=4), st.booleans())
@example(["a, b! c? “d” e: f.", '<a href="x\ny">', "house.\nThe\u2028house"], False)
def test_as_many_lines_out_as_in(any_model, lines, with_glossary):
    glossary = {"house": "a\nhome", "! ◇ ?": "' ◇ “", "\\◇": None} if with_glossary else None
    output = [best[0].text for best in any_model.decode(lines, glossary=glossary)]
    assert len("".join(f"{line}\n" for line in output).splitlines()) == len(lines)
    texts = any_model.translate(lines, glossary=glossary)
    for line, text, decoded in zip(lines, texts, output, strict=True):
        assert len(f"{text}\n".splitlines()) == line.rstrip("\r\n").count("\n") + 1
        assert text == decoded or "\n" in line or line.endswith("\r")


@pytest.mark.parametrize("own_lm", [False, True])
@pytest.mark.parametrize("tokenized", [False, True])
def test_no_word_is_reserved(tmp_path, caplog, tokenized, own_lm):
    """Raw text keeps markup as it is, so only tokenised text can translate one into another."""
    targets = RESERVED[1:] + RESERVED[:1] if tokenized else RESERVED
    words = list(zip(RESERVED, targets, strict=True))
    pairs = [*words, ("un", "one"), *((f"un {a} un", f"one {b} one") for a, b in words)]
    lm = tmp_path / "lm.arpa" if own_lm else None
    if lm:
        lines = [target for _, target in pairs]
        estimate_lm(lines, lm, tokenized=tokenized)
        assert score_with_lm(lines, lm, tokenized=tokenized).unknown_words == 0
    model = trained(tmp_path, pairs, tokenized=tokenized, lm=lm)
    expected = [b if tokenized else b.replace("[ ", "[").replace(" ]", "]") for _, b in pairs]
    assert model.translate((source for source, _ in pairs), exact_matches=False) == expected
    assert "lacks" not in caplog.text


def test_a_raw_language_model_has_the_tokens_of_a_raw_model(tmp_path):
    _, corpus = codec_type("words").learn((line, line) for line in RAW)
    tokens = [" ".join(map(corpus.target_vocabulary.word, ids.tolist())) for ids in corpus.target]
    assert tokens[4].startswith("NATO")
    raw, prepared = tmp_path / "raw.arpa", tmp_path / "prepared.arpa"
    estimate_lm(RAW, raw)
    estimate_lm(tokens, prepared, tokenized=True)
    assert sorted(raw.read_bytes().splitlines()) == sorted(prepared.read_bytes().splitlines())
    assert score_with_lm(RAW, raw) == score_with_lm(tokens, raw, tokenized=True)


@pytest.mark.parametrize(("text", "warns"), [(RAW, False), (["la maison, 1920."], True)])
def test_a_language_model_of_other_words_gets_a_warning(tmp_path, caplog, text, warns):
    estimate_lm(text, tmp_path / "lm.arpa")
    trained(tmp_path, [(line, line) for line in RAW], lm=tmp_path / "lm.arpa")
    assert ("distinct words, such as 'the', 'house'" in caplog.text) == warns
