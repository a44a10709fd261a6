"""Who gets the next replications. No choice here can break the guarantee; it only decides the cost."""

import math

import numpy as np

from seeker.selection.race.forecast import forecast
from seeker.selection.race.plan import TRUSTED, Plan
from seeker.selection.race.track import Track
from seeker.stats.boundaries import LOOKS
from seeker.stats.moments import Floats, Ints, ranking

# Sample sizes keep to these steps: the looks, then a tenth more each time.
_STEPS = np.unique(np.r_[LOOKS, np.ceil(TRUSTED * 1.1 ** np.arange(280))].astype(np.int64))
_CAUTION = 2.5  # standard errors; by the plain mean, the champion would keep changing among ties
_SHARE_OF_RIVALS = 0.25


def first_sizes(plan: Plan) -> Ints:
    sizes = np.minimum(plan.aims, 3)
    sizes[plan.baseline] = TRUSTED
    return sizes


def next_sizes(track: Track, delta: float, batch: int) -> tuple[Ints, float | None]:
    """With a guess at the replications that the race still needs."""
    n, mean = track.moments.n, track.moments.mean
    if n.min() < 2:
        return np.maximum(n, first_sizes(track.plan)), None
    champion = int((mean - _CAUTION * track.errors).argmax())
    # Rivals whose upper bounds are below even today's bar need nothing more, and are most of a large field.
    racing = track.upper > track.lower[champion] + delta
    racing[champion] = True
    systems = np.flatnonzero(racing)
    own = int(np.searchsorted(systems, champion))
    paired, is_baseline = track.plan.beta > 0, champion == track.baseline
    expected = forecast(
        np.maximum(mean[champion] - mean[systems], 0),
        track.variance[systems],
        track.early_variance[systems],
        own,
        delta,
        follows=paired and is_baseline,
        n=n[systems],
        champion_cost=2 if paired and not is_baseline else 1,
        lower_multiple=track.lower_multiple(champion),
    )
    needs_more = expected.champion > n[champion]
    bar = (mean[champion] - expected.width if needs_more else track.lower[champion]) + delta
    rivals = systems[(track.upper[systems] > bar) & (systems != champion)]
    rivals = rivals[ranking(track.upper[rivals])]

    sizes = n.copy()
    # Those with the highest upper bounds go first: one of them may be a better champion, and spare the rest.
    growth = np.cumsum(_step_up(n[rivals]) - n[rivals])
    chosen = rivals[: max(math.ceil(_SHARE_OF_RIVALS * len(rivals)), int(np.searchsorted(growth, batch)))]
    sizes[chosen] = _step_up(n[chosen])
    if needs_more or not len(rivals):
        pace = n[champion] + max((sizes - n).sum() / 2, 1)
        sizes[champion] = _step_up(np.array([max(n[champion], min(pace, expected.champion) - 1)]))[0]
    wanted = n.astype(float)
    wanted[systems] = expected.sizes
    return _filled(sizes, n, np.flatnonzero(sizes > n), wanted, batch), expected.total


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
