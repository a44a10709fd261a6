"""What the race for a cover can say as it stands."""

import math
from dataclasses import replace

import numpy as np

from seeker.rounds import Cover, Verdict
from seeker.selection.bounded.final import FEWEST_FOR_THE_PICK
from seeker.selection.cover.estimates import on_few_runs, sequential_estimates
from seeker.selection.cover.race.claims import COVERED
from seeker.selection.cover.race.safeguards import second_bounds
from seeker.selection.cover.race.standings import Standings
from seeker.selection.cover.race.state import State
from seeker.stats.moments import Floats, Ints

_LISTS_TO_TRY = 4  # the latest ones


def verdict_of(
    state: State, members: Ints, bounds: Floats, widths: Floats | None = None, warnings: tuple[str, ...] = ()
) -> Verdict:
    """The widths are in times the deltas. Without them, nothing is stated."""
    field, feasibility = state.field, state.feasibility
    others = state.needs_a_cover & (state.dominators(bounds) < 0)
    others[members] = False
    verdict = Verdict(np.r_[members, np.flatnonzero(others)], pick=None, kind="cover", met=False, warnings=warnings)
    if widths is not None:
        estimates = sequential_estimates(field, state.fresh_runs, members)
        verdict = replace(verdict, cover=Cover(members, widths * state.deltas, estimates))
    if not field.limits:
        return verdict
    return replace(
        verdict,
        feasibility="guaranteed",
        infeasible=np.flatnonzero(~state.needs_a_cover & feasibility.infeasible),
        without_margin=np.flatnonzero(~state.needs_a_cover & ~feasibility.infeasible),
    )


def verdict_if_cut_short(state: State) -> Verdict:
    """The tightest statement that one of the latest lists has earned, with its members that have run enough."""
    proved, fresh = state.claims.wider_bounds(), state.beliefs.fresh
    shown, tightest = np.flatnonzero(np.isfinite(proved)), math.inf
    verdict = verdict_of(state, state.members, state.bounds)
    is_trusted = state.feasibility.passed & (fresh >= np.minimum(state.fewest_runs, FEWEST_FOR_THE_PICK))
    for members in (each[is_trusted[each]] for each in [*state.lists[::-1][:_LISTS_TO_TRY], state.secured]):
        if not len(members) or Standings(state, members, proved).width >= tightest:
            continue
        second, bounds = second_bounds(state, members, shown, proved[shown]), proved.copy()
        bounds[shown] = np.maximum(proved[shown], second.upper)
        if max((standings := Standings(state, members, bounds)).width, COVERED) < tightest:
            few = () if state.beliefs.exact.all() else on_few_runs(int(fresh[members].min()))
            tightest, widths = max(standings.width, COVERED), np.maximum(standings.widths, COVERED)
            verdict = verdict_of(state, members, bounds, widths, second.warnings + few)
    return verdict
