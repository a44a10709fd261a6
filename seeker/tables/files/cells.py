"""From a file or a pipe to rows of cells."""

import csv
import io
import json
import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from seeker.errors import InputError
from seeker.study.encoding import decode
from seeker.tables.files.foreign import refuse_foreign

MAX_BYTES = 200_000_000
MAX_CELLS = 20_000_000
_DELIMITERS = "\t;,|"  # the earlier wins a tie: a comma may be a decimal one
_ESCAPED = re.compile(r"'+(?:\s*[=+\-@]|[\t\r])")

Cell = str | float  # a float where the file itself says that it is a number
Row = tuple[int, list[Cell]]  # with its number, as an editor or a spreadsheet shows it


@dataclass(frozen=True)
class Cells:
    name: str
    rows: list[Row]  # none is empty
    delimiter: str = ""
    sheet: str | None = None  # of several
    hides_errors: bool = False  # whether an empty cell may be a spreadsheet's error


class Contents(NamedTuple):
    name: str
    data: bytes


def read_bytes(path: Path) -> Contents:
    name, data = ("standard input", _from_pipe()) if str(path) == "-" else (str(path), _from_file(path))
    if len(data) > MAX_BYTES:
        raise too_large(name)
    return Contents(name, data)


def text_cells(data: bytes, name: str) -> Cells:
    if data.startswith(b"\x1f\x8b"):
        raise InputError(f"{name} is compressed. Unpack it, or pipe it through gunzip.")
    text = decode(data, name)
    refuse_foreign(text, name)
    return _json_lines(text, name) if re.match(r'\s*\{\s*"', text) else _delimited(text, name)


def _from_pipe() -> bytes:
    if sys.stdin is None or sys.stdin.isatty():
        raise InputError("`-` reads a table from a pipe, but nothing is piped in.")
    return sys.stdin.buffer.read(MAX_BYTES + 1)


def _from_file(path: Path) -> bytes:
    try:
        if path.expanduser().stat().st_size > MAX_BYTES:
            raise too_large(str(path))
        with path.expanduser().open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def too_large(name: str) -> InputError:
    return InputError(f"{name} is over the limit for a table: {MAX_BYTES // 10**6} MB, and {MAX_CELLS:,} cells.")


def _delimited(text: str, name: str) -> Cells:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_BYTES))  # an output that is a list stands in one cell
    declared = re.match(r'"?sep=(.)"?\n', text)  # Excel's
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda delimiter: _regularity(text, delimiter))
    if not declared and not _regularity(text, delimiter):  # columns lined up with spaces, or only one
        delimiter, text = " ", re.sub(r"(?m)^ +| +$", "", text)
    if text.count(delimiter) + text.count("\n") > MAX_CELLS and delimiter != " ":
        raise too_large(name)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    line = 1
    try:
        for cells in reader:
            if cells and "\n" in cells[-1] and delimiter in cells[-1]:
                raise InputError(f"{name}, row {line}: a quote opens here and swallows the rows after it. Close it.")
            rows.append((line, list(map(unescaped, cells))))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{name}, row {line}: {error}. Is a quote left open?") from None
    kept = [(line, cells) for line, cells in rows[bool(declared) :] if any(cells) and cells[0] != "```"]
    return Cells(name, kept, delimiter)


def _regularity(text: str, delimiter: str) -> int:
    """How many of the first rows have the commonest number of cells, of two or more."""
    try:
        rows = list(islice(csv.reader(io.StringIO(text[:1_000_000]), delimiter=delimiter, skipinitialspace=True), 300))
    except csv.Error:
        return 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    most = max(widths.values(), default=0)
    # Ragged rows are still a table, if the delimiter is in most of them.
    return most + widths.total() if 2 * widths.total() >= sum(map(any, rows)) - 6 else 0


def _json_lines(text: str, name: str) -> Cells:
    records = []
    for number, line in enumerate(text.split("\n"), 1):
        try:
            records += [(number, dict(json.loads(line)))] if line.strip() else []
        except (ValueError, TypeError, RecursionError):
            raise InputError(f"{name}, row {number}: this is not a JSON object on one line.") from None
    return cells_of_records(records, name)


def cells_of_records(records: Sequence[tuple[int, Mapping[str, object]]], name: str) -> Cells:
    """Each with its row's number."""
    columns = list(dict.fromkeys(key for _, record in records for key in record))
    if len(columns) * len(records) > MAX_CELLS:
        raise too_large(name)
    rows = [(number, [as_cell(record.get(column)) for column in columns]) for number, record in records]
    return Cells(name, [(0, list(columns)), *rows])


def unescaped(cell: str) -> str:
    """Without the apostrophe by which `export` keeps text from being a formula."""
    cell = cell.strip()
    return cell[1:] if cell[:1] == "'" and _ESCAPED.match(cell) else cell


def plain_text(text: str) -> str:
    """What is left of a text in any table: spaces are lost or changed, and so are apostrophes before a formula."""
    text = unicodedata.normalize("NFC", re.sub("[\u200b\ufeff]", "", text))
    return re.sub(r"^['\s]+(?=[=+\-@])", "", " ".join(text.split()))


def as_cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int):
        return str(value)  # a seed may have more digits than a float
    return value if isinstance(value, float) else "" if value is None else str(value).strip()
