"""The short cuts for plain text give what the long way gives."""

import random
import re
from dataclasses import replace

import pytest

from gapsmt.text import raw
from gapsmt.text.modes import codec_type
from gapsmt.text.prepared import TargetToken
from gapsmt.text.raw import WordCodec
from gapsmt.text.structure import markup_patterns
from gapsmt.text.tokenising import patterns, tokens
from gapsmt.text.tokenising.compiling import compiled_for

# Model-written.
PAIRS = [
    ("Le chat de Pierre dort, ou il joue.", "Pierre's cat sleeps, or it plays."),
    ("Hier, l’homme a vu un taxi à Paris.", "Yesterday, the man saw a taxi in Paris."),
    ("Il dit qu’il a un t-shirt, un iPhone et un chat.", "He has a t-shirt, an iPhone and a cat."),
] * 3
USUAL = "a un chat cat taxi the il man Pierre t-shirt dort sleeps ,"
ODD = (
    "Paris paris Le He Hier Yesterday iPhone l' l’ qu' 's boys' don't USA CHAT Zorg M. . ? ( 3 été"
)
GAPS = [" "] * 30 + ["", "  ", "\xa0"]


def codec_for(source, target, **style):
    pairs = PAIRS if source == "fr" else [pair[::-1] for pair in PAIRS]
    codec = codec_type("words").learn(pairs, source, target)[0]
    return WordCodec((source, target), codec._source, codec._target, replace(codec._style, **style))


def draw(rng, count):
    return rng.choices(USUAL.split() * 5 + ODD.split(), k=count)


def derivation(rng, sentence):
    """Each source token is copied, or is replaced by some words."""
    order = rng.sample(range(len(sentence.tokens)), len(sentence.tokens))
    order.sort(
        key=lambda at: sentence.tokens[at] == "." or at > rng.randrange(len(sentence.tokens))
    )
    for at in order:
        if rng.random() < (0.8 if sentence.tokens[at] in ",." else 0.2):
            yield TargetToken(sentence.tokens[at], [at], copied=rng.random() < 0.5)
        else:
            yield from (TargetToken(word, [at]) for word in draw(rng, rng.choice([1, 1, 2])))


@pytest.mark.parametrize(
    ("codec", "is_taken"),
    [
        (codec_for("fr", "en"), True),
        (codec_for("en", "fr"), True),
        (codec_for("en", "fr", contexts={"word ,+_": " "}), False),
        (codec_for("en", "fr", spaces={"word .": " "}), False),
    ],
)
def test_a_plain_line_is_written_as_any_other(codec, is_taken):
    rng, taken = random.Random(0), 0
    for _ in range(1500):
        line = "".join(word + rng.choice(GAPS) for word in draw(rng, rng.randint(1, 4))).strip()
        line = line.replace(" ,", ",").replace("' ", "'") + rng.choice([".", ""])
        prepared = codec.prepare(rng.choice([str, str, str.capitalize])(line))
        translations = [list(derivation(rng, each)) for each in prepared.sentences]
        words = [token.word for each in translations for token in each]
        if (text := codec.restore_plain(prepared, words)) is not None:
            assert text == codec.restore(prepared, translations), prepared.text
            taken += 1
    assert taken > 150 if is_taken else not taken


@pytest.mark.parametrize("languages", [("fr", "en"), ("en", "fr")])
def test_a_plain_line_is_read_as_any_other(languages, monkeypatch):
    codec, rng = codec_for(*languages), random.Random(0)
    lines = [" ".join(["un", "a"] * count) for count in (125, 126)]
    for _ in range(6000):
        line = "".join(word + rng.choice(GAPS) for word in draw(rng, rng.randint(1, 4))).strip()
        line = line.replace(" ,", ",") + rng.choice([".", "", ",", " p.", " etc.", ".."])
        lines.append(rng.choice([str, str.lower, str.capitalize])(line))
    assert sum(bool(raw.plain_sentence(line, codec._source)) for line in lines) > 100
    quick = list(map(codec.prepare, lines))
    monkeypatch.setattr(raw, "plain_sentence", lambda *_: None)
    assert quick == list(map(codec.prepare, lines))


@pytest.mark.parametrize(
    "pattern", [patterns.words(2), patterns.characters(2, "beside letters"), markup_patterns.MARKUP]
)
def test_a_pattern_that_is_compiled_for_a_text_finds_what_the_whole_one_does(pattern):
    pieces = [*"aé9 .,@/_<>\u2bff\u2fff\u3000\u3001漢か한\uff01😀\ufe0f", "www.", "a@b.fr"]
    rng, whole = random.Random(0), re.compile(pattern)
    assert compiled_for("é", pattern) != whole
    for _ in range(3000):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 5)))
        found, expected = (
            [(match.lastgroup, match.span()) for match in each.finditer(text)]
            for each in (compiled_for(text, pattern), whole)
        )
        assert found == expected, text


@pytest.mark.parametrize("version", [1, 2])
def test_a_plain_chunk_is_cut_as_the_whole_pattern_cuts_it(version, monkeypatch):
    letters = filter(tokens._PLAIN_CHUNK, map(chr, range(0x600)))
    words = [*letters, "dog", "été", "Mr", "etc", "approx", "www", "txt", "Москва", "ώρα"]
    chunks, rules = [word + end for word in words for end in ("", ",", ".")], tokens.Rules(version)
    quick = [tokens._words(chunk, rules) for chunk in chunks]
    monkeypatch.setattr(tokens, "_PLAIN_CHUNK", lambda _: None)
    assert quick == [tokens._words(chunk, rules) for chunk in chunks]


def test_ruling_places_out_first_hides_no_markup():
    pieces = [*"aZé9_ \t.:@/\\-—(（)&<>[]{}*`$%#²ℹ\ufe0f", "www", "b.fr", "://", "mailto", "é" * 63]
    quick, whole = map(re.compile, (markup_patterns.MARKUP, markup_patterns.ANY_PART))
    rng, kinds = random.Random(0), set()
    for _ in range(20_000):
        line = "".join(rng.choices([*pieces, "(_a)", "  "], k=rng.randint(1, 8)))
        found = [(match.lastgroup, match.span()) for match in whole.finditer(line)]
        assert [(match.lastgroup, match.span()) for match in quick.finditer(line)] == found, line
        kinds.update(kind for kind, _ in found)
    assert {"skip", "shortcut", "spaces", "block"} <= kinds
