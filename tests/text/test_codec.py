import json
import pickle
import subprocess
import sys
import unicodedata
from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gapsmt.files.lines import read_line_pairs, read_lines
from gapsmt.support.errors import GapsmtError
from gapsmt.text.modes import codec_type, load_codec
from gapsmt.text.prepared import TargetToken
from gapsmt.text.tokenising.tokens import Rules, tokenize

# Model-written.
PAIRS = [
    ("Le chat de Pierre dort.", "Pierre's cat sleeps."),
    ("Où est le chat ? Il dort : l'homme aussi !", "Where is the cat? It sleeps: the man too!"),
    ("Il dit « oui » et « non » à trois chats.", 'He says "yes" and "no" to 3 cats.'),
    ("Voici 3,5 kg pour un chat, ou il dort.", "Here is 3.5 kg for a cat, or it sleeps."),
]
MODES = ["tokenized", "words", "characters"]
CODECS = {mode: codec_type(mode).learn(PAIRS, "fr", "en")[0] for mode in MODES}
WORDS = codec_type("words").learn(PAIRS, "fr", "en")[1].source_vocabulary
TO_ENGLISH = CODECS["words"]
TO_FRENCH = codec_type("words").learn([pair[::-1] for pair in PAIRS], "en", "fr-CA")[0]
PIECES = [*" \xa0.,!?'\"«»<>/%{}&;-3aÉß\u0301上。", "<b>", "</b>", "%s", "The ", "l'", "<number>"]
ITEMS = r"""
    3,5 -4 1,000.50 12/03/2012 10:30 10h30 2e COVID-19 v1.2.3 ٣٤ 1939-1945
    https://example.org/A_(b)?c=d&e=%20#f www.example.org example.org/a a.b+c@example.org
    %s %1$s %(name)s %.2f %1 {name} {0} {} ${HOME} $user /usr/bin @name #topic
    <number> --all *.txt
"""
LINES = st.text() | st.lists(st.sampled_from(PIECES) | st.characters(), max_size=25).map("".join)


def translate(codec, line, lexicon=None):
    """Word for word. Tokens translate themselves, or are unknown if a lexicon lacks them."""
    prepared = codec.prepare(line)
    translations = [
        [
            TargetToken(word, [p], copied=lexicon is not None and token not in lexicon)
            for p, token in enumerate(sentence.tokens)
            for word in (lexicon or {}).get(token, token).split()
        ]
        for sentence in prepared.sentences
    ]
    return codec.restore(prepared, translations)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("L’homme qu'il a vu, aujourd'hui.", "L' homme qu' il a vu , aujourd'hui ."),
        ("John's dogs don't; O'Neil's do...", "John 's dogs don't ; O'Neil 's do ..."),
        ("M. Roy, the U.S. etc. (a t-shirt)", "M. Roy , the U.S. etc. ( a t-shirt )"),
        ('« Oui », "no" „ja“ l\'« eau »', "“ Oui ” , “ no ” “ ja ” l' “ eau ”"),
        ("a 10-year-old, 50%d'eau", "a 10 - year-old , 50 % d' eau"),
        ("नमस्ते दुनिया। สวัสดีครับ বাংলা-ভাষা", "नमस्ते दुनिया । สวัสดีครับ বাংলা-ভাষা"),
        ("我有3个。", "我 有 3 个 。"),
        ("caf&eacute; AT&T a&amp;b ◇ ||| co\xadop", "caf&eacute; AT&T a &amp; b ◇ | | | coop"),
    ],
)
@pytest.mark.parametrize("version", [1, 2])
def test_tokens_stay_as_stored_models_expect(line, words, version):
    for form in ("NFC", "NFD"):
        assert [
            t.word for t in tokenize(unicodedata.normalize(form, line), Rules(version))
        ] == words.split()


@pytest.mark.parametrize(
    "item", [*ITEMS.split(), "10 000", "1\u202f234,5", "{{ a.b }}", "<?php $a ?>"]
)
def test_protected_items_are_one_token_and_come_out_unchanged(item):
    line = f"Le chat {item}, dort."
    (sentence,) = TO_ENGLISH.prepare(line).sentences
    assert [line[slice(*sentence.spans[p])] for p in sentence.protected] == [item]
    lexicon = {"le": "the", "chat": "cat", "dort": "sleeps"}
    assert translate(TO_ENGLISH, line, lexicon) == f"The cat {item}, sleeps."


