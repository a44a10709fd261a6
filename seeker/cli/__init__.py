"""The command line: parse, call, print. Commands import the engine late, so that --help is quick."""

import sys
from collections.abc import Callable
from typing import Annotated

import typer

from seeker import __version__
from seeker.cli.commands import external, importing, inspecting, running, sensitivity, trying
from seeker.cli.windows_streams import mend_streams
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
_COMMANDS: dict[str, Callable[..., None]] = {
    "init": trying.init,
    "check": trying.check,
    "sensitivity": sensitivity.sensitivity,
    "run": running.run,
    "resume": running.resume,
    "ask": external.ask,
    "tell": external.tell,
    "select": running.select,
    "evaluate": trying.evaluate,
    "report": inspecting.report,
    "export": inspecting.export,
    "import": importing.import_table,
    "schema": trying.schema,
}
for _name, _command in _COMMANDS.items():
    app.command(_name)(_command)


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
    if sys.platform == "win32":
        mend_streams()
    try:
        # Click would take a value's `*`, `%` and `$` for a shell's on Windows.
        app(arguments, prog_name="seeker", windows_expand_args=False)
    except SeekerError as error:
        print(f"Error: {printable(str(error))}", file=sys.stderr)
        sys.exit(error.exit_code)
