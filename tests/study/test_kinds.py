"""Continuous, log-scale, conditional, vector and permutation variables, as a study reads them."""

import math
from collections import Counter
from fractions import Fraction
from itertools import permutations, product
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seeker.errors import InputError
from seeker.study.expressions.expression import Absent, Expression
from seeker.study.placeholders import fill
from tests.support.studies import study_of

STAFF = {"staff": {"min": 0, "max": 9, "size": 3}}
ORDER = {"order": {"permutation": list("abc")}}
KERNEL = {"kernel": {"choices": ["rbf", "poly"]}, "degree": {"min": 2, "max": 5, "when": "kernel == 'poly'"}}


def study_with(variables, *constraints, **sections):
    return study_of(
        **{"variables": variables, "constraints": list(constraints), "simulator": {"command": "model"}} | sections
    )


def levels(**keys):
    variable = study_with({"x": keys}).space.variables[0]
    return [variable.value(position) for position in range(variable.size)]


@pytest.mark.parametrize(
    ("keys", "first", "second", "last"),
    [
        ({"min": 0.5, "max": 2.0}, 0.5, 0.501, 2),
        ({"min": 0, "max": 1, "continuous": True}, 0, 0.001, 1),
        ({"min": -500, "max": 20000, "continuous": True}, -500, -490, 20000),
        ({"min": 0.0001, "max": 5}, 0.0001, 0.0002, 5),
        ({"min": 0, "max": 3.14159265}, 0, 0.001, 3.141),
    ],
)
def test_a_continuous_range_gets_a_round_step_which_is_said(keys, first, second, last):
    found = levels(**keys)
    assert (found[0], found[1], found[-1]) == (first, second, last)
    assert f"to {last} in steps of {round(second - first, 9)}" in study_with({"x": keys}).notes[0]


def test_a_log_scale_has_its_ends_and_every_number_of_so_many_digits():
    assert levels(min=0.07, max=25, scale="log", digits=1) == [
        *(0.07, 0.08, 0.09, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9),
        *(*range(1, 11), 20, 25),
    ]
    assert levels(min=2, max=1024, scale="log", integer=True) == [*range(2, 1001), 1010, 1020, 1024]
    found = levels(min=1e-6, max=1, scale="log")
    assert found == [*(float(f"{digits}e{power}") for power in range(-8, -2) for digits in range(100, 1000)), 1]


@pytest.mark.parametrize("keys", [{"min": 1e-6, "max": 1}, {"min": 1, "max": 10**6, "integer": True}])
def test_a_log_scale_is_sampled_evenly_in_the_logarithm(keys):
    space, rng, n = study_with({"x": keys | {"scale": "log"}}).space, Random(1), 3000
    values = [space.values(space.sample(rng))["x"] for _ in range(n)]
    assert all(space.values(space.locate({"x": value})) == {"x": value} for value in values)
    thirds = Counter(min(int(math.log10(value / keys["min"]) / 2), 2) for value in values)
    assert all(abs(thirds[third] - n / 3) < 4 * (n * 2 / 9) ** 0.5 for third in range(3))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("x[0] + 10 * x[i]", 43),
        ("sum(x) + mean(x)", 12.5),
        ("min(x) + 10 * max(x) + min(5, 6)", 46),
        ("quantile(x, 0.9)", np.quantile([3, 1, 4, 2], 0.9)),
        ("quantile(waits, 0.25) + waits[1]", 3.5),
        ("position(order, 'a') + (order[0] == 'b')", 2),
        ("7 + 100 * gone + sum(gone)", 7),
        ("i == 2 or gone > 1", True),
        ("i == 3 and gone > 1", False),
        ("1 if gone > 1 else 2", 2),
    ],
)
def test_expressions_on_lists_and_absent_variables(text, value):
    names = {"x": [3, 1, 4, 2], "i": 2, "waits": "[1, 2, 3]", "order": ["b", "a"], "gone": None}
    assert Expression(text).evaluate(names) == pytest.approx(value)


