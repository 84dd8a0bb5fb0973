"""What users may rely on. A release may add lines to public_surface.txt, but not change them."""

import ast
import dataclasses
import inspect
import re
from pathlib import Path

import click
import pytest

import gapsmt
import gapsmt.framework
from gapsmt.cli.main import cli

PINNED = Path(__file__).with_name("public_surface.txt")


def signature(function):
    """Without annotations, and without the parameters that only gapsmt passes."""
    parameters = inspect.signature(function).parameters.values()
    public = [each for each in parameters if each.name != "self" and each.name[0] != "_"]
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in public]))


def class_lines(name, kind):
    if issubclass(kind, Exception):
        yield f"class {name}({kind.__base__.__name__})"
        return
    # An attribute that `__init__` sets shows only in its code.
    names = {*dir(kind), *re.findall(r"self\.(\w+)", inspect.getsource(kind))}
    if dataclasses.is_dataclass(kind):
        names |= {each.name for each in dataclasses.fields(kind)}
    is_made_by_users = all(each[0] != "_" for each in inspect.signature(kind).parameters)
    yield name + (signature(kind) if is_made_by_users else "")
    for attribute in sorted(each for each in names if each[0] != "_"):
        member = getattr(kind, attribute, None)
        yield f"{name}.{attribute}{signature(member) if callable(member) else ''}"


def python_lines(module):
    for name in module.__all__:
        value, name = getattr(module, name), f"{module.__name__}.{name}"
        yield from class_lines(name, value) if inspect.isclass(value) else [name + signature(value)]


def command_lines(name, command):
    for option in command.params:
        words = [*option.opts, *option.secondary_opts]
        words = [option.human_readable_name] if isinstance(option, click.Argument) else words
        yield from (f"{name} {word}" for word in words)
        yield from (f"{name} {words[0]} {each}" for each in getattr(option.type, "choices", ()))
    if isinstance(command, click.Group):
        for each in command.list_commands(None):
            yield f"{name} {each}"
            yield from command_lines(f"{name} {each}", command.get_command(None, each))


def surface():
    return [*python_lines(gapsmt), *python_lines(gapsmt.framework), *command_lines("gapsmt", cli)]


def test_the_public_surface_is_as_pinned():
    """A signature that gains an option gets a new line, and its old line must still hold."""
    now, pinned = surface(), PINNED.read_text(encoding="utf-8").splitlines()
    assert now == [line for line in pinned if line in now]
    assert [old for old in pinned if not any(extends(new, old) for new in now)] == []


def extends(new, old):
    """Whether `new` is `old` with nothing more than keywords that have defaults."""
    if new == old or new.partition("(")[0] != old.partition("(")[0] or "(" not in old:
        return new == old
    was, now = (
        ast.parse(f"def f({line.partition('(')[2].replace('<factory>', '...')}: ...").body[0].args
        for line in (old, new)
    )
    names = {each.arg for each in was.kwonlyargs}
    keywords = zip(now.kwonlyargs, now.kw_defaults, strict=True)
    kept = [(each, default) for each, default in keywords if each.arg in names or not default]
    now.kwonlyargs, now.kw_defaults = [each for each, _ in kept], [each for _, each in kept]
    return ast.dump(now) == ast.dump(was)


def test_only_an_optional_keyword_extends_a_signature():
    assert extends("f(a, *, b=1, c=2, d=3)", "f(a, *, b=1, d=3)")
    for new in "f(a, *, b=1, c)", "f(a, *, b=2)", "f(a)", "f(z, a, *, b=1)", "g(a, *, b=1)":
        assert not extends(new, "f(a, *, b=1)")


@pytest.mark.parametrize("module", [gapsmt, gapsmt.framework])
def test_each_public_name_is_documented(module):
    docs = {name: getattr(module, name).__doc__ for name in module.__all__}
    # A dataclass with no docstring is given its signature as one.
    assert [name for name, doc in docs.items() if not doc or doc.startswith(f"{name}(")] == []
