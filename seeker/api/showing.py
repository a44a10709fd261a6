"""Results that are dictionaries, and that a notebook shows as reports."""

import io
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import yaml
from rich.console import Console

from seeker.api.wording import in_python_terms
from seeker.engine.opening.location import Location
from seeker.engine.opening.workspace import open_to_read
from seeker.errors import SeekerError
from seeker.report.formats.blocks import Block, Words, rendered
from seeker.results.figures.summary import Summary
from seeker.results.shape import Result
from seeker.results.study import StudyResult, study_result
from seeker.study.given_function import SIMULATE

_Json = TypeVar("_Json", bound=Mapping[str, Any])
_COLUMNS = 110


class _Shown(dict[str, Any]):
    """A copy or a pickle of it is a plain dictionary, which can be read without Seeker."""

    def __init__(self, json: Mapping[str, Any], blocks: Callable[[], Sequence[Block]]) -> None:
        super().__init__(json)
        self._blocks = blocks

    def _repr_html_(self) -> str:
        return rendered("output.html", self._blocks())

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


for _representer in (yaml.representer.SafeRepresenter, yaml.representer.Representer):
    _representer.add_representer(_Shown, _representer.represent_dict)


def shown(json: _Json, blocks: Callable[[], Sequence[Block]]) -> _Json:
    """The blocks are made only when a notebook asks for them."""
    return cast(_Json, _Shown(json, blocks))


def shown_as_printed(json: _Json, print_it: Callable[[Console], None]) -> _Json:
    """For a result that has only a terminal's form."""

    def blocks() -> list[Block]:
        console = Console(file=(text := io.StringIO()), width=_COLUMNS, force_jupyter=False, color_system=None)
        print_it(console)
        return [Words(in_python_terms(text.getvalue()), "code")]

    return shown(json, blocks)


def stored_result(location: Location) -> Result:
    with open_to_read(location) as workspace:
        return shown_result(Summary(workspace))


def shown_result(summary: Summary, top: int | None = None) -> Result:
    result = study_result(summary, top)
    return shown(result.json, partial(_report, result, summary.database.absolute(), top))


def _report(result: StudyResult, database: Path, top: int | None) -> list[Block]:
    """The evidence is too costly to compute for every result, so it is read now, if it is still this result's."""
    from seeker.report.long_report import decision_blocks, long_report
    from seeker.results.background import background

    aside = Words("The database has changed since this result, so the evidence for it is not shown.", "aside")
    blocks = [*decision_blocks(result), aside]
    with suppress(SeekerError), open_to_read(Location(database)) as workspace:
        summary = Summary(workspace)
        if study_result(summary, top).json == result.json:
            blocks = long_report(result, background(summary), top)
    function = result.study.overrides.get(SIMULATE)
    return [
        replace(block, text=in_python_terms(block.text, function))
        if isinstance(block, Words) and block.style in ("step", "warning", "plain")
        else block
        for block in blocks
    ]
