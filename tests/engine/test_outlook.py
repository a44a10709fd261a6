"""What is read from a search's data to steer a budget."""

from pathlib import Path

import numpy as np
import pytest
import yaml

from seeker.engine.data.assessment import Assessment
from seeker.stats.common_seeds import Runs
from seeker.study.model import read_study

X = np.arange(100)


def assessment(values, excess=None, each=1, delta=None):
    """Of every x, with `each` values apiece."""
    sections = {
        "variables": {"x": {"min": 0, "max": 99}},
        "simulator": {"command": "unused"},
        "objective": {"maximize": "profit"},
        "constraints": [] if excess is None else [{"mean": "load <= 0", "tolerance": 0.5}],
        "selection": {"delta": delta},
        "budget": 1000,
    }
    runs = Runs(np.full(len(X), each), values, np.arange(len(values)), None if excess is None else excess[:, None])
    return Assessment(read_study(yaml.safe_dump(sections), Path("study.yaml")), [(x,) for x in X.tolist()], runs, None)


def test_infeasible_systems_far_ahead_do_not_set_the_delta():
    profit = np.where(X < 60, X, 1000.0 * X)
    assert assessment(profit, X - 40.0).delta == pytest.approx(assessment(X * 1.0).delta, rel=0.1)


def test_single_replications_leave_a_constraint_in_doubt():
    appraisal = assessment(X * 1.0, (X - 50) / 10 + np.random.default_rng(0).normal(size=len(X))).appraisal
    assert 0.5 < appraisal.excess_noise[appraisal.favourite, 0] < 2
    assert appraisal.excess_errors[appraisal.favourite, 0] > 0.05


@pytest.mark.parametrize(("noise", "is_settled"), [(0.01, True), (30, False)])
def test_a_noisy_search_is_not_settled(noise, is_settled):
    profit = np.repeat(-(((X - 50) / 5) ** 2), 3) + noise * np.random.default_rng(0).normal(size=3 * len(X))
    assert assessment(profit, each=3, delta=0.2).is_settled == is_settled
