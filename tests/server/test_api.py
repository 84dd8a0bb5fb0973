"""The routes, through a real server process."""

import json
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

import jsonschema
import openapi_spec_validator
import pytest
from cli.running import succeed
from libretranslatepy import LibreTranslateAPI
from server.serving import (
    BREAD,
    EATS,
    FR_EN,
    IN_CORPUS,
    IN_GLOSSARY,
    KEY,
    LAMP,
    MULTIPART,
    multipart,
)

from gapsmt import Segment, Translation
from gapsmt.server import limits
from gapsmt.server.marks import marks_of

FORM = {"Content-Type": "application/x-www-form-urlencoded"}


@pytest.fixture(scope="module")
def expected(small_model, small_corpus):
    """The command line's translation of each test sentence."""
    text = (small_corpus / "test.fr").read_text(encoding="utf-8")
    output = succeed("translate", "--model", small_model, "--jobs", 1, stdin=text).stdout
    return dict(zip(text.splitlines(), output.splitlines(), strict=True))


def test_libretranslatepy_gets_the_command_lines_translation(server, expected):
    client, lines = LibreTranslateAPI(server.url), list(expected)[:30]
    assert [client.translate(line, "fr", "en") for line in lines] == [expected[x] for x in lines]
    assert client.translate("\n".join(expected), "auto", "en") == "\n".join(expected.values())
    assert client.detect(BREAD) == [{"language": "fr", "confidence": 100}]
    assert client.detect(EATS) == [{"language": "en", "confidence": 100}]
    assert client.languages() == [
        {"code": "fr", "name": "French", "targets": ["en"]},
        {"code": "en", "name": "English", "targets": []},
    ]


def test_clients_at_once_get_their_own_answers(server, expected):
    lines = list(expected)[:100]
    with ThreadPoolExecutor(16) as pool:
        answers = [answer["translatedText"] for answer in pool.map(server.translate, lines)]
    assert answers == [expected[line] for line in lines]


def test_every_way_to_send_fields(server):
    fields = {"q": LAMP, **FR_EN, "api_key": "not needed", "unknown": "x"}
    requests = [
        ("/translate", urlencode(fields), FORM),
        ("/translate?" + urlencode(fields),),
        ("/translate?" + urlencode(FR_EN), urlencode({"q": LAMP}), FORM),
        ("/translate", multipart(**fields), MULTIPART),
        ("/translate", json.dumps(fields), FORM),
        ("/translate/", iter([json.dumps(fields).encode()])),
    ]
    answers = [server.ask("POST", *request).body for request in requests]
    assert answers == [server.translate(LAMP)] * len(requests)


def test_line_breaks_stay(server):
    text = "\n  {0}\r\n\r\n{0}\u2028{0}\r\t\n"
    assert server.translate(text.format(BREAD)) == {"translatedText": text.format(EATS)}


def test_a_long_form(server):
    fields = {"q": f"{BREAD}\n" * 1500, **FR_EN}
    answer = server.ask("POST", "/translate", urlencode(fields), FORM)
    assert answer.body == {"translatedText": f"{EATS}\n" * 1500}


def test_lists_auto_and_alternatives(server):
    text = f"{LAMP} {LAMP}"  # the small model has only three translations of one sentence
    one = server.translate(text, source="auto", alternatives=3)
    assert one["detectedLanguage"] == {"language": "fr", "confidence": 100}
    assert one["translatedText"] == server.translate(text)["translatedText"]
    assert len({one["translatedText"], *one["alternatives"]}) == 4
    assert server.translate([text, ""], source="auto", alternatives="3") == {
        "translatedText": [one["translatedText"], ""],
        "alternatives": [one["alternatives"], []],
        "detectedLanguage": [one["detectedLanguage"]] * 2,
    }


@pytest.mark.parametrize(
    "document",
    [
        '<p title="a > le pain">{0}</p>\n<p>&nbsp;{0} <br/></p>',
        "<!doctype html><!-- <b>le pain</b> --><script>a<b; le pain</script>{0}",
        "<div translate=no><div>le pain</div>le pain</div>{0}<code>le pain</code>",
        '<img translate="no">{0}<b class="x notranslate">le pain</b>{0}<a href="le pain',
    ],
)
def test_html_keeps_its_markup(server, document):
    answer = server.translate(document.format("Il mange\n le p&#97;in."), format="html")
    assert answer == {"translatedText": document.format(EATS)}


