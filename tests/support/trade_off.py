"""A noisy problem with several objectives, all to be minimized, whose true front is found by enumeration."""

from functools import cached_property
from random import Random
from typing import NamedTuple

import numpy as np

from seeker.stats.fronts import undominated
from tests.support.studies import study_text

REFERENCE = 1.1  # of the hypervolume, where the true front runs from 0 to 1 in each objective


class Axis(NamedTuple):
    """So many levels, from the lowest up; or so many choices."""

    size: int
    lowest: float = 0
    step: float = 1
    is_choice: bool = False

    def value(self, position):
        return round(self.lowest + self.step * position, 6)

    def section(self):
        if self.is_choice:
            return {"choices": [f"c{position}" for position in range(self.size)]}
        return {"min": self.lowest, "max": self.value(self.size - 1), "step": self.step}


class TradeOff:
    """`x` has a value for each axis, or an array of them. A choice is its index."""

    axes: tuple
    objectives = 2
    exact = None  # the first objective in the variables x0, x1 and so on, if it has no noise

    def __init__(self, instance):
        self.rng = np.random.default_rng(instance)

    def means(self, x):
        raise NotImplementedError

    def replication(self, x, shared, own):
        """`shared` draws the same numbers for all systems on one seed, and `own` does not."""
        raise NotImplementedError

    def simulate(self, x, seed):
        return [float(value) for value in self.replication(x, Random(seed), Random(f"{seed} {list(map(float, x))}"))]

    def study_text(self, **sections):
        texts = [self.exact or "y0", *(f"y{column}" for column in range(1, self.objectives))]
        own = {
            "variables": {f"x{index}": axis.section() for index, axis in enumerate(self.axes)},
            "objectives": {f"f{column}": {"minimize": text} for column, text in enumerate(texts)},
            "objective": None,
            "search": None,
            "selection": None,
        }
        return study_text(**own | sections)

    def x_of(self, variables):
        values = (variables[f"x{index}"] for index in range(len(self.axes)))
        return [int(value[1:]) if isinstance(value, str) else value for value in values]

    def simulator(self, inputs):
        return {f"y{column}": value for column, value in enumerate(self.simulate(self.x_of(inputs), inputs["seed"]))}

    def table(self, x):
        return np.column_stack([each.ravel() for each in np.broadcast_arrays(*self.means(x))])

    def means_of(self, designs):
        return self.table([np.array(column) for column in zip(*designs, strict=True)])

    @cached_property
    def front(self):
        means = self.table(np.ix_(*([axis.value(position) for position in range(axis.size)] for axis in self.axes)))
        return means[self.unbeaten(means)]

    def unbeaten(self, means):
        return undominated(-means)

    def volume_under(self, corners):
        return volume_under(corners)

    def missed(self, designs):
        """The share of the true front's hypervolume that these designs' true means do not reach."""
        if not designs:
            return 1.0
        return 1 - self._volume(self.means_of(designs)) / self._whole

    @cached_property
    def _whole(self):
        return self._volume(self.front)

    def _volume(self, means):
        sides = REFERENCE - (means - self.front.min(axis=0)) / np.ptp(self.front, axis=0)
        return self.volume_under(sides[(sides > 0).all(axis=1)])


def volume_under(corners):
    """Of the union of the boxes from the origin to each corner, exactly, slice by slice."""
    corners = corners[np.argsort(-corners[:, -1])]
    thickness = -np.diff(corners[:, -1], append=0)
    if corners.shape[1] == 2:
        return float(thickness @ np.maximum.accumulate(corners[:, 0]))
    return sum(each * volume_under(corners[: row + 1, :-1]) for row, each in enumerate(thickness) if each)


def factor(spread, normal):
    """Lognormal, with a mean of 1."""
    return np.exp(spread * normal - spread**2 / 2)
