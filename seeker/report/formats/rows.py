"""Tables of data as CSV or JSON lines."""

import csv
import json
import re
from typing import TextIO

from seeker.phrases import written
from seeker.results.export import Rows
from seeker.study import scalars

_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


def write_csv(table: Rows, file: TextIO, decimal_comma: bool = False) -> None:
    def as_cell(value: object) -> object:
        if isinstance(value, str | bool):
            return _as_text(written(value))
        return written(value).replace(".", ",") if decimal_comma else value

    writer = csv.writer(file, delimiter=";" if decimal_comma else ",", lineterminator="\n")
    writer.writerow(map(_as_text, table.columns))
    writer.writerows(map(as_cell, row) for row in table.rows)


def write_jsonl(table: Rows, file: TextIO) -> None:
    for row in table.rows:
        file.write(json.dumps(dict(zip(table.columns, row, strict=True))) + "\n")


def _as_text(cell: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the cell as a formula."""
    return f"'{cell}" if _FORMULA.match(cell) and not scalars.is_number(cell) else cell
