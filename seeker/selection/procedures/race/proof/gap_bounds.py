"""Confidence sequences for each system's mean less the champion's.

They are wider than the martingales allow near delta, but of use at any distance: for a race that stops very early, and
for the contenders' gaps.
"""

import numpy as np

from seeker.stats.boundaries import broad_boundary
from seeker.stats.moments import Floats, Ints, Moments

_FIRST_CHAMPIONS_SHARE = 0.6


class GapBounds:
    def __init__(self, systems: int, upper_alpha: float, lower_alpha: float) -> None:
        """Only the best system's upper bound must hold, but every lower bound."""
        self._alphas = upper_alpha, lower_alpha / systems
        self._earlier_champions = 0
        self._differences = Moments.empty(systems)  # since the champion took over
        self._inherited = np.full(systems, np.inf), np.full(systems, -np.inf)
        self.upper, self.lower = (bound.copy() for bound in self._inherited)

    def add(self, rivals: Ints, differences: Moments) -> None:
        self._differences.add(rivals, differences)
        upper, lower = self._bounds(self._differences.take(rivals))
        self.upper[rivals] = np.minimum(upper, self._inherited[0][rivals])
        self.lower[rivals] = np.maximum(lower, self._inherited[1][rivals])

    def change_champion(self, old: int, link: Moments | None) -> None:
        """`link` holds the old champion's values less the new one's. Bounds on that move all the others."""
        self._earlier_champions += bool(self._differences.n.any())
        self._differences = Moments.empty(len(self.upper))
        self.upper[old] = self.lower[old] = 0
        upper, lower = (np.inf, -np.inf) if link is None else self._bounds(link)
        self._inherited = self.upper + upper, self.lower + lower
        self.upper, self.lower = (bound.copy() for bound in self._inherited)
        if link is not None:
            self._differences.add(np.array([old]), link)

    def _bounds(self, differences: Moments) -> tuple[Floats, Floats]:
        m = self._earlier_champions
        share = (1 - _FIRST_CHAMPIONS_SHARE) / (m * (m + 1)) if m else _FIRST_CHAMPIONS_SHARE
        share /= 1 + bool(m)  # half is for its link
        n, known = np.maximum(differences.n, 2), differences.n > 1
        error = np.sqrt(differences.squares / (n - 1) / n)
        above, below = (np.where(known, broad_boundary(n, share * alpha) * error, np.inf) for alpha in self._alphas)
        return differences.mean + above, differences.mean - below
