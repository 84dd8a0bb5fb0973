import re
import shutil
import subprocess

import pytest
from documents.samples import PO, XLIFF, written

from gapsmt import Document, train
from gapsmt.corpus.reader import read_corpora
from gapsmt.documents.formats.format_strings import same_directives


def test_po_fills_only_what_is_empty_in_every_plural_form():
    assert Document(PO.encode(), "a.po").notes == (
        *("menu", "n = 1, 21, 31, 41", "n = 2, 3, 4, 12", "n = 0, 5, 6, 7"),
    )
    result = written("a.po", PO, 'A "b"\\ %s', "0", "1", "2\n3")
    assert result == (
        PO.replace("#, c-format", "#, fuzzy, c-format")
        .replace('%s\\n"\nmsgstr ""', '%s\\n"\nmsgstr "A \\"b\\"\\\\ %s\\n"')
        .replace("a.c:1\n", "a.c:1\n#, fuzzy\n")
        .replace('[0] ""\nmsgstr[1] ""', '[0] "0"\nmsgstr[1] "1"\nmsgstr[2] ""\n"2\\n"\n"3"')
    )
    check_with_msgfmt(result.encode())


def check_with_msgfmt(catalogue):
    if not shutil.which("msgfmt"):
        pytest.skip("needs gettext")
    command = "msgfmt", "--check-format", "--use-fuzzy", "--output-file=-", "-"
    result = subprocess.run(command, input=catalogue, capture_output=True, check=False)
    assert result.returncode == 0, result.stderr.decode()


@pytest.mark.parametrize("language", ["fr", "de"])
def test_a_real_catalogue_emptied_and_filled(shared, tmp_path, language):
    folder = shared / "data/localisation" / language
    model = train(tmp_path / "m", corpus=folder / "train/git-gui.po", tune=False, jobs=1)
    emptied = re.sub(
        r'(?m)(?<!^msgid ""\n)^(msgstr\S*) ".*(\n".*)*',
        r'\1 ""',
        (folder / "test.po").read_text(encoding="utf-8"),
    )
    document = Document(emptied.encode(), "test.po")
    result = document.translate(model, jobs=1)
    assert (len(document.segments), result.left < 10) == (1000, True)
    check_with_msgfmt(document.write(result.translations))


def test_apostrophes_are_doubled_for_java():
    result = written("a.po", '#, java-format\nmsgid "Of {0}"\nmsgstr ""', "D'{0} et l''eau")
    assert result.endswith("\"D''{0} et l''eau\"")


def test_a_reviewed_message_is_fuzzy_only_if_it_would_break_the_program():
    assert "#, c-format" in written("a.po", PO, "%s", None, None, None, reviewed=[0])
    assert "#, fuzzy, c-format" in written("a.po", PO, "%d", None, None, None, reviewed=[0])


TEMPLATE = """\
msgid ""
msgstr ""
"Language: \\n"
"Content-Type: text/plain; charset=CHARSET\\n"
"Plural-Forms: nplurals=INTEGER; plural=EXPRESSION;\\n"

#, c-format
msgid "One file"
msgid_plural "%d files"
msgstr[0] ""
msgstr[1] ""
"""


@pytest.mark.parametrize(
    ("language", "sources"),
    [
        ("pt_BR", ["One file", "%d files"]),
        ("ja", ["%d files"]),
        ("ru", ["%d files"] * 3),  # its first form is also for 21
        ("pl", ["One file", "%d files", "%d files"]),
    ],
)
@pytest.mark.parametrize("text", [TEMPLATE, TEMPLATE.partition("\n\n")[2]])
def test_a_template_gets_the_header_of_the_target_language(text, language, sources):
    document = Document(text.encode(), "a.pot", target_lang=language)
    assert list(document.segments) == sources
    result = document.write(sources).decode()
    for line in (f"Language: {language}\\n", "charset=UTF-8\\n", f"nplurals={len(sources)};"):
        assert result.count(line) == 1
    assert result.count("msgstr[") == len(sources)


def test_a_catalogue_of_another_language(caplog):
    Document(PO.encode(), "a.po", target_lang="fr")
    assert "a.po asks for ru, but the translations are in fr" in caplog.text


