"""From a table's cells to the levels of a study's variables."""

import re
from collections import Counter
from collections.abc import Hashable

from seeker.errors import InputError
from seeker.phrases import counted, element_name, listed, written
from seeker.study.declared import Declared
from seeker.study.scalars import Value
from seeker.study.space import Point, Space
from seeker.study.systems import no_level, spelt
from seeker.study.variables import Listed, Variable
from seeker.tables.files.cells import Row, plain_text
from seeker.tables.table import Table

_NOTHING = ("none", "null")


class Levels:
    def __init__(self, table: Table, space: Space) -> None:
        self._table, self._space = table, space
        self._is_own_export = table.is_own_export
        self._surplus = _surplus_columns(table, space)
        self._columns = {
            variable.name: [(table.require(each.name, _advice(variable)), each) for each in variable.columns]
            for variable in space.declared
        }
        self.columns = [column for own in self._columns.values() for column, _ in own]
        self._unused = Counter[Variable]()
        self._outside = Counter[str]()

    def system(self, row: Row) -> tuple[Point, tuple[Hashable, ...]] | None:
        """Its point; and the values that had to be rounded, by column. An absent variable's cells are not read.

        None for a row of Seeker's own export from a time when the variables had another shape.
        """
        if any(row[1][column] != "" for column in self._surplus):
            return None
        space, positions, values, rounded = self._space, {}, dict[str, Value](), list[Hashable]()
        for variable in space.in_order_of_dependence:
            name, columns = variable.name, self._columns[variable.name]
            if not space.exists(variable, values):
                positions[name], values[name] = variable.resting, None
                continue
            if self._is_own_export and any(row[1][at] == "" and _choice(each, "") is None for at, each in columns):
                return None
            levels = [self._read(row, *each) for each in columns]
            if (own := variable.on_axes([level for level, _ in levels])) is None:
                raise self._table.error(row, columns[0][0], f"`{name}` must have each of its items once.")
            positions[name], values[name] = own, variable.value(own)
            rounded += ((at, value) for (at, _), (_, value) in zip(columns, levels, strict=True) if value is not None)
        return tuple(position for name in space.names for position in positions[name]), tuple(rounded)

    def _read(self, row: Row, column: int, variable: Variable) -> tuple[int, Hashable]:
        """The level's position; and the value itself if it had to be rounded to that, or else None."""
        table, text = self._table, self._table.text(row, column)
        if not text and table.has_trials:
            for word in _NOTHING:
                if (nothing := _choice(variable, word)) is not None:
                    return nothing, None
            self._unused[variable] += 1
            return 0, None
        if variable.is_text or variable.is_switch:
            position = _choice(variable, text)
            advice = ""
        else:
            number = table.number(row, column)
            position = _level(variable, number)
            if position is None and table.options.round and variable.ordered:
                nearest = variable.nearest(number)
                if not float(variable.value(0)) <= number <= float(variable.value(variable.size - 1)):
                    self._outside[variable.name] += 1
                return nearest, number
            advice = " --round moves such values to the nearest level, as a guide for the search."
        if position is None:
            raise table.error(row, column, no_level(text, variable) + advice if text else "it is empty.")
        return position, None

    def is_on_the_grid(self, row: Row) -> bool:
        """Whether each cell that holds a number is a level of its variable."""
        cells = (each for own in self._columns.values() for each in own if row[1][each[0]] != "")
        numeric = ((at, variable) for at, variable in cells if not (variable.is_text or variable.is_switch))
        return all(_level(variable, self._table.number(row, at)) is not None for at, variable in numeric)

    def conclude(self) -> None:
        if self._outside:
            each = (f"{counted(count, 'value')} of `{name}`" for name, count in self._outside.items())
            self._table.warnings.append(f"Outside the study's range, and moved to its end: {listed(each)}.")
        if self._unused:
            each = (f"`{v.name}` in {counted(n, 'trial')}, as {written(v.value(0))}" for v, n in self._unused.items())
            self._table.notes.append(f"An input that a trial did not use is stored at its first level: {listed(each)}.")


def _surplus_columns(table: Table, space: Space) -> list[int]:
    """Of elements past the end of a list. Any table but Seeker's own export is then of another model."""
    surplus = []
    for variable in space.declared:
        if variable.length and (column := table.find(element_name(variable.name, variable.length))) is not None:
            if not table.is_own_export:
                raise InputError(
                    f"{table.name} has a column `{table.columns[column]}`, but the study's `{variable.name}` has "
                    f"{counted(variable.length, 'element')}, counted from 0."
                )
            surplus.append(column)
    return surplus


def _advice(variable: Declared) -> str:
    if not variable.length:
        return "Each variable needs a column."
    return f"Each element needs a column, from `{variable.columns[0].name}` to `{variable.columns[-1].name}`."


def _level(variable: Variable, value: float) -> int | None:
    # Other tools write 0.30000000000000004 for 0.3.
    exact = variable.position(value)
    return exact if exact is not None else variable.position(float(f"{value:.12g}"))


def _choice(variable: Variable, text: str) -> int | None:
    """Python writes `True` for `true`, pandas `2.0` for `2`, and a spreadsheet `2` for `2.0`."""
    if not isinstance(variable, Listed):
        return None
    if (exact := variable.position(spelt(variable, text))) is not None:
        return exact
    alike = [at for at, level in enumerate(variable.levels) if _spelling(written(level)) == _spelling(text)]
    return alike[0] if len(alike) == 1 else None


def _spelling(text: str) -> str:
    text = re.sub(r"(\.\d*[1-9])0+$|\.0+$", r"\1", plain_text(text))
    return text.lower() if text.lower() in ("true", "false", *_NOTHING) else text
