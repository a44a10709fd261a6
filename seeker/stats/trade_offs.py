"""Which few systems show a trade-off best, by the volume that they dominate.

That volume is a mean over rays from a reference point: of how far the best system reaches along each, to the power of
the number of objectives. So it costs as little with four objectives as with two.
"""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np
from scipy.special import ndtri

from seeker.stats.appraisal import most_complementary
from seeker.stats.fronts import Aim, FrontAppraisal, undominated
from seeker.stats.moments import TINY, Floats, Ints

_BEYOND_THE_WORST = 0.1  # of the front's extent: the reference point. Further out, its ends count for more
_TILT, _TRIMMINGS = 0.05, 2  # the least gain that is worth a loss of 1, in extents; and how often that is applied
_LEAST_KEPT = 0.01  # of an extent
_RAYS, _ROUGH_RAYS = 1024, 128
_MOST_COMPARED = 1000  # systems; of more, only those that lead along some ray are
_AT_ONCE = 2000  # systems, which bounds the memory
_FARTHEST = 1e6  # extents, so that powers do not overflow
_RESOLUTION = 0.03  # of the front's extent, in place of a delta
_MARGIN = 1.0  # standard errors inside each bound


@dataclass(frozen=True)
class Frame:
    """Measures each objective from a reference point, in the extent of a front."""

    worst: Floats
    extent: Floats

    @classmethod
    def around(cls, front: Floats, least_extent: Floats | float = 0.0) -> Self:
        """Noise makes a poor system the best in one objective by a hair. Such a one does not stretch the frame."""
        fair, whole = front, np.ptp(front, axis=0)
        for _ in range(_TRIMMINGS):
            fair = fair[undominated(tilted((fair - fair[0]) / (np.ptp(fair, axis=0) + TINY)))]
        extent = np.maximum(np.maximum(front.max(axis=0) - fair.min(axis=0), _LEAST_KEPT * whole), least_extent)
        return cls(front.max(axis=0) - extent, np.where(extent > 0, extent, 1))

    def deltas(self, aims: tuple[Aim, ...]) -> Floats:
        return np.array([aim.delta or _RESOLUTION * extent for aim, extent in zip(aims, self.extent, strict=True)])

    def volumes(self, values: Floats, directions: Floats) -> Floats:
        """A row for each ray and a column for each system. `values` may have a table for each ray."""
        places = np.clip((values - self.worst) / self.extent + _BEYOND_THE_WORST, -_FARTHEST, _FARTHEST)
        reach = places[..., 0] / directions[:, [0]]
        for column in range(1, len(self.worst)):
            np.minimum(reach, places[..., column] / directions[:, [column]], out=reach)
        return np.asarray(reach * np.abs(reach) ** (len(self.worst) - 1))

    def gaps(self, values: Floats, front: Floats) -> Floats:
        """By how much some system of the front is better in every objective; negative for one that extends it."""
        gaps, columns = np.full(len(values), -np.inf), (values / self.extent).T.copy()
        for member in front / self.extent:
            gaps = np.maximum(gaps, (member[:, None] - columns).min(axis=0))
        return gaps


def tilted(places: Floats) -> Floats:
    """Each objective with a little of the others."""
    return np.asarray(places + _TILT * places.sum(axis=-1, keepdims=True))


@cache
def rays(objectives: int, count: int) -> Floats:
    """Of length 1, and evenly spread: a lattice, whose steps are powers of a generalized golden ratio."""
    ratio = np.roots([1, *[0] * (objectives - 2), -1, -1]).real.max()
    shares = (1 / 2 + np.outer(np.arange(count), ratio ** -np.arange(1, objectives))) % 1
    if objectives == 2:
        return np.column_stack((np.cos(np.pi / 2 * shares), np.sin(np.pi / 2 * shares)))
    normal = ndtri((1 + np.column_stack((shares, (np.arange(count) + 1 / 2) / count))) / 2)
    return np.asarray(normal / np.linalg.norm(normal, axis=1, keepdims=True))


def representatives(appraisal: FrontAppraisal, most: int) -> Ints:
    """Of the systems that look feasible and unbeaten: the ends, then those that add most to the front, in that order.

    One that looks feasible without a margin may well not be, so it displaces none that has a margin.
    """
    feasible = np.flatnonzero((appraisal.excess <= 0).all(axis=1))
    has_margin = np.all((appraisal.excess + _MARGIN * appraisal.excess_errors)[feasible] <= 0, axis=1)
    chosen = feasible[has_margin][spanning(appraisal.means[feasible[has_margin]], most)]
    if len(chosen) == most or has_margin.all():
        return chosen
    others = feasible[spanning(appraisal.means[feasible], most)]
    for member in appraisal.means[chosen]:
        others = others[~(appraisal.means[others] >= member).all(axis=1)]
    return np.concatenate((chosen, others))[:most]


def spanning(means: Floats, most: int) -> Ints:
    """Unbeaten rows: the ends, those within the frame, then each time the one that adds most volume."""
    if not len(means):
        return np.zeros(0, np.int64)
    rows = _leading(means) if len(means) > _MOST_COMPARED else np.arange(len(means))
    rows = rows[undominated(means[rows])]
    front = means[rows]
    chosen = _ends(front)
    if len(front) > len(chosen):
        frame = Frame.around(front)
        # An end far out on a flat tail does not stand for the knee before it.
        inside = np.flatnonzero((front > frame.worst - _BEYOND_THE_WORST * frame.extent).all(axis=1))
        chosen = list(dict.fromkeys([*chosen, *(inside[_ends(front[inside])].tolist() if len(inside) else [])]))
        chosen = most_complementary(frame.volumes(front, rays(front.shape[1], _RAYS)), chosen, min(most, len(front)))
    # Some add too little for any ray to show it.
    return np.asarray(rows[np.r_[chosen, np.setdiff1d(np.arange(len(rows)), chosen)][:most]])


def _ends(means: Floats) -> list[int]:
    """Ties go to the best in the other objectives, so that each is unbeaten."""
    ties = (np.flatnonzero(column == column.max()) for column in means.T)
    return list(dict.fromkeys(int(rows[np.lexsort(means[rows].T)[-1]]) for rows in ties))


def _leading(means: Floats) -> Ints:
    """The ends, and those that lead along some ray. A rough front first rules most of the rows out."""
    ends = _ends(means)
    frame = Frame.around(means[ends], means.std(axis=0))
    rough = np.union1d(ends, _winners(frame, means, _ROUGH_RAYS))
    rows = np.flatnonzero(frame.gaps(means, means[rough]) <= 0)
    if len(rows) <= _MOST_COMPARED:
        return rows
    rough = rough[undominated(means[rough])]
    return np.union1d(rough, rows[_winners(Frame.around(means[rough]), means[rows], _RAYS // 2)])


def _winners(frame: Frame, means: Floats, count: int) -> Ints:
    directions, starts = rays(means.shape[1], count), range(0, len(means), _AT_ONCE)
    rows = np.unique([start + frame.volumes(means[start : start + _AT_ONCE], directions).argmax(1) for start in starts])
    return np.unique(rows[frame.volumes(means[rows], directions).argmax(axis=1)])
