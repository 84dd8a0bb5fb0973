import io
import json
from itertools import count

import docx
import pytest
from documents.samples import HTML, JSON, MARKDOWN, SRT, TEXT, WEBVTT, word_file, written
from markdown_it import MarkdownIt

from gapsmt import Document

FULL = "a line that is as long as those of a wrapped text, and runs to"


def test_html():
    assert [*filter(None, Document(HTML.encode(), "a.html").notes)] == ["title", "alt"]
    sentence = '<g id="3">Ici</g>, <x id="2"/> & un vélo <g id="1">rouge</g>.'
    translations = "</title>", sentence, "L'un", *[None] * 5, 'Un "chien"'
    assert written("a.html", HTML, *translations, target_lang="fr") == (
        HTML.replace("lang=en", 'lang="fr"')
        .replace("The café", "&lt;/title&gt;")
        .replace("A <b>red</b>\n   bike &amp; <code>ls</code> ", "")
        .replace(
            "The link'>here</a>", "L&#x27;un'>Ici</a>, <code>ls</code> &amp; un vélo <b>rouge</b>"
        )
        .replace("A dog", "Un &quot;chien&quot;")
    )


@pytest.mark.parametrize(
    ("languages", "page", "expected"),
    [
        ("en ar", "<html lang=en><body><p>A", '<html dir="rtl" lang="ar"><body><p>B'),
        ("en he-IL", "<html dir=ltr><body dir='LTR'>A", '<html dir="rtl"><body dir="rtl">B'),
        ("en pa-Arab", "<meta><p>A<p><b>1</b>", '<meta><p dir="rtl">B<p dir="rtl"><b>1</b>'),
        ("en fa", "<div dir=auto><p dir=ltr>A", '<div dir=auto><p dir="rtl">B'),
        ("en ur", "<html><p dir=ltr translate=no>x<p>A", None),
        ("ar en", "<html dir=rtl><p dir=ltr>A", '<html dir="ltr"><p dir=ltr>B'),
        ("en fr", "<html><p dir=rtl>A", "<html><p dir=rtl>B"),
        ("en sd-Deva", "<html>A", "<html>B"),
    ],
)
def test_a_page_gets_the_direction_of_its_new_language(languages, page, expected):
    source, target = languages.split()
    document = Document(page.encode(), "a.html", source_lang=source, target_lang=target)
    expected = expected or page.replace("<html>", '<html dir="rtl">').replace("A", "B")
    assert document.write(["B"]).decode() == expected
    assert document.write([None]).decode() == page


