"""What follows from bounds L and U on every system's means, in objectives in which larger is better.

A member covers itself, and another system i if U_i - L <= d in every objective. It is unbeaten if each other system has
some objective with U_i - L <= d.
"""

from dataclasses import dataclass

import numpy as np

from seeker.stats.fronts import fewest_covering
from seeker.stats.moments import Bools, Floats, Ints

ROUNDING = 1e-12  # a share of a delta


@dataclass(frozen=True)
class Boxes:
    low: Floats  # a row for each system
    high: Floats
    exact: Bools  # for each objective

    def scaled(self, units: Floats, scale: float) -> Floats:
        """Noise is no reason to widen the delta of an exact objective."""
        return np.where(self.exact, units, units * scale * (1 + ROUNDING))

    def least_scale(self, candidates: Ints, units: Floats, all_are_members: bool = False) -> float:
        """Of the deltas, at which the unbeaten among these cover every system."""
        to_cover, to_be_unbeaten = np.full(len(self.low), np.inf), []
        for candidate in candidates:
            gaps = self._gaps(candidate)
            scales = np.where(self.exact, np.where(gaps <= units, 0, np.inf), gaps / np.where(self.exact, 1, units))
            to_be_unbeaten.append(scales.min(axis=1).max())
            to_cover = np.minimum(to_cover, np.maximum(scales.max(axis=1), to_be_unbeaten[-1]))
        return float(max(to_cover.max(), max(to_be_unbeaten) if all_are_members else 0))

    def fewest(self, deltas: Floats, leaders: Ints) -> Ints:
        within = ((system, self._gaps(system) <= deltas) for system in range(len(self.low)))
        unbeaten = {system: own.all(axis=1) for system, own in within if own.any(axis=1).all()}
        candidates, covers = np.array(list(unbeaten)), np.column_stack(list(unbeaten.values()))
        members: Ints = candidates[fewest_covering(covers)]
        # Of equally short lists, one whose members are unbeaten by their means too.
        leading = np.isin(candidates, leaders)
        if not np.isin(members, leaders).all() and covers[:, leading].any(axis=1).all():
            members = min(candidates[leading][fewest_covering(covers[:, leading])], members, key=len)
        return members

    def tightened(self, members: Ints, deltas: Floats) -> Floats:
        """Each delta in turn, the noisy ones first, as far as the statement stays true."""
        deltas = deltas.copy()
        for objective in np.argsort(self.exact, kind="stable"):
            others = np.arange(len(deltas)) != objective
            to_cover, to_be_unbeaten = np.full(len(self.low), np.inf), 0.0
            for gaps in map(self._gaps, members):
                within, own = (gaps <= deltas)[:, others], gaps[:, objective]
                to_cover = np.minimum(to_cover, np.where(within.all(axis=1), own, np.inf))
                to_be_unbeaten = own[~within.any(axis=1)].max(initial=to_be_unbeaten)
            deltas[objective] = max(to_cover.max(), to_be_unbeaten)
        return deltas

    def _gaps(self, member: int) -> Floats:
        """By how much each system may be better than this one."""
        gaps: Floats = self.high - self.low[member]
        gaps[member] = 0
        return gaps