@pytest.mark.parametrize("text", ["2 * gone", "gone != 1", "i == 2 and gone > 1", "not gone"])
def test_what_needs_an_absent_variable_has_no_value(text):
    with pytest.raises(Absent):
        Expression(text).evaluate({"i": 2, "gone": None})


MIXED = {
    "mode": {"choices": ["off", "on"]},
    "n": {"min": 1, "max": 3, "when": "mode == 'on'"},
    "deep": {"values": [False, True], "when": "n > 1"},
    "v": {"values": [0, 1, 3], "size": 2},
    "w": {"min": 0, "max": 1, "increment": 0.5, "size": 2, "when": "v[0] > 0"},
    "order": {"permutation": list("abc")},
}
# Each with its meaning in plain Python.
CONSTRAINTS = {
    "n >= 2": lambda n, **_: n is None or n >= 2,
    "n + 1 >= 3": lambda n, **_: n is None or n >= 2,
    "n + sum(v) <= 4": lambda n, v, **_: (n or 0) + sum(v) <= 4,
    "n * v[1] <= 3": lambda n, v, **_: n is None or n * v[1] <= 3,
    "deep or v[1] == 1": lambda deep, v, **_: deep is not False or v[1] == 1,
    "sum(w) == 1": lambda w, **_: w is None or sum(w) == 1,
    "2 * mean(w) < v[1]": lambda w, v, **_: w is None or sum(w) < v[1],
    "max(v) - min(v) <= 2": lambda v, **_: max(v) - min(v) <= 2,
    "quantile(v, 0.5) != 2": lambda v, **_: sum(v) != 4,
    "v[n] > 0": lambda v, n, **_: n is None or (n < 2 and v[n] > 0),
    "price[v[0]] >= 6": lambda v, **_: v[0] in (1, 3),
    "position(order, 'a') < position(order, 'b')": lambda order, **_: order.index("a") < order.index("b"),
    "position(order, 'c') > position(order, 'b')": lambda order, **_: order.index("c") > order.index("b"),
    "order[0] != 'c'": lambda order, **_: order[0] != "c",
    "order[v[1]] == 'b'": lambda order, v, **_: v[1] < 3 and order[v[1]] == "b",
    "order[1] == order[0] or order[2] == first": lambda order, **_: order[2] == "a",
}


def every_system():
    for mode, n, deep, v, w, order in product(
        ["off", "on"], [1, 2, 3], [False, True], product([0, 1, 3], repeat=2), product([0, 0.5, 1], repeat=2),
        permutations("abc"),
    ):  # fmt: skip
        n = n if mode == "on" else None
        yield mode, n, deep if n and n > 1 else None, v, w if v[0] else None, order


EVERY_SYSTEM = [dict(zip(MIXED, system, strict=True)) for system in set(every_system())]


@settings(max_examples=40)
@given(st.sets(st.sampled_from(sorted(CONSTRAINTS)), max_size=3))
def test_listing_counting_and_repairing_agree_with_trying_every_system(texts):
    texts = sorted(texts)
    space, rng = study_with(MIXED, *texts, parameters={"price": [5, 6, 0, 7], "first": "a"}).space, Random(0)
    expected = {tuple(each.values()) for each in EVERY_SYSTEM if all(CONSTRAINTS[text](**each) for text in texts)}
    points = list(space.points())
    found = [tuple(tuple(v) if isinstance(v, list) else v for v in space.values(each).values()) for each in points]
    assert set(found) == expected
    assert len(found) == len(expected) == space.size(10**6)
    assert all(space.allows(point) and space.locate(space.values(point)) == point for point in points[::7])
    for _ in range(20):
        target = tuple(rng.randrange(variable.size) for variable in space.variables)
        assert space.allows(target) == (target in points)
        assert space.nearest(target, rng) in (points or [None])


