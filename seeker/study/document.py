"""YAML as a tree of text that remembers its lines.

YAML's own typing turns `no` into false, `010` into eight and `1:30` into ninety. Here every scalar
stays the text that was written, and the key that owns it decides how to read it.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from seeker.errors import InputError
from seeker.phrases import shortened
from seeker.study.encoding import decode

MAX_BYTES = 1_000_000
MAX_DEPTH = 20
MAX_VALUES = 100_000
MAX_CHARACTERS = 10_000_000  # of all texts, with aliases expanded

Key = tuple[str | int, ...]

CURLY_QUOTES = "\u2018\u2019\u201a\u201c\u201d\u201e\u00ab\u00bb"
# In double quotes, a drive letter or a file name after a backslash that YAML takes for an escape.
_WINDOWS_PATH = re.compile(
    r"(?<![\w\\])[A-Za-z]:\\[abefnrtv0NLP_]\w"
    r"|[\w.}]\\[abefnrtv0NLP_][\w-]*\.(?:exe|bat|cmd|py|jar|sh|[Rm]|csv|txt|xml|json|cfg|ini|dat)\b(?![(.])"
)


# YAML reserves a leading backtick, and a name may hold its other signs. The parser sees private-use characters instead.
_BACKTICKED_NAME = re.compile(
    r"(?:(?<=minimi[sz]e: )|(?<=maximi[sz]e: )|(?<=mean: )|(?<=chance: )|(?<=- )|(?<=\[)) *`.*`"
)
_LIST_AFTER_IN = re.compile(r"(?<=[\w)\]] in )\[[^\[\]\n]*\]")  # likewise, or { } around it would end it at a comma
_DISGUISE = {ord(sign): 0xF0000 + ord(sign) for sign in "`:#,[]{}"}
_UNDISGUISE = {disguise: sign for sign, disguise in _DISGUISE.items()}


def _disguised(line: re.Match[str]) -> str:
    return re.sub("`[^`]*`", lambda name: name[0].translate(_DISGUISE), line[0])


class Quoted(str):
    """Text that stood in quotes, and so is not meant as a number."""


def with_its_quotes(tree: Any) -> object:
    """For comparing two trees, of which one has `2` and the other `'2'`."""
    if isinstance(tree, dict):
        return {key: with_its_quotes(value) for key, value in tree.items()}
    return list(map(with_its_quotes, tree)) if isinstance(tree, list) else (tree, isinstance(tree, Quoted))


@dataclass
class Document:
    name: str
    tree: Any = None
    lines: dict[Key, int] = field(default_factory=dict)
    flags: dict[Key, str] = field(default_factory=dict)  # keys whose value came from the command line
    is_file: bool = True  # or else Python gave it, and it has no lines to point at

    def error(self, key: Key, message: str) -> InputError:
        for length in range(len(key), 0, -1):
            if key[:length] in self.flags:
                return InputError(f"{self.flags[key[:length]]}: {message}")
        known = (self.lines[key[:length]] for length in range(len(key), 0, -1) if key[:length] in self.lines)
        line, first = (next(known, None), 1) if self.is_file else (None, 0)
        path = "".join(f"[{part + first}]" if isinstance(part, int) else f".{shortened(part, 40)}" for part in key)
        place = self.name if line is None else f"{self.name}, line {line}"
        return InputError(f"{place}: {path[1:]}: {message}" if key else f"{place}: {message}")

    @contextmanager
    def blaming(self, *key: str | int) -> Iterator[None]:
        """Turns a ValueError into an error at this key."""
        try:
            yield
        except ValueError as error:
            raise self.error(key, str(error)) from None


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path} is over the limit of 1 MB for a study file.")
    return decode(data, str(path))


def parse(text: str, name: str, is_file: bool = True) -> Document:
    document = Document(name, is_file=is_file)
    try:
        _Builder(document, text).build()
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, name) from None
    except yaml.reader.ReaderError:  # its position is in bytes or in characters, depending on the loader
        line = yaml.reader.Reader.NON_PRINTABLE.split(text, 1)[0].count("\n") + 1
        raise InputError(f"{name}, line {line}: a control character stands here. Remove it.") from None
    return document


class _Builder:
    """Works from the parser's events, so that the limits hold before a hostile file is expanded."""

    def __init__(self, document: Document, text: str) -> None:
        self._document = document
        self._text = text
        loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
        disguised = _LIST_AFTER_IN.sub(lambda found: found[0].translate(_DISGUISE), text)
        disguised = _BACKTICKED_NAME.sub(_disguised, disguised)
        self._events: Iterator[Any] = yaml.parse(disguised, Loader=loader)
        self._anchors: dict[str, tuple[Any, int, int]] = {}  # each with its values and its characters
        self._size = self._characters = 0

    def build(self) -> None:
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                tree = self._node(event, ())
                if tree is not None and self._document.tree is not None:
                    raise self._error(event, "a second document starts here. A file holds one study.")
                self._document.tree = self._document.tree if tree is None else tree

    def _error(self, event: Any, message: str) -> InputError:
        line = f", line {_line(event)}" if self._document.is_file else ""
        return InputError(f"{self._document.name}{line}: {message}")

    def _node(self, event: Any, key: Key) -> Any:
        if len(key) > MAX_DEPTH:
            raise self._error(event, f"it is nested more than {MAX_DEPTH} deep.")
        size_before, characters_before = self._size, self._characters
        self._size += 1
        value: Any
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._error(event, f"`*{event.anchor}` names no anchor. If it is text, quote it.")
            value, size, characters = self._anchors[event.anchor]
            self._size, self._characters = self._size + size, self._characters + characters
        elif event.tag and event.tag.rpartition(":")[2] not in ("str", "int", "float", "bool", "map", "seq"):
            raise self._error(event, "YAML tags (`!`) are not supported. If it is text, quote it.")
        elif isinstance(event, yaml.ScalarEvent):
            value = self._scalar(event, key)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._sequence(event, key)
        else:
            value = self._mapping(key)
        if self._size > MAX_VALUES:
            raise self._error(event, f"the study has more than {MAX_VALUES:,} values, with aliases expanded.")
        if self._characters > MAX_CHARACTERS:
            raise self._error(event, f"the study has more than {MAX_CHARACTERS:,} characters, with aliases expanded.")
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self._anchors[event.anchor] = value, self._size - size_before, self._characters - characters_before
        return value

    def _scalar(self, event: Any, key: Key) -> str | None:
        value: str = event.value.translate(_UNDISGUISE)
        self._characters += len(value)
        if event.style == '"' and _WINDOWS_PATH.search(self._source(event, event)):
            raise self._error(event, _backslash_hint(self._source(event, event)))
        if event.style or str(event.tag).endswith("str"):
            return Quoted(value)
        if value[:1] and value[0] in CURLY_QUOTES:
            raise self._error(event, f"{shortened(value)} starts with a curly quote. Use straight ones: '...'.")
        in_list = bool(key) and isinstance(key[-1], int)
        return None if value == "" or (value in ("~", "null") and not in_list) else value

    def _sequence(self, start: Any, key: Key) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            self._document.lines[*key, len(items)] = _line(event)
            items.append(self._node(event, (*key, len(items))))
        source = self._source(start, event) if start.flow_style else ""
        if re.fullmatch(r"\[[-+\d.,;\s]*\]", source) and re.search(r"\d,\d", source) and re.search(r"[,;] ", source):
            raise self._error(
                start,
                f"the commas in {shortened(source)} are ambiguous. Write a point for decimals, nothing "
                "between thousands, and a space after each comma.",
            )
        return items

    def _mapping(self, key: Key) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self._error(event, "a key must be plain text. Put text with braces in single quotes.")
            self._scalar(event, key)
            name = event.value.translate(_UNDISGUISE)
            if name in own:
                first = self._document.lines[*key, name]
                raise self._error(event, f"`{name}` is given twice, here and on line {first}. Keep one.")
            self._document.lines[*key, name] = _line(event)
            value = self._node(next(self._events), (*key, name))
            if name != "<<":
                own[name] = value
                continue
            for source in value if isinstance(value, list) else [value]:
                if not isinstance(source, dict):
                    raise self._error(event, "`<<` takes a mapping.")
                merged = source | merged
        return merged | own

    def _source(self, start: Any, end: Any) -> str:
        return self._text[start.start_mark.index : end.end_mark.index]


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _single_quoted(value: str) -> str:
    return "'" + shortened(value, 300).replace("'", "''") + "'"


