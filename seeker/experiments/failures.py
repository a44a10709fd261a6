"""Why an experiment has too few runs, in words that say what to change."""

from collections.abc import Sequence

import numpy as np

from seeker.errors import InputError
from seeker.experiments.factors import Region
from seeker.phrases import counted, listed, shown
from seeker.stats.moments import Floats
from seeker.study.space import Point

_FEWEST_FOR_A_PATTERN = 8  # different systems
_MOST_OF_A_RANGE = 0.5  # of its levels, in which all failures lie


def failures_among(systems: Sequence[Point], responses: Floats) -> list[Point]:
    return [point for point, row in zip(systems, responses, strict=True) if np.isnan(row).any()]


def too_few_runs(region: Region, replications: int, failed: Sequence[Point], usual: int) -> InputError:
    variables = counted(len(region.factors), "variable")
    if failed:
        return InputError(
            f"{len(failed):,} of {counted(replications, 'replication')} failed, which leaves too few to judge "
            f"{variables}.{where_failures_lie(region, failed)} Narrow the ranges to where the simulator works. "
            "`seeker export` lists the failures."
        )
    return InputError(
        f"{counted(replications, 'replication')} cannot tell the effects of {variables} apart. "
        f"Try --replications {max(usual, 2 * replications)}."
    )


def where_failures_lie(region: Region, failed: Sequence[Point]) -> str:
    """A sentence with a leading space, or nothing."""
    shared = []
    for factor in region.factors if len(set(failed)) >= min(_FEWEST_FOR_A_PATTERN, len(region.factors)) else ():
        low, high = (end(point[factor.axis] for point in failed) for end in (min, max))
        name, first, last = factor.variable.name, *(shown(factor.variable.value(end)) for end in (low, high))
        if low == high:
            shared.append(f"{name}={first}")
        elif factor.variable.ordered and high - low < _MOST_OF_A_RANGE * factor.size:
            shared.append(f"{name} from {first} to {last}")
    return f" All of them have {listed(shared)}." if shared else ""
