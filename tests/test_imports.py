"""Imports run one way, and translating does not wait for what only training needs."""

import ast
import subprocess
import sys
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1] / "gapsmt"

# A package may import those before it. Give a new one its place here.
ORDER = [
    "support",
    "files",
    "corpus",
    "text",
    "align",
    "memory",
    "bank",
    "lm",
    "context",
    "decoder",
    "neural",
    "guessing",
    "metrics",
    "tuning",
    "store",
    "learning",
    "translation",
    "training",
    "wordbased",
    "moses",
    "framework",
    "refinement",
    "explanation",
    "documents",
    "server",
    "demo",
    "cli",
]


def module_name(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)


# The package's own __init__ and __main__ stand above everything.
MODULES = {
    module_name(path): path
    for path in sorted(PACKAGE.rglob("*.py"))
    if path.parent != PACKAGE or not path.name.startswith("__")
}


def imports_of(path, walk):
    for node in walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def layer(module):
    return ORDER.index(module.split(".")[1])


def import_graph(walk):
    outside = {"gapsmt", "gapsmt.__version__"}
    return {
        module: {name for name in imports_of(path, walk) if name.startswith("gapsmt.")} - outside
        for module, path in MODULES.items()
    }


def test_imports_run_one_way():
    """Even inside a function, or for typing alone."""
    graph = import_graph(ast.walk)
    edges = [(module, name) for module, names in graph.items() for name in names]
    assert ("gapsmt.store.stored", "gapsmt.bank.formats") in edges
    assert [(module, name) for module, name in edges if layer(name) > layer(module)] == []


def test_every_package_has_its_place():
    assert sorted(ORDER) == sorted({name.split(".")[1] for name in MODULES if name.count(".") > 1})
    folders = {path.parent for path in MODULES.values()}
    assert [folder for folder in folders if not (folder / "__init__.py").exists()] == []


def private_names(path):
    """Those that a file defines, and those that it takes from something other than `self`."""
    defined, taken = set(), set()
    for node in ast.walk(ast.parse(path.read_bytes())):
        match node:
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                defined.add(name)
            case ast.Name(id=name, ctx=ast.Store()):
                defined.add(name)
            case ast.Attribute(value=ast.Name(id="self" | "cls"), attr=name):
                defined.add(name)
            case ast.Attribute(attr=name):
                taken.add(name)
            case ast.ImportFrom(module=module) if not f"{module_name(path)}.".startswith(
                f"{module}."
            ):
                taken.update(alias.name for alias in node.names)
    return defined, {name for name in taken if name[0] == "_" and name[1:2] != "_"}


def test_no_package_uses_the_private_names_of_another():
    defined, taken = defaultdict(set), defaultdict(set)
    for module, path in MODULES.items():
        package, (own, others) = module.split(".")[1], private_names(path)
        defined[package] |= own
        taken[package] |= others - {"_asdict", "_fields", "_replace", "_exit"}  # Python's own
    assert "_stored" in taken["translation"]
    assert [(each, name) for each in taken for name in taken[each] - defined[each]] == []


def test_modules_form_no_cycle():
    """Within a package, a function may still load a module that builds on its own."""
    graph = import_graph(ast.iter_child_nodes)
    assert set(TopologicalSorter(graph).static_order()) >= MODULES.keys()


def test_translate_imports_nothing_slow(small_model):
    command = "-X", "importtime", "-m", "gapsmt", "translate", "--model", small_model
    result = subprocess.run(
        [sys.executable, *command], input=b"Il mange le pain.\n", capture_output=True, check=True
    )
    lines = result.stderr.decode().splitlines()
    imported = {line.split("|")[-1].strip().split(".")[0] for line in lines}
    assert result.stdout == b"He eats the bread.\n"
    assert [line for line in lines if not line.startswith("import time:")] == []
    assert "numpy" in imported
    assert not imported & {"scipy", "sacrebleu", "kenlm", "joblib", "distributed", "rich"}
