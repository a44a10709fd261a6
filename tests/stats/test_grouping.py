import numpy as np
import pytest

from seeker.stats.grouping import group_sizes, matched_pressure, studentized_range, tournament_probabilities


@pytest.mark.parametrize(("means", "freedom", "q"), [(2, 2, 6.085), (3, 10, 3.877), (10, 20, 5.008), (20, 60, 5.241)])
def test_studentized_range_matches_published_tables(means, freedom, q):
    assert studentized_range(means, freedom, 0.05) == pytest.approx(q, abs=0.001)


def test_a_group_ends_where_a_system_differs_from_its_first():
    means = np.array([10, 9, 8.1, 7.9, 7, 2])
    assert group_sizes(means, np.ones(6), quantile=2).tolist() == [3, 2, 1]


@pytest.mark.parametrize("top", range(1, 16))
def test_matched_pressure_gives_the_top_group_the_chance_of_the_best(top):
    chances = tournament_probabilities(np.array([top, 5, 25 - top]), matched_pressure(30, top, 2))
    assert chances[:top] == pytest.approx(1 - (29 / 30) ** 2)
    assert chances.sum() == pytest.approx(1)


def test_no_pressure_matches_a_top_group_of_sixteen():
    assert matched_pressure(30, 16, 2) is None
