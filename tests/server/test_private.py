"""The routes that change or search a model's memory, and their guards."""

import json
import shutil

import pytest
from cli.running import error_of
from server.serving import BREAD, EATS, FR_EN, KEY

PRIVATE = {"/suggest": "--learn", "/memory/search": "--memory", "/memory/match": "--memory"}
HERE = "localhost:5000"


def asked(server, route, headers=None, key=KEY):
    body = json.dumps({"q": BREAD, "s": EATS, "api_key": key, **FR_EN})
    return server.ask("POST", route, body, headers)


@pytest.mark.parametrize("route", PRIVATE)
def test_off_by_default_and_behind_the_key(server, workbench, route):
    refusal = asked(server, route)
    assert (refusal.status, PRIVATE[route] in refusal.body["error"]) == (403, True)
    assert [asked(workbench, route, key=key).status for key in (None, "x", KEY)] == [403, 403, 200]
    preflight = workbench.ask("OPTIONS", route, None, {"Origin": "http://other.test"})
    for answer in preflight, asked(workbench, route):
        assert "Access-Control-Allow-Origin" not in answer.headers


@pytest.mark.parametrize(
    ("host", "origin", "site", "status"),
    [
        (HERE, f"http://{HERE}", "same-origin", 200),
        ("[::1]:5000", "http://[::1]:5000", "same-origin", 200),
        ("192.0.2.1", "http://192.0.2.1", None, 200),  # plain HTTP has no Sec-Fetch-Site
        ("desk.test:5000", None, None, 200),
        (HERE, "https://desk.test", "same-origin", 200),  # through a reverse proxy
        (HERE, "https://other.test", "cross-site", 403),
        (HERE, "http://other.test", None, 403),
        (HERE, "http://localhost:8000", "same-site", 403),
        (HERE, "http://localhost:8000", None, 403),
        (HERE, "null", None, 403),
        (HERE, None, "cross-site", 403),
        ("other.test:5000", "http://other.test:5000", "same-origin", 403),  # DNS rebinding
        (HERE, "https://other.test", "same-origin", 403),  # the same, through a proxy
        ("localhost.other.test", None, None, 403),
        ("[", None, None, 403),
    ],
)
def test_only_the_servers_own_page(workbench, host, origin, site, status):
    given = {"Host": host, "Origin": origin, "Sec-Fetch-Site": site}
    headers = {name: value for name, value in given.items() if value}
    assert [asked(workbench, route, headers).status for route in PRIVATE] == [status] * 3
    assert asked(workbench, "/translate", headers).status == 200


def test_a_suggestion_is_learnt_and_found(workbench):
    def post(route, **fields):
        return workbench.post(route, api_key=KEY, **FR_EN | fields)

    source, target = "Il mange le clafoutis.", "He eats the flan."
    assert post("/suggest", q=source, s=target).body == {"success": True}
    assert post("/translate", q=[source, "Marie mange le clafoutis."]).body == {
        "translatedText": [target, "Marie eats the flan."]
    }
    (example,) = post("/memory/search", q="mange ◇ clafoutis").body["examples"]
    assert (example["target"], example["learnt"]) == (target, True)
    (match,) = post("/memory/match", q="Il mange un clafoutis.", limit=1).body["matches"]
    assert [source[start:end] for start, end in match["source_spans"]] == ["le"]
    assert [post("/suggest", q=source, s=s).status for s in ("", " ", [target])] == [400] * 3


def test_a_model_with_no_memory_is_refused_at_the_start(request, tmp_path):
    shutil.unpack_archive(
        request.config.rootpath / "tests/store/released/0.1.0-default.zip", tmp_path
    )
    assert "again" in error_of("serve", "--model", tmp_path, "--learn")
