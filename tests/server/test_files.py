"""The routes that take a file."""

import asyncio
import json
import tempfile
from urllib.parse import urlsplit

import pytest
from server.serving import BREAD, EATS, FR_EN, IN_GLOSSARY, KEY, MULTIPART
from starlette.exceptions import HTTPException
from starlette.requests import Request

from gapsmt.server import limits
from gapsmt.server.bodies import read_fields
from gapsmt.server.downloads import Downloads

CATALOGUE = f"""msgid ""
msgstr "Language: de\\nContent-Type: text/plain; charset=UTF-8\\n"

msgid "Oui"
msgstr "Aye"

msgctxt "table"
msgid "{BREAD}\\n{BREAD}"
msgstr ""

#, c-format
msgid "Il mange %s."
msgstr ""

msgid "{BREAD}"
msgstr ""
"""


def fetched(server, answer):
    return server.ask("GET", urlsplit(answer.body["translatedFileUrl"]).path)


def test_a_file_is_translated_and_fetched_once(keyed):
    page = f"<p>{BREAD}</p><p>lampe</p><script>le pain</script>".encode()
    assert keyed.upload("/translate_file", "a.html", page).status == 403
    answer = keyed.upload("/translate_file", "../../été.html", page, api_key=KEY)
    url = answer.body["translatedFileUrl"]
    assert url.startswith(f"{keyed.url}download_file/")
    assert keyed.ask("HEAD", urlsplit(url).path).status == 200
    _, body, headers = fetched(keyed, answer)
    escaped = IN_GLOSSARY.replace("<", "&lt;").replace(">", "&gt;")
    assert body.decode() == f"<p>{EATS}</p><p>{escaped}</p><script>le pain</script>"
    assert headers["Content-Type"] == "application/octet-stream"
    assert headers["Content-Disposition"] == (
        "attachment; filename=\"_t_.en.html\"; filename*=UTF-8''%C3%A9t%C3%A9.en.html"
    )
    assert fetched(keyed, answer).status == 404


def test_auto_and_a_reverse_proxy(server):
    for text, translation in (BREAD, EATS), ("He  eats the bread", "He  eats the bread"):
        answer = server.upload("/translate_file", "a.txt", text.encode(), source="auto")
        assert fetched(server, answer).body == translation.encode()
    proxy = {
        "X-Forwarded-Proto": "https",
        "X-Forwarded-Host": "a.test",
        "X-Forwarded-Prefix": "/mt/",
    }
    answer = server.upload("/translate_file", "a.txt", b"", proxy)
    assert answer.body["translatedFileUrl"].startswith("https://a.test/mt/download_file/")


def test_segments_come_back_with_their_edits(server):
    def written(*translations, confirmed):
        fields = {"translations": json.dumps(translations), "confirmed": confirmed}
        return server.upload("/write_file", "a.po", CATALOGUE.encode(), **fields)

    answer = server.upload("/segments", "a.po", CATALOGUE.encode()).body
    listed = [(each["text"], each["note"]) for each in answer["segments"]]
    assert listed == [(BREAD, "table"), (BREAD, "table"), ("Il mange %s.", ""), (BREAD, "")]
    assert "asks for de" in answer["warnings"][0]  # and the server's log stays empty
    text = written("A", None, "He eats.", 'A "b"', confirmed=[0, 2, 3]).body.decode()
    _, kept, half_done, broken, done = text.replace('"\n"', "").split("\n\n")
    assert kept == 'msgid "Oui"\nmsgstr "Aye"'
    assert half_done.endswith(f'msgstr "A\\n{EATS}"')
    assert broken.endswith('msgstr "He eats."')
    assert done.endswith('msgstr "A \\"b\\""\n')
    assert ["fuzzy" in each for each in (half_done, broken, done)] == [True, True, False]
    wrong = (
        written("A", confirmed=[]),
        written(1, 2, 3, 4, confirmed=[]),
        written(*"abcd", confirmed="{"),
    )
    assert [each.status for each in wrong] == [400] * 3


@pytest.mark.parametrize(
    ("name", "data", "status", "message"),
    [
        ("a.txt", b" " * (limits.FILE_BYTES + 1), 413, "over 10 MiB"),
        ("a.txt", b" " * (limits.UPLOAD_BYTES + 1), 413, "over 10 MiB"),
        ("a.md", b"*a*\n\n" * 500_000, 400, "the file (2500000) exceeds"),
        ("a.json", json.dumps(dict.fromkeys("abc", "a" * 700_000)).encode(), 400, "(2100000)"),
        ("a.txt", b"a" * 10_001, 400, "a line (10001) exceeds"),
        ("a.html", b"<div>" * 100_000, 400, "nesting"),
        ("a.json", b'{"a":' * 100_000, 400, "nest"),
        ("a.docx", b"PK\x03\x04", 400, "a.docx"),
        ("a.pdf", b"%PDF-1.4", 400, "none of the formats"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_refused_files(server, name, data, status, message):
    answer = server.upload("/translate_file", name, data)
    assert answer.status == status
    assert message in answer.body["error"]


def test_a_file_is_needed_here_and_nowhere_else(server):
    assert "missing file" in server.post("/translate_file", file="a", **FR_EN).body["error"]
    assert "no files" in server.upload("/translate", "a.txt", b"a", q="a").body["error"]


def test_an_upload_never_touches_the_disk(monkeypatch):
    async def receive():
        head = b'--x\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n'
        return {"type": "http.request", "body": head + data + b"\r\n--x--\r\n"}

    monkeypatch.delattr(tempfile, "TemporaryFile")
    data, headers = (
        b"a" * limits.FILE_BYTES,
        [(b"content-type", MULTIPART["Content-Type"].encode())],
    )
    request = Request({"type": "http", "headers": headers, "query_string": b""}, receive)
    assert asyncio.run(read_fields(request, takes_file=True)).upload() == ("a", data)


def test_files_that_nobody_fetches_are_limited_and_expire(monkeypatch):
    async def scenario(downloads):
        path = downloads.add(b"12345", "a")
        with pytest.raises(HTTPException, match="429"):
            downloads.add(b"12345", "b")
        await asyncio.sleep(0.001)
        with pytest.raises(HTTPException, match="404"):
            downloads.fetch(path, keep=True)

    monkeypatch.setattr(limits, "WAITING_SECONDS", 0)
    monkeypatch.setattr(limits, "WAITING_BYTES", 9)
    asyncio.run(scenario(Downloads()))
