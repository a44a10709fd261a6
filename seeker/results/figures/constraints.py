"""How systems stand with the constraints on outputs."""

import numpy as np

from seeker.results.figures.rivals import rivals
from seeker.results.figures.summary import Summary
from seeker.results.shape import ConstraintResult, Nearest
from seeker.stats.feasibility import violations
from seeker.stats.moments import SkewMoments
from seeker.study.model import Study

_NEAREST, _EXAMINED = 5, 200


def constraint_rows(study: Study, excesses: list[SkewMoments], upper_limits: list[float]) -> list[ConstraintResult]:
    """For one system. `limit` is one-sided, at the constraint's risk; `margin` is how far that is inside the bound."""
    rows: list[ConstraintResult] = []
    for constraint, excess, upper in zip(study.output_constraints, excesses, upper_limits, strict=True):
        rows.append(
            {
                "constraint": constraint.text,
                "estimate": constraint.in_own_units(float(excess.mean[0])),
                "limit": constraint.in_own_units(upper) if np.isfinite(upper) else None,
                "met": upper <= 0,
                "bound": constraint.bound,
                "margin": 0.0 - upper if np.isfinite(upper) else None,
                "tolerance": constraint.tolerance,
            }
        )
    return rows


def constraints_of(summary: Summary, system: int) -> list[ConstraintResult]:
    return (
        constraint_rows(summary.study, summary.runs_behind(system).excesses, summary.upper_limits(system))
        if summary.limits
        else []
    )


def nearest(summary: Summary) -> list[Nearest]:
    """When a selection names no system as feasible: those that come closest."""
    is_unmet = (summary.guarantee and not summary.guarantee["met"]) or summary.study.has_several_objectives
    if not (summary.limits and is_unmet) or summary.best or summary.front:
        return []
    systems = summary.best_first[:_EXAMINED]
    systems.sort(key=lambda system: violations(summary.limits, summary.runs_behind(system), errors=1)[0])
    return [
        {**rival, "constraints": constraints_of(summary, rival["id"])} for rival in rivals(summary, systems[:_NEAREST])
    ]
