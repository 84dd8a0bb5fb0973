"""What translation tools really write, and corpora of many files. The text is model-written."""

import io
import shutil
import subprocess
import zipfile

import openpyxl
import pytest
from click.testing import CliRunner

from gapsmt.cli.main import cli
from gapsmt.corpus.reader import read_corpora
from gapsmt.support.errors import GapsmtError


def po(language, *pairs, more=""):
    header = f"Content-Type: text/plain; charset=UTF-8\\nLanguage: {language}\\n{more}"
    return "".join(f'msgid "{s}"\nmsgstr "{t}"\n\n' for s, t in [("", header), *pairs])


def xliff(*files):
    return "<xliff>{}</xliff>".format(
        "".join(
            f'<file source-language="en" target-language="{code}"><trans-unit>{unit}</trans-unit>'
            "</file>"
            for code, unit in files
        )
    )


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(files, *names, **options):
        for name, data in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return read_corpora(files=names or list(files), **options)

    return read


def texts(reader):
    return [pair[:2] for pair in reader]


@pytest.mark.parametrize(
    "entry",
    [
        '#checked\n#.note\n#:a.c\n#,c-format\nmsgid "a b"\nmsgstr "é"',
        'msgid"a b"msgstr"é"',
        'msgid\n"a" " b"\nmsgstr\n\n  "é"',
        '\t msgid "a b"\n\tmsgstr "é" # why',
        'domain "other"\nmsgctxt ""\nmsgid "a b"\nmsgstr "é"',
        'msgid "a\\040\\\nb"\nmsgstr "\\303\\xA9"',
        '#| msgid "a"\n#| "c"\nmsgid "a b"\nmsgstr "é"\n#~| msgid "x"\n#~msgid "y"\n#~msgstr "z"',
        'msgid "one"\nmsgid_plural "a b"\nmsgstr [ 0 ] "é"',
        '# not fuzzy\n#, no-wrap\n#\n##\nmsgid "a b"\nmsgstr "é"\n# the end',
    ],
)
@pytest.mark.parametrize("has_header", [True, False])
def test_whatever_msgfmt_accepts(read, entry, has_header):
    assert texts(read({"c": po("fr") * has_header + entry})) == [("a b", "é")]
    if has_header and shutil.which("msgfmt"):
        subprocess.run(["msgfmt", "-o", "c.mo", "c"], check=True, capture_output=True)


@pytest.mark.parametrize(
    "entry",
    [
        'msgid "a"',
        'msgid "a\nmsgstr "b"',
        'msgid "a" msgstr[0] "b"',
        'msgid msgstr "b"',
        'msgstr "b"',
        'msgid "a" msgid_plural "b" msgstr[0] "c" msgstr[0] "d"',
    ],
)
def test_broken_catalogues(read, entry):
    with pytest.raises(GapsmtError, match="c, line 4: not valid PO"):
        read({"c": po("fr") + entry})


@pytest.mark.parametrize(
    ("formula", "forms"),
    [
        ("4; plural=(n%100==1 ? 1 : n%100==2 ? 2 : n%100==3 || n%100==4 ? 3 : 0);", "13"),
        ("4; plural=n==0 ? 0 : n==1 ? 1 : n==2 ? 2 : 3", "13"),
        ("4; plural=n%10==1 && n%100!=11 ? 0 : n%10>=2 && n%10<=4 ? 1 : 2;", "01"),
        ("2; plural=n==1;", "10"),
        ("INTEGER; plural=EXPRESSION;", "01"),
        ("4; plural=1/n;", "01"),
    ],
)
def test_plural_forms(read, formula, forms):
    entry = 'msgid "cat" msgid_plural "cats"' + "".join(f' msgstr[{n}] "{n}"' for n in range(4))
    catalogue = po("sl", more=f"Plural-Forms: nplurals={formula}\\n") + entry
    assert texts(read({"c": catalogue})) == [("cat", forms[0]), ("cats", forms[1])]


@pytest.mark.parametrize(
    ("files", "options", "languages"),
    [
        ({"c": po("fr")}, {}, ("en", "fr")),
        ({"c": po("fr")}, {"source_lang": "fr"}, ("fr", "en")),
        ({"c": po("fr")}, {"source_lang": "de"}, ("de", "fr")),
        ({"c": po("en_GB")}, {}, (None, "en-gb")),
        ({"c": po("sr@latin", more="X-Source-Language: de")}, {}, ("de", "sr-latn")),
        ({"c": po("fr"), "d.csv": "de,fr\nja,oui\n"}, {}, ("de", "fr")),
        ({"pt_BR/LC_MESSAGES/app.po": po("")}, {}, ("en", "pt-br")),
    ],
)
def test_the_languages_of_a_catalogue(read, files, options, languages):
    reader = read(files, **options)
    assert (reader.source_lang, reader.target_lang) == languages