@pytest.mark.parametrize("sign", ["==", "<=", "<", ">=", ">"])
@pytest.mark.parametrize("total", ["sum(x) {} 9", "20 - 3 * mean(x) {} 13.25", "sum(x) / 2 {} 4.2", "sum(x) {} 30"])
def test_a_total_is_counted_and_met(total, sign):
    text, rng = total.format(sign), Random(0)
    space = study_with({"x": {"min": 1, "max": 4, "size": 4}}, text).space
    exact = text.replace("13.25", "Fraction('13.25')").replace("4.2", "Fraction('4.2')")
    names = {"mean": lambda x: sum(x) / 4, "Fraction": Fraction}
    expected = [x for x in product(map(Fraction, range(1, 5)), repeat=4) if eval(exact, names | {"x": x})]
    assert space.count == len(expected)
    for point in product(range(4), repeat=4) if expected else ():
        assert space.allows(space.repaired(point, rng))


def test_long_vectors_and_orders_are_counted_and_sampled():
    jobs, rng = [f"j{number}" for number in range(50)], Random(0)
    chain = [f"position(order, 'j{number}') < position(order, 'j{number + 1}')" for number in range(30)]
    variables = {"open": {"values": [False, True], "size": 200}, "order": {"permutation": jobs}}
    assert study_with(variables, "sum(open) == 7").space.count == math.comb(200, 7) * math.factorial(50)
    space = study_with(variables, "sum(open) == 7", *chain).space
    systems = [space.values(space.sample(rng)) for _ in range(20)]
    assert len({str(system) for system in systems}) == 20
    for system in systems:
        assert sum(system["open"]) == 7
        assert [job for job in system["order"] if int(job[1:]) <= 30] == jobs[:31]


def test_start_and_current_take_lists_and_need_nothing_for_an_absent_variable():
    variables = STAFF | ORDER | KERNEL | {"rate": {"min": 0.001, "max": 1, "scale": "log"}}
    usual = {"staff": [1, 2, 3], "order": ["c", "a", "b"], "kernel": "rbf", "rate": 0.12345}
    start = [usual, usual | {"degree": 4}, usual | {"degree": None, "staff": "1,2,3"}]
    study = study_with(variables, current=usual | {"staff": [1, 2, 30]}, search={"replications": 9, "start": start})
    assert study.current == usual | {"staff": [1, 2, 30], "degree": None}
    assert list(map(study.space.values, study.start)) == [usual | {"degree": None, "rate": 0.123}]


def test_rounding_a_start_keeps_its_total_but_mends_no_other():
    def start(*shares):
        variables = {"w": {"min": 0, "max": 1, "continuous": True, "size": 3}}
        study = study_with(variables, "sum(w) == 1", search={"replications": 9, "start": {"w": list(shares)}})
        return study.space.values(study.start[0])["w"]

    assert sorted(start(0.3333, 0.3333, 0.3334)) == [0.333, 0.333, 0.334]
    with pytest.raises(InputError, match="breaks the constraint"):
        start(0.3333, 0.3333, 0.5)


@pytest.mark.parametrize(
    ("constraint", "words"),
    [
        ("degree + x >= 3", "every system without `degree`"),
        ("kernel == 'rbf'", "`degree` never exists"),
        ("degree + x <= 3", None),
        ("degree >= 3 - x", None),
        ("not (kernel == 'poly') or degree + x >= 3", None),
    ],
)
def test_a_branch_that_the_constraints_remove_is_pointed_out(constraint, words):
    warnings = study_with(KERNEL | {"x": {"min": 0, "max": 1}}, constraint).warnings
    assert [words in warning for warning in warnings] == [True] if words else not warnings


