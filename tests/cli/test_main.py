"""What all commands share: help, Ctrl-C, and the terminal."""

import os
import sys
from contextlib import suppress

import pytest
from cli.running import (
    assert_stops_on_ctrl_c,
    contents,
    error_of,
    interruptible,
    sides,
    start,
    succeed,
    write_pairs,
)

from gapsmt.cli.main import cli
from gapsmt.demo.corpus import draw_corpus

on_posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and terminals")


@pytest.mark.parametrize("name", cli.list_commands(None))
def test_each_command_has_help(name):
    assert f" {name} [OPTIONS]" in succeed(name, "--help").stdout
    assert f"\n  {name} " in succeed("--help").stdout


def test_a_name_cannot_steer_the_terminal(tmp_path):
    error = error_of("translate", "--model", tmp_path / "a\x1b[2Jb")
    assert "a\\x1b[2Jb does not exist" in error


@on_posix
@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("command", ["train", "tune"])
def test_ctrl_c_stops_training(command, jobs, small_corpus, model_copy):
    endless = {"train": sides(small_corpus, "train", "--tune-"), "tune": ("--restarts", 10_000)}
    flags = *sides(small_corpus, "test"), *endless[command], "--jobs", jobs, "--model", model_copy
    before = contents(model_copy)
    with interruptible(command, *flags) as process:
        next(line for line in process.stderr if line.startswith("Round 0"))
        assert_stops_on_ctrl_c(process)
    assert contents(model_copy).items() >= before.items()
    assert not list(model_copy.glob("*.part"))


@on_posix
@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_stops_translating(jobs, small_model, small_corpus):
    text = (small_corpus / "test.fr").read_text(encoding="utf-8")
    with interruptible("translate", "--model", small_model, "--jobs", jobs) as process:
        print("Il mange.", file=process.stdin, flush=True)
        process.stdout.readline()
        print(text * 3, file=process.stdin, flush=True)
        process.stdout.readline()
        assert_stops_on_ctrl_c(process)


@on_posix
def test_ctrl_c_stops_the_demo_and_leaves_nothing(tmp_path):
    with interruptible("demo", env=os.environ | {"TMPDIR": str(tmp_path)}) as process:
        process.stdout.readline()
        assert list(tmp_path.iterdir())
        assert_stops_on_ctrl_c(process)
    assert not list(tmp_path.iterdir())


@on_posix
@pytest.mark.parametrize(
    "command",
    ["align --source {0} --target {0}", "score --reference {0} {0}", "lm estimate --output - {0}"],
)
def test_ctrl_c_stops_a_command_that_waits_for_input(command, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with interruptible(*(word.format(pipe) for word in command.split())) as process, pipe.open("w"):
        assert_stops_on_ctrl_c(process)


@on_posix
def test_a_terminal_gets_bars_and_its_cursor_back(tmp_path):
    flags = *write_pairs(tmp_path, draw_corpus(train=50).train), "--model", tmp_path / "[red]x"
    screen, terminal = os.openpty()
    shown = b""
    with start("train", *flags, stderr=terminal, env=os.environ | {"TERM": "xterm"}) as process:
        os.close(terminal)
        with suppress(OSError), os.fdopen(screen, "rb") as stream:
            while block := stream.read1():
                shown += block
    assert process.returncode == 0
    assert b"Learning to align" in shown
    assert b"[red]x" in shown
    assert shown.rindex(b"\x1b[?25h") > shown.rindex(b"\x1b[?25l")
