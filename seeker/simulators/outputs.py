"""Reading a simulator's outputs from what it prints, in bounded memory."""

import json
import math
import re
from collections import deque
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from typing import Any

from seeker.phrases import did_you_mean, listed, shortened
from seeker.simulators.spec import BAD_OUTPUT, MISSING_OUTPUT, OK, Outputs

MAX_LINE_BYTES = 16 << 20
MAX_MATCH = 1 << 16  # characters that a pattern may span
MAX_NAMES = 1000  # a log such as `step123: 5` would otherwise add names without end

_COLOUR = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")
_OBJECT_LINE = re.compile(r"^[ \t]*(\{.*\})[ \t]*$", re.MULTILINE)
_NAMED_LINE = re.compile(r"^[ \t]*([^\W\d][\w.]*)[ \t]*[=:][ \t]*(\S.*)$", re.MULTILINE)
# Fortran writes D for E, and drops the letter from a three-digit exponent: 0.25-101.
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[eEdD]([-+]?\d+)|(?<=\d)([-+]\d{3}))?", re.ASCII)
_EXPONENT = re.compile(r"(?<=[\d.])[eEdD][-+]?\d+")
_THOUSANDS = re.compile(r"^[-+]?\d{1,3}(?:\.\d{3})+(?=,)")
_BROKEN_NUMBER = re.compile(r"[-+]?(?:nan(?:\(\w*\))?|na|inf(?:inity)?|\*+|[\d.]+#\w+|\d[\d.]*,[\d,.eE+-]+)", re.I)


def read_number(word: str, decimal_comma: bool = False) -> int | float | None:
    """A finite number, or None."""
    if decimal_comma:
        if re.fullmatch(r"[-+]?[1-9]\d{0,2}\.\d{3}", word):
            return None  # thousands, or a decimal point after all?
        word = _THOUSANDS.sub(lambda match: match[0].replace(".", ""), word).replace(",", ".")
    match = _NUMBER.fullmatch(word)
    if match is None or (match[3] and "." not in match[1]):
        return None
    if len(word) < 19 and word.lstrip("+-").isdigit():
        return int(word)
    value = float(f"{match[1]}e{match[2] or match[3] or 0}")
    return value if math.isfinite(value) else None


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
        self._object: dict[str, Any] | None = None
        self._named: Outputs = {}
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
        for line in reversed(_OBJECT_LINE.findall(text)) if "{" in text else ():
            parsed = parse_object(line, self._decimal_comma)
            if parsed is not None and (self._echo is None or parsed.get("id") in (self._echo, str(self._echo))):
                self._object = parsed
                break
        if self._object is None:
            for name, rest in _NAMED_LINE.findall(text):
                needed = name in self._needed
                if needed or name in self._named or len(self._named) < MAX_NAMES:
                    value = self._value_of(rest.rstrip(), needed)
                    if value is not None:
                        self._named[name] = value
        if self._patterns:
            self._unmatched += text
            if len(self._unmatched) > 16 * MAX_MATCH:
                self._match()

    def finish(self) -> Outputs:
        self.feed(b"\n")
        self._match()
        outputs = self._named if self._object is None else dict(flatten(self._object))
        if (bare := self._value_of(self._last_line, needed=False)) is not None:
            outputs = {**outputs, "value": bare}
        return {name: value for name, value in outputs.items() if name not in self._patterns} | self._matched

    def _match(self) -> None:
        text = self._unmatched
        for name, pattern in self._patterns.items():
            for match in deque(re.finditer(pattern, text, re.MULTILINE), maxlen=1):
                # A pattern such as ([\d.]+) would take 2.5 from 2.5e-07.
                exponent = _EXPONENT.match(text, match.end(1))
                word = (match[1] or "").strip() + (exponent[0] if exponent else "")
                number = read_number(word, self._decimal_comma)
                self._matched[name] = (
                    (self._value_of(word, needed=True) or shortened(word)) if number is None else number
                )
        self._unmatched = text[text.rfind("\n", 0, -MAX_MATCH) + 1 :]

    def _value_of(self, word: str, needed: bool) -> int | float | str | None:
        """A number; or the text of a broken one, so that it fails and no earlier value stands in."""
        if (value := read_number(word, self._decimal_comma)) is not None:
            return value
        if self._decimal_comma and _NUMBER.fullmatch(word):
            return f"{word} (with a point)"
        if _BROKEN_NUMBER.fullmatch(word) or _NUMBER.fullmatch(word) or (needed and _NUMBER.match(word)):
            return shortened(word)
        return None


def parse_object(line: str, decimal_comma: bool = False) -> dict[str, Any] | None:
    # C's printf writes nan, inf and, in some locales, 12,5. The line is still the result, if a bad one.
    for attempt in range(2):
        with suppress(ValueError, RecursionError):
            if attempt:
                line = re.sub(r'(":\s*-?\d+),(?=\d)', r"\1.", line) if decimal_comma else line
                line = re.sub(r'(":\s*)([-+]?(?:nan|inf|\*+|\d+,\d+))(?=\s*[,}])', r'\1"\2"', line, flags=re.I)
            parsed: dict[str, Any] = json.loads(line, parse_constant=str)
            return parsed
    return None


def flatten(mapping: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Outputs that the database can hold as strict JSON: numbers, text, null, and lists as text."""
    for key, value in mapping.items():
        name = prefix + (key if key.isascii() else key.encode(errors="replace").decode())
        if isinstance(value, dict) and prefix.count(".") < 10:
            yield from flatten(value, f"{name}.")
        elif isinstance(value, int):
            yield name, int(value) if abs(value) < 1e308 else "inf"
        elif isinstance(value, float):
            yield name, value if math.isfinite(value) else str(value)
        elif isinstance(value, str):
            yield name, value.encode(errors="replace").decode()
        else:
            yield name, None if value is None else json.dumps(value)


def check_outputs(outputs: Outputs, needed: Collection[str]) -> tuple[str, str]:
    """The status and its reason. A needed number that came as text is turned into one, in place."""
    for name in needed:
        if name not in outputs:
            gave = f"It gave {listed(outputs)}." if outputs else "It gave no outputs."
            return MISSING_OUTPUT, f"The simulator gave no `{name}`.{did_you_mean(name, outputs)} {gave}"
        value = outputs[name]
        if isinstance(value, str) and (number := read_number(value.strip())) is not None:
            outputs[name] = number
        elif not isinstance(value, int | float):
            hint = " If that is a decimal comma, set `decimal: ','`." if re.search(r"\d,\d", str(value)) else ""
            return BAD_OUTPUT, f"The output `{name}` is not a finite number: {shortened(json.dumps(value))}.{hint}"
    return OK, ""
