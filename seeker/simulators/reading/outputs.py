"""Reading a simulator's outputs from what it prints, in bounded memory."""

import json
import re
from collections import deque
from collections.abc import Collection, Mapping
from typing import Any

from seeker.phrases import as_name, did_you_mean, listed, shortened
from seeker.simulators.reading.columns import Columns
from seeker.simulators.reading.headings import Headings, Outline, label_in
from seeker.simulators.reading.lines import Lines
from seeker.simulators.reading.objects import Block, flatten, parse_dictionary, parse_json
from seeker.simulators.reading.quantities import (
    captured,
    is_meant_as_number,
    read_list,
    read_number,
    read_quantity,
    unmatched_value,
)
from seeker.simulators.reading.readings import Ambiguous, Form, Reading, Readings
from seeker.simulators.spec import BAD_OUTPUT, MISSING_OUTPUT, OK, Outputs

MAX_MATCH = 1 << 16  # characters that a pattern may span
MAX_NAMES = 1000  # a log such as `step123: 5` would otherwise add names without end

_COMMA_HINT = " If that is a decimal comma, set `decimal: ','`; if it separates two numbers, put it in a `pattern`."
_MAY_MATTER = re.compile(r"[=:{}\[\]]")
_PLAIN_NAME = re.compile(r"[^\W\d][\w.]*")
_LABELLED = re.compile(r"""([^=:"'{][^=:]{0,79}?)[ \t]*([=:])[ \t]*(.*)""")
_NAME_AND_SIGN = re.compile(r"(?<![^\s,;|:\]])([^\W\d][\w.]*+)[ \t]*([=:])")
_LOG_PREFIX = re.compile(r"(?:[]:|>-]|\bINFO)\s*$")
_LINES_FOR_A_HEADING = 200  # at the end of a piece of output that has no needed name
_LONGEST_LINE_OF_PAIRS = 10_000
_LEVEL_KEYS = ("level", "levelname", "severity")
_LEVEL = re.compile(r"trace|debug|info|warn(?:ing)?|error", re.IGNORECASE)
_TROUBLE = re.compile(r"error|fail|fatal|exception", re.IGNORECASE)