@pytest.mark.parametrize(
    ("name", "text", "segments"),
    [
        ("a.html", "<p class='a notranslate'>No<p>Yes", ["Yes"]),
        ("a.html", "<ul><li translate=no>No<ul><li>No</ul>No<li>Yes</ul>", ["Yes"]),
        ("a.html", "<tr><td><font>a" * 200, ["a"] * 200),
        ("a.html", "<p id='>'>A < b<!-- <p>No --><SCRIPT>'<p>No'</script ><p>C", ["A < b", "C"]),
        ("a.html", "A red<br>bike", ['A red<x id="1"/>bike']),
        ("a.html", "Hi <?php $a->b ?> {{ c }}{% if d > e %}", ['Hi <x id="1"/> <x id="2"/>']),
        ("a.html", "<input type=submit value=Go><input value=no><![if a]><a b", ["Go"]),
        ("a.html", "<meta name=description content=Yes><meta name=robots content=no>", ["Yes"]),
        ("a.html", "<p>日本\n語 <p>https://example.org <p>12", ["日本語"]),
        ("a.md", "A List<T> b\n\n" * 200, ['A List<x id="1"/> b'] * 200),
        ("a.md", ":::note\nYes\n:::\n\n> [!TIP]\n> One  \n> Two", ["Yes", "One", "Two"]),
        ("a.md", '<div translate="no">\n\nNo\n\n</div>\n\n---\nYes\n---', ["Yes"]),
        (
            "a.md",
            "Is $x$ <https://example.org>[^1]?\n\n[^1]: Yes",
            ['Is <x id="1"/> <x id="2"/><x id="3"/>?', "Yes"],
        ),
        ("a.json", '{"a": {"message": "Yes", "description": "No"}}', ["Yes"]),
        ("a.json", '{"a": {"message": "Yes"}, "b": {"description": "No"}}', ["Yes"]),
        ("a.json", '{"error": {"message": "A", "title": "B"}}', ["A", "B"]),
        ("a.json", '[{"id": "no", "defaultMessage": "A"}, {"defaultMessage": "B"}]', ["A", "B"]),
        ("a.json", '{"a": {"message": "A", "description": "B"}, "b": "C"}', ["A", "B", "C"]),
        (
            "a.txt",
            "a line of a corpus that has no stop\n" * 2,
            ["a line of a corpus that has no stop"] * 2,
        ),
        ("a.html", "<label>Name <input></label> <label>Age</label>", ["Name", "Age"]),
        ("a.html", "<span>Open</span> <my-tab>Save</my-tab>", ["Open", "Save"]),
        ("a.html", "<span>A</span><span>way</span>", ['<g id="1">A</g><g id="2">way</g>']),
        ("a.html", "A win&shy;dow", ["A window"]),
        ("a.md", "See [[My page|it]] {% a b=c %}\\* x", ['See <x id="1"/> <x id="2"/>* x']),
        ("a.md", "[[1]](/a) [Yes]({{ site.url }}/no)", ["Yes"]),
        ("a.md", "\\[[Yes]]\n\n!!! So it is", ["[[Yes]]", "!!! So it is"]),
        ("a.md", "Term\n: Its sense", ["Term", "Its sense"]),
        ("a.md", '!!! note "No"\n    One\n\n    Two\n\n        no\n', ["One", "Two"]),
        ("a.md", '=== "No"\n\n    ???+ tip\n\n        Yes', ["Yes"]),
        ("a.srt", "0:1 --> 0:2\nOne\n\nTwo\n\n2\n0:2 --> 0:3\n", ["One", "Two"]),
        ("a.vtt", "WEBVTT\n\n0:1 --> 0:2\nOne\n\nNOTE no", ["One"]),
        ("a.srt", "0:1 --> 0:2\nGo.\nAsk Mr.\nLee.", ["Go.", "Ask Mr. Lee."]),
        ("a.srt", "0:1 --> 0:2\n[sighs]\nOh\n♪ La ♪", ["[sighs]", "Oh", "♪ La ♪"]),
        ("a.txt", f"{FULL}\n{FULL}\nParis.", [f"{FULL} {FULL} Paris."]),
        ("a.txt", f"{FULL}\nParis.", [FULL, "Paris."]),
        ("a.txt", f"* {FULL}\n  here", [f"* {FULL} here"]),
        ("a.txt", f"-a   {FULL}\n     here.", ["-a", FULL, "here."]),
    ],
    ids=count(),
)
def test_what_is_translated(name, text, segments):
    assert list(Document(text.encode(), name).segments) == segments


def test_markdown():
    sentence = '<g id="4">Un plan</g>, <x id="2"/>, <g id="3">le magasin</g>, <g id="1">rouge</g>.'
    translations = "Le café", sentence, "Plan", "Fait", "Un [chien", "a|b", None, None, "<Note>"
    assert written("a.md", MARKDOWN, *translations) == (
        MARKDOWN.replace("The café", "Le café")
        .replace(
            'A **red**\n> bike, `ls` and [the shop][] or [a map](/m "Map")',
            '[Un plan](/m "Plan"), `ls`, [le magasin][the shop], **rouge**',
        )
        .replace("Done ![A dog]", "Fait ![Un \\[chien]")
        .replace("Name", "a\\|b")
        .replace("A note", "&lt;Note&gt;")
    )


@pytest.mark.parametrize(
    ("translation", "markdown", "html"),
    [
        ('2 * a_b [1] <g id="1">c</g>', "2 * a_b [1] _c_", "2 * a_b [1] <em>c</em>"),
        ('# *a* <g id="1">c</g>', "\\# \\*a\\* _c_", "# *a* <em>c</em>"),
        ('1. a<g id="1"> c </g>d', "1\\. a _c_ d", "1. a <em>c</em> d"),
        ('日<g id="1">本</g>語', "日<em>本</em>語", "日<em>本</em>語"),
        ("lost", "lost", "lost"),
    ],
)
def test_markdown_is_escaped_only_when_it_must_be(translation, markdown, html):
    assert written("a.md", "A _b_", translation) == markdown
    assert MarkdownIt().render(markdown) == f"<p>{html}</p>\n"


