"""What a race would cost, foreseen from the search's model. It is seldom off by more than a factor of two."""

import numpy as np

from seeker.stats.appraisal import Appraisal
from seeker.stats.feasibility import Limit
from seeker.stats.moments import TINY, Floats, Ints
from seeker.stats.normality import FEWEST_TO_TRUST

# A rival needs a + b r + c r^2 replications, where r is its noise over its room. Fitted to races after real searches.
_LEAST, _FOR_SAFEGUARDS, _FOR_PROOF = 2.7, 4.5, 10.0
_FOR_A_JUMP = 8.0  # or else, at least so many times a jump over its room
_TO_PASS, _TO_DISMISS = 3.3, 2.9  # standard errors
_SPARE = 0.6  # of a tolerance: the race seeks a champion with this margin


def race_champion(appraisal: Appraisal, limits: tuple[Limit, ...]) -> int:
    """The best system that has the margin to be shown feasible; the favourite if there is none."""
    spare = [-_SPARE * limit.tolerance for limit in limits]
    safe = np.flatnonzero(np.all(appraisal.excess + appraisal.excess_errors <= spare, axis=1))
    return int(safe[appraisal.means[safe].argmax()]) if limits and len(safe) else appraisal.favourite


def rivals_need(ratios: Floats) -> Floats:
    return _LEAST + _FOR_SAFEGUARDS * ratios + _FOR_PROOF * ratios**2


def race_needs(appraisal: Appraisal, limits: tuple[Limit, ...], exact: bool, order: Ints, delta: float) -> Floats:
    """The replications of a race among the first one, two, ... of these systems. The very first is its champion."""
    needs, champions = needs_of_each(appraisal, limits, exact, order, delta)
    totals: Floats = np.cumsum(needs) + np.maximum(champions, np.sqrt(np.cumsum(needs**2)) / 2)
    return totals


def needs_of_each(
    appraisal: Appraisal, limits: tuple[Limit, ...], exact: bool, order: Ints, delta: float
) -> tuple[Floats, float]:
    """To be settled against the first; and what the first needs, whatever its rivals."""
    field, tolerances = appraisal.of(order), np.array([limit.tolerance for limit in limits])
    rooms = delta + field.means[0] - field.means
    ratios, jumps = (each / np.maximum(rooms, delta) for each in (np.sqrt(field.noise), field.jump))
    needs = np.zeros(len(order)) if exact else np.maximum(rivals_need(ratios), _FOR_A_JUMP * jumps)
    champions = 0.0 if exact and not limits else float(FEWEST_TO_TRUST)
    if limits:
        beyond = np.maximum(field.excess - field.excess_errors + tolerances, (1 - _SPARE) * tolerances)
        to_dismiss = _LEAST + (_TO_DISMISS**2 * field.excess_noise / (beyond**2 + TINY)).min(axis=1)
        needs = np.where(rooms < 0, to_dismiss, np.minimum(needs, to_dismiss))
        margins = np.maximum(-field.excess[0] - field.excess_errors[0], _SPARE * tolerances)
        champions = max(champions, float((_TO_PASS**2 * field.excess_noise[0] / margins**2).max()))
    needs[0] = 0
    return needs, champions


def race_order(appraisal: Appraisal, limits: tuple[Limit, ...]) -> Ints:
    champion = race_champion(appraisal, limits)
    order: Ints = np.r_[champion, appraisal.order[appraisal.order != champion]]
    return order
