"""Reading a simulator's outputs from what it prints, in bounded memory."""

import json
import re
from collections import deque
from collections.abc import Collection, Mapping
from typing import Any

from seeker.phrases import as_name, did_you_mean, listed, shortened
from seeker.simulators.objects import Block, flatten, parse_dictionary, parse_json
from seeker.simulators.quantities import captured, is_meant_as_number, read_number, read_quantity
from seeker.simulators.spec import BAD_OUTPUT, MISSING_OUTPUT, OK, UNIT_SUFFIX, Outputs

MAX_LINE_BYTES = 16 << 20
MAX_MATCH = 1 << 16  # characters that a pattern may span
MAX_NAMES = 1000  # a log such as `step123: 5` would otherwise add names without end

_COLOUR = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")
_MAY_MATTER = re.compile(r"[=:{}\[\]]")
_PLAIN_NAME = re.compile(r"[^\W\d][\w.]*")
_LABELLED = re.compile(r"""([^=:"'{][^=:]{0,79}?)[ \t]*([=:])[ \t]*(.*)""")
_NAME_AND_SIGN = re.compile(r"(?<![^\s,;|])([^\W\d][\w.]*+)[ \t]*([=:])")
_LOG_PREFIX = re.compile(r"(?:[]:|>-]|\bINFO)\s+$")
_LONGEST_LINE_OF_PAIRS = 10_000
_LOG_KEYS = {"level", "levelname", "severity", "msg", "message"}
_TROUBLE = re.compile(r"error|fail|fatal|exception", re.IGNORECASE)
_NO_VALUE = re.compile(r"none|null|n/?a|nan", re.IGNORECASE)


class Lines:
    """Turns pieces of output into text of whole lines, without colour codes."""

    def __init__(self) -> None:
        self._partial = bytearray()
        self._overlong = False

    def feed(self, data: bytes) -> str:
        end, lines = max(data.rfind(b"\n"), data.rfind(b"\r", 0, -1)) + 1, b""
        if end:
            lines = bytes(self._partial) + data[:end]
            lines = re.sub(rb"^[^\r\n]*", b"(too long)", lines) if self._overlong else lines
            self._partial.clear()
            self._overlong = False
        self._partial += data[end:]
        if len(self._partial) > MAX_LINE_BYTES:
            self._partial.clear()
            self._overlong = True
        text = lines.decode(errors="replace").replace("\r\n", "\n").replace("\r", "\n")
        return _COLOUR.sub("", text.replace("\ufeff", ""))


