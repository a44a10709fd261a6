"""All that the race knows."""

from dataclasses import replace

import numpy as np

from seeker.rounds import Reply
from seeker.selection.field import Field
from seeker.selection.procedures.race.forecast import Forecast
from seeker.selection.procedures.race.heats import Heat
from seeker.selection.procedures.race.history import History
from seeker.selection.procedures.race.proof.feasibility_bounds import SHARE_OF_ALPHA, FeasibilityBounds
from seeker.selection.procedures.race.proof.gap_bounds import GapBounds
from seeker.selection.procedures.race.proof.martingales import Martingales
from seeker.selection.procedures.race.standings import Standings
from seeker.selection.tools.search_estimates import SearchEstimates

# Of the objective's alpha: for the martingales, the best's upper bound, and all the lower bounds.
_BETS, _UPPER_BOUND, _LOWER_BOUNDS = 0.92, 0.05, 0.03


class State:
    def __init__(self, field: Field) -> None:
        self.field, estimates = field, SearchEstimates(field.runs, field.limits, field.favourite)
        self.finest = field.delta if field.finest is None else field.finest
        self.order = estimates.order  # by the search's data
        alpha = field.alpha * (1 - 2 * SHARE_OF_ALPHA * bool(field.limits))
        exactly_best = field.exact and not field.limits
        self.history = History(field.runs, int(field.moments.mean.argmax()) if exactly_best else estimates.baseline)
        self.martingales = Martingales(len(field), field.delta, _BETS * alpha, best_may_trail=bool(field.limits))
        self.bounds = GapBounds(len(field), _UPPER_BOUND * alpha, _LOWER_BOUNDS * alpha)
        self.feasibility = FeasibilityBounds(field, estimates.order)
        self.links = 0  # changes of the champion that had evidence to carry over
        self._assess()

    @property
    def champion(self) -> int:
        return self.history.champion

    def add(self, heat: Heat, reply: Reply) -> None:
        """After the bets on it."""
        if self.field.exact:  # further values say nothing new
            self.history.fresh[heat.systems] += reply.count
        else:
            self.history.add(heat.systems, reply.count, reply.values)
        if heat.champion is not None and heat.champion != self.champion:
            self.history.change_champion(heat.champion)
        if reply.excess is not None:
            self.feasibility.add(heat.systems, reply.count, reply.excess)
        self._assess()

    def move_aim(self, wider: bool) -> bool:
        """By one step. Returns whether there was one to take."""
        aim = self.martingales.next_aim(wider, self.finest)
        if aim is None:
            return False
        self.martingales.aim_at(aim, self.champion)
        self.field = replace(self.field, delta=aim)
        self._assess()
        return True

    @np.errstate(over="ignore")  # a ratio to no noise at all is rightly infinite
    def _assess(self) -> None:
        feasibility = self.feasibility
        self.standings = Standings(self.field, self.history, self.martingales, self.bounds, feasibility.dismissed)
        self.forecast = Forecast(self.standings, self.champion, self.field.delta, feasibility.to_dismiss)
