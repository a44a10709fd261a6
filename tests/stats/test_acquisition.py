"""Choosing a batch of candidates."""

import numpy as np
import pytest

from seeker.stats.acquisition import most_informative, most_promising


@pytest.mark.parametrize("scale", [1e-90, 1e90])
def test_the_choice_does_not_depend_on_the_units(scale):
    rng = np.random.default_rng(0)
    means, root, barred = rng.normal(size=30), rng.normal(size=(30, 30)), np.zeros(30, bool)
    first, second = (
        most_informative(unit * means, unit**2 * root @ root.T, unit**2 * np.eye(30), [0], 8, barred)
        for unit in (1, scale)
    )
    assert first == second


def test_a_covariance_that_is_mostly_rounding_error_gives_distinct_candidates_without_overflow():
    errors = np.random.default_rng(1).normal(size=(60, 60))
    arguments = np.zeros(60), errors + errors.T, np.zeros((60, 60)), [0], 40, np.zeros(60, bool)
    assert len(set(most_informative(*arguments))) == len(set(most_promising(*arguments, 8.0))) == 40
