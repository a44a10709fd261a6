"""A front as tables for people: which systems, their means, and what each step costs and gains."""

from collections.abc import Iterator, Sequence
from string import ascii_uppercase
from typing import NamedTuple

from seeker.digits import to_within, usual_half_width, with_interval
from seeker.phrases import assignments, figure, shortened, shown
from seeker.report.formats.blocks import Grid
from seeker.report.parts.constraints import constraint_cell
from seeker.report.parts.ranking import signed
from seeker.results.figures.front import Front
from seeker.results.figures.objectives import SystemFigures
from seeker.results.figures.steps import Step
from seeker.results.shape import Gains
from seeker.results.study import StudyResult

_BETWEEN = 2  # characters, between two columns
_MOST_CHARACTERS = 240  # of one system's variables
_MOST_OUTPUTS = 12


class Row(NamedTuple):
    letter: str  # its mark on a chart; empty for today's system off the front, and where the letters run out
    system: SystemFigures
    step: Step | None
    is_todays: bool

    @property
    def label(self) -> str:
        return " ".join(filter(None, [self.letter, "today" * self.is_todays]))

    @property
    def name(self) -> str:
        return self.letter or f"system {self.system.id}"


Column = tuple[str, list[str]]


def rows_of(result: StudyResult) -> list[Row]:
    """The listed members, then today's system unless it is one of them."""
    today, steps = result.front and result.front.today, result.steps
    # Where there are enough for the whole front, a member has the same letter however many are listed.
    choices = (result.front.members if result.front else [], [step.to for step in steps], list[SystemFigures]())
    lettered = next(systems for systems in choices if len(systems) <= len(ascii_uppercase))
    letters = {system.id: letter for system, letter in zip(lettered, ascii_uppercase, strict=False)}
    rows = [Row(letters.get(step.to.id, ""), step.to, step, bool(today and today.id == step.to.id)) for step in steps]
    return [*rows, Row("", today, None, True)] if today and not any(row.is_todays for row in rows) else rows


def front_tables(result: StudyResult, width: int) -> Iterator[Grid]:
    """As few as fit in so many characters."""
    rows = rows_of(result)
    first = _labels(rows)

    def fits(columns: Sequence[Column]) -> bool:
        widths = [max(map(len, (*header.split("\n"), *cells))) for header, cells in (*first, *columns)]
        return sum(widths) + _BETWEEN * (len(widths) - 1) <= width

    names = _varying(result, rows)
    variables = [(name, [shown(row.system.variables[name]) for row in rows]) for name in names]
    if not fits(variables):
        yield _grid([*first, ("variables", [_in_words(row, names) for row in rows])], prose=len(first))
        variables = []
    table: list[Column] = []
    for group in filter(None, (variables, _means(result, rows), _steps(result, rows), *_constraints(result, rows))):
        if table and not fits([*table, *group]):
            yield _grid([*first, *table])
            table = []
        table += group
    yield _grid([*first, *table])


def gains_table(result: StudyResult, front: Front) -> Grid:
    rows = [row for row in rows_of(result) if row.system.id in front.gains and not row.is_todays]

    def cell(gains: Gains, name: str) -> str:
        ends = gains["intervals"][name]
        return with_interval(gains["means"][name], *ends) if ends else "too few pairs"

    names, gains = [each.name for each in result.study.objectives], [front.gains[row.system.id] for row in rows]
    columns = [(f"gain in {name}", [cell(own, name) for own in gains]) for name in names]
    return _grid([*_labels(rows), *columns, ("pairs", [f"{own['replications']:,}" for own in gains])])


def outputs_table(result: StudyResult) -> Grid:
    rows = rows_of(result)
    names = list(dict.fromkeys(name for row in rows for name in row.system.outputs))[:_MOST_OUTPUTS]
    columns = [
        *_labels(rows),
        ("replications", [f"{row.system.json['replications']:,}" for row in rows]),
    ]
    for name in names:
        averages = [row.system.outputs.get(name) for row in rows]
        half = usual_half_width(each.rough_half_width for each in averages if each)
        columns.append((name, [to_within(each.mean, half) if each else "" for each in averages]))
    return _grid(columns)


def shared_values(result: StudyResult) -> str:
    """The variables that the tables leave out, since all their rows agree in them."""
    rows = rows_of(result)
    varying = set(_varying(result, rows))
    shared = assignments({name: value for name, value in rows[0].system.variables.items() if name not in varying})
    return f"All have {shortened(shared, _MOST_CHARACTERS)}." if shared else ""


def _labels(rows: list[Row]) -> list[Column]:
    return [("", [row.label for row in rows]), ("system", [str(row.system.id) for row in rows])]


def _varying(result: StudyResult, rows: list[Row]) -> list[str]:
    first = rows[0].system.variables
    names = result.study.space.names
    return [name for name in names if len(rows) == 1 or any(row.system.variables[name] != first[name] for row in rows)]


def _in_words(row: Row, names: list[str]) -> str:
    """With spaces in a list, at which a line can break."""
    values = {name: row.system.variables[name] for name in names}
    spaced = {name: " ".join(map(shown, own)) if isinstance(own, list) else own for name, own in values.items()}
    return shortened(assignments(spaced), _MOST_CHARACTERS)


def _means(result: StudyResult, rows: list[Row]) -> list[Column]:
    def cell(system: SystemFigures, name: str) -> str:
        if ends := system.json["intervals"][name]:
            return with_interval(system.means[name], *ends)
        return to_within(system.means[name], usual_half_width(row.system.rough_half_widths[name] for row in rows))

    return [(each.name, [cell(row.system, each.name) for row in rows]) for each in result.study.objectives]


def _steps(result: StudyResult, rows: list[Row]) -> list[Column]:
    names = [each.name for each in result.study.objectives]
    headers = [*(f"{name}\nstep" for name in names), f"{names[0]} per\n{names[1]}"]
    usual = {name: usual_half_width(row.system.half_width(name) for row in rows) for name in names}

    def cells(step: Step | None) -> list[str]:
        if not (step and step.changes):
            return [""] * len(headers)
        changes = [signed(change.mean, change.rough_half_width or usual[name]) for name, change in step.changes.items()]
        is_seen = all(text.strip("0.") for text in changes)  # a step too small to print gives a rate that is all noise
        return [*changes, figure(step.rate, 2) if step.rate and is_seen else ""]

    columns = zip(*(cells(row.step) for row in rows), strict=True)
    return [(header, list(own)) for header, own in zip(headers, columns, strict=True) if any(own)]


def _constraints(result: StudyResult, rows: list[Row]) -> Iterator[list[Column]]:
    members = {member["id"]: member.get("constraints", []) for member in result.json["front"]}
    for index, constraint in enumerate(result.study.output_constraints):
        cells = [constraint_cell(members[row.system.id][index]) if row.step else "" for row in rows]
        yield [(constraint.text, cells)]


def _grid(columns: Sequence[Column], prose: int | None = None) -> Grid:
    """Without a row that has nothing but its label."""
    rows = [row for row in zip(*(cells for _, cells in columns), strict=True) if any(row[2:])]
    return Grid([header for header, _ in columns], rows, prose)
