"""What must hold of any line, and of any derivation."""

import re
from xml.etree import ElementTree

from hypothesis import given, settings
from hypothesis import strategies as st
from text.memories import SENTENCES

from gapsmt.text.prepared import TargetToken
from gapsmt.translation.model import stored_of
from gapsmt.translation.results import model_tokens

MARKERS = ["", "- ", "12) ", "  * [ ] ", "> ## ", "\t", "\u200f", "♪ ", "(a) "]
ENDINGS = ["", "\\n", " 😀", "\u200e", "<br/>", "  "]
PAIRS = [("**", "**"), ("*", "*"), ("[", "](a.org)"), ("<b>", "</b>"), ("\u2068", "\u2069")]
UNKNOWN = [
    "zorg",
    "Blub",
    "QUX",
    "é",
    "猫",
    "%s",
    "3",
    "<b>",
    "</b>",
    "&amp;",
    "\\n",
    "\t",
    " ",
    " ",
]
UNKNOWN += [*"_&*`'\"«»()[]{}<>|#:;,.!?-/$%😀\u200e"]


@st.composite
def with_spans(draw, words, pairs):
    """The words, with well nested pairs around some runs of them."""
    if len(words) > 1 and draw(st.booleans()):
        cut = draw(st.integers(1, len(words) - 1))
        text = f"{draw(with_spans(words[:cut], pairs))} {draw(with_spans(words[cut:], pairs))}"
    else:
        text = " ".join(words)
    opening, closing = draw(st.sampled_from([("", ""), *pairs]))
    return opening + text + closing


@settings(max_examples=100)
@given(st.sampled_from(SENTENCES), st.data())
def test_decoration_changes_no_word(en_fr, pair, data):
    recase = data.draw(st.sampled_from([str, str.title, str.upper]))
    text = data.draw(with_spans(recase(pair[0]).split(), PAIRS))
    marker, ending = data.draw(st.sampled_from(MARKERS)), data.draw(st.sampled_from(ENDINGS))
    (plain,), (decorated,) = en_fr.decode([pair[0], marker + text + ending], exact_matches=False)
    assert model_tokens(decorated) == model_tokens(plain)
    assert decorated.text.startswith(marker)
    assert decorated.text.endswith(ending)
    inside = decorated.text.removeprefix(marker).removesuffix(ending)
    assert re.sub(r"\]\(a.org\)|</?b>|[*\[\u2068\u2069]", "", inside).lower() == plain.text.lower()


@settings(max_examples=200)
@given(st.lists(st.sampled_from(UNKNOWN), max_size=12).map("".join))
def test_a_line_of_unknown_words_and_marks_comes_back(en_fr, line):
    assert en_fr.translate([f"{line} fnord"]) == [f"{line} fnord"]


@settings(max_examples=200)
@given(st.data(), st.randoms(use_true_random=False))
def test_tags_quotes_and_brackets_survive_any_derivation(en_fr, data, random):
    words = data.draw(
        st.lists(
            st.sampled_from(["a", "Dog.", "%s", "<x/>", "red<x/>", "x,"]), min_size=1, max_size=8
        )
    )
    line = data.draw(with_spans(words, [("<g>", "</g>"), ("<i>", "</i>"), ("(", ")"), ("“", "”")]))
    stored = stored_of(en_fr)
    prepared, translations = stored.text.codec.prepare(line), []
    for sentence in prepared.sentences:
        positions = list(range(len(sentence.tokens)))
        random.shuffle(positions)
        choices = ["mot", "l'", "<tag>", "<placeholder>", "“", "”", "’", "(", ")"]
        translations.append(
            [  # a word-based model inserts words that have no source
                TargetToken(
                    random.choice([sentence.tokens[at], *choices]), [at][: random.randrange(9)]
                )
                for at in positions
                for _ in range(random.randrange(3))
            ]
        )
    output = stored.text.codec.restore(prepared, translations, stored.lexicon)
    ElementTree.fromstring(f"<line>{output}</line>")
    for item in "<g>", "<i>", "<x/>", "%s":
        assert output.count(item) == line.count(item)
    assert output.count("(") == output.count(")") >= line.count("(")
    assert output.count("«") + output.count("“") == output.count("»") + output.count("”")
