"""Telling results that come from reused random numbers from those that are equal by chance."""

import math
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

Values = tuple[float | str, ...]  # the outputs of one replication

_BY_CHANCE, _BY_CHANCE_IN_ONE_SYSTEM = 1e-3, 1e-6
_WIDTH_OF_A_NORMAL = 3.5  # standard deviations: two values lie within h of each other with chance about h over this
_LONGEST_CYCLE = 500
_LONG_NUMBER = 6  # significant digits
_FEWEST_REPEATS = 3


class Results(NamedTuple):
    """Of one system, in the order asked."""

    earlier: dict[Values, int]  # each with the seed that it was asked with
    new: list[Values]

    def repeats(self) -> list[int]:
        """The new ones that are equal to any before them."""
        firsts = {values: index for index, values in reversed(list(enumerate(self.new)))}
        return [index for index, values in enumerate(self.new) if values in self.earlier or firsts[values] < index]


def are_reused(systems: Sequence[Results]) -> bool:
    """Only where the new results vary: a deterministic model repeats itself too."""
    judged = [each for each in systems if each.earlier and len(set(each.new)) > 1]
    if _begin_as_before(judged) or _earlier_ones_return(judged):
        return True
    return any(_starts_over(each.new[:_LONGEST_CYCLE]) for each in systems)


def _begin_as_before(judged: Sequence[Results]) -> bool:
    """Most of them with their very first result. One coincidence may show in all, so the least likely one counts."""
    alike = [each.new for each in judged if each.new[0] == next(iter(each.earlier))]
    if len(alike) < 2 or 2 * len(alike) < len(judged):
        return False
    return min(_chance_of_a_match(new) / len(new) for new in alike) * len(judged) <= _BY_CHANCE


def _earlier_ones_return(judged: Sequence[Results]) -> bool:
    """Most of them, and more than the coincidences among the new ones would explain."""
    returned = [(each, [each.earlier[old] for old in each.earlier.keys() & set(each.new)]) for each in judged]
    seeds = [seed for _, own in returned for seed in own]
    if len(seeds) < 2 or 2 * len(seeds) < sum(min(len(each.earlier), len(each.new)) for each in judged):
        return False
    chance = np.mean([_chance_of_a_match(each.new) for each in judged])
    # Under common seeds, one coincidence may show in every system.
    return bool(chance ** len(set(seeds)) <= _BY_CHANCE)


def _chance_of_a_match(sample: list[Values]) -> float:
    """That another value is equal to one of these: by their own ties, and by how they are rounded."""
    tied = sum(count for count in Counter(sample).values() if count > 1) / len(sample)
    columns = [column for column in zip(*sample, strict=True) if len(set(column)) > 1]
    numbers = [column for column in columns if not any(isinstance(each, str) for each in column)]
    steps = [10.0 ** min(map(_last_digit, column)) / (_WIDTH_OF_A_NORMAL * np.std(column)) for column in numbers]
    return float(tied + len(sample) * min(steps, default=0))


def _starts_over(sample: list[Values]) -> bool:
    """Whether the first values come again in a row, for longer than their frequencies would explain."""
    counts, n = Counter(sample), len(sample)
    for lag in range(1, n):
        chance = float(n)  # any lag would have done
        for index in range(n - lag):
            if sample[index] != sample[lag + index]:
                break
            chance *= (counts[sample[index]] - 1) / (n - 1)
        if chance <= _BY_CHANCE_IN_ONE_SYSTEM:
            return True
    return False


def look_repeated(samples: Sequence[list[Values]]) -> bool:
    """Whether no system's results vary at all, or else most of them repeat a long number. It proves nothing."""
    later = sum(len(sample) - 1 for sample in samples)
    repeats = sum(len(sample) - len(set(sample)) for sample in samples)
    repeated = {values for sample in samples for values, count in Counter(sample).items() if count > 1}
    if repeats < later:
        repeated = {values for values in repeated if any(map(_is_long, values))}
    return len(repeated) > 1 and repeats >= max(_FEWEST_REPEATS, math.ceil(later / 2))


def _last_digit(number: float) -> int:
    """Its power of ten."""
    return int(Decimal(repr(number)).normalize().as_tuple().exponent)


def _is_long(value: float | str) -> bool:
    return isinstance(value, str) or len(Decimal(repr(value)).normalize().as_tuple().digits) >= _LONG_NUMBER
