"""What the commands that simulate share: progress while they work, then the result and its exit code."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import typer
from rich.console import Console

from seeker import clock
from seeker.cli.progress import Display
from seeker.engine.opening.location import Location, locate
from seeker.engine.opening.workspace import open_to_read
from seeker.engine.options import Options
from seeker.errors import SimulatorError
from seeker.frontend.output import print_as, standard_output, write_result
from seeker.results.figures.summary import Summary
from seeker.results.study import study_result

_Result = TypeVar("_Result")
_WITHOUT_GUARANTEE = 4


class Invocation:
    def __init__(
        self,
        study: Path | None,
        db: Path | None,
        format: str,
        quiet: bool,
        workers: int | None,
        scheduler: str | None,
        keep_data: bool = False,
        started: float | None = None,
    ) -> None:
        self._display, self._format = Display(quiet), format
        self._location = locate(study, db, self._display)
        self._options = Options(self._display, workers, scheduler, keep_data, started or clock.now())

    def do(self, command: Callable[[Location, Options], _Result]) -> _Result:
        with self._display:
            return command(self._location, self._options)

    def show(self, data: object, for_people: Callable[[Console], None]) -> None:
        with standard_output() as file:
            print_as(self._format, file, data, for_people)

    def note(self, text: str) -> None:
        self._display.note(text)

    def conclude(self, command: Callable[[Location, Options], None]) -> None:
        """For a command that leaves its result in the database."""
        try:
            self.do(command)
        except SimulatorError:
            if self._format == "json":
                self.print_result()
            raise
        self.exit(self.print_result())

    def exit(self, stopped_by: str | None) -> None:
        if self._display.signal:
            raise typer.Exit(128 + self._display.signal)
        if stopped_by:
            raise typer.Exit(SimulatorError.exit_code if stopped_by == "failures" else _WITHOUT_GUARANTEE)

    def print_result(self) -> str | None:
        with open_to_read(self._location) as workspace:
            summary = Summary(workspace)
            with standard_output() as file:
                write_result(study_result(summary), self._format, file)
            return summary.state[1]
