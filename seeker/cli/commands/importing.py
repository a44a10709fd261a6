"""The commands that take a table of replications."""

import re
from pathlib import Path
from typing import Annotated

import typer

from seeker.cli import options as shared
from seeker.cli.options import ResultFormat, read_flag
from seeker.errors import InputError
from seeker.phrases import counted
from seeker.tables.options import TableOptions


def import_table(
    study: shared.StudyFile,
    file: Annotated[Path, typer.Argument(allow_dash=True, help="CSV, xlsx or JSON lines; - is standard input.")],
    db: shared.Db = None,
    layout: shared.LayoutFlag = None,
    decimal: shared.Decimal = None,
    sheet: shared.Sheet = None,
    where: shared.Where = None,
    run_id: shared.RunId = None,
    skip_missing: shared.SkipMissing = False,
    round: Annotated[
        bool, typer.Option("--round", help="Move values to the nearest level; such rows only guide the search.")
    ] = False,
    keep_data: shared.KeepData = False,
    format: shared.Format = ResultFormat.table,
) -> None:
    """Add replications that were made elsewhere.

    The table has a column for each variable, and for the outputs that the study needs.

    Example: seeker import study.yaml runs.csv
    """
    from seeker.cli.invocation import Invocation
    from seeker.engine.commands import import_table as command
    from seeker.report.formats.terminal import say

    if layout == shared.Layout.series:
        raise InputError("The observations of one long run are no replications. Use `seeker select --data` on them.")
    reading = TableOptions(layout, decimal, sheet, where or (), shared.column_names(run_id), skip_missing, round)
    invocation = Invocation(study, db, format, quiet=True, workers=None, scheduler=None, keep_data=keep_data)
    done = invocation.do(lambda location, options: command.import_table(location, file, options, reading))
    sentence = f"Imported {counted(done.replications, 'replication')} of {counted(done.systems, 'system')}."
    lines = [sentence, *done.notes, *(f"Warning: {warning}" for warning in done.warnings)]
    invocation.show(vars(done), lambda console: say(console, "\n".join(lines)))


def select_from_table(
    data: Path,
    goals: list[tuple[str, int]],
    by: list[str],
    reading: TableOptions,
    confidence: str | None,
    delta: str | None,
    format: str,
) -> None:
    """Each goal is a column, and the factor that makes larger better."""
    from seeker.cli.invocation import _WITHOUT_GUARANTEE
    from seeker.frontend.output import print_as, standard_output
    from seeker.report.table import print_table_result
    from seeker.report.table_front import print_table_front
    from seeker.results.table import table_result
    from seeker.results.table_front import table_front
    from seeker.study import scalars
    from seeker.tables.samples import read_samples

    signs = _signs(goals)
    first, *others = signs
    level = read_flag("--confidence", confidence, scalars.confidence) or 0.95
    if reading.layout == shared.Layout.series:
        if others:
            raise InputError("--layout series takes one objective.")
        return _select_from_series(data, first, signs[first], by, reading, level, delta, format)
    if not others:
        amount = read_flag("--delta", delta, scalars.positive)
        found = table_result(read_samples(data, first, by, reading), signs[first], level, amount)
        with standard_output() as file:
            return print_as(format, file, found, lambda console: print_table_result(console, found))
    deltas = read_flag("--delta", delta, lambda text: _deltas(text, list(signs))) or {}
    front = table_front(read_samples(data, first, by, reading, others), signs, level, deltas)
    with standard_output() as file:
        print_as(format, file, front.json, lambda console: print_table_front(console, front))
    if not front.json["guarantee"]["met"]:
        raise typer.Exit(_WITHOUT_GUARANTEE)


def _select_from_series(
    data: Path,
    column: str,
    sign: int,
    by: list[str],
    reading: TableOptions,
    level: float,
    delta: str | None,
    format: str,
) -> None:
    from seeker.frontend.output import print_as, standard_output
    from seeker.report.series import print_series_result
    from seeker.results.series import series_result
    from seeker.study import scalars
    from seeker.tables.series import read_series

    amount = read_flag("--delta", delta, scalars.positive)
    found = series_result(read_series(data, column, by, reading), sign, level, amount)
    with standard_output() as file:
        print_as(format, file, found, lambda console: print_series_result(console, found))


def _signs(goals: list[tuple[str, int]]) -> dict[str, int]:
    from seeker.study.objectives import MOST_OBJECTIVES

    signs = dict(goals)
    if not signs or len(signs) < len(set(goals)):
        raise InputError("With --data, give one of --minimize COLUMN and --maximize COLUMN.")
    if len(signs) > MOST_OBJECTIVES:
        raise InputError(f"With --data, there can be at most {MOST_OBJECTIVES} objectives, and not {len(signs)}.")
    return signs


def _deltas(flag: str, columns: list[str]) -> dict[str, float]:
    from seeker.study import scalars
    from seeker.study.objectives import deltas_by_name

    # A column's name may have spaces and signs, and an objective's may not.
    plain = {column: re.sub(r"\W|^(?=\d)", "_", column) for column in columns}
    names = "|".join(map(re.escape, sorted(columns, key=len, reverse=True)))
    flag = re.sub(rf"(?:^|(?<=[,\s]))(?:{names})(?=\s*=)", lambda name: plain[name[0]], flag)
    given = deltas_by_name(flag, list(plain.values()))
    return {column: scalars.positive(given[name]) for column, name in plain.items() if name in given}