@pytest.mark.parametrize(
    ("text", "source", "markup"),
    [("lampe", "fr", IN_GLOSSARY), ("תמונה", "he", IN_CORPUS), ("&lt;b&gt;", "fr", "<b>")],
)
def test_html_gains_no_markup(keyed, text, source, markup):
    answer = keyed.translate(f"<p>{text}</p>", source=source, format="html", api_key=KEY)
    escaped = markup.replace("<", "&lt;").replace(">", "&gt;")
    assert answer == {"translatedText": f"<p>{escaped}</p>"}


@pytest.mark.parametrize("text", ["&#" + "1" * 5000, "<a " * 30_000, "<!--" * 20_000, " "])
def test_broken_html_is_answered(server, text):
    assert server.translate(text, format="html")["translatedText"] in (text, "\ufffd")


@pytest.mark.parametrize("gaps", [0, 2])
def test_derivations_are_the_command_lines(server, small_model, gaps):
    text = f"{LAMP}\n\n{BREAD}\n"
    flags = "--format", "jsonl", "--nbest", 3, "--max-gaps", gaps
    rows = succeed("translate", "--model", small_model, *flags, stdin=text).stdout.splitlines()
    answer = server.post("/derivations", q=text, alternatives=2, max_gaps=gaps, **FR_EN)
    assert answer.body == {"derivations": list(map(json.loads, rows))}


def test_several_models(keyed):
    def translated(text, source, target="en"):
        return keyed.translate(text, source=source, target=target, api_key=KEY)["translatedText"]

    assert IN_GLOSSARY in translated(LAMP, "fr")
    assert translated(LAMP, "FR-be", "en-US") == translated(LAMP, "fr") == translated(LAMP, "auto")
    assert " lamp" in translated(LAMP, "fr-CA")
    assert translated("שלום עולם", "auto") == "hello world"
    names = [language["name"] for language in keyed.ask("GET", "/languages").body]
    assert names == ["French", "English", "Hebrew", "French (CA)"]


@pytest.mark.parametrize("route", ["/translate", "/detect", "/derivations", "/complete"])
def test_the_key(keyed, route):
    keys = None, "", KEY[:-1], KEY + " ", KEY
    answers = [keyed.post(route, q=LAMP, api_key=key, **FR_EN) for key in keys]
    assert [answer.status for answer in answers] == [403, 403, 403, 403, 200]
    assert answers[2].body == {"error": "Invalid API key"}


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"q": ""}, "Invalid request: missing q parameter"),
        ({"q": []}, "Invalid request: missing q parameter"),
        ({"source": None}, "Invalid request: missing source parameter"),
        ({"q": ["a", 1]}, "q parameter is not text"),
        ({"q": "\ud800"}, "surrogate"),
        ({"target": ["en"]}, "target parameter is not text"),
        ({"target": "de"}, "de is not supported"),
        ({"target": "-"}, "- is not supported"),
        ({"source": "en", "target": "fr"}, "fr is not available as a target language from en"),
        ({"format": "pdf"}, "pdf format is not supported"),
        ({"alternatives": "x"}, "Invalid request: alternatives parameter is not a number"),
        ({"alternatives": 201}, "Invalid request: alternatives parameter must be <= 200"),
        ({"q": "a\n" * 50_001}, "request (100002) exceeds text limit (100000)"),
        ({"q": [""] * 5001}, "the list (5001) exceeds text limit (5000)"),
        ({"q": "a" * 10_001}, "a line (10001) exceeds text limit (10000)"),
        ({"q": "a" * 9000, "alternatives": 50}, "too many alternatives"),
    ],
)
def test_wrong_fields(server, fields, message):
    answer = server.post("/translate", **{"q": LAMP} | FR_EN | fields)
    assert answer.status == 400
    assert message in answer.body["error"]


