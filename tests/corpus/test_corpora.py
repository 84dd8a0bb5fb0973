import csv
import gzip
import io
import logging
import zipfile
from xml.sax.saxutils import escape

import click
import openpyxl
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from gapsmt.cli.corpus_options import corpus_options
from gapsmt.corpus.reader import read_corpora
from gapsmt.files.lines import read_lines
from gapsmt.support import limits
from gapsmt.support.errors import GapsmtError

# Model-written.
PAIRS = [
    ("Le café est prêt.", "The coffee is ready."),
    ('"Oui", dit-il ; <b>déjà</b> & plus', '"Yes," he said; <b>already</b> & more'),
    ("Où êtes-vous ?", "Where are you?"),
]


def table(rows, delimiter=",", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n", **options).writerows(rows)
    return text.getvalue()


def tmx(units, srclang="fr-FR", doctype=""):
    body = "".join(
        "<tu>"
        + "".join(f'<tuv xml:lang="{code}"><seg>{seg}</seg></tuv>' for code, seg in unit.items())
        + "</tu>\n"
        for unit in units
    )
    head = f'<?xml version="1.0" encoding="UTF-8"?>\n{doctype}<tmx><header srclang="{srclang}"/>'
    return f"{head}<body>\n{body}</body></tmx>\n"


def xliff1(body):
    return f'<xliff><file source-language="fr" target-language="en">\n{body}</file></xliff>\n'


def sides(pairs, tag):
    return "".join(
        f"<{tag}><source>{escape(s)}</source><target>{escape(t)}</target></{tag}>\n"
        for s, t in pairs
    )


def po(pairs):
    quoted = [[side.replace('"', '\\"') for side in pair] for pair in pairs]
    entries = "".join(f'\nmsgid "{s}"\nmsgstr "{t}"\n' for s, t in quoted)
    return f'msgid ""\nmsgstr "Language: en_GB\\n"\n{entries}'


def xlsx(*sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


FORMATS = {
    "c.tmx": tmx({"EN-US": escape(t), "fr-FR": escape(s)} for s, t in PAIRS),
    "c.xlf": xliff1(sides(PAIRS, "trans-unit")),
    "c.xliff": f'<xliff srcLang="fr" trgLang="en"><unit>{sides(PAIRS, "segment")}</unit></xliff>\n',
    "c.po": po(PAIRS),
    "plain.tsv": "".join(f"{s}\t{t}\n" for s, t in PAIRS),
    "excel.txt": table(PAIRS, "\t"),
    "commas.csv": table(PAIRS),
    "quoted.csv": table(PAIRS, quoting=csv.QUOTE_ALL),
    "semicolons.csv": table(PAIRS, ";"),
    "hint.csv": "sep=;\n" + table(PAIRS, ";"),
    "bars.txt": "".join(f"{s} ||| {t}\n" for s, t in PAIRS),
}
LAYOUTS = {
    "bare": PAIRS,
    "codes": [("fr", "en"), *PAIRS],
    "roles": [("Target text", "Source text"), *(pair[::-1] for pair in PAIRS)],
    "title": [("My memory",), (), ("Français", "English (US)"), *PAIRS],
    "title only": [("My memory", ""), *PAIRS],
    "empty rows": [(), PAIRS[0], ("", ""), (), *PAIRS[1:], ("", "")],
    "numbered": [(n, *pair, "") for n, pair in enumerate(PAIRS)],
    "keys and notes": [("id", "text_fr", "text_en", "Note"), *(("a.b", *p, "ok") for p in PAIRS)],
}


@pytest.fixture
def opened(tmp_path):
    def opened(data, name="corpus", **options):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return read_corpora(files=[tmp_path / name], **options)

    return opened


def texts(reader):
    return [pair[:2] for pair in reader]


def reasons(reader):
    return {reason: count for (_, reason), count in reader.skipped.items()}


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_each_format_saved_in_each_way(opened, name, encoding):
    for end in ("\n", "\r\n", "\r"):
        text = FORMATS[name].replace("\n", end)
        assert texts(opened(text.encode(encoding), name)) == PAIRS
        assert texts(opened(gzip.compress(text.rstrip().encode(encoding)))) == PAIRS


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_of_a_table(opened, layout):
    rows = LAYOUTS[layout]
    for delimiter in ",;\t":
        assert texts(opened(table(rows, delimiter), "c.csv")) == PAIRS
    assert texts(opened(xlsx([("Notes",)], rows))) == PAIRS


@pytest.mark.parametrize(
    ("name", "data"),
    [
        *((name, FORMATS[name]) for name in ("c.tmx", "c.xlf", "c.xliff", "c.po")),
        ("c.csv", table(LAYOUTS["title"])),
        ("c.fr-en.tsv", FORMATS["plain.tsv"]),
    ],
)
def test_languages_turn_a_file_round(opened, name, data):
    assert opened(data, name).target_lang[:2] == "en"
    assert texts(opened(data, name, source_lang="EN")) == [pair[::-1] for pair in PAIRS]


def test_unclear_columns(opened):
    rows = table([("note", *pair) for pair in PAIRS])
    with pytest.raises(GapsmtError, match="--columns 1,2"):
        opened(rows)
    assert texts(opened(rows, columns=[2, 3])) == PAIRS
    assert texts(opened("Who,Ours,Theirs\n" + rows, columns=["ours", "Theirs"])) == PAIRS
    with pytest.raises(GapsmtError, match="no column '4'"):
        opened(rows, columns=[2, 4])


def test_several_languages(opened):
    unit = {"fr": "oui", "en-GB": "aye", "en-US": "yes", "de": "ja"}
    for data in (tmx([unit]), table([unit, unit.values()])):
        with pytest.raises(GapsmtError, match="--target-lang"):
            opened(data)
        assert texts(opened(data, target_lang="en_US")) == [("oui", "yes")]
        assert texts(opened(data, source_lang="de", target_lang="fr-CA")) == [("ja", "oui")]
        with pytest.raises(GapsmtError, match="training is from fr to es"):
            list(opened(data, source_lang="fr", target_lang="es"))
    assert texts(opened(tmx([{"en-GB": "aye", "en-US": "yes"}], "en-US"))) == [("yes", "aye")]


def test_tmx_inline_codes_and_missing_sides(opened):
    source = "<bpt>&lt;a0&gt;</bpt>un<ept>&lt;/a0&gt;</ept>\n  <hi>mot</hi><ph>{\\b</ph>"
    reader = opened(tmx([{"fr": source, "en": "a&#x1F;b&nbsp;c"}, {"fr": "seul"}]))
    assert [(*pair[:2], pair.line) for pair in reader] == [
        ("<a0>un</a0> mot<ph/>", "a b&nbsp;c", 3)
    ]
    assert reasons(reader) == {"no text in en": 1}


def test_declared_encoding(opened):
    text = tmx([{"fr": "oui", "ru": "да"}]).replace("UTF-8", "windows-1251")
    for encoding in ("cp1251", "utf-8"):
        assert texts(opened(text.encode(encoding))) == [("oui", "да")]


def test_xliff_states_and_marked_sentences(opened):
    def marks(*sentences):
        return "".join(f'<mrk mtype="seg" mid="{n}">{s}</mrk>' for n, s in enumerate(sentences))

    units = [
        f"<seg-source>{marks('Un.', '<g>Deux</g>')}</seg-source>"
        f"<target>{marks('One.', 'Two<x/>')}</target>",
        '<source>a</source><target state="new">a</target>',
        "<source>a</source><alt-trans><target>b</target></alt-trans>",
    ]
    reader = opened(xliff1("".join(f"<trans-unit>{unit}</trans-unit>" for unit in units)))
    assert texts(reader) == [("Un.", "One."), ("<g>Deux</g>", "Two<x/>")]
    assert reasons(reader) == {"not translated": 2}


def test_po_plurals_and_unfinished_entries(opened):
    reader = opened(
        po([("a\\nb\u2028c", "d"), ("vide", "")])
        + '\n#, fuzzy\nmsgid "x"\nmsgstr "y"\n'
        + '\nmsgid "chat"\nmsgid_plural "chats"\nmsgstr[0] "cat"\nmsgstr[1] "cats"\n'
        + '\n#~ msgid "vieux"\n#~ msgstr "old"\n'
    )
    assert texts(reader) == [("a b c", "d"), ("chat", "cat"), ("chats", "cats")]
    assert reasons(reader) == {"not translated": 1, "fuzzy": 1, "obsolete": 1}


def test_a_stray_quote_or_tab_swallows_no_rows(opened):
    reader = opened('"Un\t"One\ndeux"\ttwo"\na\tb\tc\ntrois\tthree\nquatre\tfour\n')
    assert [pair.target for pair in reader] == ['"One', 'two"', "three", "four"]
    assert reasons(reader) == {"more cells than the other rows": 1}
    with pytest.raises(GapsmtError, match="line 3: a quoted cell"):
        list(opened('a,b\nc,d\n"e,f\ng,h\n', "c.csv"))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (tmx([{"fr": "<hi>" * 300}]), "limit on XML nesting"),
        (
            tmx([], doctype=f'<!DOCTYPE t [<!ENTITY a "{"a" * 99}"><!ENTITY b "{"&a;" * 99}">]>'),
            "limit on XML entity",
        ),
        (tmx([], doctype='<!DOCTYPE t [<!ENTITY a SYSTEM "other.txt">]>'), "another file"),
        (FORMATS["c.tmx"][:-30], "line 5: the XML is cut off"),
        (FORMATS["c.po"] + "oops\n", "line 12: not valid PO"),
        (xlsx(PAIRS)[:-40], "not a sound xlsx"),
        ('<?xml version="1.0"?><html/>', "neither TMX nor XLIFF"),
        ("id,en\n1,one\n2,two\n", "two columns of text"),
        ("One side, only.\nNo more.\nAt all.\n", "--source or --target"),
    ],
    ids=range(9),
)
def test_refusals(opened, data, message):
    with pytest.raises(GapsmtError, match=message):
        list(opened(data))


