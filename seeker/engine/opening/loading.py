"""Reading a study that is about to be run, and checking what reading alone cannot."""

import os
from dataclasses import replace
from pathlib import Path

from seeker.engine.opening.methods import search_method, selection_procedure
from seeker.engine.opening.simulator_spec import check_files
from seeker.selection import NEED_NO_DELTA
from seeker.study.given_function import SIMULATE, GivenFunction
from seeker.study.model import Overrides, Study, read_study, starting_from
from seeker.study.space import Undecided
from seeker.tables.files.cells import plain_text
from seeker.tables.records import read_records


def load_study(text: str, path: Path, overrides: Overrides, function: GivenFunction | None = None) -> Study:
    overrides = {**overrides, SIMULATE: function.name} if function else overrides
    study = replace(read_study(text, Path(os.path.abspath(path)), overrides), function=function)
    if study.start_table:
        points = filter(study.space.allows, read_records(study.start_table, study, results=False).points)
        study = replace(study, start=starting_from(study.space, study.current, points))
    check_files(study)
    _refuse_choices_that_tables_confuse(study)
    search_method(study)
    selection_procedure(study, study.selection.procedure)
    if not study.selection.delta and (name := study.selection.procedure.name) not in NEED_NO_DELTA:
        raise study.document.error(("selection", "procedure"), f"`{name}` needs a `selection.delta`; `race` does not.")
    try:
        if not study.start and study.space.any_point() is None:
            raise study.document.error(("constraints",), "no system satisfies these: none exists in the ranges.")
    except Undecided:
        raise study.document.error(
            ("constraints",),
            "none was found that satisfies these, though such a system may exist. "
            "If you know one, give it under `search.start`.",
        ) from None
    return study


def _refuse_choices_that_tables_confuse(study: Study) -> None:
    """An export or a trip could not be read back."""
    for variable in study.space.declared:
        seen: dict[str, str] = {}
        for choice in variable.type.texts or ():
            if (other := seen.setdefault(plain_text(choice), choice)) != choice:
                problem = f"a table cannot tell {other!r} from {choice!r}. Rename one."
                raise study.document.error(("variables", variable.name), problem)