@pytest.mark.parametrize(
    ("body", "headers", "status"),
    [
        pytest.param(b'{"q": ', {}, 400, id="cut off"),
        pytest.param(b"[]", {"Content-Type": "application/json"}, 400, id="no object"),
        pytest.param(b'{"q":' + b"[" * 100_000, {}, 400, id="deep"),
        pytest.param(b"q=%e9t%e9", FORM, 400, id="Latin-1"),
        pytest.param(b"q=a&q=b", FORM, 400, id="repeated"),
        pytest.param(b"q=a" + b"&a=b" * 200, FORM, 400, id="many fields"),
        pytest.param(b"nonsense", MULTIPART, 400, id="not multipart"),
        pytest.param(multipart(q="?").replace(b"?", b"\xe9"), MULTIPART, 400, id="Latin-1 part"),
        pytest.param(b" " * (4 * limits.BODY_BYTES), {}, 413, id="oversize"),
        pytest.param([b" " * limits.BODY_BYTES, b" "], {}, 413, id="chunked"),
        pytest.param(None, {"Content-Length": str(10**12)}, 413, id="announced"),
    ],
)
def test_wrong_bodies(server, body, headers, status):
    answer = server.ask("POST", "/translate?source=fr&target=en", body, headers)
    assert (answer.status, list(answer.body)) == (status, ["error"])


def test_methods_and_other_origins(server):
    requests = {
        ("OPTIONS", "/translate"): 204,
        ("GET", "/translate"): 405,
        ("POST", "/languages"): 200,
        ("HEAD", "/health"): 200,
        ("GET", "/static/../app.py"): 404,
    }
    answers = [server.ask(*request) for request in requests]
    assert [answer.status for answer in answers] == list(requests.values())
    assert {answer.headers["Access-Control-Allow-Origin"] for answer in answers} == {"*"}


def test_completion_and_alternatives(server):
    def completed(prefix, **fields):
        return server.post("/complete", q=BREAD, prefix=prefix, **FR_EN | fields)

    assert completed("").body == completed("He ea").body == {"completion": EATS, "alternatives": []}
    assert completed("Zorglub <b>").body["completion"].startswith("Zorglub <b>")
    best, (other,) = completed("He ", alternatives=1).body.values()
    assert (best, other.startswith("He "), other.startswith("He eats")) == (EATS, True, False)
    assert completed("a" * 10_001).status == 400

    fields = {"q": BREAD, "translation": "He eats the loaf.", **FR_EN}
    first = server.post("/alternatives", offset=4, **fields).body["alternatives"][0]
    assert first == {"word": "eat", "start": 3, "end": 7, "translation": "He eat the loaf."}
    for offset in None, 17:
        assert server.post("/alternatives", offset=offset, **fields).status == 400


def test_marks(server):
    (row,) = server.post("/derivations", q="Zorglub mange le pain.", marks=True, **FR_EN).body[
        "derivations"
    ]
    linked = [row["target_tokens"][at] for at in row["links"]]
    assert linked == ["Zorglub", "eats", "the", "bread", "."]
    assert (row["unknown"], row["dropped"], len(row["posteriors"])) == ([0], [], 5)


def test_a_word_that_its_bisegment_does_not_translate_is_dropped():
    def dropped(*target):
        segment = Segment(source_positions=(0, 1, 2), target_positions=(0, 1))
        tokens = {"source_tokens": ("Le", "petit", "pain"), "target_tokens": target}
        translation = Translation(text="", score=0, features={}, segments=(segment,), **tokens)
        return marks_of(translation, lambda word: lexicon.get(word, {}))["dropped"]

    lexicon = {"le": {"the": 1}, "petit": {"small": 1}, "pain": {"bread": 1}}
    assert (dropped("The", "bread"), dropped("Smaller", "breads")) == ([1], [])


def test_openapi_describes_the_answers(workbench):
    description = workbench.ask("GET", "/openapi.json").body
    openapi_spec_validator.validate(description)
    assert len(description["paths"]) == 15
    del description["paths"]["/download_file/{name}"]
    fields = {"source": "auto", "target": "en", "alternatives": 2, "api_key": KEY, "marks": True}
    fields |= {"s": EATS, "translation": EATS, "offset": 0, "translations": "[null]"}
    for path, operations in description["paths"].items():
        ((method, operation),) = operations.items()
        if method == "get":
            answers = [workbench.ask("GET", path)]
        elif "application/json" in operation["requestBody"]["content"]:
            answers = [workbench.post(path, q=q, **fields) for q in (BREAD, [BREAD], "")]
        else:
            answers = [workbench.upload(path, "a.txt", BREAD.encode(), **fields)]
        assert answers[0].status == 200, path
        for status, body, headers in answers:
            schema = operation["responses"][str(status)]["content"][headers["Content-Type"]][
                "schema"
            ]
            jsonschema.validate(body.decode() if isinstance(body, bytes) else body, schema)
