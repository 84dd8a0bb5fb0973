"""The `gapsmt` command: finds the subcommand, and turns failures into messages and exit codes."""

import atexit
import gc
import io
import os
import signal
import sys
from importlib import import_module
from typing import NoReturn

import click

from gapsmt import __version__
from gapsmt.cli.display import printable, terminal_display
from gapsmt.cli.options import with_flags_repeated
from gapsmt.support.errors import GapsmtError

# Each command is `command` in the module of this package that is named here.
_COMMANDS = {
    "demo": "demo",
    "train": "train",
    "tune": "tune",
    "learn": "learn",
    "learnt": "learnt",
    "rebuild": "rebuild",
    "translate": "translate",
    "translate-file": "translate_file",
    "explain": "explain",
    "memory": "memory",
    "serve": "serve",
    "refine": "refine",
    "score": "score",
    "align": "align",
    "align-sentences": "align_sentences",
    "bank": "bank",
    "lm": "lm",
    "import": "import_moses",
    "word-based": "word_based",
}


class _Commands(click.Group):
    """Imports only the command that runs."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"gapsmt.cli.{_COMMANDS[cmd_name]}").command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        return name, command, with_flags_repeated(command, rest)

    def invoke(self, ctx: click.Context) -> None:
        try:
            with terminal_display():
                super().invoke(ctx)
            if sys.stdout is not None:
                sys.stdout.flush()
        except GapsmtError as error:
            raise click.ClickException(printable(str(error))) from None
        except MemoryError:
            raise click.ClickException(
                "Out of memory. Try fewer --jobs, a lower --memory or a narrower --beam."
            ) from None
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            _leave_now(128 + signal.SIGINT)
        except BrokenPipeError:
            _leave_now(128 + 13)  # as if by SIGPIPE, which Windows lacks
        except OSError as error:
            place = error.filename or "Standard output"
            click.echo(printable(f"Error: {place}: {error.strerror or error}."), err=True)
            _leave_now(1)


def _leave_now(code: int) -> NoReturn:
    """Exit without waiting for threads that are inside a kernel, or flushing a closed pipe."""
    os._exit(code)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="gapsmt")
def cli() -> None:
    """Statistical translation with phrases that may have gaps.

    Start with `gapsmt demo`, then `gapsmt train` on your own parallel text.
    """


def main() -> None:
    # No step gains from BLAS threads, and starting them delays every command.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # commands make many small objects and few cycles
    if isinstance(sys.stdout, io.TextIOWrapper):  # on Windows, a pipe would get a code page
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    atexit.register(gc.freeze)  # or Python would look for cycles once more as it leaves
    cli(prog_name="gapsmt")
