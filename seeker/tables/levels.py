"""From a table's cells to the levels of a study's variables."""

from collections import Counter
from collections.abc import Hashable

from seeker.phrases import counted, listed, shortened, written
from seeker.study.variables import Listed, Variable
from seeker.tables.files.cells import Row
from seeker.tables.table import Table

_NOTHING = ("none", "null")


class Levels:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._unused = Counter[Variable]()
        self._outside = Counter[str]()

    def read(self, row: Row, column: int, variable: Variable) -> tuple[int, Hashable]:
        """The level's position; and the value itself if it had to be rounded to that, or else None."""
        table, text = self._table, self._table.text(row, column)
        if not text and table.has_trials:
            for word in _NOTHING:
                if (nothing := _choice(variable, word)) is not None:
                    return nothing, None
            self._unused[variable] += 1
            return 0, None
        if not variable.ordered or variable.is_switch:
            position = _choice(variable, text)
            advice = ""
        else:
            number = table.number(row, column)
            position = _level(variable, number)
            if position is None and table.options.round:
                nearest = variable.nearest(number)
                if not float(variable.value(0)) <= number <= float(variable.value(variable.size - 1)):
                    self._outside[variable.name] += 1
                return nearest, number
            advice = " --round moves such values to the nearest level, as a guide for the search."
        if position is None:
            problem = f"`{shortened(text)}` is not a level of `{variable.name}`, which is {variable}."
            raise table.error(row, column, problem + advice)
        return position, None

    def has_all(self, row: Row, places: list[tuple[int, Variable]]) -> bool:
        """Whether each of these cells that holds a number is a level of its variable."""
        numeric = ((at, variable) for at, variable in places if variable.ordered and not variable.is_switch)
        return all(_level(variable, self._table.number(row, at)) is not None for at, variable in numeric)

    def conclude(self) -> None:
        if self._outside:
            each = (f"{counted(count, 'value')} of `{name}`" for name, count in self._outside.items())
            self._table.warnings.append(f"Outside the study's range, and moved to its end: {listed(each)}.")
        if self._unused:
            each = (f"`{v.name}` in {counted(n, 'trial')}, as {written(v.value(0))}" for v, n in self._unused.items())
            self._table.notes.append(f"An input that a trial did not use is stored at its first level: {listed(each)}.")


def _level(variable: Variable, value: float) -> int | None:
    # Other tools write 0.30000000000000004 for 0.3.
    exact = variable.position(value)
    return exact if exact is not None else variable.position(float(f"{value:.12g}"))


def _choice(variable: Variable, text: str) -> int | None:
    """Python writes `True` for `true`, and pandas `2.0` for `2`."""
    if not isinstance(variable, Listed):
        return None
    if (exact := variable.position(text)) is not None:
        return exact
    if text.lower() not in ("true", "false", *_NOTHING) and not text.endswith(".0"):
        return None
    spelt = text.lower().removesuffix(".0")
    alike = [position for position, level in enumerate(variable.levels) if written(level).lower() == spelt]
    return alike[0] if len(alike) == 1 else None
