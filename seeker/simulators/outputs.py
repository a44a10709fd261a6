"""Reading a simulator's outputs from what it prints, in bounded memory."""

import json
import math
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any

from seeker.phrases import did_you_mean, listed, shortened
from seeker.simulators.spec import BAD_OUTPUT, MISSING_OUTPUT, OK, Outputs

MAX_LINE_BYTES = 16 << 20
MAX_NAMES = 1000  # a log such as `step123: 5` would otherwise add names without end

_COLOUR = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")
_OBJECT_LINE = re.compile(r"^[ \t]*(\{.*\})[ \t]*$", re.MULTILINE)
_NAMED_LINE = re.compile(r"^[ \t]*([^\W\d][\w.]*)[ \t]*[=:][ \t]*(\S.*)$", re.MULTILINE)
# Fortran writes D for E, and drops the letter from a three-digit exponent: 0.25-101.
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[eEdD]([-+]?\d+)|(?<=\d)([-+]\d{3}))?", re.ASCII)
_BROKEN_NUMBER = re.compile(r"[-+]?(?:nan(?:\(\w*\))?|na|inf(?:inity)?|\*+|[\d.]+#\w+|\d[\d.]*,[\d,.eE+-]+)", re.I)


def read_number(word: str) -> int | float | None:
    """A finite number, or None."""
    match = _NUMBER.fullmatch(word)
    if match is None or (match[3] and "." not in match[1]):
        return None
    if len(word) < 19 and word.lstrip("+-").isdigit():
        return int(word)
    value = float(f"{match[1]}e{match[2] or match[3] or 0}")
    return value if math.isfinite(value) else None


class OutputReader:
    """Fed standard output piece by piece; keeps only what can still turn out to be the result."""

    def __init__(self, needed: Collection[str] = ()) -> None:
        self._needed = needed
        self._partial = bytearray()
        self._overlong = False
        self._object: dict[str, Any] | None = None
        self._named: Outputs = {}
        self._last_line = ""

    def feed(self, data: bytes) -> None:
        end = max(data.rfind(b"\n"), data.rfind(b"\r")) + 1
        if end:
            lines = bytes(self._partial) + data[:end]
            self._read(re.sub(rb"^[^\r\n]*", b"(too long)", lines) if self._overlong else lines)
            self._partial.clear()
            self._overlong = False
        self._partial += data[end:]
        if len(self._partial) > MAX_LINE_BYTES:
            self._partial.clear()
            self._overlong = True

    def finish(self) -> Outputs:
        self.feed(b"\n")
        outputs = self._named if self._object is None else dict(flatten(self._object))
        bare = self._value_of(self._last_line, needed=False)
        return outputs if bare is None else {**outputs, "value": bare}

    def _read(self, data: bytes) -> None:
        text = _COLOUR.sub("", data.decode(errors="replace").replace("\r", "\n").replace("\ufeff", ""))
        if last := text.rstrip().rpartition("\n")[2].strip():
            self._last_line = last
        for line in reversed(_OBJECT_LINE.findall(text)) if "{" in text else ():
            if (parsed := parse_object(line)) is not None:
                self._object = parsed
                break
        if self._object is None:
            for name, rest in _NAMED_LINE.findall(text):
                needed = name in self._needed
                if needed or name in self._named or len(self._named) < MAX_NAMES:
                    value = self._value_of(rest.rstrip(), needed)
                    if value is not None:
                        self._named[name] = value

    @staticmethod
    def _value_of(word: str, needed: bool) -> int | float | str | None:
        """A number; or the text of a broken one, so that it fails and no earlier value stands in."""
        if (value := read_number(word)) is not None:
            return value
        if _BROKEN_NUMBER.fullmatch(word) or _NUMBER.fullmatch(word) or (needed and _NUMBER.match(word)):
            return shortened(word)
        return None


def parse_object(line: str) -> dict[str, Any] | None:
    # C's printf writes nan and inf, which JSON lacks. The line is still the result, and a bad one.
    for candidate in (line, re.sub(r"(:\s*)([-+]?(?:nan|inf))(?=\s*[,}])", r'\1"\2"', line, flags=re.I)):
        with suppress(ValueError, RecursionError):
            parsed: dict[str, Any] = json.loads(candidate, parse_constant=str)
            return parsed
    return None


def flatten(mapping: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Outputs that the database can hold as strict JSON: numbers, text, null, and lists as text."""
    for key, value in mapping.items():
        name = prefix + key.encode(errors="replace").decode()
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
            return BAD_OUTPUT, f"The output `{name}` is not a finite number: {shortened(json.dumps(value))}."
    return OK, ""
