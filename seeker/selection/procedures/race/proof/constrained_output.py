"""Every value of one constraint's excess, the search's included, for the safeguards against its jumps."""

import numpy as np

from seeker.stats.feasibility import Excesses
from seeker.stats.moments import Bools, Floats, Ints
from seeker.stats.tails import tails_around

_SIGN_OF_JUMPS = 2.0  # the skewness from which a system's values are searched for them


class ConstrainedOutput:
    def __init__(self, values: Floats, count: Ints) -> None:
        self.excesses, self.mirrored = Excesses.of(values, count), Excesses.of(-values, count)
        self._owners, self._values = np.repeat(np.arange(len(count)), count), values

    def add(self, systems: Ints, count: Ints, values: Floats) -> None:
        self.excesses.add(systems, Excesses.of(values, count))
        self.mirrored.add(systems, Excesses.of(-values, count))
        self._owners = np.append(self._owners, np.repeat(systems, count))
        self._values = np.append(self._values, values)

    @property
    def is_one_value(self) -> bool:
        return bool(self.excesses.lowest.min() == -self.mirrored.lowest.min())

    def hidden_rises(self, wanted: Bools, negligible: float) -> Floats:
        """For these systems, how far their means may be raised by jumps such as systems like them have shown."""
        hidden, jumpy = np.zeros(len(wanted)), self.excesses.skewness > _SIGN_OF_JUMPS
        if not (jumpy.any() and wanted.any()):
            return hidden
        rows = jumpy[self._owners]
        owners, values = self._owners[rows], self._values[rows]
        for system in np.flatnonzero(wanted):
            own = self._values[self._owners == system]
            hidden[system] = tails_around(own, owners, values, negligible)[1].hidden_shift(len(own))
        return hidden
