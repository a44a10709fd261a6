import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest

import seeker
from seeker.api.watching import working
from tests.python.studies import STUDY, bowl
from tests.support.studies import wait_until


@pytest.fixture(autouse=True)
def pythons_own_handler():
    """A shell starts a background job with interrupts ignored."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def held_at_x_5():
    simulate = bowl()

    def held(x, seed):
        if x == 5 and not os.path.exists("go"):
            Path("draft").write_text(str(os.getpid()))
            os.replace("draft", "held")
            threading.Event().wait()
        return simulate(x, seed)

    return held


@contextmanager
def interrupt_when_held():
    def interrupt():
        wait_until(Path("held").exists)
        signal.raise_signal(signal.SIGINT)

    with ThreadPoolExecutor(1) as other_thread:
        other_thread.submit(interrupt)
        yield


def test_an_interrupt_keeps_the_data_and_leaves_nothing_behind():
    handler = signal.getsignal(signal.SIGINT)
    with interrupt_when_held(), pytest.raises(KeyboardInterrupt, match=r"kept in study\.seeker\.db"):
        seeker.run(STUDY, simulate=held_at_x_5(), workers=1)
    assert signal.getsignal(signal.SIGINT) is handler
    assert not psutil.pid_exists(int(Path("held").read_text("utf-8")))
    stopped, kept = seeker.load(STUDY), seeker.replications(STUDY)
    assert (stopped["stopped_by"], stopped["replications"]["failed"]) == ("interrupt", 0)
    assert [row["x"] for row in kept] == [2, 3, 4]

    Path("go").touch()
    with ThreadPoolExecutor(1) as other_thread:  # which may not set a signal's handler
        resumed = other_thread.submit(seeker.resume, STUDY, simulate=held_at_x_5(), workers=1).result()
    assert (resumed["state"], resumed["warnings"]) == ("finished", [])
    assert seeker.replications(STUDY)[: len(kept)] == kept


def test_a_second_interrupt_ends_a_command_that_does_not_stop(monkeypatch):
    reached = []
    with pytest.raises(KeyboardInterrupt), working(None, progress=False):
        signal.raise_signal(signal.SIGINT)
        reached.append("the second")
        monkeypatch.setattr("seeker.engine.observer._SECONDS_TO_STOP", -1)
        signal.raise_signal(signal.SIGINT)
        reached.append("the end")
    assert reached == ["the second"]


def test_the_callers_own_handler_decides_what_is_an_interrupt():
    heard = []
    usual = signal.signal(signal.SIGINT, lambda number, _: heard.append(number))
    try:
        with working(None, progress=False) as options:
            signal.raise_signal(signal.SIGINT)
    finally:
        signal.signal(signal.SIGINT, usual)
    assert (heard, options.observer.interrupted) == ([signal.SIGINT], False)
