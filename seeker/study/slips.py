"""What a study may say, and is done as said, but is seldom meant."""

import re
from collections.abc import Iterator

from seeker.phrases import listed
from seeker.study import scalars
from seeker.study.document import Document, Quoted
from seeker.study.schema import StudyFile
from seeker.study.space import Space


def likely_slips(file: StudyFile, document: Document) -> Iterator[str]:
    gets_types = file.simulator.python or file.simulator.persistent  # a command's arguments are text in any case
    for name, raw in (document.tree.get("parameters") or {}).items() if gets_types else ():
        if not isinstance(raw, Quoted) and str(raw).lower() in ("no", "off"):
            yield f'The simulator gets `{name}` as the text "{raw}". For a boolean write `false`; for text, quote it.'
    for name, objective in (file.objectives or {}).items():
        is_known = name in (*file.variables, *(file.parameters or {}), *objective.wish[0].names)
        if not is_known and any(name in each.condition.names for each in file.constraints):
            yield (
                f"In a constraint, `{name}` means an output of the simulator, and not the objective of that name. "
                f"To limit the objective, write `{objective.wish[0].text}` in its place."
            )
    for name, section in file.variables.items():
        raw = document.tree["variables"][name]
        if section.choices and gets_types and (values := _as_values(raw["choices"])):
            yield (
                f'The simulator gets `{name}` as text, such as "{section.choices[0]}", since it has `choices`. '
                f"For {values[0]}, write `{name}: {{values: [{listed(values[1])}]}}`."
            )
        ends = [str(raw[key]) for key in ("min", "minimum", "max", "maximum") if raw.get(key)]
        low, high = section.min, section.max
        says_which = section.model_fields_set & {"increment", "continuous", "integer"} or section.scale == "log"
        if isinstance(low, int) and isinstance(high, int) and low < high and "." in "".join(ends) and not says_which:
            yield (
                f"`{name}` takes only the {high - low + 1:,} whole numbers from {low} to {high}, although its ends are "
                "written with a point. For the values between them, add `continuous: true` or an `increment`; "
                "for whole numbers, leave out the point."
            )


def idle_conditions(space: Space) -> Iterator[str]:
    """A `when` that never holds, or a constraint that leaves only the systems where it does."""
    for variable in space.declared:
        if not variable.when:
            continue
        name, naming = variable.name, [each for each in space.constraints if variable.name in each.names]
        if not space.may_have(variable, present=True):
            yield f"`{name}` never exists: no allowed system has {variable.when.text}."
        elif naming and not space.may_have(variable, present=False):
            yield (
                f"The constraints rule out every system without `{name}`, which counts as 0 in a sum. To apply one "
                f"only where `{name}` exists, write `not ({variable.when.text}) or {naming[0].text}`."
            )


def _as_values(choices: list[str]) -> tuple[str, list[str]] | None:
    words = {choice.lower() for choice in choices}
    unquoted = not any(isinstance(choice, Quoted) for choice in choices)
    if words <= {"true", "false"} or (unquoted and words in ({"yes", "no"}, {"on", "off"})):
        return "a boolean", ["false", "true"]
    if all(scalars.is_number(choice) and not re.match(r"0\d", choice) for choice in choices):
        return "numbers", choices
    return None
