"""What the race can say as it stands."""

from dataclasses import replace

import numpy as np

from seeker.phrases import figure
from seeker.rounds import Verdict
from seeker.selection.procedures.race.state import State
from seeker.stats.moments import Floats
from seeker.stats.normality import FEWEST_TO_TRUST

_MANY_RUNS = 200  # of the champion; rare losses that so many could still hide decide the cost
_NOTHING_TO_SPARE = (
    "No system seems to meet the constraints with their tolerance to spare, so the promise about delta is empty. "
    "The pick is feasible, but a better feasible system may have been passed over. A smaller tolerance would tell."
)


def verdict_of(state: State) -> Verdict:
    verdict, feasibility = _on_the_objective(state), state.feasibility
    warnings = _on_rare_losses(state) or _on_losses_elsewhere(state, verdict)
    verdict = replace(verdict, warnings=warnings, noise=state.standings.comparison.usual_noise)
    if not state.field.limits:
        return verdict
    dismissed = feasibility.dismissed & (np.arange(len(state.field)) != verdict.pick)
    return replace(
        verdict,
        feasibility="guaranteed",
        infeasible=np.flatnonzero(dismissed & feasibility.infeasible),
        without_margin=np.flatnonzero(dismissed & ~feasibility.infeasible),
        warnings=verdict.warnings
        + (_NOTHING_TO_SPARE,) * (verdict.pick is not None and not feasibility.any_to_spare()),
    )


def _on_rare_losses(state: State) -> tuple[str, ...]:
    safeguards, runs = state.standings.safeguards, int(state.history.fresh[state.champion])
    if runs < _MANY_RUNS or safeguards.losses.hidden_shift(_MANY_RUNS) < state.field.delta:
        return ()
    return (
        f"System {state.field.ids[safeguards.losses.system]} has rare runs whose objective is about "
        f"{figure(safeguards.losses.length, 2)} worse than usual. Systems like it may have such runs too, so ruling "
        "that out takes many replications. A larger delta takes fewer.",
    )


def _on_losses_elsewhere(state: State, verdict: Verdict) -> tuple[str, ...]:
    standings = state.standings
    if verdict.pick is None or not standings.to_show_no_losses:
        return ()
    losses, runs = standings.safeguards.losses_anywhere, standings.comparison.champions_size
    ids = state.field.ids
    return (
        f"System {ids[losses.system]} has rare runs whose objective is about {figure(losses.length, 2)} worse than "
        f"usual. The guarantee assumes that system {ids[verdict.pick]} hides none, which its {runs:,} replications "
        "are too few to show. `seeker evaluate` can run it for longer.",
    )


def _on_the_objective(state: State) -> Verdict:
    standings, champion, delta = state.standings, state.champion, state.finest
    comparison, dismissed = standings.comparison, state.feasibility.dismissed
    # One standard error against each, so that a lucky single run does not stand before a well-known rival.
    closest = np.lexsort((comparison.lead + comparison.error, dismissed, np.arange(len(dismissed)) != champion))
    closest = closest if state.history.fresh.any() or state.field.exact else state.order
    achieved = float(standings.upper.max())
    if np.isinf(max(achieved, 0)) or standings.champion_lacks or not state.feasibility.passed[champion]:
        return Verdict(closest[~dismissed[closest]], pick=None, met=False, closest=closest)
    contenders = closest[(closest == champion) | ~standings.ruled_out[closest]]
    gaps = _gaps(state, max(achieved, 0))[contenders]
    return Verdict(contenders, champion, met=achieved <= delta, delta=max(achieved, delta), gaps=gaps, closest=closest)


def _gaps(state: State, champions_gap: float) -> Floats:
    """The most that each system can trail the best: what the champion can, and what the system can trail that."""
    standings = state.standings
    behind = standings.comparison.lead
    if not state.field.exact:
        guarded = behind + standings.safeguards.width + standings.safeguards.hidden_losses(standings.comparison)
        behind = np.where(state.history.fresh >= FEWEST_TO_TRUST, np.maximum(-state.bounds.lower, guarded), np.inf)
    gaps: Floats = np.maximum(champions_gap + behind, 0)
    gaps[state.champion] = champions_gap
    return gaps
