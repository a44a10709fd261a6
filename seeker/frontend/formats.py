"""The formats of a report. The command line needs them before it has imported anything heavy."""

from enum import StrEnum
from pathlib import Path


class ReportFormat(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"
    markdown = "markdown"
    html = "html"


_BY_ENDING = {
    ".json": ReportFormat.json,
    ".csv": ReportFormat.csv,
    ".md": ReportFormat.markdown,
    ".html": ReportFormat.html,
}


def format_for(output: Path | None) -> ReportFormat:
    return _BY_ENDING.get(output.suffix if output else "", ReportFormat.table)
