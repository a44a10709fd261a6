"""Which of the values that a simulator printed under one name is its result."""

import re
from enum import Enum, auto
from typing import NamedTuple

from seeker.phrases import as_name
from seeker.simulators.spec import OTHER_SUFFIX, UNIT_SUFFIX, Outputs

_NO_VALUE = re.compile(r"none|null|n/?a|nan|unreadable in .*", re.IGNORECASE)


class Form(Enum):
    JSON_LINE = auto()
    JSON_LOG = auto()  # a line of JSON with a log level
    LINE = auto()  # `cost = 12.5`
    INDENTED_LINE = auto()
    COMPOUND = auto()  # several pairs on a line, indented JSON, a Python dictionary
    IN_A_LOG = auto()  # `INFO: cost=12.5`


class Reading(NamedTuple):
    form: Form
    value: object
    unit: str = ""

    def outputs(self, name: str) -> Outputs:
        return {name: self.value} | ({name + UNIT_SUFFIX: self.unit} if self.unit else {})


class Readings:
    """The last in each form, in the order printed."""

    def __init__(self) -> None:
        self._last: dict[Form, Reading] = {}

    def add(self, reading: Reading) -> None:
        self._last.pop(reading.form, None)
        self._last[reading.form] = reading

    def forget_json(self) -> None:
        for form in (Form.JSON_LINE, Form.JSON_LOG):
            self._last.pop(form, None)

    def outputs(self, name: str) -> Outputs:
        """With the unit, and with another value that may have been meant."""
        readings = list(self._last.values())
        has_a_line = any(form in self._last for form in (Form.LINE, Form.INDENTED_LINE))
        candidates = [r for r in readings if r.form != Form.IN_A_LOG or not (has_a_line or Form.JSON_LOG in self._last)]
        if not candidates:
            return {}
        chosen = candidates[-1]
        if Form.JSON_LINE in self._last and not _NO_VALUE.fullmatch(str(chosen.value)):
            chosen = self._last[Form.JSON_LINE]
        earlier = [r for r in readings[: readings.index(chosen)] if r.form not in (Form.IN_A_LOG, Form.JSON_LOG)]
        rivals = [
            r.value for r in (*earlier, *readings[readings.index(chosen) + 1 :]) if _disagree(r.value, chosen.value)
        ]
        outputs = chosen.outputs(name)
        if rivals:
            outputs[name + OTHER_SUFFIX] = rivals[-1]
        return outputs


def _disagree(one: object, other: object) -> bool:
    """By more than a rounded copy for people would."""
    if not (isinstance(one, int | float) and isinstance(other, int | float)):
        return False
    return not any(round(one, digits) == other or round(other, digits) == one for digits in range(16))


def doubts_about(outputs: Outputs, needed: tuple[str, ...]) -> list[str]:
    return [
        f"The simulator prints {as_name(name)} in more than one way, with different values. Seeker took "
        f"{outputs[name]}, and not {outputs[name + OTHER_SUFFIX]}. If that is wrong, give it a `pattern` under "
        "`outputs`, and use --fresh."
        for name in needed
        if name in outputs and name + OTHER_SUFFIX in outputs
    ]
