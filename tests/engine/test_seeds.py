import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from seeker.engine.running.seeds import Scramble
from tests.support.studies import BOWL_COMMAND, FEW, exported, seeker, write_study


@given(st.integers(0, 2**63 - 1), st.integers(0, 1000), st.integers(2, 300))
def test_the_scramble_is_one_to_one_on_its_range(key, low, size):
    scramble = Scramble(key, low, low + size - 1)
    seeds = scramble.seeds(np.arange(size))
    assert sorted(seeds) == list(range(low, low + size))
    assert scramble.counters(seeds).tolist() == list(range(size))


@pytest.mark.parametrize("high", [2**31 - 1, 2**63 - 1])
def test_neighbouring_counters_give_unrelated_seeds(high):
    shares = Scramble(1, 0, high).seeds(np.arange(20_000)) / high
    assert stats.kstest(shares, "uniform").pvalue > 0.001
    assert abs(np.corrcoef(shares[1:], shares[:-1])[0, 1]) < 3.3 / np.sqrt(20_000)


@pytest.mark.parametrize(("seeds", "distinct_in_search"), [("common", 5), ("independent", 20)])
def test_who_shares_seeds(tmp_path, seeds, distinct_in_search):
    study = write_study(tmp_path, variables=FEW, seeds=seeds)
    seeker("run", study, "--procedure", "restart")
    rows = exported(study)
    search, selection = ([row["seed"] for row in rows if row["phase"] == phase] for phase in ("search", "selection"))
    assert (len(search), len(set(search))) == (20, distinct_in_search)
    assert len(set(selection)) == len(selection) > 0
    assert not set(search) & set(selection)


def test_a_range_that_runs_out_is_an_error_and_can_be_widened(tmp_path):
    def study(high):
        return write_study(
            tmp_path, variables=FEW, seeds="independent", simulator={"command": BOWL_COMMAND, "seed_range": [1, high]}
        )

    assert "seed_range" in seeker("run", study(22), "--procedure", "restart", code=2).err
    seeker("resume", study(120))
    seeds = [int(row["seed"]) for row in exported(study(120))]
    assert len(set(seeds)) == len(seeds) > 22
    assert set(seeds) <= set(range(1, 121))
