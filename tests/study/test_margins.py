"""How far a replication is from meeting a condition."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seeker.study.expressions.expression import Expression
from seeker.study.expressions.margins import Requirements

SIDES = st.sampled_from(["a", "b", "1", "abs(a - 1)", "max(a, b)", "min(a, 2, b)", "a + b", "abs(max(a, b))"])
COMPARISONS = st.builds("{} {} {}".format, SIDES, st.sampled_from(["<", "<=", ">", ">=", "==", "!="]), SIDES)
CONDITIONS = st.recursive(
    COMPARISONS,
    lambda parts: (
        st.builds("not ({})".format, parts)
        | st.builds("({}) {} ({})".format, parts, st.sampled_from(["and", "or"]), parts)
        | st.builds("({}) if ({}) else ({})".format, parts, parts, parts)
    ),
    max_leaves=5,
)


def is_met(requirements, names):
    if not isinstance(requirements, Requirements):
        return requirements.margin(names) > 0
    return (all if requirements.needs_all else any)(is_met(part, names) for part in requirements.parts)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(CONDITIONS, st.booleans(), st.integers(-3, 3), st.integers(-3, 3))
def test_the_margins_say_what_the_condition_says(text, wanted, a, b):
    condition, names = Expression(text), {"a": a, "b": b}
    assert is_met(Requirements.of(condition, wanted), names) == (bool(condition.evaluate(names)) == wanted)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("abs(fc - 1000) <= 30 and stop <= -27", [-10, 70, 1]),
        ("900 < fc < 1000", [140, -40]),
        ("not fc > 1000", [-40]),
        ("late <= 0 or kind == 'b'", [math.inf, -math.inf]),
        ("late > 0 and log(late) < 1", [0, math.nan]),
        ("fc < 1030 if stop < 0 else late > 1", [28, -10, -28, -1]),
        ("missing > 0", [math.nan]),
    ],
)
def test_margins_are_in_the_outputs_units(text, expected):
    names = {"fc": 1040, "stop": -28, "late": 0, "kind": "a"}
    margins = [requirement.margin(names) for requirement in Requirements.of(Expression(text), True)]
    assert margins == pytest.approx(expected, nan_ok=True)
