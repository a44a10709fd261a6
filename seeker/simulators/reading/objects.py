"""JSON objects and Python dictionaries among what a simulator prints."""

import ast
import json
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

_LONGEST_DICTIONARY = 1 << 20  # Python's parser needs far more memory than JSON's
_LONGEST_BLOCK = 16 << 20
_OPENING = re.compile(r"""\[?\s*\{\s*(?:$|["'])|\[$""")
_TEXT = re.compile(r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'""")
_ANY_OBJECT = re.compile(r"(?<=['\"]): <[^<>\n]*>")  # such as <Rule.FIFO: 1>
_CONSTANTS = {"true": True, "false": False, "null": None}


class Block:
    """Gathers the lines of an object that is printed over several."""

    def __init__(self) -> None:
        self._lines: list[str] = []
        self._depth = self._size = 0

    @property
    def is_open(self) -> bool:
        return bool(self._lines)

    def add(self, line: str) -> str | None:
        """Returns the whole text once this line closes it."""
        starts_anew = not self._lines or (line[:1] == "{" and self._lines != ["["])
        if starts_anew or self._size > _LONGEST_BLOCK:
            self._lines, self._depth, self._size = [], 0, 0
            if not _OPENING.match(line.strip()):
                return None
        self._lines.append(line)
        bare = _TEXT.sub("", line) if re.search(r"[][{}]", line) else ""
        self._depth += bare.count("{") + bare.count("[") - bare.count("}") - bare.count("]")
        self._size += len(line) + 60  # with what Python needs to hold it
        return self.close() if self._depth <= 0 else None

    def close(self) -> str:
        text, self._lines = "\n".join(self._lines).strip(), []
        return text


def parse_json(text: str, decimal_comma: bool = False) -> dict[str, Any] | None:
    # C's printf writes nan, inf and, in some locales, 12,5. The line is still the result, if a bad one.
    for attempt in range(2):
        with suppress(ValueError, RecursionError):
            if attempt:
                text = re.sub(r'(":\s*-?\d+),(?=\d)', r"\1.", text) if decimal_comma else text
                text = re.sub(r'(":\s*)([-+]?(?:nan|inf|\*+|\d+,\d+))(?=\s*[,}])', r'\1"\2"', text, flags=re.I)
            return _the_object(json.loads(text, parse_constant=str))
    return None


def parse_dictionary(text: str) -> dict[str, Any] | None:
    """As Python prints one. It is only parsed, never run."""
    if len(text) <= _LONGEST_DICTIONARY:
        with suppress(SyntaxError, ValueError, RecursionError, MemoryError), warnings.catch_warnings(action="ignore"):
            return _the_object(_literal(ast.parse(_ANY_OBJECT.sub(": None", text), mode="eval").body))
    return None


def _the_object(parsed: object) -> dict[str, Any] | None:
    parsed = parsed[0] if isinstance(parsed, list) and len(parsed) == 1 else parsed
    return parsed if isinstance(parsed, dict) else None


def _literal(node: ast.expr) -> Any:
    match node:
        case ast.Dict():
            pairs = zip(node.keys, node.values, strict=True)
            return {str(_literal(key)): _literal(value) for key, value in pairs if key}
        case ast.List() | ast.Tuple():
            return list(map(_literal, node.elts))
        case ast.Constant(value=int() | float() | str() | None):
            return node.value
        case ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=int() | float() as number)):
            return -number
        case ast.Name() if node.id in _CONSTANTS:
            return _CONSTANTS[node.id]
        case ast.Call(args=[only]) if re.search(r"float|int|bool|array|tensor|Decimal", ast.unparse(node.func), re.I):
            return _literal(only)  # np.float64(12.5)
    return ast.unparse(node)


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
