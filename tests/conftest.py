import pytest
from hypothesis import Phase, settings

pytest.register_assert_rewrite("tests.support")

PHASES = (Phase.explicit, Phase.generate, Phase.shrink)
settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=100, phases=PHASES)
settings.load_profile("seeded")


@pytest.fixture
def slow_time(tmp_path, monkeypatch):
    """Seeker's clock all but stands, except when a simulator in `tmp_path` spends time."""
    from tests.support.clocks import slow_clock

    monkeypatch.setattr("seeker.clock.now", slow_clock(tmp_path / "clock"))