def test_placeholders_for_lists_and_absent_variables():
    values = {"staff": [1, 2.5, True], "gone": None, "x": 1}
    text = "{staff} {staff[1]} ({gone}) ({gone[0]}) {{staff[0]}} {x[0]} {other[0]} ${staff[0]}"
    assert fill(text, values) == "1,2.5,true 2.5 () () {staff[0]} {x[0]} {other[0]} ${staff[0]}"


@pytest.mark.parametrize(
    ("variables", "sections", "words"),
    [
        ({"x": {"min": 0, "max": 1, "scale": "log"}}, {}, "`min` must be above 0"),
        ({"x": {"min": 1, "max": 9, "scale": "log", "increment": 1}}, {}, "Seeker chooses the steps"),
        ({"x": {"min": 1, "max": 9, "digits": 2}}, {}, "`digits` goes with `scale: log`"),
        ({"x": {"min": 0.5, "max": 9, "scale": "log", "integer": True}}, {}, "must both be whole"),
        ({"x": {"values": [1, 2], "scale": "log"}}, {}, "`scale` goes with `min` and `max`"),
        ({"x": {"min": 0, "max": 1, "size": 10**12}}, {}, "at most 500 elements"),
        ({name: {"min": 0, "max": 1, "size": 400} for name in "abc"}, {}, "counting each element"),
        ({"x": {"permutation": list(map(str, range(101)))}}, {}, "from 2 to 100 items"),
        ({"x": {"permutation": ["a", "b", "a"]}}, {}, "`a` is listed twice"),
        ({"x": {"permutation": ["a,b", "c"]}}, {}, "an item cannot have one"),
        ({"x": {"permutation": ["a", "b"], "size": 2}}, {}, "takes no `size`"),
        ({"x": {"min": 0, "max": 1, "when": "y"}, "y": {"min": 0, "max": 1, "when": "x"}}, {}, "`x` needs `y` needs"),
        (KERNEL | {"x": {"min": 0, "max": 1, "when": "kernel == poly"}}, {}, "`poly` is not a variable"),
        (KERNEL | {"x": {"min": 0, "max": 1, "when": "kernel == 'ploy'"}}, {}, "Did you mean `poly`"),
        (STAFF, {"constraints": ["staff <= 3"]}, "`staff` is a list"),
        (STAFF, {"constraints": ["staff[3] <= 3"]}, "counted from 0 to 2"),
        (STAFF, {"constraints": ["staff[-1] <= 3"]}, "there is no `staff[-1]`"),
        (STAFF, {"constraints": ["sum(2 * staff) <= 3"]}, "the list's name alone"),
        (STAFF, {"constraints": ["position(staff, 1) <= 3"]}, "`position` takes a `permutation`"),
        (STAFF, {"objective": {"minimize": "quantile(waits, 90)"}}, "a share from 0 to 1"),
        (STAFF, {"objective": {"minimize": "waits"}, "constraints": ["max(waits) <= 3"]}, "`waits` is a list"),
        (STAFF, {"simulator": {"command": "model {staff[3]}"}}, "there is no `{staff[3]}`"),
        (STAFF, {"simulator": {"command": "model {staff[0]}", "persistent": True}}, "changes with each replication"),
        (STAFF, {"current": {"staff": [1, 2]}}, "needs 3 values, not 2"),
        (STAFF, {"parameters": {"p": [1, "a"]}}, "either numbers or texts"),
        (KERNEL, {"constraints": ["sum(degree) <= 3"]}, "`degree` is one value"),
        (KERNEL, {"current": {"kernel": "poly"}}, "no value for `degree`, which exists when"),
        (ORDER, {"constraints": ["position(order, 'd') == 0"]}, "has no item 'd'"),
        (ORDER, {"constraints": ["sum(order) == 0"]}, "`order` is text"),
        (ORDER, {"current": {"order": ["a", "b", "b"]}}, "lacks c"),
    ],
)
def test_a_mistake_is_named(variables, sections, words):
    with pytest.raises(InputError) as refusal:
        study_with(variables, **sections)
    assert words in str(refusal.value)
