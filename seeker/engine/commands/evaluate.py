"""`evaluate`: what if we built this system?"""

import json
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from seeker.engine.data.judge import excess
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
from seeker.store.records import EVALUATION, SELECTED, Stage
from seeker.store.store import Store
from seeker.study.model import Study
from seeker.study.scalars import Value
from seeker.study.systems import read_system

USUAL_REPLICATIONS = 20
_PILOT = 20


@dataclass(frozen=True)
class Evaluation:
    study: Study
    system: int
    variables: dict[str, Value]
    objective: Floats
    outputs: dict[str, Floats]
    excess: Floats  # a row for each replication, and a column for each constraint on an output
    stopped_by: str | None
    pick: int | None  # of the current selection
    picks_objective: Floats  # on the same seeds


def evaluate(
    location: Location,
    given: Mapping[str, str] | int,
    options: Options,
    replications: int | None,
    half_width: float | None,
) -> Evaluation:
    """`given` is a stored system's id, or each variable's value."""
    if isinstance(given, int):
        location.require_database()
    opened = open_with_input(location, options, partial(_system_of, given=given))
    with opened as (workspace, system), round_runner(workspace, options) as runner:
        return _evaluate(runner, workspace.revision.id, system, replications, half_width)


def _system_of(study: Study, given: Mapping[str, str] | int) -> dict[str, Value] | int:
    if study.trips:
        raise InputError(
            "Seeker cannot start this study's simulator. Run the system yourself, and `seeker import` the results."
        )
    try:
        return given if isinstance(given, int) else read_system(study.space, given)
    except ValueError as error:
        raise InputError(f"The system to evaluate: {error}") from None


def _evaluate(
    runner: RoundRunner, revision: int, given: dict[str, Value] | int, replications: int | None, width: float | None
) -> Evaluation:
    """With both `replications` and `width`, the first is a cap."""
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
    values = _replicate(runner, meter, system, variables, replications, width)
    pick, picks_values, stopped_by = _current_pick(store), np.empty(0), stage.stopped_by
    if pick and stopped_by != "interrupt":
        stage.stopped_by = None
        reply = _run(runner, meter, pick, store.systems()[pick], range(len(values)))
        picks_values = study.sign * reply.values if reply else picks_values
        stage.stopped_by = stage.stopped_by or stopped_by
    meter.commit()
    outputs, excesses = _stored_outputs(runner, meter, system, variables, len(values))
    return Evaluation(study, system, variables, values, outputs, excesses, stage.stopped_by, pick, picks_values)


def _replicate(
    runner: RoundRunner, meter: Meter, system: int, variables: dict[str, Value], most: int | None, width: float | None
) -> Floats:
    """So many times, or until the half-width is reached."""
    study, stage, values, noisy = runner.study, meter.stage, np.empty(0), []
    size = min(_PILOT, most or _PILOT) if width else most or USUAL_REPLICATIONS
    while size > len(values) and not stage.stopped_by:
        reply = _run(runner, meter, system, variables, range(len(values), size))
        if reply is None:
            break
        values = np.append(values, study.sign * reply.values)
        # With an exact objective, it is the constraints whose precision is in question.
        noisy.append(reply.excess if study.has_exact_objective and reply.excess is not None else reply.values[:, None])
        if width and len(values) > 1:
            deviation = float(np.concatenate(noisy).std(axis=0, ddof=1).max())
            if half_width(deviation, len(values), study.selection.confidence) > width:
                size = max(size + 1, size_for_half_width(deviation, width, study.selection.confidence))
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
    return {output: np.array(own, float) for output, own in outputs.items()}, np.array(excesses)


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
