"""The functions that only read. They work while a study runs, and without its function."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from seeker.api import arguments
from seeker.api.arguments import File, StudyArgument
from seeker.api.locating import locate_study
from seeker.api.showing import shown, shown_result
from seeker.api.watching import Watcher
from seeker.api.wording import with_errors_reworded
from seeker.engine.opening.workspace import Workspace, open_to_read
from seeker.frontend.files import writing_about
from seeker.frontend.formats import REPORT_ENDINGS, ReportFormat, format_for
from seeker.frontend.output import write_report
from seeker.phrases import listed
from seeker.report.system import system_blocks
from seeker.results import export
from seeker.results.figures.summary import Summary
from seeker.results.shape import Result
from seeker.results.system import system_detail
from seeker.study import scalars


@with_errors_reworded
def load(study: StudyArgument | None = None, *, db: File | None = None) -> Result:
    """The stored result, also while the study runs."""
    with _reading(study, db) as workspace:
        return shown_result(Summary(workspace))


@with_errors_reworded
def report(
    study: StudyArgument | None = None,
    *,
    db: File | None = None,
    format: str | None = None,
    output: File | None = None,
    top: int | None = None,
    system: int | None = None,
) -> Any:
    """The stored result with `top` contenders, or one `system` in detail, as a dictionary that a notebook shows.

    With a `format` (table, json, csv, markdown or html) it is the report's text instead. With an `output` it is
    written to that file, by default in the format of its ending, and nothing is returned.
    """
    if format is not None and not (isinstance(format, str) and format in tuple(ReportFormat)):
        raise arguments.wrong("format", f"one of {listed(ReportFormat)}", format)
    file = arguments.path("output", output)
    top, system = arguments.read("top", top, scalars.count), arguments.read("system", system, scalars.count)
    with _reading(study, db) as workspace, io.StringIO() as draft:
        summary = Summary(workspace)
        if not (format or file):
            detail = system_detail(summary, system) if system else None
            if detail:
                return shown(detail.json, lambda: system_blocks(detail, summary.objections))
            return shown_result(summary, top)
        chosen = format_for(file, format, REPORT_ENDINGS)
        if file is None:
            write_report(summary, chosen, draft, top, system)
            return draft.getvalue()
        with writing_about(workspace, file, "report", Watcher().warn) as opened:
            write_report(summary, chosen, opened, top, system)
    return None


@with_errors_reworded
def replications(study: StudyArgument | None = None, *, db: File | None = None) -> list[dict[str, Any]]:
    """A row for each stored replication, as `pandas.DataFrame` takes them."""
    with _reading(study, db) as workspace:
        table = export.replications(workspace.study, workspace.store)
        return [dict(zip(table.columns, row, strict=True)) for row in table.rows]


@contextmanager
def _reading(study: object, db: object) -> Iterator[Workspace]:
    with open_to_read(locate_study(study, db)) as workspace:
        workspace.look_for_edits(Watcher())
        yield workspace
