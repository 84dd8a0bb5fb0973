"""What the commands that turn lines into lines share."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext

from gapsmt.files.output import write_text
from gapsmt.support.progress import step


@contextmanager
def rows_to(path: str, description: str) -> Iterator[Callable[[Iterable[str]], None]]:
    """A function that writes rows as they come. A bar shows too, unless it would cross them."""
    with (
        write_text(path) as output,
        nullcontext() if path == "-" and sys.stdout.isatty() else step(description),
    ):

        def write(rows: Iterable[str]) -> None:
            for row in rows:
                output.write(f"{row}\n")
                if path == "-":
                    output.flush()
            output.flush()

        yield write
