"""`evaluate`: what if we built this system?"""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seeker.engine.data.judge import averageable, excess
from seeker.engine.data.warm_up import why_not_steady
from seeker.engine.opening.location import Location
from seeker.engine.opening.workspace import open_with_input
from seeker.engine.options import Options
from seeker.engine.running.meter import Meter
from seeker.engine.running.pool import round_runner
from seeker.engine.running.runner import RoundRunner
from seeker.errors import InputError, SimulatorError
from seeker.phrases import assignments
from seeker.rounds import Reply, Round
from seeker.stats.moments import Floats
from seeker.stats.student import half_width, size_for_half_width
from seeker.store.records import EVALUATION, SELECTED, SHORT_RUNS, Stage
from seeker.store.store import Store
from seeker.study import scalars
from seeker.study.model import Study
from seeker.study.objectives import deltas_by_name
from seeker.study.scalars import Value
from seeker.study.systems import read_system

USUAL_REPLICATIONS = 20
_PILOT = 20


@dataclass(frozen=True)
class Evaluation:
    study: Study
    system: int
    variables: dict[str, Value]
    objectives: Floats  # a row for each replication, and a column for each objective
    outputs: dict[str, Floats]
    excess: Floats  # likewise, for each constraint on an output
    stopped_by: str | None
    pick: int | None  # of the current selection
    picks_objective: Floats  # on the same seeds
    doubts: Sequence[str] = ()  # that the model has changed under the stored replications, or has not settled


def evaluate(
    location: Location,
    given: Mapping[str, str] | int,
    options: Options,
    replications: int | None,
    half_width: float | str | None,
) -> Evaluation:
    """`given` is a stored system's id, or each variable's value. A `half_width` in text names objectives."""
    if isinstance(given, int):
        location.require_database()
    opened = open_with_input(location, options, lambda study: (_system_of(study, given), _widths(study, half_width)))
    with opened as (workspace, (system, widths)):
        with round_runner(workspace, options) as runner:
            evaluation = _evaluate(runner, workspace.revision.id, system, replications, widths)
        too_short = tuple(why_not_steady(workspace.study, workspace.store, [evaluation.system]))
        stopped_by = evaluation.stopped_by or (SHORT_RUNS if too_short else None)
        return replace(evaluation, stopped_by=stopped_by, doubts=[*workspace.store.lasting_warnings(), *too_short])


def _system_of(study: Study, given: Mapping[str, str] | int) -> dict[str, Value] | int:
    if study.trips:
        raise InputError(
            "Seeker cannot start this study's simulator. Run the system yourself, and `seeker import` the results."
        )
    try:
        return given if isinstance(given, int) else read_system(study.space, given)
    except ValueError as error:
        raise InputError(f"The system to evaluate: {error}") from None


def _widths(study: Study, asked: float | str | None) -> Floats | None:
    """One for each objective, or one for whatever is noisy."""
    names = [each.name for each in study.objectives]
    noisy = [each.name for each in study.objectives if not study.is_exact(each)]
    if not isinstance(asked, str):
        if asked and len(noisy) > 1:
            example = ",".join(f"{name}=W" for name in noisy)
            raise InputError(f"--half-width: several objectives are noisy, so name one or more, as in {example}.")
        return np.array([asked]) if asked else None
    if not study.has_several_objectives:
        raise InputError("--half-width: the study has one objective, so give a number alone.")
    try:
        named = {name: scalars.positive(text) for name, text in deltas_by_name(asked, names).items()}
    except ValueError as error:
        raise InputError(f"--half-width: {error}") from None
    return np.array([np.inf] if study.has_exact_objective else [named.get(name, np.inf) for name in names])