@pytest.mark.parametrize(
    ("french", "english"),
    [
        ("Le chat dit : « oui » !", 'The cat says: "yes"!'),
        ("  Le chat ?  Le chat (oui). ", "  The cat?  The cat (yes). "),
        ("le chat", "the cat"),
        ("LE CHAT DIT OUI", "THE CAT SAYS YES"),
        ("Zoe\u0301 dit 50 %.", "Zoe\u0301 says 50%."),
        ("<b>Le chat</b> : <i>oui</i>.", "<b>The cat</b>: <i>yes</i>."),
        ("Le chat<br/>dit oui/oui", "The cat<br/>says yes/yes"),
        ("Le std::Chat dit C++, iPhone ?", "The std::Chat says C++, iPhone?"),
    ],
)
def test_each_language_gets_its_own_spacing(french, english):
    lexicon = {"le": "the", "chat": "cat", "dit": "says", "oui": "yes"}
    assert translate(TO_ENGLISH, french, lexicon) == english
    assert translate(TO_FRENCH, english, {v: k for k, v in lexicon.items()}) == french


@pytest.mark.parametrize(
    ("line", "tokens"),
    [
        ("the boys' dog", "the boys 's dog"),
        ("'the boys' dog'", "‘ the boys 's dog ’"),
        ("say 'cats' now", "say ‘ cats ’ now"),
        ("`a' »b« „c“ ”d” 「e」", "‘ a ’ “ b ” “ c ” “ d ” “ e ”"),
    ],
)
def test_quotation_marks_are_told_by_their_partners(line, tokens):
    assert TO_FRENCH.source_tokens(line) == tokens.split()


def test_apostrophes():
    assert translate(TO_FRENCH, "The man", {"the": "l'", "man": "homme"}) == "L'homme"
    assert translate(TO_ENGLISH, "Zoé est là", {"est": "'s", "là": "in"}) == "Zoé's in"
    lexicon = {"l'": "the", "homme": "man"}
    assert translate(TO_ENGLISH, "L’<b>homme</b>", lexicon) == "The <b>man</b>"


@pytest.mark.parametrize(
    ("line", "sentences"),
    [
        ("M. Roy dort. « Qui ? » dit-il. Oui !", ["M. Roy dort.", "« Qui ? » dit-il.", "Oui !"]),
        ("<b>Oui.</b> Voir no. 5 ici.", ["Oui.", "Voir no. 5 ici."]),
        ("你好。再见！", ["你好。", "再见！"]),
        ("a " * 200 + "b, " + "c " * 99 + "d", ["a " * 200 + "b,", "c " * 99 + "d"]),
        (" \t", []),
    ],
)
def test_sentences(line, sentences):
    found = TO_ENGLISH.prepare(line).sentences
    assert [line[s.spans[0][0] : s.spans[-1][1]] for s in found] == sentences


def test_a_bad_derivation_loses_and_invents_nothing():
    line = TO_ENGLISH.prepare("voir <b>chat</b> 12 fois")
    tokens = [("see", [0]), ("<address>", [0]), ("<tag>", [1]), ("cat", [1])]
    translation = [TargetToken(*token) for token in tokens]
    translation += [TargetToken("times", [2, 3])]
    assert TO_ENGLISH.restore(line, [translation]) == "see <b>cat</b> 12 times"


@pytest.mark.parametrize(
    ("line", "segments", "expected"),
    [
        ("voir -m ici", {(0, 1, 2): "see - m here"}, "see -m here"),
        ("voir 12 chats", {(0,): "see", (1, 2): "12 cats"}, "see 12 cats"),
        ("voir 12 chats", {(0, 1, 2): "see <number> of 12 cats"}, "see 12 of 12 cats"),
        # A long fuzzy match is cut into bi-segments with no regard to its links.
        ("voir -a -m -c", {(0, 1): "see", (2, 3): "<code> - m <code>"}, "see -a -m -c"),
    ],
)
def test_an_item_that_the_corpus_spelt_out_is_not_added_again(line, segments, expected):
    tokens = [TargetToken(word, at) for at, words in segments.items() for word in words.split()]
    assert TO_ENGLISH.restore(TO_ENGLISH.prepare(line), [tokens]) == expected


def test_words_stay_inside_their_quotes_and_brackets():
    assert TO_ENGLISH.prepare("« un chat » dort là (ici)").sentences[0].walls == [1, 3, 4, 6, 7, 8]


def test_numbers_follow_their_bisegments_and_glossary_text_is_final():
    line = TO_ENGLISH.prepare("1 de 2 sous Windows 10")
    assert line.sentences[0].literals[4:] == TO_ENGLISH.literal_tokens("Windows 10")
    translation = [
        TargetToken("<number>", [2]),
        TargetToken("to", [1]),
        TargetToken("<number>", [0]),
    ]
    translation.append(TargetToken("winX (TM)", [4, 5], verbatim=True))
    assert TO_ENGLISH.restore(line, [translation]) == "2 to 1 winX (TM)"


