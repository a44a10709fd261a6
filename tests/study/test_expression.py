import pytest

from seeker.study.expressions.expression import Expression
from seeker.study.expressions.types import Type
from seeker.study.placeholders import fill

RULES = {"rule": Type(["fifo", "shortest"])}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("100*(190-T)^2", 10_000),
        ("-T^2", -32_400),
        ("2^3**2", 512),
        ("lambda + yield", 3),
        ("T - 100 - 50 + 1", 31),
        ("1 < lambda < 3", False),
        ("10 if rule == 'fifo' and not T > 200 else 20", 10),
        ("max(abs(-3), sqrt(4), min(1, 2)) + floor(1.5) + ceil(1.5) + round(2.26, 1)", 8.3),
        ("log(exp(2)) + log(8, 2)", 5),
        ("(T > 100) * 1e3 + T % 7 + T // 100", 1006),
        ("0 if lambda == 1 else 1 / (lambda - 1)", 0),
        (" + ".join(["lambda"] * 900), 900),
    ],
    ids=lambda value: str(value)[:30],
)
def test_values(text, value):
    expression = Expression(text)
    expression.check_types(RULES)
    assert expression.evaluate({"T": 180, "lambda": 1, "yield": 2, "rule": "fifo"}) == pytest.approx(value)


def test_constraints_use_the_arithmetic_of_paper():
    assert Expression("0.1 + 0.2 <= 0.3 and 1/3 * 3 == 1 and 0.1^2 == 0.01").evaluate_exactly({})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("rule == 'fiffo'", "Did you mean `fifo`"),
        ("rule == fifo", "in quotes: 'fifo'"),
        ("rule * 1000000000", "is text"),
        ("'a' * 5", "is text"),
        ("rule", "is text"),
        ("sin(x)", "not a function"),
        ("sqrt(1, 2)", "2 arguments"),
        ("2x", "missing operator"),
        ("1,000 * x", "thousands"),
        ("x[0:1]", "no meaning"),
        ("max(*x, 1)", "not a valid"),
        ("x + 1/0", "has no value"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(ValueError, match=words):
        Expression(text).check_types(RULES)


def test_placeholders_are_filled_once_and_other_braces_stay():
    values = {"seed": 7, "rule": "{seed}", "speed": 0.3}
    filled = fill('{seed} {{seed}} ${seed} {rule} {"v":{speed}} {print $1}', values)
    assert filled == '7 {seed} ${seed} {seed} {"v":0.3} {print $1}'
