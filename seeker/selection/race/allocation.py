"""Who gets the next replications. No choice here can break the guarantee; it only decides the cost."""

import math

import numpy as np

from seeker.selection.race.forecast import Forecast, forecast
from seeker.selection.race.plan import TRUSTED
from seeker.selection.race.track import Track
from seeker.stats.boundaries import LOOKS
from seeker.stats.moments import Floats, Ints

# Sample sizes keep to these steps: the looks, then a tenth more each time.
_STEPS = np.unique(np.r_[LOOKS, np.ceil(TRUSTED * 1.1 ** np.arange(280))].astype(np.int64))
_CAUTION = 2.5  # standard errors; by the plain mean, the champion would keep changing among ties
_SHARE_OF_RIVALS = 0.25


def first_sizes(track: Track) -> Ints:
    plan = track.plan
    if track.exact:
        return np.zeros_like(plan.aims)
    sizes = np.minimum(plan.aims, 3)
    sizes[plan.baseline] = TRUSTED
    return sizes


def next_sizes(track: Track, delta: float, batch: int) -> tuple[Ints, float | None] | None:
    """With a guess at the replications that the race still needs. None when no system can be shown feasible."""
    n, gate = track.moments.n, track.gate
    if n.min() < 2 and not track.exact:
        return np.maximum(n, first_sizes(track)), None
    promising, wanted = gate.promising(), n.astype(float)
    if not promising.any():
        # With no one to measure against, all that are left must show whether they are feasible.
        left = np.flatnonzero(~gate.dismissed) if not gate.dismissed.all() else gate.last_hope()
        if not len(left):
            return None
        sizes = n.copy()
        sizes[left] = _step_up(n[left])
        return _filled(sizes, n, left, wanted, batch), None
    champion = int(np.where(promising, track.mean - _CAUTION * track.errors, -np.inf).argmax())
    # Rivals whose upper bounds are below even today's bar need nothing more, and are most of a large field.
    racing = track.rival_upper > track.lower[champion] + delta
    racing[champion] = False
    bar, goal, remaining = track.lower[champion] + delta, 0.0, None
    if not track.exact:
        # Those that look better but infeasible will be settled by their constraints.
        systems = np.append(np.flatnonzero(racing & (promising | (track.mean <= track.mean[champion]))), champion)
        expected = _forecast(track, systems, delta)
        wanted[systems], goal, remaining = expected.sizes, expected.champion, expected.total
        if goal > n[champion]:
            bar = track.mean[champion] - expected.width + delta
    rivals = np.flatnonzero(racing & (track.upper > bar))
    # Those with the highest upper bounds go first: one of them may be a better champion, and spare the rest.
    rivals = rivals[np.lexsort((-track.upper[rivals], ~promising[rivals]))]
    growth = np.cumsum(_step_up(n[rivals]) - n[rivals])
    share = _SHARE_OF_RIVALS if promising[rivals].any() else 3 * _SHARE_OF_RIVALS
    chosen = rivals[: max(math.ceil(share * len(rivals)), int(np.searchsorted(growth, batch)))]
    sizes = n.copy()
    sizes[chosen] = _step_up(n[chosen])
    if goal > n[champion] or not gate.passed[champion] or not len(rivals):
        pace = n[champion] + max((sizes - n).sum() / 2, 1)
        sizes[champion] = _step_up(np.array([max(n[champion], min(pace, goal) - 1)]))[0]
    return _filled(sizes, n, np.flatnonzero(sizes > n), wanted, batch), remaining


def _forecast(track: Track, systems: Ints, delta: float) -> Forecast:
    """The last of the systems is the champion."""
    champion = int(systems[-1])
    paired, is_baseline = track.plan.beta > 0, champion == track.baseline
    return forecast(
        np.maximum(track.mean[champion] - track.mean[systems], 0),
        track.variance[systems],
        track.early_variance[systems],
        len(systems) - 1,
        delta,
        follows=paired and is_baseline,
        n=track.moments.n[systems],
        champion_cost=2 if paired and not is_baseline else 1,
        lower_multiple=track.lower_multiple(champion),
    )


def _step_up(n: Ints) -> Ints:
    return _STEPS[np.searchsorted(_STEPS, n, side="right")]


def _filled(sizes: Ints, n: Ints, growing: Ints, wanted: Floats, batch: int) -> Ints:
    """Fill the batch with what will probably be needed anyway.

    A large batch means a cluster, where idle workers cost more than spare replications, so that is
    filled regardless.
    """
    regardless = batch * min(1, batch / 256) - 16
    while (total := (sizes - n).sum()) < batch:
        further = _step_up(sizes[growing])
        likely = further <= n[growing] + (wanted[growing] - n[growing]) / 3
        if not likely.any():
            if total >= regardless:
                break
            likely = further == further.min()
        sizes[growing[likely]] = further[likely]
    return sizes
