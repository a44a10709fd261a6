from contextlib import suppress
from itertools import product
from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from seeker.study.expressions.expression import Expression
from seeker.study.space import Space, Undecided
from tests.support.studies import study_of

EIGHT = {name: {"min": 0, "max": 100} for name in "abcdefgh"}
SUM = "a + b + c + d + e + f + g + h"
SMALL = study_of(
    variables={"x": {"min": -3, "max": 4}, "y": {"min": -1, "max": 1, "increment": 0.5}, "r": {"choices": list("bca")}}
).space


def space_of(variables, *constraints):
    return study_of(variables=variables, constraints=list(constraints), simulator={"command": "model"}).space


@pytest.mark.parametrize("constraint", [f"{SUM} <= 5", f"{SUM} == 100", "3*a + 5*b + 7*c == 101 and d*e == 391"])
def test_needles_are_found(constraint):
    space, rng = space_of(EIGHT, constraint), Random(1)
    points = [space.sample(rng) for _ in range(30)]
    assert all(eval(constraint, space.values(point)) for point in points)
    assert len(set(points)) > 10


def test_a_thin_space_is_counted():
    assert space_of(EIGHT, f"{SUM} <= 5").size(at_most=2000) == 1287
    assert space_of(EIGHT, f"{SUM} <= 5").size(at_most=1286) is None


def test_none_found_is_told_from_none_exist():
    assert space_of(EIGHT, f"{SUM} <= -1").any_point() is None
    with pytest.raises(Undecided):
        space_of(EIGHT, f"2 * ({SUM}) == 401").any_point()


def test_the_nearest_allowed_system_is_near():
    target = (13,) * 8
    point = space_of(EIGHT, f"{SUM} == 100").nearest(target, Random(2))
    assert sum(point) == 100
    assert max(abs(position - 13) for position in point) <= 4


def test_no_grid_is_built():
    space = space_of({f"v{n}": {"min": 0, "max": 1, "increment": 1e-12} for n in range(100)}, "v0 + v1 == 1")
    point = space.sample(Random(3))
    assert space.grid_size == (10**12 + 1) ** 100
    assert point[0] + point[1] == 10**12
    assert space.locate(space.values(point)) == point
    assert space.size(at_most=1000) is None


def combined(terms):
    signs = st.sampled_from(["+", "-", "*", "/", "//", "%", "^", "<", "<=", "==", "!=", "and", "or"])
    return (
        st.builds("({} {} {})".format, terms, signs, terms)
        | st.builds("{}({})".format, st.sampled_from(["abs", "sqrt", "log", "exp", "floor", "round", "-"]), terms)
        | st.builds("(not {})".format, terms)
        | st.builds("{}({}, {})".format, st.sampled_from(["min", "max", "log", "round"]), terms, terms)
        | st.builds("({} if {} else {})".format, terms, terms, terms)
    )


TERMS = st.recursive(st.sampled_from(["x", "y", "x", "y", "2", "0", "-1", "0.5", "(r == 'a')"]), combined, max_leaves=6)


@settings(max_examples=500)
@given(TERMS, st.sampled_from(["<", ">=", "=="]), TERMS)
def test_pruning_by_intervals_agrees_with_trying_every_system(left, sign, right):
    constraint = None
    with suppress(ValueError):  # a constant part with no value
        constraint = Expression(f"{left} {sign} {right}")
    assume(constraint)
    space = Space(SMALL.declared, [constraint])
    assert sorted(space.points()) == [point for point in product(range(8), range(5), range(3)) if space.allows(point)]
