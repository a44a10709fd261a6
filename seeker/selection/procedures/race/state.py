"""All that the race knows, and how a heat adds to it."""

from dataclasses import replace

import numpy as np

from seeker.rounds import Reply
from seeker.selection.field import Field
from seeker.selection.procedures.race.forecast import Forecast
from seeker.selection.procedures.race.heats import Heat
from seeker.selection.procedures.race.history import History
from seeker.selection.procedures.race.proof.feasibility_bounds import SHARE_OF_ALPHA, FeasibilityBounds
from seeker.selection.procedures.race.proof.gap_bounds import GapBounds
from seeker.selection.procedures.race.proof.martingales import Martingales, block_differences
from seeker.selection.procedures.race.standings import Standings
from seeker.selection.tools.search_estimates import SearchEstimates
from seeker.stats.moments import TINY, Floats, Ints, Moments, positions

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
        """The standings and the forecast are still those from before the heat, as every bet must be."""
        starts = np.cumsum(reply.count) - reply.count

        def values_of(system: int) -> Floats:
            return reply.values[positions(starts[heat.systems == system], reply.count[heat.systems == system])]

        if heat.champion is not None and heat.champion != self.champion:
            self._hand_over(heat.champion, values_of(heat.champion), values_of(self.champion))
        elif self.feasibility.passed[self.champion] and not self.field.exact:
            champions = values_of(self.champion)
            # In a heat that was cut short, a rival may have got ahead of the champion.
            count = np.where(heat.systems == self.champion, 0, np.minimum(reply.count, len(champions)))
            self._compare(heat.systems, count, reply.values, starts, champions)
        if self.field.exact:  # further values say nothing new
            self.history.fresh[heat.systems] += reply.count
        else:
            self.history.add(heat.systems, reply.count, reply.values)
        if heat.champion is not None and heat.champion != self.champion:
            self.history.hand_over(heat.champion)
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

    def _compare(self, systems: Ints, count: Ints, values: Floats, starts: Ints, champions: Floats) -> None:
        paired = values[positions(starts, count)] - champions[positions(np.zeros_like(count), count)]
        self.bounds.add(systems, Moments.of(paired, count))
        betting = (count > 1) & self.standings.open[systems] & (self.standings.missing[systems] > 0)
        if betting.any():
            rivals, count = systems[betting], count[betting]
            slopes = self.standings.comparison.slope[rivals]
            differences = block_differences(values[positions(starts[betting], count)], count, champions, slopes)
            self.martingales.add(rivals, differences, self.forecast.bets(rivals, count, len(champions)))

    def _hand_over(self, new: int, news: Floats, olds: Floats) -> None:
        """No rival is bet on in this heat: the link's bet would not be independent of its own."""
        n = min(len(news), len(olds))
        link = Moments.of(olds[:n] - news[:n], np.array([n])) if n > 1 else None
        if self.martingales.has_bets:
            self.links += 1
            error = float(np.sqrt(self.link_variance(new) / max(n, 1))) + TINY
            self.martingales.hand_over(self.champion, new, link, float(self.forecast.lead[new]), error)
        self.bounds.hand_over(self.champion, link)

    def link_variance(self, challenger: int) -> float:
        return float(self.standings.comparison.noise[challenger])

    @np.errstate(over="ignore")  # a ratio to no noise at all is rightly infinite
    def _assess(self) -> None:
        feasibility = self.feasibility
        self.standings = Standings(self.field, self.history, self.martingales, self.bounds, feasibility.dismissed)
        self.forecast = Forecast(self.standings, self.champion, self.field.delta, feasibility.to_dismiss)
