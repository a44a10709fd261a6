"""How likely a simulator that ignores its seed is to give one result twice, judged by its other results.

A result that repeats is evidence that the seed decides it. That evidence is strong for a continuous output, and weak
for a count or a pass or fail, where equal results are common.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from seeker.stats.independence import dependence_p_value, ranks_of

_LARGEST_SIMPLE_DENOMINATOR = 10_000  # a share of so many trials, or a price to four places, is still a count
_PAIRS_THAT_DIGITS_ARE_WORTH = 20  # of results that differ
_FEWEST_IN_A_SERIES, _BY_CHANCE, _STRONG = 10, 5e-4, 0.65


class Observation(NamedTuple):
    system: Hashable
    result: tuple[Hashable, ...]  # of each output
    call: int | None = None  # how many its process had had before, if that is known


def _pairs(keys: Iterable[Hashable]) -> int:
    return sum(math.comb(count, 2) for count in Counter(keys).values())


def ties_and_pairs(observed: Sequence[Observation]) -> tuple[int, int]:
    """Among two results of one system: how many are equal, and how many there are.

    Two with the same `call` are left out, since copies of one random generator would tie there.
    """
    placed = [each for each in observed if each.call is not None]
    ties = _pairs(each[:2] for each in observed) - _pairs(placed)
    return ties, _pairs(each.system for each in observed) - _pairs((each.system, each.call) for each in placed)


def chance_of_a_tie(observed: Sequence[Observation]) -> float:
    """Between any two results of a system, by Laplace's rule of succession."""
    ties, pairs = ties_and_pairs(observed)
    return (ties + 1) / (pairs + 2)


def chance_of_agreeing(target: Observation, runs: int, observed: Sequence[Observation]) -> float:
    """That so many runs of the target's system all give one result, of which the target's is the first.

    For each run after the first, it is the least of the estimates that apply:

    - (k + 1) / (n + 2), where k of the system's n results are that one.
    - If k is 0, Good and Turing's chance of any new result: the share of results that their system gave only once.
      That is also the chance for the first run.
    - If no system gave it, the chance of a tie. Many digits count as some pairs without one.
    """
    sizes, counts = Counter(each.system for each in observed), Counter(each[:2] for each in observed)
    repeated = [count for (system, _), count in counts.items() if sizes[system] > 1]
    of_the_first = 1 if counts[target[:2]] else (repeated.count(1) + 1) / (sum(repeated) + 2)
    estimates = [(counts[target[:2]] + 1) / (sizes[target.system] + 2), of_the_first]
    if all(each.result != target.result for each in observed):
        ties, pairs = ties_and_pairs(observed)
        prior = _PAIRS_THAT_DIGITS_ARE_WORTH if any(map(_has_many_digits, target.result)) else 2
        estimates.append((ties + 1) / (pairs + prior))
    return float(of_the_first * min(estimates) ** (runs - 1))


def are_dependent(observed: Sequence[Observation], processes: int) -> bool:
    """Whether a system's results, in this order, follow one another closely, as running means do.

    The dependence must be beyond chance. It must be strong too, since noise from a clock has a little: in some system,
    the ranks' autocorrelation is high at a lag up to the number of `processes`, which may take turns.
    """
    results = defaultdict[Hashable, list[tuple[Hashable, ...]]](list)
    for each in observed:
        results[each.system].append(each.result)
    series = [each for own in results.values() if len(own) >= _FEWEST_IN_A_SERIES for each in np.array(own, float).T]
    ranks = [ranks_of(each) - (len(each) + 1) / 2 for each in series]
    is_strong = any(
        own[lag:] @ own[:-lag] > _STRONG * (own @ own)
        for own in ranks
        for lag in range(1, min(processes, len(own) // 4) + 1)
    )
    return is_strong and dependence_p_value(series) <= _BY_CHANCE


def _has_many_digits(value: Hashable) -> bool:
    if not isinstance(value, float):
        return False
    return not math.isclose(Fraction(value).limit_denominator(_LARGEST_SIMPLE_DENOMINATOR), value, rel_tol=1e-13)
