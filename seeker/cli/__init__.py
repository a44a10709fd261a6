"""The command line: parse, call, print. Commands import the engine late, so that --help is quick."""

import sys
from typing import Annotated

import typer

from seeker import __version__
from seeker.cli import inspecting, running, trying
from seeker.errors import SeekerError
from seeker.phrases import printable

app = typer.Typer(
    help="Find a good design for a slow, noisy simulation, and say how sure that is.",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (
    trying.init,
    trying.check,
    running.run,
    running.resume,
    running.select,
    trying.evaluate,
    inspecting.report,
    inspecting.export,
):
    app.command()(_command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"seeker {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    try:
        app(arguments, prog_name="seeker")
    except SeekerError as error:
        print(f"Error: {printable(str(error))}", file=sys.stderr)
        sys.exit(error.exit_code)
