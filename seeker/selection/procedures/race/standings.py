"""How the rivals stand against the champion: who is ruled out, who is within delta, and who is still open."""

import math

import numpy as np

from seeker.selection.field import Field
from seeker.selection.procedures.race.comparison import Comparison
from seeker.selection.procedures.race.history import History
from seeker.selection.procedures.race.proof.gap_bounds import GapBounds
from seeker.selection.procedures.race.proof.martingales import Martingales
from seeker.selection.procedures.race.safeguards.bound import Safeguards, apply_safeguards
from seeker.stats.moments import Bools, Floats

# In deltas. A rival that trails by more is no contender to a reader, and ruling it out costs little more.
_FAR_BEHIND = 10.0


class Standings:
    def __init__(
        self, field: Field, history: History, martingales: Martingales, bounds: GapBounds, dismissed: Bools
    ) -> None:
        delta, champion = field.delta, history.champion
        self.comparison = comparison = Comparison(history, delta)
        self.safeguards = Safeguards(history, comparison, delta)
        self.champion_lacks = (
            0 if field.exact else max(self.safeguards.champions_least - int(history.fresh[champion]), 0)
        )
        proved = np.minimum(martingales.most_gaps, bounds.upper)
        # The most by which each system can beat the champion.
        self.upper: Floats = apply_safeguards(proved, self.safeguards)
        if field.exact:
            self.upper = field.moments.mean - field.moments.mean[champion]
        self.upper[dismissed] = self.upper[champion] = -np.inf
        self.ruled_out: Bools = self.upper < 0

        # Once a rival is within delta it takes clearer evidence to call it far, or it could be reopened without end.
        far = comparison.lead - comparison.error * (self.upper <= delta) > _FAR_BEHIND * delta
        self.limit: Floats = np.where(far, 0, delta)  # what the rival's upper bound must come down to
        self.open: Bools = self.upper > self.limit
        evidence = np.where(far, martingales.at_zero, martingales.at_delta)
        self.missing: Floats = np.where(proved > self.limit, martingales.goal - evidence, 0)  # in log evidence

        # Further runs of the champion, until losses like those of unlike systems could not overturn the result.
        room = delta + max(float(comparison.lead[np.isfinite(self.upper)].min(initial=np.inf)), 0)
        size = 0 if field.exact else math.ceil(self.safeguards.losses_anywhere.size_to_show(room))
        self.to_show_no_losses = max(size - comparison.champions_size, 0)
