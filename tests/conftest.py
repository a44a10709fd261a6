import ctypes
import sys

import pytest
from hypothesis import Phase, settings

pytest.register_assert_rewrite("tests.support")

PHASES = (Phase.explicit, Phase.generate, Phase.shrink)
settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=100, phases=PHASES)
settings.load_profile("seeded")

_WINDOWS = sys.platform == "win32"
_WINE = _WINDOWS and hasattr(ctypes.windll.ntdll, "wine_get_version")
_SKIPS = {
    "posix_only": ("POSIX only", _WINDOWS),
    "not_under_wine": ("Not under Wine", _WINE),
}
collect_ignore = [] if _WINDOWS else ["windows"]


def pytest_configure(config):
    for name, (meaning, _) in _SKIPS.items():
        config.addinivalue_line("markers", f"{name}(reason): {meaning}")


def pytest_collection_modifyitems(items):
    if _WINE:  # Dask leaves half-closed sockets, on which Wine's server spins from then on
        items.sort(key=lambda item: "cluster" in item.nodeid)
    for item in items:
        for name, (meaning, applies) in _SKIPS.items():
            for marker in item.iter_markers(name):
                [reason] = marker.args
                item.add_marker(pytest.mark.skipif(applies, reason=f"{meaning}: {reason}"))


@pytest.fixture
def slow_time(tmp_path, monkeypatch):
    """Seeker's clock all but stands, except when a simulator in `tmp_path` spends time."""
    from tests.support.clocks import slow_clock

    monkeypatch.setattr("seeker.clock.now", slow_clock(tmp_path / "clock"))
