"""A replication's value in each objective, as the user sees it."""

import json
from collections.abc import Mapping
from typing import Any

from seeker.engine.data.judge import other_objectives
from seeker.simulators.spec import Outputs
from seeker.study.model import Study

Values = tuple[float | None, ...]


def objective_values(
    study: Study, variables: Mapping[str, Any], first: float | None, outputs: Outputs | str | None
) -> Values:
    """All are None for a failure, which has no `first`. Stored `outputs` are JSON."""
    if first is None or not study.has_several_objectives:
        return (first,) * len(study.objectives)
    if not study.space.has_the_shape_of(variables):
        return (None,) * len(study.objectives)
    others = other_objectives(study, variables, json.loads(outputs) if isinstance(outputs, str) else outputs or {})
    return first, *(each.sign * value + 0.0 for each, value in zip(study.objectives[1:], others, strict=True))
