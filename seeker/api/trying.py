"""The functions for trying a study or a system out."""

from collections.abc import Mapping
from typing import Any

from seeker.api import arguments
from seeker.api.arguments import File, Simulate, StudyArgument
from seeker.api.locating import locate_study
from seeker.api.showing import shown_as_printed
from seeker.api.watching import working
from seeker.api.wording import with_errors_reworded
from seeker.engine.commands.check import check as check_study
from seeker.engine.commands.evaluate import evaluate as evaluate_system
from seeker.engine.commands.sensitivity import sensitivity as run_experiment
from seeker.errors import InputError
from seeker.experiments import DESIGNS
from seeker.report.check import print_check
from seeker.report.evaluation import print_evaluation
from seeker.report.sensitivity import print_sensitivity
from seeker.results.check import CheckJson, UntriedJson, check_result
from seeker.results.evaluation import EvaluationResult, evaluation_result
from seeker.results.sensitivity import SensitivityJson, sensitivity_result
from seeker.study import scalars
from seeker.study.document import Document
from seeker.study.from_mapping import as_texts
from seeker.study.schema import written_system


@with_errors_reworded
def check(
    study: StudyArgument,
    *,
    simulate: Simulate | None = None,
    workers: int | None = None,
    scheduler: File | None = None,
    progress: bool | None = None,
) -> CheckJson | UntriedJson:
    """Validate a study, then try its simulator and forecast the cost. Nothing is stored."""
    location = locate_study(study, None, simulate)
    with working(None, progress, workers, scheduler) as options:
        trial = check_study(location, options)
    assert trial  # an interrupt has been raised
    found = check_result(trial)
    return shown_as_printed(found.json, lambda console: print_check(console, found))


@with_errors_reworded
def evaluate(
    study: StudyArgument | None = None,
    values: Mapping[str, Any] | None = None,
    *,
    system: int | None = None,
    simulate: Simulate | None = None,
    db: File | None = None,
    workers: int | None = None,
    scheduler: File | None = None,
    replications: int | None = None,
    half_width: float | Mapping[str, float] | None = None,
    keep_data: bool = False,
    progress: bool | None = None,
) -> EvaluationResult:
    """Simulate one system: `values` has each variable's, or `system` is a stored one's id.

    It runs `replications` times (default 20), or until its objective is known to plus or minus `half_width`.
    With several objectives, that maps some or all of their names to a half-width.
    """
    if (values is None) == (system is None):
        raise InputError("Name one system: either by its variables' `values`, as a mapping, or by its id as `system`.")
    given = arguments.read("system", system, scalars.count) or _written(values)
    size = arguments.read("replications", replications, scalars.count)
    width = (
        arguments.by_objective("half_width", half_width)
        if isinstance(half_width, Mapping)
        else arguments.read("half_width", half_width, scalars.positive)
    )
    location = locate_study(study, db, simulate)
    with working(location.database, progress, workers, scheduler, keep_data) as options:
        evaluation = evaluate_system(location, given, options, size, width)
    found = evaluation_result(evaluation)
    return shown_as_printed(found, lambda console: print_evaluation(console, found))


@with_errors_reworded
def sensitivity(
    study: StudyArgument,
    *,
    design: str = "factorial",
    replications: int | None = None,
    delta: float | Mapping[str, float] | None = None,
    confidence: float | str | None = None,
    simulate: Simulate | None = None,
    db: File | None = None,
    workers: int | None = None,
    scheduler: File | None = None,
    fresh: bool = False,
    keep_data: bool = False,
    progress: bool | None = None,
) -> SensitivityJson:
    """Find the variables that matter, by a `factorial` or a `frequency` design. Its replications are stored."""
    if not isinstance(design, str) or design not in DESIGNS:
        raise arguments.wrong("design", " or ".join(f"'{name}'" for name in DESIGNS), design)
    size = arguments.read("replications", replications, scalars.count)
    amount = arguments.by_objective("delta", delta) if isinstance(delta, Mapping) else delta
    flags = arguments.flags("selection", delta=amount, confidence=confidence)
    location = locate_study(study, db, simulate)
    with working(location.database, progress, workers, scheduler, keep_data) as options:
        done = run_experiment(location, options, design, size, flags, arguments.switch("fresh", fresh))
    assert done  # an interrupt has been raised
    found = sensitivity_result(done)
    return shown_as_printed(found.json, lambda console: print_sensitivity(console, found))


def _written(values: object) -> Any:
    if not isinstance(values, Mapping):
        raise arguments.wrong("values", "a mapping from each variable to its value", values)
    document = Document("The system to evaluate", is_file=False)
    with document.blaming():
        return written_system(as_texts(values, document))
