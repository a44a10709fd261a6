"""From a replication's outputs to its objective."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from seeker.errors import InputError
from seeker.phrases import assignments, shortened
from seeker.simulators.reading.outputs import check_outputs
from seeker.simulators.spec import BAD_OBJECTIVE, MISSING_OUTPUT, OK, Outcome, Outputs
from seeker.stats.feasibility import Limit
from seeker.stats.fronts import Aim
from seeker.store.records import IMPORTED
from seeker.store.store import Store
from seeker.study.expressions.expression import UNDEFINED, Expression
from seeker.study.model import Study

# Squares of anything larger overflow. Simulators print such values only to flag a failure.
LARGEST_OBJECTIVE = 1e100


def judge(study: Study, variables: Mapping[str, Any], outputs: Outputs) -> tuple[str, str, float | None]:
    """The status, its reason and the objective, given that the needed outputs are numbers."""
    names = {**outputs, **variables, **study.parameters}
    objective = _value(study.objective, names)
    broken = ("The objective", study.objective) if objective is None else None
    for named in study.objectives if study.has_several_objectives else ():
        if _value(named.expression, names) is None:
            broken = (f"The objective `{named.name}`", named.expression)
    for constraint in study.output_constraints:
        if _value(constraint.quantity, names) is None:
            broken = (f"The constraint `{constraint.text}`", constraint.quantity)
    if broken is None:
        return OK, "", objective
    each = (f"{name}={'absent' if names[name] is None else shortened(str(names[name]))}" for name in broken[1].names)
    used = shortened(", ".join(each), 200)
    return BAD_OBJECTIVE, f"{broken[0]} has no value, or one beyond 1e100, for {used}.", None


def _value(expression: Expression, names: Mapping[str, Any]) -> float | None:
    try:
        value = float(expression.evaluate(names))
    except UNDEFINED:
        return None
    return value if abs(value) <= LARGEST_OBJECTIVE else None


def excess(study: Study, variables: Mapping[str, Any], outputs: Outputs) -> list[float]:
    """Of each constraint on an output, for a replication that was judged to be in order."""
    names = {**outputs, **variables, **study.parameters}
    return [constraint.excess(names) for constraint in study.output_constraints]


def other_objectives(study: Study, variables: Mapping[str, Any], outputs: Outputs) -> list[float]:
    """All but the first, in the sign that makes larger better."""
    names = {**outputs, **variables, **study.parameters}
    return [each.sign * float(each.expression.evaluate(names)) for each in study.objectives[1:]]


def margins(study: Study, variables: Mapping[str, Any], outputs: Outputs) -> list[float]:
    names = {**outputs, **variables, **study.parameters}
    return [requirement.margin(names) for requirement in study.requirements]


def limits_of(study: Study, confidence: float) -> tuple[Limit, ...]:
    return tuple(Limit(c.tolerance, c.risk or 1 - confidence, c.allowed_chance) for c in study.output_constraints)


def aims_of(study: Study, deltas: Sequence[float | None]) -> tuple[Aim, ...]:
    """Empty for a study with one objective, which has no `deltas`."""
    pairs = zip(study.objectives, deltas, strict=False)
    return tuple(Aim(delta, study.is_exact(each), study.failing_value_of(each)) for each, delta in pairs)


def judge_outcome(study: Study, outcome: Outcome) -> float | None:
    """The objective. If it has no value, the outcome becomes a failure."""
    if outcome.status != OK:
        return None
    outcome.status, outcome.reason, objective = judge(study, outcome.job.variables, outcome.outputs or {})
    return objective


def refuse_a_tiny_scale(largest: Iterable[float]) -> None:
    """Of each objective, the largest size seen. Squares of smaller ones vanish, and the noise with them."""
    if tiny := [size for size in largest if 0 < size < 1 / LARGEST_OBJECTIVE]:
        raise InputError(
            f"An objective is at most {tiny[0]:.2g} in size, and Seeker works with sizes from 1e-100 to 1e100. "
            "Multiply it by a constant, or take its `log`."
        )


def averageable(outputs: Mapping[str, list[float]]) -> dict[str, list[float]]:
    """Without those outputs that were ever beyond the largest objective. They are stored, and have no mean."""
    return {name: values for name, values in outputs.items() if max(map(abs, values)) <= LARGEST_OBJECTIVE}


def penalty(study: Study) -> float | None:
    """The objective of a failed replication."""
    return study.simulator.on_failure if isinstance(study.simulator.on_failure, float) else None


def rejudge_all(study: Study, store: Store, same_objective: bool) -> None:
    """Recompute every stored objective, after the objective, a constraint or the failure policy has changed."""
    systems = store.systems()
    fitting = {system for system, values in systems.items() if study.space.has_the_shape_of(values)}
    for page in store.replications.pages():
        changes = []
        for row in page:
            status, error, objective, stored = row.status, row.error, None, row.outputs
            if row.system not in fitting:
                continue
            if row.outputs is not None and (row.phase != IMPORTED or row.status == OK):
                outputs = json.loads(row.outputs)
                status, reason = check_outputs(outputs, study.needed_outputs, study.list_outputs)
                if row.status == OK and (status == MISSING_OUTPUT or (status != OK and study.list_outputs)):
                    if same_objective and not (study.output_constraints or study.has_several_objectives):
                        continue  # it was imported with only its objective
                    raise InputError(
                        f"The new objective or constraint cannot be computed for the stored system "
                        f"{assignments(systems[row.system])}. {reason} Use --fresh to start again."
                    )
                if status == OK:
                    status, reason, objective = judge(study, systems[row.system], outputs)
                stored = json.dumps(outputs)  # a number that came as text may be needed now
                error = error if status == row.status else reason or None
            if status != OK and row.settled:
                objective = penalty(study)
            settled = row.settled or status == OK
            changes.append(
                {
                    "row": row.id,
                    "status": status,
                    "objective": objective,
                    "error": error,
                    "settled": settled,
                    "outputs": stored,
                }
            )
        store.replications.rejudge(changes)