def _backslash_hint(source: str) -> str:
    return (
        "in double quotes a backslash starts an escape (\\n is a new line, \\t a tab). "
        f"Use single quotes: {_single_quoted(source.strip()[1:-1])}"
    )


def _syntax_error(error: yaml.MarkedYAMLError, text: str, name: str) -> InputError:
    lines = text.split("\n")
    marks = [mark for mark in (error.problem_mark, error.context_mark) if mark is not None]
    numbers = [min(mark.line, len(lines) - 1) for mark in marks] or [0]
    for number in numbers:
        if hint := _likely_cause(lines[number], error.problem or ""):
            return InputError(f"{name}, line {number + 1}: {hint}")
    begun = f" ({error.context}, from line {numbers[-1] + 1})" if error.context else ""
    return InputError(
        f"{name}, line {numbers[0] + 1}: this is not valid YAML: {error.problem}{begun}. "
        f"Check the indentation, colons, brackets and quotes.\n  {shortened(lines[numbers[0]].strip(), 200)}"
    )


def _likely_cause(line: str, problem: str) -> str | None:
    if "nesting" in problem:
        return f"it is nested more than {MAX_DEPTH} deep."
    if line.startswith("```"):
        return "this is a Markdown code fence. Remove it, and the one at the end."
    if re.match(r" *\t", line) or ("\t" in line and "cannot start any token" in problem):
        return "it has a tab. YAML is indented with spaces."
    if re.search(f"[:\\[,-] *[{CURLY_QUOTES}]", line):
        return "it has curly quotes. Use straight ones: '...'."
    if ("escape" in problem or "hexd" in problem) and (quoted := re.search(r'"[^"]*\\[^"]*"', line)):
        return _backslash_hint(quoted[0])
    inside = re.search(r"[\[{](?:.*?[\s,])??([^\s,\[{'\"]*\{\w+\}[^\s,\]}]*)", line[:500])
    if inside and not re.match(r"\s*(- |[\w.]+:\s+)\{\w+\}", line):
        return f"braces mean a mapping to YAML. Put the text in single quotes: {_single_quoted(inside[1])}"
    if re.search(r"[:-] +[\[{].*(?:\w\[\w+\]|\w\(\w+, *['\"])", line[:500]):
        return "inside [ ] or { }, YAML misreads brackets and commas. Put the expression in double quotes."
    entry = re.match(r"(\s*(?:- |[\w.]+:\s+))(.+)", line)
    if entry and re.match(r"\{\w+\}|[\"'].*[\"']\s+[^\s#]|[*&@`%]|[^\[{'\"].*: ", entry[2]):
        return f"YAML misreads this text. Put it in single quotes: {entry[1].lstrip()}{_single_quoted(entry[2])}"
    return None
