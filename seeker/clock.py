"""A clock that stands while this process is stopped, as by Ctrl-Z, so that no time-out or budget pays for a pause."""

import threading
import time

_SECONDS_BETWEEN_TICKS = 0.05
_SHORTEST_PAUSE = 0.4  # a shorter gap between ticks is only a busy machine


class _Clock:
    """No signal tells of SIGSTOP or a frozen container. But a thread that ticks sees the gap."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._ticker: threading.Thread | None = None
        self._tick, self._cpu, self._paused = 0.0, 0.0, 0.0

    def now(self) -> float:
        with self._lock:
            wall = time.perf_counter()  # on Windows, `monotonic` moves in steps of 16 ms
            if wall - self._tick >= _SECONDS_BETWEEN_TICKS:
                cpu = time.process_time()
                # A long computation can keep the ticker waiting too; that time was ours.
                unaccounted = wall - self._tick - (cpu - self._cpu) - _SECONDS_BETWEEN_TICKS
                if self._ticker is None or not self._ticker.is_alive():  # a fork leaves it behind
                    self._start_ticker()
                elif unaccounted > _SHORTEST_PAUSE:
                    self._paused += unaccounted
                self._tick, self._cpu = wall, cpu
            return wall - self._paused

    def _start_ticker(self) -> None:
        self._ticker = threading.Thread(target=self._keep_ticking, name="seeker-clock", daemon=True)
        try:
            self._ticker.start()
        except RuntimeError:  # no thread is to be had; the next reading tries again
            self._ticker = None

    def _keep_ticking(self) -> None:
        while True:
            time.sleep(_SECONDS_BETWEEN_TICKS)
            self.now()


now = _Clock().now
