from itertools import product

from seeker.search import method_named
from tests.support.studies import study_of
from tests.support.worlds import drive_search, new_search


def visited(method, budget, start=(), **sections):
    search = new_search(study_of(**sections).space, start=start)
    _, asked = drive_search(method_named(method)(search), lambda point, _: float(sum(point)), budget)
    return list(dict.fromkeys(point for point, _ in asked)), len(asked)


def test_the_users_systems_come_first_and_then_the_corners():
    points, _ = visited("genetic", 300, start=[(5, 6)])
    assert points[:5] == [(5, 6), (0, 0), (0, 20), (20, 0), (20, 20)]


def test_too_many_corners_are_sampled():
    variables = {f"v{index}": {"min": 0, "max": 9} for index in range(20)}
    points, _ = visited("genetic", 600, variables=variables, simulator={"command": "model"})
    corners = [point for point in points[:50] if set(point) <= {0, 9}]
    assert len(corners) == 50
    assert not set(points[50]) <= {0, 9}
    assert min(sum(a != b for a, b in zip(p, q, strict=True)) for p, q in product(corners, corners) if p != q) >= 4


def test_a_space_that_fits_the_budget_is_exhausted_and_the_rest_is_saved():
    points, replications = visited("genetic", 10_000, constraints=["x + y <= 10"])
    assert set(points) == {(x, y) for x in range(11) for y in range(11 - x)}
    assert replications == 5 * 66


def test_exhaustive_visits_every_system_before_it_repeats_one():
    points, _ = visited("exhaustive", 441)
    assert len(points) == 441


def test_manual_visits_only_the_users_systems():
    assert visited("manual", 1000, start=[(1, 2), (3, 4)]) == ([(1, 2), (3, 4)], 10)


def test_random_ends_when_nothing_is_left():
    points, replications = visited("random", 10**6)
    assert (len(points), replications) == (441, 5 * 441)