def test_a_workbook_that_unpacks_too_far(opened, monkeypatch):
    monkeypatch.setattr(limits, "ALWAYS_DECOMPRESSED", 1000)
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", " " * 1_000_000)
    with pytest.raises(GapsmtError, match="limit on decompressed size"):
        opened(data.getvalue())


@pytest.mark.parametrize("name", FORMATS)
@settings(max_examples=40)
@given(
    place=st.integers(0, 400),
    cut=st.integers(0, 30),
    noise=st.text('"\t\n\r,;|<>&\\a\0', max_size=4),
)
def test_damage_gives_pairs_or_a_clear_error(tmp_path_factory, name, place, cut, noise):
    path, text = tmp_path_factory.getbasetemp() / name, FORMATS[name]
    place %= len(text)
    path.write_bytes((text[:place] + noise + text[place + cut :]).encode())
    try:
        assert all(
            len(side.splitlines()) == 1 for p in read_corpora(files=[path]) for side in p[:2]
        )
    except GapsmtError as error:
        assert name in str(error)


CELLS = st.text(st.characters(exclude_categories=["C", "Zl", "Zp"]) | st.sampled_from('",;| '))


@given(st.lists(st.tuples(CELLS, CELLS), max_size=5), st.sampled_from(",;\t"))
def test_any_cells_come_back(tmp_path_factory, rows, delimiter):
    pairs = [(f"<{source}>", f"<{target}>") for source, target in rows]
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_bytes(table([("fr", "en"), *pairs, *PAIRS], delimiter).encode())
    assert texts(read_corpora(files=[path])) == pairs + PAIRS