@pytest.mark.parametrize(
    ("style", "source", "translation", "fits"),
    [
        ("c", "%s of %d, 5%%", "%2$d : %1$s", True),
        ("c", "%s of %d", "%d de %s", False),
        ("c", "%s", "%s à 5 % du", False),
        ("no-c", "5% off", "5 % de", True),
        ("python", "%(a)s %(b)d", "%(b)d %(a)s", True),
        ("python-brace", "{a} {}", "{a} {} {}", False),
        ("qt", "%1 of %2", "%2, %1", True),
        ("sh", "$a b", "$b b", False),
    ],
)
def test_format_strings(style, source, translation, fits):
    assert same_directives([f"{style}-format"], source, translation) == fits


def test_xliff_1():
    state = 'state="needs-review-translation" state-qualifier="mt-suggestion"'
    translations = '<x id="2"/> < <g id="1">rouge</g>', 'Puis <g id="1">va</g>'
    assert written("a.xlf", XLIFF, *translations, reviewed=[1], target_lang="fr_ca") == (
        XLIFF.replace('"en"', '"en" target-language="fr-CA"')
        .replace(
            "    <note>",
            f'    <target {state}><ph id="p">%s</ph> &lt; <g id="b">rouge</g></target>\n    <note>',
        )
        .replace(
            "<target/>",
            '<target state="translated">Puis <bpt id="1">[</bpt>va<ept id="1">]</ept></target>',
        )
    )


def test_xliff_2():
    text = (
        '<xliff version="2.0" srcLang="en"><file><unit><segment state="initial">'
        '<source>A <pc id="1">b</pc> <mrk translate="no">Acme</mrk></source></segment>'
        '</unit><unit translate="no"><segment><source>c</source></segment></unit></file></xliff>'
    )
    assert written("a.xlf", text, '<x id="2"/> <g id="1">d</g>', target_lang="fr") == (
        text.replace('"en"', '"en" trgLang="fr"')
        .replace('"initial"', '"translated" subState="gapsmt:needs-review"')
        .replace(
            "</mrk></source>",
            '</mrk></source><target><mrk translate="no">Acme</mrk> <pc id="1">d</pc></target>',
        )
    )


@pytest.mark.parametrize("has_target", [True, False])
def test_marked_sentences(has_target):
    marks = '<mrk mtype="seg" mid="1">{}</mrk> <mrk mtype="seg" mid="2">{}</mrk>'.format
    old = marks("Un.", '<g id="2"/>')
    text = (
        f"<xliff><file><trans-unit><seg-source>{marks('One.', '<g>Two</g>.')}</seg-source>"
        f"{f'<target>{old}</target>' * has_target}"
        '<sdl:seg-defs><sdl:seg id="2"/></sdl:seg-defs></trans-unit></file></xliff>'
    )
    result = written("a.sdlxliff", text, *["Un.", '<g id="1">Deux</g>.'][has_target:])
    assert f">{marks('Un.', '<g>Deux</g>.')}</target>" in result
    assert '<sdl:seg id="2" conf="Draft" origin="mt"/>' in result


@pytest.mark.parametrize(("name", "text"), [("a.po", PO), ("a.xlf", XLIFF)])
def test_training_leaves_out_what_awaits_review(tmp_path, name, text):
    document = Document(text.encode(), name)
    (tmp_path / name).write_bytes(document.write(document.segments))
    assert [pair.source for pair in read_corpora(files=[tmp_path / name])] == ["Done"]


@pytest.mark.parametrize(
    "text",
    [
        'msgid "translator-credits"\nmsgstr "Anne"\nmsgid "Done"\nmsgstr "Fait"',
        '<xliff srcLang="en" trgLang="fr"><file><unit>'
        '<segment state="initial"><source>Open</source><target>Open</target></segment>'
        '<segment state="initial"><source>Done</source><target>Fait</target></segment>'
        "</unit></file></xliff>",
    ],
)
def test_training_leaves_out_what_is_no_translation(tmp_path, text):
    (tmp_path / "a").write_text(text)
    assert [pair[:2] for pair in read_corpora(files=[tmp_path / "a"])] == [("Done", "Fait")]
