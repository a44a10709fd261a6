"""What a study may say, and is done as said, but is seldom meant."""

import re
from collections.abc import Iterator

from seeker.phrases import listed, written
from seeker.study import scalars
from seeker.study.document import Document, Quoted
from seeker.study.schema import StudyFile


def likely_slips(file: StudyFile, document: Document) -> Iterator[str]:
    gets_types = file.simulator.python or file.simulator.persistent  # a command's arguments are text in any case
    for name, raw in (document.tree.get("parameters") or {}).items() if gets_types else ():
        if not isinstance(raw, Quoted) and str(raw).lower() in ("no", "off"):
            yield f'The simulator gets `{name}` as the text "{raw}". For a boolean write `false`; for text, quote it.'
    for name, section in file.variables.items():
        raw = document.tree["variables"][name]
        if section.choices and gets_types and (values := _as_values(raw["choices"])):
            yield (
                f'The simulator gets `{name}` as text, such as "{section.choices[0]}", since it has `choices`. '
                f"For {values[0]}, write `{name}: {{values: [{listed(values[1])}]}}`."
            )
        ends = [str(raw[key]) for key in ("min", "minimum", "max", "maximum") if raw.get(key)]
        low, high = section.min, section.max
        if section.increment is None and low is not None and high is not None and low < high and "." in "".join(ends):
            step = 10.0 ** (len(str(high - low)) - 3)
            yield (
                f"`{name}` takes only the {high - low + 1:,} whole numbers from {low} to {high}, although its ends are "
                f"written with a point. For the values between them, add an `increment`, such as "
                f"`increment: {written(min(step, 0.1))}`; for whole numbers, leave out the point."
            )


def _as_values(choices: list[str]) -> tuple[str, list[str]] | None:
    words = {choice.lower() for choice in choices}
    unquoted = not any(isinstance(choice, Quoted) for choice in choices)
    if words <= {"true", "false"} or (unquoted and words in ({"yes", "no"}, {"on", "off"})):
        return "a boolean", ["false", "true"]
    if all(scalars.is_number(choice) and not re.match(r"0\d", choice) for choice in choices):
        return "numbers", choices
    return None
