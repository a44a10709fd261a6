"""Rough sample sizes that would end the race, given gaps and variances."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from seeker.selection.race.plan import TRUSTED
from seeker.stats.boundaries import LOOKS
from seeker.stats.moments import Floats, Ints

UPPER_MULTIPLE, LOWER_MULTIPLE = 2.9, 3.5  # typical boundaries, in standard errors
_LARGEST = 1e12
_LOOKS = np.array(LOOKS)
# The distance from the bar, in standard deviations, at which each look is likely to dismiss a system.
_REACH = -stdtrit(_LOOKS - 1, 0.01) * 1.1 / np.sqrt(_LOOKS)
_SHARES_OF_DELTA = np.array([0.03, 0.06, 0.1, 0.14, 0.19, 0.25, 0.32, 0.4, 0.5, 0.62, 0.8, 1.0, 1.4, 2, 3, 5, 10, 30])


@dataclass(frozen=True)
class Forecast:
    sizes: Floats  # of each system as a rival
    champion: float
    width: float  # from the champion's mean down to its lower bound
    total: float  # of new replications


def forecast(
    gaps: Floats,
    variance: Floats,
    early_variance: Floats,
    champion: int,
    delta: float,
    follows: bool,
    n: Ints | None = None,
    champion_cost: float = 1.0,
    lower_multiple: float = LOWER_MULTIPLE,
) -> Forecast:
    """The cheapest split of the work between the champion's lower bound and its rivals' upper bounds.

    `follows` says that the champion is the baseline, which must keep up with its longest rival.
    """
    n = np.zeros(len(gaps), np.int64) if n is None else n
    least, own = max(TRUSTED, n[champion]), variance[champion]
    widest = lower_multiple * np.sqrt(own / least)
    widths = np.append(delta * _SHARES_OF_DELTA[delta * _SHARES_OF_DELTA < widest], widest)
    champions = np.maximum(least, np.minimum(lower_multiple**2 * own / np.maximum(widths, 1e-150) ** 2, _LARGEST))
    champions[-1] = least
    sizes = rival_sizes(gaps + delta - widths[:, None], variance, early_variance)
    sizes[:, champion] = 0
    runs = np.maximum(champions, sizes.max(axis=1)) if follows else champions
    totals = np.maximum(sizes - n, 0).sum(axis=1) + champion_cost * (runs - n[champion])
    best = int(totals.argmin())
    sizes[best, champion] = champions[best]
    return Forecast(sizes[best], float(champions[best]), float(widths[best]), max(float(totals[best]), 1.0))


def rival_sizes(room: Floats, variance: Floats, early_variance: Floats) -> Floats:
    """What it takes for an upper bound to come within `room` of its mean."""
    with np.errstate(over="ignore"):
        positive = np.maximum(room, 1e-150)
        late = np.clip(UPPER_MULTIPLE**2 * variance / positive**2, TRUSTED, _LARGEST)
        look = np.searchsorted(-_REACH, -positive / np.sqrt(np.maximum(early_variance, 1e-300)))
    early = _LOOKS[np.minimum(look, len(LOOKS) - 1)]
    return np.where(room <= 0, _LARGEST, np.where(look < len(LOOKS), early, late))


def aims_for(sizes: Floats) -> Ints:
    """Rounded to few values, since each needs boundaries of its own."""
    return np.where(sizes <= TRUSTED, sizes, 2 ** np.round(np.log2(np.maximum(sizes, 1)))).astype(np.int64)
