import pytest
from hypothesis import Phase, settings

pytest.register_assert_rewrite("tests.support")

PHASES = (Phase.explicit, Phase.generate, Phase.shrink)
settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=100, phases=PHASES)
settings.load_profile("seeded")
