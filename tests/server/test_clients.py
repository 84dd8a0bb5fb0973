"""What Weblate, Mastodon and Discourse send, and what they look for in the answers."""

from urllib.parse import urlencode

import pytest
from server.serving import BREAD, EATS, serving


@pytest.fixture(scope="module")
def regional(small_model):
    """With the codes that a model gets from an XLIFF or TMX file."""
    with serving("--model", small_model, "--languages", "fr-FR:en-US") as running:
        yield running


def test_weblate(regional):
    assert {"fr", "en"} <= {each["code"] for each in regional.ask("GET", "/languages").body}
    probe = {"api_key": "", "source": "en", "target": "de"}
    assert regional.post("/translate", q=["test"], **probe).body == {"translatedText": ["test"]}
    assert regional.post("/translate", q=["tests"], **probe).status == 400
    assert regional.translate([BREAD], api_key="") == {"translatedText": [EATS]}


def test_mastodon(regional):
    targets = {each["code"]: each["targets"] for each in regional.ask("GET", "/languages").body}
    both = ["en-US", "en"]
    assert targets == {"fr-FR": both, "en-US": [], "fr": both, "en": []}
    status = '<p>{}</p><p><span translate="no">:pain:</span></p>'
    # A post in French, with a warning in English and a picture with no description.
    texts = [status.format(BREAD), "He eats  the apple &amp; the bread", ""]
    answer = regional.translate(texts, source="auto", format="html", api_key=None)
    assert answer["translatedText"] == [status.format(EATS), *texts[1:]]
    assert [each["language"] for each in answer["detectedLanguage"]] == ["fr", "en", "fr"]


@pytest.mark.parametrize(("post", "language"), [(BREAD, "fr"), (EATS, "en")])
def test_discourse(regional, post, language):
    def result(route, **fields):
        return regional.ask("POST", route, urlencode(fields | {"api_key": ""})).body

    assert result("/detect", q=post)[0]["language"] == language
    answer = result("/translate", q=f"<p>{post}</p>", source=language, target="en", format="html")
    assert answer == {"translatedText": f"<p>{EATS}</p>"}


def test_auto_leaves_text_that_is_in_the_target_language(server):
    english = "He eats  the bread , Zorglub!\n"
    for target, text in ("en", english), ("fr", BREAD):  # no model translates into French
        answer = server.translate(text, source="auto", target=target, alternatives=2)
        assert (answer["translatedText"], answer["alternatives"]) == (text, [])
        assert answer["detectedLanguage"]["language"] == target
    assert server.post("/translate", q=EATS, source="auto", target="fr").status == 400
