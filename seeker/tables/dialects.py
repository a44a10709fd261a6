"""What other tools' exports say about their own columns and rows."""

import re
from collections.abc import Sequence
from dataclasses import replace

from seeker.errors import InputError
from seeker.tables import names
from seeker.tables.files.cells import Cells
from seeker.tables.table import Table

_NETLOGO_TITLE, _NETLOGO_RUN = "BehaviorSpace results", "[run number]"


def without_later_preambles(cells: Cells) -> tuple[Cells, list[int]]:
    """NetLogo's exports, joined one after another, under one header. Also the row on which each begins."""
    headers = [(number, row) for number, row in cells.rows if row[0] == _NETLOGO_RUN]
    if len(headers) < 2:
        return cells, []
    first, order, rows = [cell for cell in headers[0][1] if cell != ""], None, []
    for number, row in cells.rows:
        if row[0] == _NETLOGO_RUN:
            if sorted(map(str, filter(None, row))) != sorted(map(str, first)):
                raise InputError(f"{cells.name}, row {number}: this export has other columns than the first one.")
            order = [row.index(name) for name in first]
        elif str(row[0]).startswith(_NETLOGO_TITLE):
            order = None
        if order:
            rows.append((number, [row[column] if column < len(row) else "" for column in order]))
    return replace(cells, rows=rows), [number for number, _ in headers]


def apply_dialects(table: Table) -> None:
    for dialect in (_netlogo, _mesa, _jaamsim, _optuna):
        dialect(table)


def _set_parameters(table: Table, columns: Sequence[int]) -> None:
    table.parameters = [column for column in columns if not names.is_seed(table.columns[column])]


def _netlogo(table: Table) -> None:
    run, step = table.find(_NETLOGO_RUN), table.find("[step]")
    if run is not None and step is not None:
        _set_parameters(table, range(run + 1, step))


def _mesa(table: Table) -> None:
    """A batch run's parameters come after `Step`, as many as it takes to tell an iteration's runs apart."""
    run, iteration, step = map(table.find, ("RunId", "iteration", "Step"))
    if run is None or iteration is None or step is None:
        return
    runs = list({cells[run]: cells for _, cells in table.rows}.values())
    for end in range(step + 2, len(table.columns)):
        settings = [tuple(cells[step + 1 : end]) for cells in runs]
        if len({(cells[iteration], setting) for cells, setting in zip(runs, settings, strict=True)}) == len(runs):
            kept = [column for column in range(step + 1, end) if not names.is_seed(table.columns[column])]
            if 2 * len({tuple(cells[column] for column in kept) for cells in runs}) <= len(runs):
                _set_parameters(table, kept)
            return


def _jaamsim(table: Table) -> None:
    replication = table.find("replication")
    if replication is not None and table.find("scenario") is not None:
        rows = [row for row in table.rows if table.text(row, replication)]
        table.keep(rows, "summary row", "with an empty `Replication`")


def _optuna(table: Table) -> None:
    state, named = table.find("state"), [i for i, column in enumerate(table.columns) if column.startswith("params_")]
    if state is None or not named:
        return
    complete = [row for row in table.rows if table.text(row, state).endswith("COMPLETE")]
    table.keep(complete, "trial", "that did not complete")
    for index, column in enumerate(table.columns):
        bookkeeping = column in ("number", "state", "duration") or column.startswith(("datetime_", "system_attrs_"))
        name = "" if bookkeeping else re.sub(r"^(?:params_|user_attrs_|values?_(?=\D))", "", column)
        table.columns[index] = column if name and name != column and name in table.columns else name
        table.aliases[column] = index
    table.has_trials = True
    _set_parameters(table, named)
