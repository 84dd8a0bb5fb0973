"""What holds for all formats."""

import io
import re
import zipfile

import pytest
from documents.samples import FILES, TEXTS, written
from hypothesis import given, settings
from hypothesis import strategies as st

from gapsmt import Document, GapsmtError

SEGMENTS = {
    "a.po": ["Open %s", "A café", "Some cafés", "Some cafés"],
    "a.xlf": ['A <g id="1">red</g> café & <x id="2"/>', '<g id="1">Go</g> on'],
    "a.html": [
        "The café",
        'A <g id="1">red</g> bike & <x id="2"/> <g id="3">here</g>.',
        *("The link", "sells", "Home", "About", "One", "Two", "A dog"),
    ],
    "a.md": [
        "The café",
        'A <g id="1">red</g> bike, <x id="2"/> and <g id="3">the shop</g> or <g id="4">a map</g>.',
        *("Map", "Done", "A dog", "Name", "Use", '<g id="1">Go</g> on', "A note"),
    ],
    "a.srt": ["The café is very near.", '- A <g id="1">red</g> bike?', "- Yes."],
    "a.vtt": ['The café & the <g id="1">red</g> bike.'],
    "a.json": ["The café", "Open {name}"],
    "a.txt": ["The café", "A man who has come a long way is riding a red bike.", "Name", "Use"],
    "a.docx": ['A <g id="1">red</g> bike.', "Go on", "Name", "The café"],
}
CATALOGUES = ("a.po", "a.xlf")


@pytest.mark.parametrize("name", FILES)
def test_segments(name):
    document = Document(FILES[name], name)
    assert list(document.segments) == SEGMENTS[name]
    assert document.write([None] * len(document.segments)) == FILES[name]
    assert name in CATALOGUES or document.write(document.segments) == FILES[name]


@pytest.mark.parametrize("name", sorted(FILES.keys() - {"a.md"}))
def test_content_tells_the_format_if_the_name_does_not(name):
    data = FILES[name].replace(b'{ "title"', b'{\n"title"')
    assert Document(data, "upload").format == Document(data, name).format


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_file_comes_back_as_it_was_saved(name, encoding, end):
    translations = [f"{segment} déjà" for segment in SEGMENTS[name]]
    expected = written(name, TEXTS[name], *translations)
    if name == "a.po":  # a wrong charset is put right
        expected = expected.replace(
            "UTF-8", {"utf-16": "UTF-16-LE"}.get(encoding, encoding.upper())
        )
        expected = expected.replace("-SIG", "")
    document = Document(TEXTS[name].replace("\n", end).encode(encoding), name)
    assert document.write(translations) == expected.replace("\n", end).encode(encoding)


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.txt", "Le café", "да"),
        ("a.html", "<meta charset=latin1>Le café", "<meta charset=latin1>&#1076;&#1072;"),
        ("a.html", "<html>Yes", "<html>&#1076;&#1072;"),
        ("a.json", '["caf\\u00e9"]', '["\\u0434\\u0430"]'),
        (
            "a.po",
            'msgid ""\nmsgstr "Content-Type: text/plain; charset=ISO-8859-1\\n"\n'
            'msgid "é"\nmsgstr ""',
            'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n'
            '#, fuzzy\nmsgid "é"\nmsgstr "да"',
        ),
    ],
)
def test_an_encoding_that_cannot_hold_the_translation(name, text, expected):
    assert Document(text.encode("latin-1"), name).write(["да"]).decode() == expected


def tags(segment):
    return sorted(re.findall(r'<[gx] id="\d+"', segment))


def words(segment):
    return "".join(re.sub(r'</g>|<[gx] id="\d+"/?>', "", segment).split())


NOISE = [
    *"<>&\"'\\*_`[]()#|!~$-=\n\t\0é ",
    "<b>",
    "&amp;",
    "]]>",
    "-->",
    "\n\n",
    "1. ",
    "[the shop]",
]


@pytest.mark.parametrize("name", sorted(FILES.keys() - {"a.srt", "a.txt", *CATALOGUES}))
@settings(max_examples=25)
@given(before=st.lists(st.sampled_from(NOISE)), after=st.lists(st.sampled_from(NOISE)))
def test_a_translation_stays_text(name, before, after):
    translations = [f"{''.join(before)} {old} x{''.join(after)}" for old in SEGMENTS[name]]
    again = Document(Document(FILES[name], name).write(translations), name).segments
    assert list(map(words, again)) == [words(each.replace("\0", "")) for each in translations]
    assert list(map(tags, again)) == list(map(tags, SEGMENTS[name]))