def test_subtitles_keep_their_lines():
    translations = "Le café est\n\ntout près.", None, "- <b>Oui --> {\\an1}"
    assert written("a.srt", SRT, *translations) == SRT.replace(
        "The café is</i>\n<i>very near.", "Le café est</i>\n<i>tout près."
    ).replace("- Yes.", "- ‹b>Oui → ｛\\an1}")
    assert written("a.vtt", WEBVTT, 'Le café --> le vélo <g id="1">rouge</g>.') == WEBVTT.replace(
        "The café &amp; the\n<c.red>red</c> bike", "Le café --&gt;\nle vélo <c.red>rouge</c>"
    )


@pytest.mark.parametrize(
    ("cue", "translation", "expected"),
    [
        ("A <i>b</i>\n<i>c</i> d", 'w <g id="1">x y</g> z', "w <i>x</i>\n<i>y</i> z"),
        ("A <i>b\nc</i> d", 'w <g id="1">x y</g> z', "w <i>x\ny</i> z"),
        (
            "<font size=1><b>A</b></font>\n<font size=1><b>b</b></font>",
            "x y",
            "<font size=1><b>x</b></font>\n<font size=1><b>y</b></font>",
        ),
    ],
)
def test_a_style_that_each_line_sets_is_set_on_each_line_again(cue, translation, expected):
    assert written("a.srt", f"0:1 --> 0:2\n{cue}", translation) == f"0:1 --> 0:2\n{expected}"


def test_markdown_titles_and_images():
    text = "![Dog] [é](/a 'One') ![](b (Two))\n\n[Dog]: d.png\n  \"Three\"\n"
    assert Document(text.encode(), "a.md").segments == ("é", "Dog", "One", "Two", "Three")
    title = 'l\'a ("b") &amp; \\'
    page = MarkdownIt().render(written("a.md", text, None, "Chien", title, title, title))
    assert '<img src="d.png" alt="Chien"' in page
    assert page.count('title="l\'a (&quot;b&quot;) &amp;amp; \\"') == 3


def test_an_apostrophe_does_not_quote_an_argument():
    text = json.dumps(["Of {a} and {{b}}", "A '{'"])
    result = written("a.json", text, "D'{a} et d'{{b}}", "Un '{'")
    assert json.loads(result) == ["D’{a} et d'{{b}}", "Un '{'"]


def test_json():
    assert Document(JSON.encode(), "a.json").notes == ("title", "menu.items.0")
    assert written("a.json", JSON, 'Le "café"\n\\', "{name}") == JSON.replace(
        "The café", 'Le \\"café\\"\\n\\\\'
    ).replace("Open ", "")


def test_plain_text():
    result = written("a.txt", TEXT, "Le\ncafé", "Un homme fait du vélo.", "Nom", None)
    assert result == "  Le café\n\nUn homme fait\ndu vélo.\nNom\tUse\n"


def field(instruction, result):
    mark = '<w:r><w:fldChar w:fldCharType="{}"/></w:r>'.format
    return (
        f"{mark('begin')}<w:r><w:instrText>{instruction}</w:instrText></w:r>{mark('separate')}"
        f"<w:r><w:t>{result}</w:t></w:r>{mark('end')}"
    )


def test_docx():
    run = '<w:r><w:t xml:space="preserve">{}</w:t></w:r>'.format
    data = word_file(
        f'{run("See ")}<w:hyperlink w:anchor="a">{run("this")}</w:hyperlink>'
        f"<w:del><w:r><w:delText>old</w:delText></w:r></w:del>{run(' in ')}{field('DATE', 'May')}"
        f"{run(' or ')}{field('HYPERLINK b', 'that')}"
    )
    document = Document(data, "a.docx")
    assert document.segments[3] == (
        'See <g id="1">this</g><x id="2"/> in <x id="3"/> or <g id="4">that</g>'
    )
    links = '<x id="3"/> : <g id="4">cela</g>, <g id="1">ceci</g><x id="2"/>'
    translations = 'Un vélo <g id="1">rouge</g>.', "Va", "<Nom>", links, "Le café"
    result = docx.Document(io.BytesIO(document.write(translations)))
    assert [(run.text, run.bold) for run in result.paragraphs[0].runs] == [
        *(("Un vélo ", None), ("rouge", True), (".", None), ("\t", None), ("Va", None))
    ]
    assert result.paragraphs[1].text == "May : cela, ceci"
    assert result.paragraphs[1].hyperlinks[0].text == "ceci"
    kinds = result.element.xpath("//w:fldChar/@w:fldCharType")
    assert kinds == ["begin", "separate", "end"] * 2
    assert result.tables[0].cell(0, 0).text == "<Nom>"
    assert result.sections[0].header.paragraphs[0].text == "Le café"
