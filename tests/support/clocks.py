"""Clocks that a test moves, so that no time-out or budget in it depends on how busy the machine is.

Each adds the size of a file to its reading. A simulator spends time by making that file, `clock`, longer.
"""

import os
import time

from seeker import clock

TICKS_IN_A_SECOND = 100
_SLOWER = 100  # than real time, so that a wait which nothing else ends still ends

# They go on until they are ended, and spend time meanwhile in the folder of the clock's file.
HANGING_IN_SH = "for tick in $(seq 2000); do printf %40s >> clock; sleep 0.05; done"
HANGING = "[(open('clock', 'a').write(' ' * 40), time.sleep(0.05)) for tick in range(2000)]"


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

    def skipping(real):
        return lambda: real() + os.path.getsize(file) / TICKS_IN_A_SECOND

    time.monotonic, time.perf_counter = skipping(time.monotonic), skipping(time.perf_counter)


def installing(function, file):
    """Python that calls one of the two above, in another process."""
    root = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
    return f"import sys\nsys.path.append({root!r})\nimport {__name__}\n{__name__}.{function.__name__}({str(file)!r})\n"