class OutputReader:
    """Fed the output piece by piece; keeps only what can still turn out to be the result."""

    def __init__(
        self,
        needed: Collection[str] = (),
        patterns: Mapping[str, str] | None = None,
        decimal: str | None = None,
        echo: int | None = None,
        lists: Collection[str] = (),
        takes_a_bare_number: bool = False,
    ) -> None:
        """`decimal` is the mark that the study names, if any. With `echo`, the result is the object whose `id` it is.

        A reader that `takes_a_bare_number` is of a file, whose only number may stand for a needed output of any name.
        """
        self._takes_a_bare_number = takes_a_bare_number
        self._needed, self._patterns, self._echo, self._lists = needed, patterns or {}, echo, lists
        self._decimal, self._decimal_comma = decimal, decimal == ","
        self._outline, self._columns = Outline(), Columns({*needed} - self._patterns.keys())
        self._text, self._label = "", Headings()  # what is being read, and what stands before its first name
        self._lines = Lines(expected="".join([*needed, *self._patterns.values()]))
        self._block = Block()
        self._readings = {name: Readings() for name in needed if name not in self._patterns}
        # The other outputs: from the last line of JSON, from the other forms, and from logs.
        self._object: Outputs | None = None
        self._named: Outputs = {}
        self._in_logs: Outputs = {}
        self._matched: dict[str, str] = {}
        self._unmatched = ""
        self._last_line = ""

    @property
    def has_object(self) -> bool:
        return self._object is not None

    def feed(self, data: bytes) -> None:
        self._read(self._lines.feed(data))

    def flush(self) -> None:
        """Takes a last line that has no ending."""
        self._read(self._lines.flush())

    def _read(self, text: str) -> None:
        if not text:
            return
        if last := text.rstrip().rpartition("\n")[2].strip():
            self._last_line = last
        lines = text.removesuffix("\n").split("\n")
        has_a_name = any(name in text for name in self._readings)
        if not (has_a_name or self._block.is_open or self._columns.is_open or _MAY_MATTER.search(text)):
            lines = lines[-_LINES_FOR_A_HEADING:]
        first_outlined = 0 if has_a_name else len(lines) - _LINES_FOR_A_HEADING
        for number, line in enumerate(lines):
            if number >= first_outlined and self._echo is None:
                self._outline.add(line)
            if (has_a_name or self._columns.is_open) and self._echo is None and self._read_row(line):
                continue
            if self._block.is_open or _MAY_MATTER.search(line):
                self._text, self._label = line, ()
                self._read_line(line)
        if self._patterns:
            self._unmatched += text
            if len(self._unmatched) > 16 * MAX_MATCH:
                self._match()

    def finish(self) -> Outputs:
        """Raises Ambiguous."""
        self.flush()
        self._match()
        if self._block.is_open:
            self._read_broken(self._block.close())
        if self._object is not None and (self._has_needed(self._object) or not self._readings):
            outputs = self._object
        else:  # any JSON was a log, unless nothing else gave a result either
            outputs = self._named if self._has_needed(self._named) else self._named | (self._object or {})
        for name, readings in self._readings.items():
            outputs |= readings.outputs(name)
        outputs |= self._bare_number(outputs)
        outputs = {name: value for name, value in outputs.items() if name not in self._patterns}
        for name, text in self._matched.items():
            outputs |= self._reading(name, Form.LINE, text).outputs(name)
        if not all(name in outputs for name in self._needed):
            outputs = self._in_logs | outputs  # to suggest the name that was meant
        return outputs

    def _bare_number(self, outputs: Outputs) -> Outputs:
        """A last line that is only a number is the output `value`."""
        line, bare = self._last_line, read_number(self._last_line, self._decimal_comma)
        if self._columns.last_row == line or (bare is None and not is_meant_as_number(line)):
            return {}
        if "," in line and not self._decimal:
            if "value" in self._readings or (self._takes_a_bare_number and not self._has_needed(outputs)):
                raise Ambiguous(
                    f"The simulator's last line is `{shortened(line)}`, which may be one number or several. If it is "
                    "one, set `decimal` under `simulator` to its decimal mark, '.' or ','. If they are several, print "
                    "their names on a line above them and use those in the study, or give a `pattern` under `outputs`."
                )
            return {}
        if self._decimal == "." and re.fullmatch(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+", line):
            bare = int(line.replace(",", ""))
        return {"value": self._spoilt(line) if bare is None else bare}

    def _read_row(self, line: str) -> bool:
        """Whether it is a header, or a row under one."""
        if (cells := self._columns.read(line)) is None:
            return False
        self._text, self._label = f"{self._columns.header}\n{line}", ()
        for name, cell in cells.items():
            self._read_value(name, Form.COLUMN, cell)
        return True

    def _has_needed(self, outputs: Outputs) -> bool:
        return any(name in outputs for name in self._readings)

    def _read_line(self, line: str) -> None:
        stripped, was_open = line.strip(), self._block.is_open
        if stripped[:1] == "{" and stripped[-1] == "}":
            if (parsed := parse_json(stripped, self._decimal_comma)) is not None and (not was_open or line[0] == "{"):
                self._block.close()
                return self._read_object(parsed, is_json_line=True)
            if parsed is not None and self._echo is not None:
                self._read_object(parsed, is_json_line=True)
        if (text := self._block.add(line)) is not None:
            self._text = text
            parsed = parse_json(text, self._decimal_comma) or parse_dictionary(text)
            return self._read_broken(text) if parsed is None else self._read_object(parsed, is_json_line=False)
        if labelled := _LABELLED.fullmatch(stripped):
            self._read_pairs(stripped, labelled[1], labelled[2], labelled[3], is_indented=line[0].isspace())

    def _read_object(self, parsed: dict[str, Any], is_json_line: bool) -> None:
        outputs = dict(flatten(parsed))
        is_result = self._has_needed(outputs) or not self._readings
        if self._echo is not None:
            # A model may also print the inputs that it was given, `id` and all.
            if outputs.get("id") in (self._echo, str(self._echo), f"[{self._echo}]") and (is_json_line or is_result):
                self._take_object(outputs | {"id": self._echo}, Form.JSON_LINE)
        elif is_json_line and not is_result and _tells_of_trouble(outputs):  # what came before it was no result
            self._object, self._named = outputs, {}
            self._readings = {name: Readings() for name in self._readings}
        elif is_json_line and (is_result or not self._has_needed(self._object or {})):
            is_log = any(_LEVEL.fullmatch(str(outputs.get(key))) for key in _LEVEL_KEYS)
            self._take_object(outputs, Form.JSON_LOG if is_log else Form.JSON_LINE)
        elif not is_json_line:
            for name, value in outputs.items():
                self._keep(name, Reading(Form.COMPOUND if is_result else Form.IN_A_LOG, value))

    def _take_object(self, outputs: Outputs, form: Form) -> None:
        self._object = outputs
        for name, readings in self._readings.items():
            readings.forget_json(but=form if name in outputs else None)
            if name in outputs:
                readings.add(Reading(form, outputs[name], text=self._text, tags=self._outline.tags(name)))

    def _read_broken(self, text: str) -> None:
        """An object that cannot be read must not let an earlier value stand in."""
        for name in self._readings if self._echo is None else ():
            if re.search(rf"""["']{re.escape(name.rpartition(".")[2])}["']\s*:""", text):
                self._keep(name, Reading(Form.COMPOUND, f"unreadable in {shortened(' '.join(text.split()), 60)}"))

    def _read_pairs(self, line: str, label: str, sign: str, rest: str, is_indented: bool) -> None:
        is_name = label in self._readings or bool(_PLAIN_NAME.fullmatch(label))
        has_more = len(line) < _LONGEST_LINE_OF_PAIRS and ("=" in rest or ":" in rest)
        marks = list(_NAME_AND_SIGN.finditer(line)) if has_more or not is_name else []
        if is_name and (len(marks) < 2 or marks[0][1] != label):
            if rest or sign == "=":
                self._read_value(label, Form.INDENTED_LINE if is_indented else Form.LINE, rest)
        elif is_name:
            self._read_several(line, marks, Form.COMPOUND, is_name=True)
        else:
            self._read_value(label, Form.IN_A_LOG, rest)
            if marks:
                self._read_several(line, marks, Form.IN_A_LOG, bool(_LOG_PREFIX.search(line[: marks[0].start()])))

    def _read_several(self, line: str, marks: list[re.Match[str]], form: Form, is_name: bool) -> None:
        """`is_name` says whether the first mark is a whole name, and not the end of a longer one."""
        ends, names = [*(mark.start() for mark in marks[1:]), len(line)], [mark[1] for mark in marks]
        first = next((mark for mark, end in zip(marks, ends, strict=True) if line[mark.end() : end].strip()), marks[0])
        self._label = label_in(line[: first.start()])
        for mark, end in zip(marks, ends, strict=True):
            written = line[mark.end() : end].strip()
            value = written.rstrip(",;| \t")
            if is_name and (value or mark[2] == "="):
                self._read_value(mark[1], form, value if names.count(mark[1]) == 1 else f"named twice in {line}")
            # The word before the next name may belong to it, as in `Note: negative cost: 3`.
            is_number = read_quantity(value, self._decimal_comma) is not None
            is_name = is_number or written != value or not value or (mark[2] == "=" and " " not in value)
            if not value or (not is_number and mark[2] == ":") or (written == value and " " in value):
                form = Form.IN_A_LOG

    def _read_value(self, name: str, form: Form, text: str) -> None:
        reading = self._reading(name, form, text)
        # Text under a known name is kept, so that it fails and no earlier value stands in.
        if (
            not isinstance(reading.value, str)
            or name in self._readings
            or name in self._named
            or is_meant_as_number(text)
        ):
            self._keep(name, reading)

    def _reading(self, name: str, form: Form, text: str) -> Reading:
        if name in self._lists and (numbers := read_list(text, self._decimal_comma)) is not None:
            return Reading(form, json.dumps(numbers))
        quantity = read_quantity(text, self._decimal_comma)
        return Reading(form, *quantity) if quantity else Reading(form, self._spoilt(text))

    def _keep(self, name: str, reading: Reading) -> None:
        if name in self._readings:
            is_an_object = self._text.lstrip().startswith(("{", "[{", "[\n"))
            headings = () if is_an_object else self._outline.headings + self._label
            self._readings[name].add(
                reading._replace(text=self._text, headings=headings, tags=self._outline.tags(name))
            )
        others = self._in_logs if reading.form == Form.IN_A_LOG else self._named
        if name in others or name in self._readings or len(others) < MAX_NAMES:
            others[name] = reading.value

    def _spoilt(self, text: str) -> str:
        return f"{text} (with a point)" if read_number(text) is not None else shortened(text)

    def _match(self) -> None:
        text = self._unmatched
        for name, pattern in self._patterns.items():
            matches = deque(re.finditer(pattern, text, re.MULTILINE), maxlen=1)
            later = unmatched_value(pattern, text, matches[0].end() if matches else 0)
            if later is not None or matches:
                self._matched[name] = captured(matches[0]) if later is None else later
        self._unmatched = text[text.rfind("\n", 0, -MAX_MATCH) + 1 :]


def _tells_of_trouble(outputs: Outputs) -> bool:
    return any(_TROUBLE.search(f"{name} {value}") for name, value in outputs.items() if value)


def check_outputs(outputs: Outputs, needed: Collection[str], lists: Collection[str] = ()) -> tuple[str, str]:
    """The status and its reason. A needed number that came as text is turned into one, in place."""
    for name in needed:
        if name not in outputs:
            gave = f"It gave {listed(map(as_name, outputs))}." if outputs else "It gave no outputs."
            return MISSING_OUTPUT, f"The simulator gave no `{name}`.{did_you_mean(name, outputs)} {gave}"
        value = outputs[name]
        if name in lists:
            if not isinstance(value, str) or (numbers := read_list(value)) is None:
                return BAD_OUTPUT, _not_a_list(name, value)
            outputs[name] = json.dumps(numbers)
        elif isinstance(value, str) and (number := read_number(value.strip())) is not None:
            outputs[name] = number
        elif not isinstance(value, int | float):
            hint = _COMMA_HINT if re.search(r"\d,\d", str(value)) else ""
            if str(value)[:1] == "[" and read_list(str(value)) is not None:
                hint = f" For one number from a list, write `mean({name})`, `{name}[0]` or the like."
            return BAD_OUTPUT, f"The output `{name}` is not a finite number: {shortened(json.dumps(value))}.{hint}"
    return OK, ""


def _not_a_list(name: str, value: object) -> str:
    reason = f"The output `{name}` is not a list of finite numbers, such as [1.5, 2]: {shortened(json.dumps(value))}."
    if isinstance(value, int | float):
        return f"{reason} A function on a list works within one replication; Seeker itself takes the mean over them."
    return reason
