"""The manual's examples, run from its Markdown in one folder, as a reader would run them."""

import doctest
import json
import os
import shlex
import shutil
import subprocess
import sys
from textwrap import indent

import pytest
from docs.pages import DOCS, ROOT, blocks, read
from server.serving import serving

pytestmark = pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")

_DEFINITION = f'gapsmt() {{ {shlex.quote(sys.executable)} -m gapsmt "$@"; }}\n'


def code_of(page, language):
    return [block.code for block in blocks(read(page)) if block.language == language]


def run_shell(page, folder):
    """Run the commands of a page, and check that they print its blocks of text."""
    script = "".join(
        code for code in code_of(page, "sh") if not code.startswith(("pip ", "gapsmt serve"))
    )
    result = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", _DEFINITION + script],
        cwd=folder,
        env=os.environ | {"COLUMNS": "100", "NO_COLOR": "1"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
    )
    assert result.returncode == 0, result.stderr
    for shown in code_of(page, "text"):
        assert shown in result.stdout or indent(shown, "  ") in result.stdout
    return result.stdout


def run_python(page):
    """Run the Python of a page. A block with prompts must give the answers that it shows."""
    names = {}
    for code in code_of(page, "python"):
        if code.startswith(">>>"):
            test = doctest.DocTestParser().get_doctest(code, names, page.name, str(page), 0)
            assert doctest.DocTestRunner(verbose=False).run(test, clear_globs=False).failed == 0
            names = test.globs
        else:
            exec(code, names)
    return names


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory):
    """The folder in which the tutorial ran, and what it printed."""
    folder = tmp_path_factory.mktemp("tutorial")
    return folder, run_shell(DOCS / "guide/tutorial.md", folder)


@pytest.fixture
def folder(tutorial, monkeypatch):
    monkeypatch.chdir(tutorial[0])
    return tutorial[0]


def test_the_tutorial(tutorial):
    folder, printed = tutorial
    assert len(read(folder / "test.out").splitlines()) == 200
    assert "Signatures" in printed
    assert "Runners-up" in printed


def test_the_server_of_the_tutorial(folder):
    (command,) = (
        code for code in code_of(DOCS / "guide/tutorial.md", "sh") if "gapsmt serve" in code
    )
    with serving(*shlex.split(command)[2:]) as server:
        answer = server.translate("Ma mère ne lit guère le journal.")
    assert answer == {"translatedText": "My mother hardly reads the Gazette."}


_TESTED_APART = {"tutorial.md", "explain.md", "strategies.md"}
_RUNNABLE = [
    page
    for page in sorted(DOCS.rglob("*.md"))
    if page.name not in _TESTED_APART and (code_of(page, "sh") or code_of(page, "python"))
]


@pytest.mark.parametrize("page", _RUNNABLE, ids=lambda page: page.name)
def test_the_examples_of_a_page_run(page, folder, tmp_path, monkeypatch):
    """On a copy of the tutorial's files, since an example may change a model."""
    copy = shutil.copytree(folder, tmp_path / "copy")
    monkeypatch.chdir(copy)
    printed, names = run_shell(page, copy), run_python(page)
    assert printed or names or files_in(copy) != files_in(folder)


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}


def test_the_strategies_page(folder):
    assert run_shell(DOCS / "research/strategies.md", folder) == "He eats the bread.\n"
    names = run_python(DOCS / "research/strategies.md")
    model, rescorer = names["model"], names["rescorer"]
    best = model.decode(names["sources"][:5], strategy="exact")
    for (greedy,), (exact,) in zip(names["quick"], best, strict=True):
        assert greedy.text
        assert greedy.score <= exact.score + 1e-6
    assert rescorer.weights.keys() == {*model.weights, "repeats"}
    assert rescorer.decode(["Zorglub Zorglub"])[0][0].features["repeats"] == 1
    assert json.loads(read(folder / "graph.json"))["edges"]
    assert "penwidth" in read(folder / "graph.dot")


def test_the_explain_page(folder):
    run_shell(DOCS / "guide/explain.md", folder)
    assert "<svg" in read(folder / "derivation.svg")
    assert "chrF" in read(folder / "gaps.html")
    assert "away" in run_python(DOCS / "guide/explain.md")["explanation"].to_text()


def test_the_python_of_the_readme(folder, capsys):
    run_python(ROOT / "README.md")
    assert capsys.readouterr().out == "['Pierre does not eat.']\n"