def _evaluate(
    runner: RoundRunner, revision: int, given: dict[str, Value] | int, replications: int | None, widths: Floats | None
) -> Evaluation:
    """With both `replications` and `widths`, the first is a cap."""
    study, store = runner.study, runner.store
    system = given if isinstance(given, int) else store.find_system(given) or store.add_systems([given])[0]
    variables = store.systems().get(system)
    if variables is None or not study.space.has_the_shape_of(variables):
        raise InputError(
            f"There is no system {system} with this study's variables. `seeker export --table systems` lists them."
        )
    stage = Stage(revision, EVALUATION, finished=True)
    store.save_stage(stage)
    meter = Meter(stage, store, runner.workers, "what if", origin=EVALUATION)
    meter.progress.systems = 1
    values = _replicate(runner, meter, system, variables, replications, widths)
    pick = None if study.has_several_objectives else _current_pick(store)
    picks_values, stopped_by = np.empty(0), stage.stopped_by
    if pick and stopped_by != "interrupt":
        stage.stopped_by = None
        reply = _run(runner, meter, pick, store.systems()[pick], range(len(values)))
        picks_values = study.sign * reply.values if reply else picks_values
        stage.stopped_by = stage.stopped_by or stopped_by
    meter.commit()
    outputs, excesses = _stored_outputs(runner, meter, system, variables, len(values))
    return Evaluation(study, system, variables, values, outputs, excesses, stage.stopped_by, pick, picks_values)


def _replicate(
    runner: RoundRunner, meter: Meter, system: int, variables: dict[str, Value], most: int | None, widths: Floats | None
) -> Floats:
    """So many times, or until the half-widths are reached."""
    study, stage, noisy = runner.study, meter.stage, []
    signs = np.array([each.sign for each in study.objectives])
    values = np.empty((0, len(signs)))
    size = most or USUAL_REPLICATIONS if widths is None else min(_PILOT, most or _PILOT)
    while size > len(values) and not stage.stopped_by:
        reply = _run(runner, meter, system, variables, range(len(values), size))
        if reply is None:
            break
        values = np.vstack((values, signs * reply.objectives))
        # With an exact objective, it is the constraints whose precision is in question.
        noisy.append(reply.excess if study.has_exact_objective and reply.excess is not None else reply.objectives)
        if widths is not None and len(values) > 1:
            deviation = float((np.concatenate(noisy).std(axis=0, ddof=1) / widths).max())  # in half-widths
            if half_width(deviation, len(values), study.selection.confidence) > 1:
                size = max(size + 1, size_for_half_width(deviation, 1, study.selection.confidence))
                if most and size > most:
                    stage.stopped_by = "replications" if len(values) == most else None
                    size = most
    return values


def _stored_outputs(
    runner: RoundRunner, meter: Meter, system: int, variables: dict[str, Value], n: int
) -> tuple[dict[str, Floats], Floats]:
    """Of its first n evaluations: the outputs that are numbers, and the constraints' excesses."""
    outputs, excesses = defaultdict(list), []
    for row in runner.store.replications.in_order_asked(system):
        if row.stream == meter.stream(runner.evaluation_stream) and row.position < n:
            stored = json.loads(row.outputs or "{}")
            excesses.append(excess(runner.study, variables, stored))
            for output, value in stored.items():
                if isinstance(value, int | float):
                    outputs[output].append(value)
    return {output: np.array(own, float) for output, own in averageable(outputs).items()}, np.array(excesses)


def _run(runner: RoundRunner, meter: Meter, system: int, variables: dict[str, Value], seeds: range) -> Reply | None:
    store, purpose = runner.store, "That half-width" if seeds.start else ""
    first, count = np.array([seeds.start]), np.array([len(seeds)])
    request = Round([system], first, count, runner.evaluation_stream, divisible=True, purpose=purpose)
    reply = runner.serve(meter, request, np.array([system]), lambda _: variables)
    if reply and reply.failed[0]:
        if runner.study.space.locate(variables):
            store.outdate_selections()
        meter.commit()
        failure = next(row for row in store.replications.in_order_asked(system) if row.settled and row.error)
        raise SimulatorError(f"{assignments(variables)} failed with seed {failure.seed}. {failure.error}")
    return reply


def _current_pick(store: Store) -> int | None:
    selection = store.current_selection()
    standings = store.standings(selection.id) if selection and selection.guarantee else []
    return next((standing.system for standing in standings if standing.status == SELECTED), None)
