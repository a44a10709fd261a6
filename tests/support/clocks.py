"""Clocks that a test moves, so that no time-out or budget in it depends on how busy the machine is.

Each adds the size of a file to its reading. A simulator spends time by making that file, `clock`, longer.
"""

import os
import time

from seeker import clock

TICKS_IN_A_SECOND = 100
_SLOWER = 100  # than real time, so that a wait which nothing else ends still ends


def spending(seconds):
    """A shell command, for the folder of the clock's file."""
    return f"printf %{round(TICKS_IN_A_SECOND * seconds)}s >> clock"


HANGING = f"for tick in $(seq 2000); do {spending(0.4)}; sleep 0.05; done"


def spend(file, seconds):
    with open(file, "a") as ticks:
        ticks.write(" " * round(TICKS_IN_A_SECOND * seconds))


def slow_clock(file):
    spend(file, 0)
    return lambda: time.monotonic() / _SLOWER + os.path.getsize(file) / TICKS_IN_A_SECOND


def slow_down_seeker(file):
    clock.now = slow_clock(file)


def let_the_machine_skip(file):
    """Seeker's own clock then meets what it would after a pause."""
    spend(file, 0)
    monotonic = time.monotonic
    time.monotonic = lambda: monotonic() + os.path.getsize(file) / TICKS_IN_A_SECOND


def installing(function, file):
    """Python that calls one of the two above, in another process."""
    root = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
    return f"import sys\nsys.path.append({root!r})\nimport {__name__}\n{__name__}.{function.__name__}({str(file)!r})\n"
