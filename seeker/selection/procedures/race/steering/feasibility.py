"""Heats that are run for the constraints on outputs."""

import numpy as np

from seeker.selection.procedures.race import tuning
from seeker.selection.procedures.race.heats import Heat
from seeker.selection.procedures.race.state import State
from seeker.selection.procedures.race.steering.champion import link_heat
from seeker.stats.moments import Ints


def heat_for_a_feasible_champion(state: State) -> Heat | None:
    feasibility, forecast, champion = state.feasibility, state.forecast, state.champion
    if not feasibility.promising.any():
        # With no one to measure against, all that are left must show whether they are feasible.
        left = feasibility.last_hope() if feasibility.dismissed.all() else np.flatnonzero(~feasibility.dismissed)
        return heat_for_constraints(state, champion, left) if len(left) else None
    leads = np.where(feasibility.promising, forecast.lead + tuning.CAUTION_AMONG_FEASIBLE * forecast.error, np.inf)
    best = int(leads.argmin())
    if not state.martingales.has_bets:
        return heat_for_constraints(state, best, with_better_rivals(state, best))
    if feasibility.promising[champion]:
        return heat_for_constraints(state, champion, np.array([champion]))
    return link_heat(state, best)


def with_better_rivals(state: State, system: int) -> Ints:
    """Those that look more than delta better must be judged by their constraints, whoever is picked."""
    lead = state.forecast.lead
    better = (lead < lead[system] - state.field.delta) & ~(state.feasibility.dismissed | state.feasibility.passed)
    return np.append(system, np.flatnonzero(better))


def heat_for_constraints(state: State, champion: int, systems: Ints) -> Heat:
    return Heat(champion, systems, state.feasibility.next_blocks(champion=int(systems[0]))[systems])
