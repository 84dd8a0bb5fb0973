"""`gapsmt serve`"""

import os
import re
from importlib.util import find_spec
from typing import Any

import click

from gapsmt.cli import options
from gapsmt.support.errors import GapsmtError

_KEY_VARIABLE = "GAPSMT_API_KEY"
_LIBRARIES = "babel", "httptools", "python_multipart", "starlette", "uvicorn"


class _ModelsCommand(click.Command):
    """Gives each --glossary and --languages to the --model before it, or else to the first."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        order = self.make_parser(ctx).parse_args(list(args))[2]
        rest = super().parse_args(ctx, args)
        if ctx.resilient_parsing:
            return rest
        values = {name: iter(ctx.params.pop(name)) for name in ("path", "glossary", "languages")}
        models: list[dict[str, Any]] = [{}]
        for name in (option.name for option in order if option.name in values):
            if name == "path" and name in models[-1]:
                models.append({})
            if name in models[-1]:
                raise click.UsageError(f"A model takes one --{name}, after its --model.", ctx)
            models[-1][name] = next(values[name])
        ctx.params["models"] = models
        return rest


def _two_codes(text: str) -> list[str]:
    if not re.fullmatch(r"\w[\w-]{0,34}:\w[\w-]{0,34}", text):
        raise ValueError(f"{text!r} is not two codes with a colon between them, as in fr:en.")
    return text.split(":")


@click.command(
    "serve", short_help="Serve a web page, and LibreTranslate's API.", cls=_ModelsCommand
)
@click.option(
    "--model",
    "path",
    required=True,
    multiple=True,
    type=options.FILE,
    metavar="DIR",
    help="A model folder. Repeat it to serve several language pairs.",
)
@options.file("--glossary", "Terms to force, for the --model before it.", multiple=True)
@click.option(
    "--languages",
    multiple=True,
    type=_two_codes,
    metavar="fr:en",
    help="Source and target of the --model before it.  [default: the model's own]",
)
@click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    metavar="ADDRESS",
    help="Where to listen. 0.0.0.0 lets other machines in.",
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=5000,
    show_default=True,
    metavar="N",
    help="0 takes any free port.",
)
@click.option(
    "--api-key",
    metavar="KEY",
    help=f"Translate only for clients that send this key.  [default: ${_KEY_VARIABLE}, or none]",
)
@click.option("--learn", is_flag=True, help="Let clients teach the models their corrections.")
@click.option("--memory", is_flag=True, help="Let clients search the text that the models hold.")
@click.option(
    "--allow-host",
    "hosts",
    multiple=True,
    metavar="NAME",
    help="A name of this server under which those two work, besides localhost and addresses.",
)
@options.beam
@options.encoding
@options.jobs
def command(
    models: list[dict[str, Any]],
    host: str,
    port: int,
    api_key: str | None,
    learn: bool,
    memory: bool,
    hosts: tuple[str, ...],
    beam: int | None,
    encoding: str | None,
    jobs: int | None,
) -> None:
    """Serve models over HTTP: a web page, and LibreTranslate's API."""
    if not all(map(find_spec, _LIBRARIES)):
        raise GapsmtError("The server needs more libraries: pip install 'gapsmt[serve]'")
    from gapsmt.server.access import Access
    from gapsmt.server.listening import serve
    from gapsmt.server.pairs import Pair
    from gapsmt.translation.model import stored_of

    key = os.environ.get(_KEY_VARIABLE) if api_key is None else api_key
    if key == "":  # most likely an unset variable, so do not run unprotected
        raise click.UsageError(f"The API key is empty. Check --api-key and {_KEY_VARIABLE}.")
    pairs = [Pair.open(**model, encoding=encoding, beam=beam) for model in models]
    for pair in pairs if learn or memory else ():
        stored_of(pair.model).require_memory()
    access = Access(key, learn=learn, memory=memory, hosts=(host, *hosts))
    serve(pairs, host=host, port=port, access=access, jobs=jobs)
