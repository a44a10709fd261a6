"""The formats that commands write, and the one that a file's ending asks for.

The command line needs them before it has imported anything heavy.
"""

import re
from enum import StrEnum
from pathlib import Path

from seeker.errors import InputError


class ReportFormat(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"
    markdown = "markdown"
    html = "html"


class RowsFormat(StrEnum):
    csv = "csv"
    jsonl = "jsonl"


# The first format of each is that of standard output, and of a name whose ending says nothing.
REPORT_ENDINGS = {"": "table", ".json": "json", ".csv": "csv", ".md": "markdown", ".markdown": "markdown"}
REPORT_ENDINGS |= {".html": "html", ".htm": "html"}
ROWS_ENDINGS = {"": "csv", ".csv": "csv", ".jsonl": "jsonl", ".ndjson": "jsonl", ".xlsx": "xlsx"}
_NAMES_A_FORMAT = re.compile(r"\.(?!(?:txt|text|out|log|dat|tmp)$)[a-z][a-z0-9]{0,7}")


def format_for(output: Path | None, asked: str | None, endings: dict[str, str]) -> str:
    """The ending decides. Raises InputError for one that the command cannot honour, or that --format contradicts."""
    ending = output.suffix.lower() if output else ""
    if not _NAMES_A_FORMAT.fullmatch(ending):
        return asked or endings[""]
    if ending not in endings:
        known = ", ".join(filter(None, endings))
        advice = " For a PDF, print the HTML page from a browser." * (ending == ".pdf" and ".html" in endings)
        raise InputError(f"Cannot write {output}: its name can end in {known} or .txt, but not in {ending}.{advice}")
    if asked not in (None, endings[ending]):
        raise InputError(f"Cannot write {output}: its ending asks for {endings[ending]}, and --format for {asked}.")
    return endings[ending]