def test_the_options_name_several_corpora(tmp_path):
    files = {"a.fr": "un\n\n", "a.en.txt": "one\nlost\n", "b.csv": "en,fr\ntwo,deux\n"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)

    @click.command()
    @corpus_options
    def command(corpora):
        reader = read_corpora(**corpora._asdict())
        click.echo((reader.source_lang, reader.target_lang, texts(reader)))

    flags = [
        f"--{flag}={tmp_path / name}"
        for flag, name in zip(("source", "target", "corpus"), files, strict=True)
    ]
    output = CliRunner().invoke(command, flags).output
    assert output == "('fr', 'en', [('un', 'one'), ('', 'lost'), ('deux', 'two')])\n"
    assert "one --target for each" in CliRunner().invoke(command, flags[:1]).output


@pytest.mark.parametrize("name", ["AboutOmegaT.tmx", "omegat_website-level2.tmx"])
def test_real_memories(shared, name, caplog):
    path = shared / "data/tmx" / name
    reader = read_corpora(files=[path])
    assert (reader.source_lang, reader.target_lang) == ("en", "fr")
    assert len(list(reader)) == path.read_bytes().count(b"</tu>") - reader.skipped.total()
    assert reader.skipped.total() < 5
    assert not caplog.messages


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        (lambda fr, en: (fr, en), None),
        (lambda fr, en: (en, fr), "look swapped"),
        (lambda fr, en: (fr, fr), "identical"),
        (lambda fr, en: (fr[:-1], en[:500] + en[501:]), "line 50"),
        (lambda fr, en: (fr[2:60], en[:58]), "the target has 2 more"),
        (lambda fr, en: (fr, en[::-1]), "do not look like translations"),
    ],
)
def test_warnings(shared, tmp_path, caplog, change, warning):
    lines = [list(read_lines(shared / f"data/multi30k/raw/tune.{code}")) for code in ("fr", "en")]
    paths = tmp_path / "c.fr", tmp_path / "c.en"
    for path, side in zip(paths, change(*lines), strict=True):
        path.write_bytes("\n".join(side).encode())
    with caplog.at_level(logging.WARNING, "gapsmt"):
        list(read_corpora([paths]))
    assert [warning in message for message in caplog.messages] == ([True] if warning else [])
