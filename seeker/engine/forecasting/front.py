"""What the selection of a study with several objectives is likely to meet and to take. It is rough."""

from statistics import variance

import numpy as np

from seeker.engine.data.judge import aims_of, limits_of
from seeker.engine.forecasting.trial import Trial
from seeker.selection.cover.forecast import race_cost
from seeker.selection.cover.scales import deltas_of
from seeker.selection.tools.race_cost import rivals_need
from seeker.stats.fronts import undominated
from seeker.stats.moments import Floats

_NEAR_THE_FRONT = 30  # systems that are assumed where there was no time for a pilot
_NOISE_IN_DELTAS = 10  # and likewise where an objective has no delta


def noise_in_deltas(trial: Trial) -> float:
    """The variance of the difference between two good systems on one seed, in the objective where it is largest."""
    if trial.pilot:
        front = trial.pilot.assessment.front
        return float((np.median(front.noise[undominated(front.means)], axis=0) / _deltas(trial) ** 2).max())
    own = [[value for value in column if value is not None] for column in trial.columns(trial.runs)]
    return max(
        (2 * variance(values) / delta**2 if delta else _NOISE_IN_DELTAS**2) if len(set(values)) > 1 else 0.0
        for values, delta in zip(own, trial.study.selection.deltas, strict=True)
    )


def cost_of_a_cover(trial: Trial, systems: int) -> float:
    """In replications, for a race over so many systems."""
    study = trial.study
    if not trial.pilot:
        near = min(_NEAR_THE_FRONT, systems)
        needs = rivals_need(np.array([noise_in_deltas(trial) ** 0.5, 0])) * (not study.has_exact_objective)
        return float(needs @ [near, systems - near])
    front = trial.pilot.assessment.front
    limits, aims = limits_of(study, study.selection.confidence), aims_of(study, study.selection.deltas)
    cost = race_cost(front, _deltas(trial), limits, aims)
    # A longer search finds more rivals, but knows them better. So only the least that each system needs is added.
    return float(cost + rivals_need(np.zeros(max(systems - len(front.means), 0))).sum())


def _deltas(trial: Trial) -> Floats:
    assert trial.pilot
    return deltas_of(aims_of(trial.study, trial.study.selection.deltas), trial.pilot.assessment.front)
