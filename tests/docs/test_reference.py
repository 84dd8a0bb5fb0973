"""The reference pages list what the product has, and nothing else."""

import json
import re

import click
import pytest
from docs.pages import DOCS, blocks, first_cells, read, sections

import gapsmt
from gapsmt import framework
from gapsmt.cli.main import cli
from gapsmt.support import limits
from gapsmt.training.recipes import DEFAULT, PAPER
from gapsmt.translation.formats import jsonl_row

SECTIONS = sections(read(DOCS / "reference/commands.md"))


def leaves(command, name):
    if not isinstance(command, click.Group):
        return {name: command}
    context = click.Context(command)
    return {
        path: leaf
        for word in command.list_commands(context)
        for path, leaf in leaves(command.get_command(context, word), f"{name} {word}").items()
    }


COMMANDS = leaves(cli, "gapsmt")
USAGES = {
    re.match(r"gapsmt( [a-z][a-z-]*)+", usage)[0]: usage
    for section in SECTIONS.values()
    for block in blocks(section)
    for usage in re.split(r"\n(?=gapsmt)", block.code)
}


def flags_in(text):
    return set(re.findall(r"--[a-z][a-z-]*", text))


def flags_of(command):
    options = (each for each in command.params if isinstance(each, click.Option))
    return {flag for option in options for flag in option.opts + option.secondary_opts}


def described(heading):
    return flags_in(" ".join(first_cells(SECTIONS[heading])))


def test_every_command_has_its_usage():
    assert USAGES.keys() == COMMANDS.keys()


@pytest.mark.parametrize("name", COMMANDS)
def test_a_usage_has_the_flags_and_choices_of_its_command(name):
    usage, command = USAGES[name], COMMANDS[name]
    corpus = described("CORPUS") if "CORPUS" in usage else set()
    assert flags_in(usage) | corpus == flags_of(command)
    for option in command.params:
        if isinstance(option.type, click.Choice):
            shown = re.search(rf"{option.opts[0]} ([\w|-]+)", usage)[1]
            assert set(shown.split("|")) == set(option.type.choices)


@pytest.mark.parametrize("heading", [each for each in SECTIONS if each.startswith("gapsmt ")])
def test_each_flag_is_described(heading):
    names = [name for name in COMMANDS if f"{name} ".startswith(f"{heading} ")]
    flags = set().union(*(flags_of(COMMANDS[name]) for name in names))
    corpus = described("CORPUS") if "CORPUS" in SECTIONS[heading] else set()
    assert flags - described("Shared flags") - corpus <= described(heading) <= flags


def test_each_shared_flag_is_in_use():
    assert described("Shared flags") <= set().union(*map(flags_of, COMMANDS.values()))


def test_the_api_page_has_the_public_names():
    names = {re.match(r"\w*", cell)[0] for cell in first_cells(read(DOCS / "reference/api.md"))}
    assert names - {""} == {*gapsmt.__all__, *framework.__all__}


def test_the_method_has_the_features():
    listed = first_cells(
        sections(read(DOCS / "research/method.md"))["The score"].partition("### Reord")[0]
    )
    features = {re.sub(r"(?<=ward_)\w+", "*", name) for name in PAPER.weights | DEFAULT.weights}
    assert set(listed) == features | {"extra_language_model"}


def test_the_formats_page_has_the_fields(small_model):
    text = read(DOCS / "reference/formats.md")
    tables = {part.partition("\n")[0]: first_cells(part) for part in re.split(r"\n#+ ", text)}
    best = gapsmt.Model.load(small_model).decode(["Il mange le pain."], posteriors=True)[0][0]
    assert set(tables["jsonl"]) == json.loads(jsonl_row(0, best)).keys()
    assert set(tables["The manifest"]) == json.loads(read(small_model / "manifest.json")).keys()


def test_the_limits_page_has_the_limits():
    text = read(DOCS / "reference/limits.md")
    rows = [
        f"| {each.name} | {each.most:,} {each.unit}"
        for each in vars(limits).values()
        if isinstance(each, limits.Limit)
    ]
    assert rows
    assert [row for row in rows if row not in text] == []