class OutputReader:
    """Fed the output piece by piece; keeps only what can still turn out to be the result."""

    def __init__(
        self,
        needed: Collection[str] = (),
        patterns: Mapping[str, str] | None = None,
        decimal_comma: bool = False,
        echo: int | None = None,
    ) -> None:
        """With `echo`, the result is the JSON object whose `id` it is."""
        self._needed, self._patterns, self._decimal_comma, self._echo = needed, patterns or {}, decimal_comma, echo
        self._lines = Lines()
        self._block = Block()
        self._object: Outputs | None = None  # the last line of JSON, which goes before the other forms
        self._named: Outputs = {}
        self._named_since_object: set[str] = set()
        self._in_logs: Outputs = {}  # used only for a name that nothing else gives
        self._matched: Outputs = {}
        self._unmatched = ""
        self._last_line = ""

    @property
    def has_object(self) -> bool:
        return self._object is not None

    def feed(self, data: bytes) -> None:
        if not (text := self._lines.feed(data)):
            return
        if last := text.rstrip().rpartition("\n")[2].strip():
            self._last_line = last
        for line in text.split("\n") if self._block.is_open or _MAY_MATTER.search(text) else ():
            if self._block.is_open or _MAY_MATTER.search(line):
                self._read_line(line)
        if self._patterns:
            self._unmatched += text
            if len(self._unmatched) > 16 * MAX_MATCH:
                self._match()

    def finish(self) -> Outputs:
        self.feed(b"\n")
        self._match()
        if self._block.is_open:
            self._read_broken(self._block.close())
        outputs = self._merged()
        if (bare := read_number(self._last_line, self._decimal_comma)) is not None:
            outputs["value"] = bare
        elif is_meant_as_number(self._last_line):
            outputs["value"] = self._spoilt(self._last_line)
        outputs = {name: value for name, value in outputs.items() if name not in self._patterns} | self._matched
        for name in self._needed:
            if name not in outputs and name in self._in_logs and name not in self._patterns:
                outputs |= _with_unit(self._in_logs, name)
        if not all(name in outputs for name in self._needed):
            outputs = self._in_logs | outputs  # to suggest the name that was meant
        return outputs

    def _merged(self) -> Outputs:
        if self._object is None:
            return self._named
        if self._needed and not self._has_needed(self._object):
            return self._named if self._has_needed(self._named) else self._named | self._object
        outputs = dict(self._object)
        for name in filter(self._named.__contains__, self._needed):
            taken_back = _LOG_KEYS & outputs.keys() or _NO_VALUE.fullmatch(str(self._named[name]))
            if name not in outputs or (name in self._named_since_object and taken_back):
                outputs |= _with_unit(self._named, name)
        return outputs

    def _has_needed(self, outputs: Outputs) -> bool:
        return any(name in outputs for name in self._needed)

    def _read_line(self, line: str) -> None:
        stripped, was_open = line.strip(), self._block.is_open
        if stripped[:1] == "{" and stripped[-1] == "}":
            if (parsed := parse_json(stripped, self._decimal_comma)) is not None and (not was_open or line[0] == "{"):
                self._block.close()
                return self._read_object(parsed, is_json_line=True)
            if parsed is not None and self._echo is not None:
                self._read_object(parsed, is_json_line=True)
        if (text := self._block.add(line)) is not None:
            parsed = parse_json(text, self._decimal_comma) or parse_dictionary(text)
            return self._read_broken(text) if parsed is None else self._read_object(parsed, is_json_line=False)
        if labelled := _LABELLED.fullmatch(stripped):
            self._read_pairs(stripped, *labelled.groups())

    def _read_object(self, parsed: dict[str, Any], is_json_line: bool) -> None:
        outputs = dict(flatten(parsed))
        is_result = self._has_needed(outputs) or not self._needed
        if self._echo is not None:
            # A model may also print the inputs that it was given, `id` and all.
            if outputs.get("id") in (self._echo, str(self._echo), f"[{self._echo}]") and (is_json_line or is_result):
                self._object, self._named_since_object = outputs | {"id": self._echo}, set()
        elif is_json_line and not is_result and _tells_of_trouble(outputs):
            self._object, self._named, self._in_logs = outputs, {}, {}  # what came before it was no result
        elif is_json_line and (is_result or not self._has_needed(self._object or {})):
            self._object, self._named_since_object = outputs, set()
        elif is_result:
            for name, value in outputs.items():
                self._set(self._named, name, value)
        elif not is_json_line and len(self._in_logs) < MAX_NAMES:
            self._in_logs |= outputs

    def _read_broken(self, text: str) -> None:
        """An object that cannot be read must not let an earlier value stand in."""
        for name in self._needed if self._echo is None else ():
            if re.search(rf"""["']{re.escape(name.rpartition(".")[2])}["']\s*:""", text):
                self._set(self._named, name, f"unreadable in {shortened(' '.join(text.split()), 60)}")
                self._object = self._object and {key: value for key, value in self._object.items() if key != name}

    def _read_pairs(self, line: str, label: str, sign: str, rest: str) -> None:
        is_plain = bool(_PLAIN_NAME.fullmatch(label))
        has_more = len(line) < _LONGEST_LINE_OF_PAIRS and ("=" in rest or ":" in rest)
        marks = list(_NAME_AND_SIGN.finditer(line)) if has_more or not is_plain else []
        if len(marks) <= is_plain or (not is_plain and (label in self._needed or not has_more)):
            if rest or sign == "=":
                self._read_value(self._named if is_plain or label in self._needed else self._in_logs, label, rest)
            if is_plain or label in self._needed or not marks:
                return
        into, is_name = (
            self._named if is_plain else self._in_logs,
            is_plain or bool(_LOG_PREFIX.search(line[: marks[0].start()])),
        )
        ends, names = [*(mark.start() for mark in marks[1:]), len(line)], [mark[1] for mark in marks]
        for mark, end in zip(marks, ends, strict=True):
            written = line[mark.end() : end].strip()
            value = written.rstrip(",;| \t")
            if is_name and (value or mark[2] == "="):
                self._read_value(into, mark[1], value if names.count(mark[1]) == 1 else line)
            # The word before the next name may belong to it, as in `Note: negative cost: 3`.
            is_number = read_quantity(value, self._decimal_comma) is not None
            is_name = is_number or written != value or not value or (mark[2] == "=" and " " not in value)
            if not value or (not is_number and mark[2] == ":") or (written == value and " " in value):
                into = self._in_logs

    def _read_value(self, into: Outputs, name: str, text: str) -> None:
        if quantity := read_quantity(text, self._decimal_comma):
            self._set(into, name, quantity.value)
            if quantity.unit and name in self._needed:
                into[name + UNIT_SUFFIX] = quantity.unit
        elif name in self._needed or name in into or is_meant_as_number(text):
            self._set(into, name, self._spoilt(text))  # so that it fails, and no earlier value stands in

    def _set(self, into: Outputs, name: str, value: object) -> None:
        if name in self._needed:
            into.pop(name + UNIT_SUFFIX, None)
            if into is self._named:
                self._named_since_object.add(name)
        elif name not in into and len(into) >= MAX_NAMES:
            return
        into[name] = value

    def _spoilt(self, text: str) -> str:
        return f"{text} (with a point)" if read_number(text) is not None else shortened(text)

    def _match(self) -> None:
        text = self._unmatched
        for name, pattern in self._patterns.items():
            for match in deque(re.finditer(pattern, text, re.MULTILINE), maxlen=1):
                self._matched[name] = ""
                self._read_value(self._matched, name, captured(match))
        self._unmatched = text[text.rfind("\n", 0, -MAX_MATCH) + 1 :]


def _tells_of_trouble(outputs: Outputs) -> bool:
    return any(_TROUBLE.search(f"{name} {value}") for name, value in outputs.items() if value)


def _with_unit(outputs: Outputs, name: str) -> Outputs:
    return {key: outputs[key] for key in (name, name + UNIT_SUFFIX) if key in outputs}


def check_outputs(outputs: Outputs, needed: Collection[str]) -> tuple[str, str]:
    """The status and its reason. A needed number that came as text is turned into one, in place."""
    for name in needed:
        if name not in outputs:
            gave = f"It gave {listed(map(as_name, outputs))}." if outputs else "It gave no outputs."
            return MISSING_OUTPUT, f"The simulator gave no `{name}`.{did_you_mean(name, outputs)} {gave}"
        value = outputs[name]
        if isinstance(value, str) and (number := read_number(value.strip())) is not None:
            outputs[name] = number
        elif not isinstance(value, int | float):
            hint = " If that is a decimal comma, set `decimal: ','`." if re.search(r"\d,\d", str(value)) else ""
            return BAD_OUTPUT, f"The output `{name}` is not a finite number: {shortened(json.dumps(value))}.{hint}"
    return OK, ""
