"""From a replication's outputs to its objective."""

import json
import math
from collections.abc import Mapping
from typing import Any

from seeker.errors import InputError
from seeker.phrases import assignments, shortened
from seeker.simulators.outputs import check_outputs
from seeker.simulators.spec import BAD_OBJECTIVE, MISSING_OUTPUT, OK, Outcome, Outputs
from seeker.store.store import Store
from seeker.study.expression import UNDEFINED
from seeker.study.model import Study

# Squares of anything larger overflow. Simulators print such values only to flag a failure.
LARGEST_OBJECTIVE = 1e100


def judge(study: Study, variables: Mapping[str, Any], outputs: Outputs) -> tuple[str, str, float | None]:
    """The status, its reason and the objective, given that the needed outputs are numbers."""
    names = {**outputs, **variables, **study.parameters}
    try:
        objective = float(study.objective.evaluate(names))
    except UNDEFINED:
        objective = math.nan
    if abs(objective) <= LARGEST_OBJECTIVE:
        return OK, "", objective
    used = shortened(", ".join(f"{name}={names[name]}" for name in study.objective.names), 200)
    return BAD_OBJECTIVE, f"The objective has no value, or one beyond 1e100, for {used}.", None


def judge_outcome(study: Study, outcome: Outcome) -> float | None:
    """The objective. If it has no value, the outcome becomes a failure."""
    if outcome.status != OK:
        return None
    outcome.status, outcome.reason, objective = judge(study, outcome.job.variables, outcome.outputs or {})
    return objective


def penalty(study: Study) -> float | None:
    """The objective of a failed replication."""
    return study.simulator.on_failure if isinstance(study.simulator.on_failure, float) else None


def rejudge_all(study: Study, store: Store) -> None:
    """Recompute every stored objective, after the objective or the failure policy has changed."""
    systems = store.systems()
    for page in store.replications.pages():
        changes = []
        for row in page:
            status, error, objective = row.status, row.error, None
            if systems[row.system].keys() != set(study.space.names):
                continue
            if row.outputs is not None:
                outputs = json.loads(row.outputs)
                status, reason = check_outputs(outputs, study.needed_outputs)
                if status == MISSING_OUTPUT and row.status == OK:
                    raise InputError(
                        f"The new objective cannot be computed for the stored system "
                        f"{assignments(systems[row.system])}. {reason} Use --fresh to start again."
                    )
                if status == OK:
                    status, reason, objective = judge(study, systems[row.system], outputs)
                error = error if status == row.status else reason or None
            if status != OK and row.settled:
                objective = penalty(study)
            settled = row.settled or status == OK
            changes.append(
                {"row": row.id, "status": status, "objective": objective, "error": error, "settled": settled}
            )
        store.replications.rejudge(changes)
