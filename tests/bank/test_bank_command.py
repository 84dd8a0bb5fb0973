"""`gapsmt bank`"""

import re
import shutil
import subprocess

import pytest
from click.testing import CliRunner
from twins import moses

import gapsmt
from gapsmt.bank import listing
from gapsmt.cli.main import cli
from gapsmt.store.manifest import Manifest

ODD_WORDS = [
    "◇",
    "\\◇",
    "\\",
    "|||",
    "|",
    "[X]",
    "&",
    "&amp;",
    "<s>",
    "'",
    '"',
    "\x1b[2J",
    "\\u0020",
]


def run(*arguments, fails=False):
    result = CliRunner().invoke(cli, ["bank", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == fails, result.output
    return result


def build(folder, triples, *flags):
    """A bank of (source, target, links), each seen twice."""
    files = []
    for column, name in enumerate(["source", "target", "alignments"]):
        (folder / name).write_text("".join(f"{row[column]}\n" for row in triples * 2), "utf-8")
        files += [f"--{name}", folder / name]
    return run("build", *files, "--tokenized", "--preset", "paper", "--model", folder / "m", *flags)


def rows_of(text):
    return [row.split("\t") for row in text.removesuffix("\n").split("\n")[1:]]


def numbers_of(table):
    return [[int(n.replace(",", "")) for n in row.split()[1:]] for row in table.splitlines()[1:]]


NEGATION = [("ne mange pas", "not eat", "0-0 2-0 1-1"), ("allume le", "turn it on", "0-0 0-2 1-1")]


def test_build_prints_table_2_of_what_export_lists(tmp_path):
    assert numbers_of(build(tmp_path, NEGATION).stdout) == [[5, 5, 4], [6, 6, 6]]
    rows = rows_of(run("export", "--model", tmp_path / "m").stdout)
    assert sorted(tuple(row[:3]) for row in rows) == [
        ("allume", "turn ◇ on", "2"),
        ("allume le", "turn it on", "2"),
        ("le", "it", "2"),
        ("mange", "eat", "2"),
        ("ne mange pas", "not eat", "2"),
        ("ne ◇ pas", "not", "2"),
    ]
    assert numbers_of(build(tmp_path, NEGATION, "--max-gaps", 0).stdout) == [[4, 4, 4]]


def test_blocks_of_any_size_give_the_same_rows_and_the_table_counts_them(small_model, monkeypatch):
    whole = run("export", "--model", small_model).stdout
    monkeypatch.setattr(listing, "_BLOCK_ENTRIES", 500)
    assert run("export", "--model", small_model).stdout == whole
    gaps = [[side.split().count("◇") for side in row[:2]] for row in rows_of(whole)]
    assert numbers_of(run("table", "--model", small_model).stdout) == [
        [sum(of(pair) <= most for pair in gaps) for of in (lambda p: p[0], lambda p: p[1], max)]
        for most in range(3)
    ]


def test_lookup_gives_the_rows_of_the_export(small_model):
    found = rows_of(run("lookup", "--model", small_model, "ne", "◇", "pas").stdout)
    rows = rows_of(run("export", "--model", small_model).stdout)
    assert sorted(found) == sorted(row for row in rows if row[0] == "ne ◇ pas") != []
    assert [int(row[2]) for row in found] == sorted((int(row[2]) for row in found), reverse=True)
    assert rows_of(run("lookup", "--model", small_model, "--gap", "_", "ne _ pas").stdout) == found


@pytest.mark.parametrize(
    ("phrase", "message"),
    [
        ("pas ne pas ne", "no bi-segment"),
        ("zut", "the word 'zut'"),
        ("◇ pas", "--gap"),
        ("", "word"),
    ],
)
def test_lookup_says_why_it_found_nothing(small_model, phrase, message):
    assert message in run("lookup", "--model", small_model, phrase, fails=True).stderr


@pytest.fixture
def odd_bank(tmp_path):
    build(tmp_path, [*NEGATION, *((word, f"{word} !", "0-0 0-1") for word in ODD_WORDS)])
    return tmp_path / "m"


def read_word(spelling):
    """As docs/reference/bank.md says."""
    if spelling == "◇":
        return None
    return re.sub(r"\\(u....|.)", lambda m: chr(int(m[1][1:], 16)) if m[1][1:] else m[1], spelling)


def test_no_word_is_reserved_in_text(odd_bank):
    text = run("export", "--model", odd_bank).stdout
    pairs = [[list(map(read_word, side.split(" "))) for side in row[:2]] for row in rows_of(text)]
    assert "\x1b" not in text
    assert [["ne", None, "pas"], ["not"]] in pairs
    for word in ODD_WORDS:
        assert [[word], [word, "!"]] in pairs
        (row,) = rows_of(run("lookup", "--model", odd_bank, "--gap", "_", word).stdout)
        assert read_word(row[0]) == word


@pytest.fixture
def exported(odd_bank, tmp_path):
    ini = moses.write_model(tmp_path / "moses")
    result = run(
        "export", "--model", odd_bank, "--format", "moses", "--output", ini.parent / "table"
    )
    assert "Left out 2 bi-segments with gaps" in result.stderr
    return ini


def test_import_reads_the_moses_table_back(odd_bank, exported, tmp_path):
    model = gapsmt.import_moses(exported, tmp_path / "back")
    assert model.translate(ODD_WORDS) == [f"{word} !" for word in ODD_WORDS]
    before, after = (
        {
            (row[0], row[1]): list(map(float, row[3:]))
            for row in rows_of(run("export", "--model", folder).stdout)
            if "◇" not in f"{row[0]} {row[1]}".split()
        }
        for folder in (odd_bank, model.path)
    )
    assert after == {pair: pytest.approx(scores, abs=1e-5) for pair, scores in before.items()}


@pytest.mark.skipif(not shutil.which("moses2"), reason="needs moses2 on PATH")
def test_moses2_loads_the_table(exported, tmp_path):
    rows = [
        row.split(" ||| ") for row in (exported.parent / "table").read_text("utf-8").splitlines()
    ]
    sources = [row[0] for row in rows]
    output = subprocess.run(
        ["moses2", "-f", "moses.ini", "-output-hypo-score"],
        input="\n".join(sources) + "\n",
        cwd=exported.parent,
        capture_output=True,
        encoding="utf-8",
        check=True,
    ).stdout
    scores = [float(row.split()[0]) for row in output.splitlines()]
    model = gapsmt.import_moses(exported, tmp_path / "back")
    assert [best.score for (best,) in model.decode(sources)] == pytest.approx(scores, abs=0.002)
    assert min(scores) > -100


def test_train_uses_the_bank_again_and_build_leaves_its_model_alone(tmp_path):
    build(tmp_path, NEGATION)
    folder = tmp_path / "m"
    with pytest.raises(gapsmt.GapsmtError, match="only a bank"):
        gapsmt.Model.load(folder)
    with pytest.raises(gapsmt.GapsmtError, match="only a bank"):
        gapsmt.rebuild(folder)
    entries = folder / Manifest.read(folder).bank / "entries.npy"
    written = entries.stat().st_mtime_ns
    files = {name: tmp_path / name for name in ("source", "target", "alignments")}
    gapsmt.train(folder, **files, tokenized=True, preset="paper", tune=False)
    assert entries.stat().st_mtime_ns == written
    flags = "--source", files["source"], "--target", files["target"], "--model", folder
    assert "holds a whole model" in run("build", *flags, fails=True).stderr
    assert gapsmt.Model.load(folder).translate(["ne mange pas"]) == ["not eat"]


def test_an_empty_bank(tmp_path):
    (tmp_path / "corpus").write_text("".join(f"un{n} ||| one{n}\n" for n in range(200)))
    model = "--model", tmp_path / "m"
    table = run(
        "build", "--corpus", tmp_path / "corpus", "--tokenized", "--preset", "paper", *model
    ).stdout
    assert numbers_of(table) == [[0, 0, 0]]
    assert rows_of(run("export", *model).stdout) == []
    assert "no bi-segment" in run("lookup", *model, "un1 un2", fails=True).stderr


def test_a_damaged_bank_is_refused(model_copy):
    path = model_copy / Manifest.read(model_copy).bank / "nodes.npy"
    path.write_bytes(path.read_bytes()[:-40] + b"\xff" * 40)
    assert "damaged" in run("table", "--model", model_copy, fails=True).stderr