@pytest.mark.parametrize(
    ("target", "status", "expected"),
    [
        ('<g id="2"/> <x id="3"/>', "", None),
        ("<bpt>&lt;b></bpt><ept>&lt;/b></ept>", "", None),
        ("the door", 'origin="source"', None),
        ("the door", 'origin="source" conf="Translated"', "the door"),
        ('<mrk mtype="x-sdl-deleted">le seuil</mrk>', "", None),
        ('<mrk mtype="x-sdl-deleted">le<x/></mrk><mrk mtype="x-sdl-added">la</mrk>', "", "la"),
        ('<mrk mq:tctype="del">le</mrk><mrk mq:tctype="ins">la</mrk> porte', "", "la porte"),
    ],
)
def test_empty_targets_and_tracked_changes(read, target, status, expected):
    unit = (
        '<seg-source><mrk mtype="seg" mid="1">the door</mrk></seg-source>'
        f'<target><mrk mtype="seg" mid="1">{target}</mrk></target>'
        f'<sdl:seg-defs><sdl:seg id="1" {status}/></sdl:seg-defs>'
    )
    reader = read({"c": xliff(("fr", unit))})
    assert texts(reader) == ([("the door", expected)] if expected else [])
    assert reader.skipped == ({} if expected else {("c", "not translated"): 1})


BUSES = {"pt-PT": "autocarro", "pt-BR": "ônibus"}


@pytest.mark.parametrize(
    "files",
    [
        {"c": xliff(*((c, f"<source>bus</source><target>{t}</target>") for c, t in BUSES.items()))},
        {"pt.po": po("pt", ("bus", "autocarro")), "pt_BR.po": po("pt_BR", ("bus", "ônibus"))},
    ],
)
def test_regions(read, files, caplog):
    for code, word in BUSES.items():
        assert texts(read(files, target_lang=code)) == [("bus", word)]
    assert not caplog.messages
    assert len(texts(read(files))) == 2
    assert "--target-lang pt-" in caplog.text


def test_scripts(read, caplog):
    units = [{"en": "a", "zh-Hans": "开", "zh-Hant": "開"}, {"en": "b", "zh-Hans": "买"}]
    variant = '<tuv xml:lang="{}"><seg>{}</seg></tuv>'.format
    body = "".join(f"<tu>{''.join(map(variant, unit, unit.values()))}</tu>" for unit in units)
    files = {"c": f"<tmx>{body}</tmx>"}
    assert texts(read(files, target_lang="zh-TW")) == [("a", "開")]
    assert not caplog.messages
    assert texts(read(files)) == [("a", "开"), ("b", "买")]
    assert "zh-hans, zh-hant" in caplog.text


def test_a_strict_workbook(read):
    book, strict = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["le pain", "the bread"])
    book.save(ordinary := io.BytesIO())
    with zipfile.ZipFile(ordinary) as old, zipfile.ZipFile(strict, "w") as new:
        for name in old.namelist():
            text = old.read(name).decode().replace("<workbook ", '<workbook conformance="strict" ')
            for kind in ("spreadsheetml", "officeDocument", "drawingml"):
                text = text.replace(
                    f"schemas.openxmlformats.org/{kind}/2006", f"purl.oclc.org/ooxml/{kind}"
                )
            new.writestr(name, text)
    assert texts(read({"c": strict.getvalue()})) == [("le pain", "the bread")]


FOLDER = {
    "po/b.po": po("fr", ("two", "deux")),
    "po/a.po": po("fr", ("one", "un")),
    "po/more/c.tsv": "three\ttrois\n",
    "po/.old/a.po": po("fr", ("no", "non")),
    "po/README.txt": "Not a corpus.",
}


def test_folders_and_patterns(read):
    assert [pair.target for pair in read(FOLDER, "po")] == ["un", "deux", "trois"]
    assert [pair.target for pair in read({}, "**/*.po")] == ["un", "deux"]
    assert texts(read({"[a].po": FOLDER["po/a.po"]})) == [("one", "un")]
    with pytest.raises(GapsmtError, match=r"No file matches \*.tmx"):
        read({}, "*.tmx")
    with pytest.raises(GapsmtError, match=r"empty has no file that ends in \.po"):
        read({"empty/notes.txt": ""}, "empty")


def test_a_folder_of_many_languages(read):
    with pytest.raises(GapsmtError, match="--target-lang"):
        list(read({**FOLDER, "po/de.po": po("de", ("one", "eins"))}, "po"))
    assert texts(read({}, "po/*.po", target_lang="de")) == [("one", "eins")]
    with pytest.raises(GapsmtError, match="training is from en to es"):
        read({}, "po/*.po", source_lang="en", target_lang="es")
    british = {"po/en_GB.po": po("en_GB", ("color", "colour"))}
    assert texts(read(british, "po/*.po", source_lang="en", target_lang="de")) == [("one", "eins")]
    assert texts(read({}, "po/*.po", source_lang="de", target_lang="en")) == [("eins", "one")]


@pytest.mark.parametrize(
    "words",
    [
        "--corpus po/a.po po/b.po",
        "--corpus=po/a.po po/b.po",
        "--corpus po/*.po",
        "--source 1.en 2.en --target 1.fr 2.fr",
        "--source *.en --target *.fr",
    ],
)
def test_a_flag_takes_several_files(read, words):
    read({**FOLDER, "1.en": "one", "2.en": "two", "1.fr": "un", "2.fr": "deux"}, "po")
    result = CliRunner().invoke(cli, f"align {words} --show-tokens --jobs 1")
    assert [line.split("\t")[1] for line in result.stdout.splitlines()] == ["un", "deux"]
