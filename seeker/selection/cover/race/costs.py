"""What claims are likely to cost, in replications."""

import numpy as np

from seeker.selection.cover.race import tuning
from seeker.selection.cover.race.beliefs import Beliefs
from seeker.stats.betting import size_for_evidence
from seeker.stats.fronts import undominated
from seeker.stats.moments import Floats, Ints, ranking

OUT_OF_REACH = 1e12  # in place of a cost that is infinite, so that costs can be compared
ROUNDING = 1e-9  # in deltas


def leads(beliefs: Beliefs, rivals: Ints, members: Ints) -> tuple[Floats, Floats]:
    """With their standard errors, and with the objectives along a last axis."""
    errors = beliefs.errors
    cautious = beliefs.means[members] - tuning.CAUTION * errors[members]
    return beliefs.means[rivals] - cautious, np.hypot(errors[rivals], errors[members])


def hoped_for(room: Floats, error: Floats) -> Floats:
    """About the room itself where that is well known. A rival that only seems to have none is worth a look first."""
    hoped: Floats = (room + np.hypot(room, 2 * tuning.HOPE * error)) / 2
    return hoped


def deviations(beliefs: Beliefs, noise: Floats, length: Floats | float = tuning.LENGTH_OF_A_MEMBER) -> Floats:
    """Of one difference, where the member runs so many times as long as the rival."""
    shared = beliefs.correlations
    deviation: Floats = np.sqrt(noise * (1 + shared + (1 - shared) / length) / 2)
    return deviation


def sizes(beliefs: Beliefs, room: Floats, error: Floats, noise: Floats, missing: Floats | float) -> Floats:
    """For each objective, what it takes to gain so much log evidence that the room is positive."""
    effect = hoped_for(room, error) / deviations(beliefs, noise)
    noisy = np.minimum(size_for_evidence(effect, missing), OUT_OF_REACH) * (np.asarray(missing) > 0)
    return np.where(beliefs.exact, OUT_OF_REACH * (room < -ROUNDING), noisy)


def near_the_front(means: Floats, systems: Ints) -> Ints:
    """Those of these systems that might be members. Every other one is nearly matched by one of them."""
    front = systems[undominated(means[systems])]
    behind = np.full(len(systems), -np.inf)
    for leader in front:
        behind = np.maximum(behind, (means[leader] - means[systems]).min(axis=1))
    if np.count_nonzero(behind <= tuning.NEAR_THE_FRONT) <= tuning.MOST_CANDIDATES:
        return systems[behind <= tuning.NEAR_THE_FRONT]
    if len(front) <= tuning.MOST_CANDIDATES:
        return np.union1d(front, systems[ranking(-behind)[: tuning.MOST_CANDIDATES]])
    return spaced(means, front, tuning.FINEST_SPACING)


def spaced(means: Floats, systems: Ints, spacing: float) -> Ints:
    """Some of them, such that each of the others is within the spacing of one."""
    left, kept = systems[ranking(means[systems].sum(axis=1))], []
    while len(left):
        kept.append(left[0])
        left = left[(means[left] - means[left[0]]).max(axis=1) > spacing]
    return np.array(kept, np.int64)
