"""The choice of the next heat."""

import numpy as np

from seeker.selection.procedures.race import tuning
from seeker.selection.procedures.race.heats import Heat
from seeker.selection.procedures.race.state import State
from seeker.selection.procedures.race.steering.allocation import heat_against_the_champion
from seeker.selection.procedures.race.steering.champion import better_champion, link_heat
from seeker.selection.procedures.race.steering.feasibility import (
    heat_for_a_feasible_champion,
    heat_for_constraints,
    with_better_rivals,
)
from seeker.stats.moments import Ints


def steer(state: State) -> Heat | None:
    """None if no system can be shown feasible."""
    if not state.feasibility.passed[state.champion]:
        heat = heat_for_a_feasible_champion(state)
    elif (challenger := better_champion(state)) is None:
        heat = heat_against_the_champion(state)
    elif state.feasibility.passed[challenger]:
        heat = link_heat(state, challenger)
    else:
        heat = heat_for_constraints(state, state.champion, with_better_rivals(state, challenger))
    return heat and _filled(heat, state.field.batch)


def rule_out_rare_losses(state: State) -> Heat | None:
    """More runs of the pick. Others' losses may be a poor region's alone, so this is worth only so much."""
    size, fresh = state.standings.to_show_no_losses, state.history.fresh
    if not 0 < size <= max(fresh.sum() - fresh[state.champion], tuning.ALWAYS_WORTH_IT):
        return None
    return _filled(Heat(state.champion, np.array([state.champion]), np.array([size])), state.field.batch)


def _filled(heat: Heat, batch: int) -> Heat:
    return Heat(heat.champion, heat.systems, filling_a_batch(heat.count, batch))


def filling_a_batch(count: Ints, batch: int) -> Ints:
    """A large batch means a cluster, where idle workers cost more than spare replications."""
    least, total = batch * min(1, batch / tuning.BATCH_OF_A_CLUSTER) - tuning.SLACK_IN_A_BATCH, int(count.sum())
    return np.ceil(count * least / total).astype(np.int64) if 0 < total < least else count