def test_truecasing_and_numbers_in_training():
    assert " ".join(TO_ENGLISH.source_tokens("Le chat. Pierre 2")) == "le chat . Pierre <number>"
    assert TO_ENGLISH.pair_tokens("3,5 trois", "3.5 3") == (
        ["<number>", "trois"],
        ["<number>", "3"],
    )


def test_characters():
    codec = CODECS["characters"]
    assert codec.source_tokens("gr8  कि 12 ‖") == [
        "g",
        "r",
        "8",
        "<space>",
        "कि",
        "<space>",
        "<number>",
        "<space>",
        "‖",
    ]
    assert translate(codec, "да 12. Да", {"д": "d", "Д": "D", "а": "a a"}) == "daa 12. Daa"


@pytest.mark.parametrize("mode", MODES)
@given(pairs=st.lists(st.tuples(LINES, LINES), max_size=4))
def test_the_corpus_is_what_tokenising_each_pair_gives(mode, pairs):
    codec, corpus = codec_type(mode).learn(iter(pairs))
    assert [codec.pair_tokens(*pair) for pair in pairs] == [
        (list(map(corpus.source_vocabulary.word, s)), list(map(corpus.target_vocabulary.word, t)))
        for s, t in zip(corpus.source, corpus.target, strict=True)
    ]
    for word in corpus.source_vocabulary.words():
        assert word.split() == [word]


@pytest.mark.parametrize("mode", MODES)
@given(line=LINES)
def test_spans_cover_any_line(mode, line):
    prepared = CODECS[mode].prepare(line)
    spans = [span for s in prepared.sentences for span in s.spans]
    assert all(end <= start for (_, end), (start, _) in pairwise(spans))
    covered = {at for start, end, *_ in [*spans, *prepared.markup] for at in range(start, end)}
    assert all(at in covered or character.isspace() for at, character in enumerate(line))


@pytest.mark.parametrize("mode", ["words", "characters"])
@given(line=LINES, random=st.randoms())
def test_protected_items_survive_any_derivation(mode, line, random):
    codec = CODECS[mode]
    prepared = codec.prepare(line)
    words = ["ω", "<tag>", "<number>", "<placeholder>"]
    translations = [
        [TargetToken(random.choice(words), [random.randrange(len(s.tokens))]) for _ in s.tokens]
        for s in prepared.sentences
    ]
    items = [prepared.without_markup(*s.spans[p]) for s in prepared.sentences for p in s.protected]
    items += [
        line[each.start : each.end] for each in prepared.markup if line[each.start] not in "*_"
    ]

    def content(text):
        return Counter(c for c in text if not c.isspace() and c not in "ωΩ\"'«»")

    assert (
        content("".join(items)) <= content(codec.restore(prepared, translations)) <= content(line)
    )


@pytest.mark.parametrize("mode", MODES)
def test_saved_and_pickled_codecs_work_alike(tmp_path, mode):
    CODECS[mode].save(tmp_path)
    line = "Le chat dit : « 3,5 » ? Où"
    for codec in (load_codec(tmp_path, WORDS), pickle.loads(pickle.dumps(CODECS[mode]))):
        assert (codec.mode, codec.source_lang, codec.target_lang) == (mode, "fr", "en")
        assert codec.prepare(line) == CODECS[mode].prepare(line)
        assert translate(codec, line) == translate(CODECS[mode], line)


@pytest.mark.parametrize("value", [None, 99, "x", [], {"word ?": 1}])
@pytest.mark.parametrize("key", ["mode", "version", "languages", "capitalises", "spaces", "glyphs"])
def test_damaged_settings(tmp_path, key, value):
    TO_ENGLISH.save(tmp_path)
    path = tmp_path / "codec.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {key: value}))
    with pytest.raises(GapsmtError, match=r"damaged|newer"):
        load_codec(tmp_path, WORDS)


def test_tokenized_text_does_without_the_tokeniser(tmp_path):
    CODECS["tokenized"].save(tmp_path)
    code = (
        "import sys, pathlib; from gapsmt.text.modes import load_codec;"
        "load_codec(pathlib.Path(sys.argv[1]), None).prepare('a');"
        "assert 'gapsmt.text.tokenising.tokens' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code, tmp_path], check=True)


@pytest.mark.parametrize("language", ["fr", "en"])
def test_real_lines_come_back(shared, language):
    path = shared / "data/multi30k/raw" / f"tune.{language}"
    codec, _ = codec_type("words").learn(read_line_pairs(path, path), language, language)
    lines = list(read_lines(path))
    assert sum(translate(codec, line) == line for line in lines) > 0.98 * len(lines)
