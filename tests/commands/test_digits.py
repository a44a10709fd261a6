import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rich.console import Console

from seeker.digits import at_most, span, to_within, with_interval
from seeker.engine.observer import Progress
from seeker.frontend.progress import _panel, _plain_line
from seeker.phrases import figure, shown


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (with_interval(86.5339, 81.2, 91.87), "86.5 ± 5.4"),
        (with_interval(86.5339, 84.01, 95.02), "86.5 (84.0 to 95.1)"),
        (with_interval(2.2134e-8, 2.1e-8, 2.33e-8), "2.21e-8 ± 1.2e-9"),
        (with_interval(7.0, 7.0, 7.0), "7"),
        (to_within(1_697_412.3, 5400), "1,697,400"),
        (to_within(-0.004, 3), "0.0"),
        (span(-0.1234, 0.1234), "-0.13 to 0.13"),
        (at_most(0.8301), "0.84"),
        (at_most(0.5), "0.5"),
        (shown(0.000000022), "2.2e-8"),
        (figure(0.000000022), "2.2e-8"),
    ],
)
def test_digits_follow_the_interval(text, expected):
    assert text == expected


@settings(derandomize=True, max_examples=200, database=None)
@given(st.floats(-1e3, 1e3), st.floats(1e-3, 1e3), st.floats(0.5, 2), st.integers(-90, 90))
def test_what_is_printed_holds_the_interval(mean, below, ratio, power):
    mean, low, high = (10.0**power * value for value in (mean, mean - below, mean + ratio * below))
    middle, *rest = (
        float(word.strip("()"))
        for word in with_interval(mean, low, high).replace(",", "").split()
        if word not in ("±", "to")
    )
    ends = (middle - rest[0], middle + rest[0]) if len(rest) == 1 else rest
    slack = 1e-9 * (high - low)
    assert ends[0] <= low + slack and high - slack <= ends[1]
    assert ends[1] - ends[0] < 1.5 * (high - low)
    assert float(at_most(high - low).replace(",", "")) >= high - low


def test_progress_fits_80_columns():
    progress = Progress("selection", "a_long_file_name.py:Procedure", 12_345_678, 1.0, "the likely cost", 9e5, 9e6)
    progress.delta, progress.best = (1234.5, 10), "x=1, " * 40
    assert len(_plain_line(progress)) <= 80
    console = Console(width=80)
    with console.capture() as captured:
        console.print(_panel(progress))
    assert len(captured.get().splitlines()) == 4
