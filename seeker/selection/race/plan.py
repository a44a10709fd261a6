"""Everything that the race fixes before its first fresh replication."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from seeker.stats.moments import Floats, Ints

# No lower bound before this many replications: a loss in one run of ten gives long runs of equal values.
TRUSTED = 30


@dataclass(frozen=True)
class Plan:
    number: int  # a new plan needs new seeds
    baseline_id: int
    beta: float  # the race compares Y = X - beta * (the baseline's X on the same seed)
    upper_share: float  # of alpha, for the best system's upper bound; lower bounds share the rest
    lower_aim: int  # the sample size at which lower bounds are tightest
    first_stage: int  # if not 0, Rinott's two stages run in place of the race
    baseline_squares: float  # the search's evidence on the baseline's variance of X
    baseline_freedom: int
    # One entry for each system:
    ids: Ints
    ranks: Ints
    weights: Floats  # of the lower bounds' alpha; they sum to at most 1
    aims: Ints  # the sample size at which the upper bound is tightest
    dismiss_aims: Ints  # the same for the bounds on constraints
    pass_aims: Ints
    squares: Floats  # the search's evidence on the variance of Y, as a sum of squares
    freedom: Ints
    early_variance: Floats  # a floor before TRUSTED replications

    @property
    def stream(self) -> str:
        return f"race-{self.number}"

    @property
    def baseline(self) -> int:
        return int(np.searchsorted(self.ids, self.baseline_id))

    def as_json(self) -> dict[str, Any]:
        return {field.name: np.asarray(getattr(self, field.name)).tolist() for field in fields(self)}

    @classmethod
    def restore(cls, stored: dict[str, Any] | None, ids: Ints) -> "Plan | None":
        """For the systems that have not failed since; None if the plan no longer serves."""
        if stored is None or stored["baseline_id"] not in ids or not np.isin(ids, stored["ids"]).all():
            return None
        kept = np.isin(stored["ids"], ids)
        parts: dict[str, Any] = {
            name: np.array(value)[kept] if isinstance(value, list) else value for name, value in stored.items()
        }
        return cls(**parts)
