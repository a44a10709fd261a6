"""Other tools' exports, brought into the form of one row for each replication."""

from collections.abc import Iterable
from pathlib import Path

from seeker.errors import InputError
from seeker.phrases import counted, listed
from seeker.tables.cells import Row, read_cells
from seeker.tables.table import Table, loosely, table_of

SYSTEM_NAMES = ("system", "scenario")
RUN_NAMES = ("replication", "rep", "run", "[run number]", "replicate", "trial")
_TOTALS = ("total", "totals", "sum", "grand total", "average", "mean", "overall")


def read_table(path: Path, expected: Iterable[str], decimal: str | None = None) -> Table:
    table = table_of(read_cells(path), [*expected, *SYSTEM_NAMES, *RUN_NAMES, "[step]", "state", "mean"], decimal)
    for dialect in (_netlogo, _jaamsim, _optuna, _totals):
        dialect(table)
    if not table.rows:
        raise InputError(f"{table.name} has no usable rows. {' '.join(table.notes)}")
    return table


def _keep(table: Table, rows: list[Row], noun: str, why: str) -> None:
    if len(rows) < len(table.rows):
        table.notes.append(f"Skipped {counted(len(table.rows) - len(rows), noun)} {why}.")
    table.rows = rows


def _netlogo(table: Table) -> None:
    """BehaviorSpace may write a row for every step, with runs interleaved."""
    run, step = table.find("[run number]"), table.find("[step]")
    if run is None:
        return
    if step is None:
        raise InputError(f"{table.name} looks like BehaviorSpace's spreadsheet output. Use its table output.")
    last: dict[str, Row] = {}
    for row in table.rows:
        earlier = last.setdefault(table.text(row, run), row)
        if table.number(row, step) >= table.number(earlier, step):
            last[table.text(row, run)] = row
    _keep(
        table, sorted(last.values(), key=lambda row: table.number(row, run)), "row", "from before each run's last step"
    )
    table.system_columns = [index for index in range(run + 1, step) if "seed" not in loosely(table.columns[index])]


def _jaamsim(table: Table) -> None:
    replication = table.find("replication")
    if replication is not None and table.find("scenario") is not None:
        rows = [row for row in table.rows if table.text(row, replication)]
        _keep(table, rows, "summary row", "with an empty `Replication`")


def _optuna(table: Table) -> None:
    state, named = table.find("state"), [i for i, column in enumerate(table.columns) if column.startswith("params_")]
    if state is None or not named:
        return
    _keep(
        table,
        [row for row in table.rows if table.text(row, state).endswith("COMPLETE")],
        "trial",
        "that did not complete",
    )
    table.system_columns = named
    for index, column in enumerate(table.columns):
        bookkeeping = column in ("number", "state", "duration") or column.startswith(("datetime_", "system_attrs_"))
        table.columns[index] = "" if bookkeeping else column.removeprefix("params_").removeprefix("user_attrs_")


def _totals(table: Table) -> None:
    """A spreadsheet's last rows are often sums, under a label that no other row has."""
    labels: list[str] = []
    while len(table.rows) > 1:
        label = next(str(cell) for cell in table.rows[-1][1] if cell != "")
        if loosely(label).rstrip(":") not in _TOTALS or any(label in cells for _, cells in table.rows[:-1]):
            break
        labels.append(f"`{label}` (row {table.rows.pop()[0]})")
    if labels:
        table.notes.append(f"Skipped as sums rather than replications: {listed(labels)}.")
