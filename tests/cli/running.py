"""What the end-to-end tests share: running `gapsmt`, and comparing model folders."""

import hashlib
import subprocess
import sys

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