@pytest.mark.parametrize(
    ("translation", "expected"),
    [
        ('<g id="3">c</g> <g id="1">a<x id="2"/></g>', "<a>c</a> <b>a<img></b>"),
        ("none", "none<b></b><img><a></a>"),
        ('<g id="1">a <g id="3">c', "<b>a </b><a>c</a><img>"),
        ('<g id="1">a</g><g id="1">b</g></g><x id="2"/><x id="2"/>', "<b>a</b>b<img><a></a>"),
        ('<x id="9"/><x id="1"/><x id="3"/>', '&lt;x id="9"/&gt;<b></b><a></a><img>'),
    ],
)
def test_tags_are_mended(translation, expected):
    assert written("a.html", "A <b>b<img></b> <a>c</a>.", translation) == expected


def test_marks_keep_their_order_and_words_may_move():
    page = "A <!--1--> b <!--2--> <code>c</code> d <code>e</code>"
    new = '<x id="4"/> <x id="2"/> x <x id="1"/> <x id="3"/>'
    assert written("a.html", page, new) == "<code>e</code> <!--1--> x <!--2--> <code>c</code>"


def test_text_that_looks_like_our_tags():
    document = Document(b'Type &lt;x id="1"/> <b>here</b>', "a.html")
    assert document.segments == ('Type <x id="1"/> <g id="2">here</g>',)
    assert document.write(['<g id="2">Ici</g> <x id="1"/>']) == b'<b>Ici</b> &lt;x id="1"/&gt;'


def test_a_note_number_is_no_part_of_its_word():
    page = "A dog<sup>1</sup> and <b>2</b>"
    assert Document(page.encode(), "a.html").segments == ('A dog<x id="1"/> and <g id="2">2</g>',)
    assert written("a.html", page, 'Un chien<x id="1"/>') == "Un chien<sup>1</sup><b></b>"


def test_by_sentence():
    page = "<p>It runs. <b>It stops. It waits.</b> It goes.</p>"
    segments = Document(page.encode(), "a.html", by_sentence=True).segments
    assert segments == ("It runs.", '<g id="1">It stops. It waits.</g>', "It goes.")
    expected = page.replace("It goes.", "Il va.")
    assert written("a.html", page, None, None, "Il va.", by_sentence=True) == expected


def archive(**members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new:
        with zipfile.ZipFile(io.BytesIO(FILES["a.docx"])) as old:
            new.writestr("[Content_Types].xml", old.read("[Content_Types].xml"))
        new.writestr("word/document.xml", members["body"])
    return data.getvalue()


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.txt", b"a" * 100_001, "limit on document size"),
        ("a.docx", archive(body=" " * 100_001), "unpacked: over the limit on document size"),
        ("a.docx", archive(body="<a>" * 999), "limit on XML nesting"),
        ("a.xlf", b"<xliff>" * 999, "limit on XML nesting"),
        ("a.html", b"<div>" * 999, "limit on nesting"),
        ("a.md", b">" * 999 + b"a", "limit on nesting"),
        ("a.json", b"[" * 9999, "limit on nesting"),
        ("a.srt", b"0:1 --> 0:2\n" + b"<i>" * 999, "limit on nesting"),
        ("a.xlf", b'<!DOCTYPE a [<!ENTITY a SYSTEM "other.txt">]><xliff/>', "another file"),
        ("a.xlf", b"<tmx/>", "not XLIFF"),
        ("a.docx", FILES["a.docx"][:999], "not a sound Word document"),
        ("a.json", b'{\n"a": b}', "line 2: not valid JSON"),
        ("a.po", b"msgid a", "line 1: not valid PO"),
        ("a.srt", b"Hello", "no timings"),
        ("a.yaml", b"a: b", "none of the formats"),
    ],
    ids=range(15),
)
def test_refusals(name, data, message):
    with pytest.raises(GapsmtError, match=f"{name}.*{message}"):
        Document(data, name, most_bytes=100_000)


@pytest.mark.parametrize("translations", ["ab", ["a"], ["a", 1]])
def test_wrong_translations(translations):
    with pytest.raises(GapsmtError, match="Give a"):
        Document(b"a\nb", "a.txt").write(translations)


@pytest.mark.parametrize("name", TEXTS)
@settings(max_examples=30)
@given(place=st.integers(0, 600), cut=st.integers(0, 30), noise=st.lists(st.sampled_from(NOISE)))
def test_damage_gives_a_document_or_a_clear_error(name, place, cut, noise):
    place %= len(text := TEXTS[name])
    try:
        document = Document((text[:place] + "".join(noise) + text[place + cut :]).encode(), name)
    except GapsmtError as error:
        assert name in str(error)
    else:
        again = Document(document.write([f"{each} x" for each in document.segments]), name)
        assert name not in CATALOGUES or not again.segments
