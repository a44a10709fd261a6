"""`evaluate`: what if we built this system?"""

import json
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from seeker.engine.dispatch import Dispatcher
from seeker.engine.judge import excess
from seeker.engine.meter import Meter
from seeker.errors import InputError, SimulatorError
from seeker.phrases import assignments
from seeker.rounds import Round
from seeker.stats.moments import Floats
from seeker.stats.student import half_width, size_for_half_width
from seeker.store.records import EVALUATION, Stage
from seeker.study.model import Study, find_system
from seeker.study.scalars import Value
from seeker.study.space import Point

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


def system_of(study: Study, given: Mapping[str, str]) -> Point:
    try:
        return find_system(study.space, given)
    except ValueError as error:
        raise InputError(f"The system to evaluate: {error}") from None


def evaluation_stream(dispatcher: Dispatcher) -> str:
    """One for all evaluations: two what-ifs share their seeds, and a repeated one costs nothing."""
    return f"{dispatcher.seeds.scramble.name}/{'common' if dispatcher.study.common_seeds else 'independent'}"


def evaluate_system(
    dispatcher: Dispatcher, revision: int, point: Point, replications: int | None, width: float | None
) -> Evaluation:
    """With both `replications` and `width`, the first is a cap."""
    study, store = dispatcher.study, dispatcher.store
    variables = study.space.values(point)
    system = next((id for id, values in store.systems().items() if values == variables), None)
    system = system or store.add_systems([variables])[0]
    stage = Stage(revision, EVALUATION, finished=True)
    store.save_stage(stage)
    meter = Meter(stage, store, dispatcher.pool.size, "what if", origin=EVALUATION)
    meter.progress.systems = 1
    name = evaluation_stream(dispatcher)
    values, noisy = np.empty(0), []
    size = min(_PILOT, replications or _PILOT) if width else replications or USUAL_REPLICATIONS
    while size > len(values) and not stage.stopped_by:
        first, count = np.array([len(values)]), np.array([size - len(values)])
        purpose = "That half-width" if len(values) else ""
        request = Round([system], first, count, name, divisible=True, purpose=purpose)
        reply = dispatcher.serve(meter, request, np.array([system]), lambda _: variables)
        if reply is None:
            break
        if reply.failed[0]:
            store.outdate_selections()
            meter.commit()
            failure = next(row for row in store.replications.in_order_asked(system) if row.settled and row.error)
            raise SimulatorError(f"{assignments(variables)} failed with seed {failure.seed}. {failure.error}")
        values = np.append(values, study.sign * reply.values)
        # With an exact objective, it is the constraints whose precision is in question.
        noisy.append(reply.excess if study.has_exact_objective and reply.excess is not None else reply.values[:, None])
        if width and len(values) > 1:
            deviation = float(np.concatenate(noisy).std(axis=0, ddof=1).max())
            if half_width(deviation, len(values), study.selection.confidence) > width:
                size = max(size + 1, size_for_half_width(deviation, width, study.selection.confidence))
                if replications and size > replications:
                    stage.stopped_by = "replications" if len(values) == replications else None
                    size = replications
    meter.commit()
    outputs, excesses = defaultdict(list), []
    for row in store.replications.in_order_asked(system):
        if row.stream == meter.stream(name) and row.position < len(values):
            stored = json.loads(row.outputs or "{}")
            excesses.append(excess(study, variables, stored))
            for output, value in stored.items():
                if isinstance(value, int | float):
                    outputs[output].append(value)
    arrays = {output: np.array(own, float) for output, own in outputs.items()}
    return Evaluation(study, system, variables, values, arrays, np.array(excesses), stage.stopped_by)
