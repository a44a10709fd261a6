"""Seeker from Python. Each function returns what the command of that name prints as JSON."""

import logging
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from seeker.engine.commands.run import run as run_study
from seeker.engine.commands.select import select as select_again
from seeker.engine.observer import Observer
from seeker.engine.opening.location import Location, locate
from seeker.engine.opening.workspace import open_to_read
from seeker.engine.options import Options
from seeker.errors import InputError
from seeker.results.figures.summary import Summary
from seeker.results.shape import Result
from seeker.results.study import study_result
from seeker.study.model import overrides
from seeker.study.scalars import is_number

File = str | PathLike[str]


class _Log(Observer):
    def note(self, text: str) -> None:
        logging.getLogger("seeker").info(text)


def run(
    study: File,
    *,
    db: File | None = None,
    workers: int | None = None,
    time: str | float | None = None,
    replications: int | None = None,
    method: str | None = None,
    procedure: str | None = None,
    seed: int | None = None,
    select: bool = True,
    fresh: bool = False,
    scheduler: str | None = None,
    budget: str | int | Mapping[str, str | float] | None = None,
) -> Result:
    """Search, then select. An unfinished study is continued, and a finished one is only read."""
    location = _locate(study, db)
    flags = overrides("search", time=time, replications=replications, method=method)
    flags |= overrides("selection", procedure=procedure) | overrides("", seed=seed, budget=_as_text(budget))
    run_study(location, flags, _options(workers, scheduler), select, fresh)
    return _result(location)


def select(
    study: File,
    *,
    db: File | None = None,
    workers: int | None = None,
    procedure: str | None = None,
    confidence: float | None = None,
    delta: float | None = None,
    time: str | float | None = None,
    replications: int | None = None,
    scheduler: str | None = None,
) -> Result:
    """Select again among the systems already visited. `time` and `replications` are caps."""
    location = _locate(study, db)
    flags = overrides(
        "selection", procedure=procedure, confidence=confidence, delta=delta, time=time, replications=replications
    )
    select_again(location, flags, _options(workers, scheduler))
    return _result(location)


def load(study: File, *, db: File | None = None) -> Result:
    """The stored result, also while the study runs."""
    return _result(_locate(study, db))


def _as_text(budget: object) -> object:
    if not isinstance(budget, Mapping):
        return budget
    if not budget or budget.keys() - {"time", "replications"}:
        raise InputError(f"`budget` takes `time`, `replications` or both, not {dict(budget)}.")
    parts = (f"{limit}s" if kind == "time" and is_number(str(limit)) else str(limit) for kind, limit in budget.items())
    return " or ".join(parts)


def _options(workers: int | None, scheduler: str | None) -> Options:
    if workers is not None and workers < 1:
        raise InputError(f"`workers` must be at least 1, not {workers}.")
    return Options(_Log(), workers, scheduler)


def _locate(study: File, db: File | None) -> Location:
    return locate(Path(study), Path(db) if db else None, _Log())


def _result(location: Location) -> Result:
    with open_to_read(location) as workspace:
        return study_result(Summary(workspace)).json
