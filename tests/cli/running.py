"""What the end-to-end tests share: running `gapsmt`, and comparing model folders."""

import hashlib
import os
import signal
import subprocess
import sys

import pytest
from click.testing import CliRunner

from gapsmt.cli.main import cli


def run(*arguments, stdin=None):
    """Run a command in this process. Any exception but a clean exit fails the test."""
    return CliRunner().invoke(cli, list(map(str, arguments)), stdin, catch_exceptions=False)


def succeed(*arguments, stdin=None):
    result = run(*arguments, stdin=stdin)
    assert result.exit_code == 0, result.stderr
    return result


def error_of(*arguments, stdin=None):
    """The message of a command that must fail."""
    result = run(*arguments, stdin=stdin)
    assert result.exit_code == 1
    return result.stderr[result.stderr.index("Error: ") :]


def start(*arguments, **options):
    """Start a command in a process of its own, with pipes for all three streams."""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command = [sys.executable, "-m", "gapsmt", *map(str, arguments)]
    return subprocess.Popen(command, encoding="utf-8", **pipes | options)


def sides(folder, name, prefix="--"):
    return f"{prefix}source", folder / f"{name}.fr", f"{prefix}target", folder / f"{name}.en"


def write_pairs(folder, pairs, name="corpus"):
    """Write two files, and return the flags that name them."""
    for side, language in enumerate(("fr", "en")):
        text = "".join(f"{pair[side]}\n" for pair in pairs)
        (folder / f"{name}.{language}").write_text(text, encoding="utf-8")
    return sides(folder, name)


def contents(folder):
    """A digest of each file below a folder, by its name. The lock does not count."""
    return {
        path.relative_to(folder).as_posix(): path.is_dir()
        or hashlib.sha256(path.read_bytes()).hexdigest()
        for path in folder.rglob("*")
        if path.name != ".lock"
    }


def interruptible(*arguments, **options):
    """A shell's background job would pass on its deafness to Ctrl-C."""
    return start(
        *arguments, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **options
    )


def assert_stops_on_ctrl_c(process):
    """Within two seconds of processor time, which a busy machine does not stretch."""
    before = sum(pytest.importorskip("psutil").Process(process.pid).cpu_times()[:2])
    process.send_signal(signal.SIGINT)
    _, status, usage = os.wait4(process.pid, 0)
    errors = process.stderr.read()
    assert os.waitstatus_to_exitcode(status) == 130, errors
    assert usage.ru_utime + usage.ru_stime - before < 2
    assert errors.endswith("Interrupted.\n")
    assert "Traceback" not in errors, errors
