"""Systems as coordinates between which distances mean something."""

from collections.abc import Callable

import numpy as np

from seeker.stats.moments import Bools, Floats
from seeker.study.declared import Declared
from seeker.study.space import Space
from seeker.study.variables import Stepped, Variable

_MOST_FEATURES = 20  # for one variable's choices; more of them share
_INDICATOR = 0.5  # so that another choice is about as far as the ends of a range are from each other
_FEWEST_FOR_A_LOG_SCALE, _LEAST_ORIGIN = 3, 0.01  # levels; a share of the range
_ARC = 2.0  # the angle on which a conditional number lies, in radians; less sets its absence further apart


class Features:
    """An order is its items' positions. Choices become indicators, so that any two are equally far apart.

    A conditional number lies on an arc round its absence, which is thus equally far from all its values, and at no
    distance from itself (Swersky, Duvenaud, Snoek, Hutter and Osborne, 2014).
    """

    def __init__(self, space: Space, present: Callable[[Floats], Bools]) -> None:
        self._space, self._present = space, present
        self._widths = [_width(variable) for variable in space.declared]  # of each of its axes
        lengths = [len(variable.axes) for variable in space.declared]
        self._starts = np.cumsum([0, *np.repeat(self._widths, lengths)])  # by axis
        self.firsts = self._starts[:-1]  # each axis's first feature, which for a number moves about as it does
        self.owners = np.repeat(np.arange(len(lengths)), np.multiply(self._widths, lengths))  # each feature's variable
        self.origins = np.repeat(
            [_origin(each, axis) for each in space.declared for axis in each.columns], np.diff(self._starts)
        )
        self._are_places = not space.has_conditions and all(axis.ordered for axis in space.variables)

    def __call__(self, places: Floats) -> Floats:
        if self._are_places:
            return places
        columns, present = [], self._present(places)
        for variable, axes, width in zip(self._space.declared, self._space.axes.values(), self._widths, strict=True):
            own, first = places[:, axes.start : axes.stop, None], variable.axes[0]
            if not first.ordered:
                own = _INDICATOR * np.eye(width)[np.round(own[..., 0] * max(first.size - 1, 1)).astype(int) % width]
            elif variable.when:
                angles = _ARC * (own - 1 / 2)
                own = np.concatenate((np.sin(angles), np.cos(angles)), axis=2) / _ARC
            columns.append(own.reshape(len(places), len(axes) * width) * present[:, [axes.start]])
        return np.hstack(columns)

    def numbers(self, features: Floats, axes: slice) -> Floats:
        """Back to the places of a vector of numbers, or of an order. Where it is absent, they are in the middle."""
        own = features[:, self._starts[axes.start] : self._starts[axes.stop]]
        return own if own.shape[1] == axes.stop - axes.start else np.arcsin(_ARC * own[:, ::2]) / _ARC + 1 / 2


def _width(variable: Declared) -> int:
    first = variable.axes[0]
    return 1 + bool(variable.when) if first.ordered else min(first.size, _MOST_FEATURES)


def _origin(variable: Declared, level: Variable) -> float:
    """How far the first level is above zero, as a share of the range; NaN where a log scale makes no sense."""
    if variable.when or not isinstance(level, Stepped) or level.minimum < 0 or level.size < _FEWEST_FOR_A_LOG_SCALE:
        return np.nan
    return max(float(max(level.minimum / level.increment, 1) / (level.size - 1)), _LEAST_ORIGIN)
