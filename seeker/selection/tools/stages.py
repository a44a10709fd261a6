"""The steps that the two-stage procedures share. Each samples its systems independently."""

from collections.abc import Generator
from typing import Annotated

import numpy as np
from annotated_types import Interval

from seeker.rounds import Reply, Round, Verdict
from seeker.selection.field import FIRST_STAGE, Field
from seeker.stats.moments import Floats, Ints, Moments, ranking

FirstStage = Annotated[int, Interval(ge=2, le=1_000_000)]
USUAL_FIRST_STAGE = 5
LARGEST_SAMPLE = 1e12  # it keeps sums in range


def sample(
    systems: Ints, count: Ints, stream: str, purpose: str, survivors: Ints | None = None
) -> Generator[Round, Reply, Moments]:
    standing = None if survivors is None else Verdict(survivors, pick=None, met=False)
    reply = yield Round(systems, np.zeros_like(count), count, stream, common=False, purpose=purpose, standing=standing)
    return reply.moments()


def top_up(field: Field, first_stage: int) -> Generator[Round, Reply, Moments]:
    """Bring every system up to the first stage: with two or three replications, h explodes.

    Topping up only the systems that look costly would make the variances too small, and break the
    guarantee.
    """
    moments = field.moments.copy()
    short = np.flatnonzero(moments.n < first_stage)
    moments.add(short, (yield from sample(short, first_stage - moments.n[short], FIRST_STAGE, "The first stage")))
    return moments


def total_sizes(first: Moments, h: float, delta: float) -> Ints:
    """N_i = max(n_i, ceil((h S_i / delta)^2)): Boesel, Nelson and Kim (2003), equation 1."""
    wanted = np.minimum(np.ceil(h**2 * (first.variance / delta**2)), LARGEST_SAMPLE)
    return np.maximum(first.n, wanted.astype(np.int64))


def second_stage(systems: Ints, first: Moments, h: float, delta: float) -> Generator[Round, Reply, Verdict]:
    """Rinott's, for these systems with these first stages."""
    more = total_sizes(first, h, delta) - first.n
    overall = first.copy()
    survivors = systems[ranking(first.mean)]
    overall.add(np.arange(len(systems)), (yield from sample(systems, more, "second", "The second stage", survivors)))
    return select_largest(systems, overall.mean, delta)


def select_largest(systems: Ints, mean: Floats, delta: float) -> Verdict:
    """With the bounds that come free with the pick, at its confidence (Nelson and Matejcik 1995)."""
    order = ranking(mean)
    best_of_others = np.full(len(mean), mean[order[0]])
    best_of_others[order[0]] = mean[order[1]] if len(mean) > 1 else -np.inf
    close = order[mean[order] >= mean[order[0]] - delta]
    gaps = np.maximum(best_of_others - mean + delta, 0)
    return Verdict(systems[close], pick=int(systems[order[0]]), delta=delta, gaps=gaps[close])
