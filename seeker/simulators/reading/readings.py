"""Which of the values that a simulator printed under one name is its result, if that is clear."""

import re
from enum import Enum, auto
from typing import NamedTuple

from seeker.phrases import as_name, shortened
from seeker.simulators.reading.headings import Headings, Tags, differing_tags, first_difference, is_progress
from seeker.simulators.spec import UNIT_SUFFIX, Outputs

_NO_VALUE = re.compile(r"none|null|n/?a|nan|unreadable in .*", re.IGNORECASE)
_VALUE = r"([^\s,;}]+)"  # in a pattern


class Ambiguous(Exception):
    """The simulator's output can be read in two ways. The message shows both, and how to choose."""


class Form(Enum):
    JSON_LINE = auto()
    JSON_LOG = auto()  # a line of JSON with a log level
    LINE = auto()  # `cost = 12.5`
    INDENTED_LINE = auto()
    COMPOUND = auto()  # several pairs on a line, indented JSON, a Python dictionary
    IN_A_LOG = auto()  # `INFO: cost=12.5`
    COLUMN = auto()  # a row under a header


class Reading(NamedTuple):
    form: Form
    value: object
    unit: str = ""
    text: str = ""  # the line or the lines that it stood in
    headings: Headings = ()
    tags: Tags = {}  # noqa: RUF012

    def outputs(self, name: str) -> Outputs:
        return {name: self.value} | ({name + UNIT_SUFFIX: self.unit} if self.unit else {})


class Readings:
    """The last in each form, in the order printed."""

    def __init__(self) -> None:
        self._last: dict[Form, Reading] = {}
        self._of_other_things: dict[Form, tuple[Reading, Reading]] = {}  # two that stood under different headings

    def add(self, reading: Reading) -> None:
        earlier = self._last.pop(reading.form, None)
        if earlier and _disagree(earlier.value, reading.value) and _difference(earlier, reading):
            self._of_other_things.setdefault(reading.form, (earlier, reading))
        self._last[reading.form] = reading

    def forget_json(self, but: Form | None) -> None:
        for form in {Form.JSON_LINE, Form.JSON_LOG} - {but}:
            self._last.pop(form, None)

    def outputs(self, name: str) -> Outputs:
        """With its unit. Raises Ambiguous if another value may have been meant."""
        readings = list(self._last.values())
        has_a_line = any(form in self._last for form in (Form.LINE, Form.INDENTED_LINE))
        candidates = [r for r in readings if r.form != Form.IN_A_LOG or not (has_a_line or Form.JSON_LOG in self._last)]
        if not candidates:
            return {}
        chosen = candidates[-1]
        if Form.JSON_LINE in self._last and not _NO_VALUE.fullmatch(str(chosen.value)):
            chosen = self._last[Form.JSON_LINE]
        at = readings.index(chosen)
        before = (each for each in readings[:at] if each.form not in (Form.IN_A_LOG, Form.JSON_LOG))
        pairs = [(each, chosen) for each in before if is_progress(chosen.text) or not is_progress(each.text)]
        pairs += [(chosen, each) for each in readings[at + 1 :]]
        pairs += [self._of_other_things[chosen.form]] if chosen.form in self._of_other_things else []
        for earlier, later in reversed(pairs):
            if _disagree(earlier.value, later.value):
                raise Ambiguous(_how_to_choose(name, earlier, later))
        return chosen.outputs(name)


def _difference(earlier: Reading, later: Reading) -> tuple[str, str] | None:
    """The words that show the two to be of different things."""
    return first_difference(earlier.headings, later.headings) or differing_tags(earlier.tags, later.tags)


def _disagree(one: object, other: object) -> bool:
    """By more than a rounded copy for people would."""
    if not (isinstance(one, int | float) and isinstance(other, int | float)):
        return False
    return not any(round(one, digits) == other or round(other, digits) == one for digits in range(16))


def _how_to_choose(name: str, earlier: Reading, later: Reading) -> str:
    headings = _difference(earlier, later) if earlier.form == later.form else None
    one, another = headings or ("", "")
    lines = [
        f"The simulator prints {as_name(name)} more than once, with different values. Say which is meant, with its "
        "`pattern` under `simulator.outputs`:"
    ]
    for reading, own, other in ((earlier, one, another), (later, another, one)):
        line, pattern = _line_and_pattern(name, reading)
        if own and own not in line:
            line, pattern = f"{own} ... {line.strip()}", rf"^ *{_telling_start(own, other)}[\s\S]*?{pattern}"
        elif own:
            pattern = rf"^(?=.*{_telling_start(own, other)}).*?\b{_label(name)}{_VALUE}"
        elif other:  # the first, which stands under no heading
            pattern = rf"\A[\s\S]*?{pattern}"
        quoted = (text.replace("'", "''") for text in (name, pattern))
        lines += [f"  {shortened(line.strip(), 160)}", "    '{}': {{pattern: '{}'}}".format(*quoted)]
    return "\n".join(lines)


def _label(name: str) -> str:
    return rf"""{_literally(name)}["']? *[=:] *"""


def _literally(text: str) -> str:
    return re.escape(text).replace("\\ ", " ")


def _line_and_pattern(name: str, reading: Reading) -> tuple[str, str]:
    """The pattern matches lines that begin as the reading's did, whatever their numbers."""
    if reading.form == Form.COLUMN:
        header, _, row = reading.text.partition("\n")
        before = re.sub(r"[^,;\t]+", "", header[: header.rindex(name)])
        cells = "".join(rf"[^{mark}\n]*{mark}" for mark in before).replace("\t", r"\t")
        return row, rf"^ *{_literally(header.strip())}.*\n{cells} *{_VALUE}".replace("\\\t", r"\t")
    for key in (name, name.rpartition(".")[2]):  # a nested name stands in parts
        if found := re.search(rf"(?m)^(.*?)(?<![\w.]){re.escape(key)}([\"']?[ \t]*[=:]).*", reading.text):
            start = re.sub(r"-?\d[\d.eE+-]*", "\0", re.sub(r"(?<=[=:]) *-?[\d.]+.*(?=[\s,])", "\1", found[1]))
            start = re.sub(r"^\s+", "\2", start)
            pattern = _literally(start + key + found[2]).translate({0: r"\S*?", 1: ".*", 2: r"[ \t]+"})
            return found[0], f"^{pattern} *{_VALUE}"
    return reading.text, _label(name) + _VALUE


def _telling_start(own: str, other: str) -> str:
    """A pattern for as much of a heading as it takes to tell it from the other."""
    shared = next((at for at, letter in enumerate(own) if other[at : at + 1] != letter), len(own))
    start = own[:shared] + (re.match(r"\W*\w*", own[shared:]) or [""])[0]
    return _literally(start) + ("$" if start == own and other.startswith(own) else r"\b" if start[-1].isalnum() else "")
