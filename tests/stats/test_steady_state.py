import numpy as np
import pytest

from seeker.selection.from_table.series import steady_runs
from seeker.stats.steady_state import steady_run
from seeker.stats.warm_up import warm_up
from tests.support.long_runs import FIELDS, Field, calm, waits


def most_errors(runs):
    return 0.05 * runs + 3 * (0.05 * 0.95 * runs) ** 0.5


@pytest.mark.parametrize("seed", range(5))
def test_the_warm_up_is_msers_by_its_definition(seed):
    rng = np.random.default_rng(seed)
    series = 1e9 + 5 * np.exp(-np.arange(403) / 20) + rng.normal(size=403)
    means = series[:400].reshape(-1, 5).mean(axis=1)
    assert warm_up(series.tolist()) == 5 * np.argmin([means[d:].var() / (80 - d) for d in range(41)])


def test_the_queue_has_its_known_mean():
    means = [waits(np.random.default_rng(seed), 200_000).mean() for seed in range(20)]
    assert np.mean(means) == pytest.approx(9, abs=3 * (35_901 / 200_000 / 20) ** 0.5)  # its asymptotic variance


@pytest.mark.parametrize("name", ["two, all but tied", "a calm best, three queues just behind"])
@pytest.mark.parametrize(
    ("length", "runs", "refused"), [(1000, 40, (0.95, 1)), (15_000, 80, (0, 1)), (60_000, 30, (0, 0.1))]
)
def test_queues_get_a_true_statement_or_none(name, length, runs, refused):
    found = FIELDS[name].outcomes(length, range(runs))
    assert refused[0] <= 1 - len(found) / runs <= refused[1]
    assert (1 - found[:, :3]).sum(axis=0).max() <= most_errors(runs)


def test_paired_runs_hold_their_level_and_tell_small_differences():
    tied = Field([calm(9), (9.0001, lambda rng, n, ahead: 1.1 * calm(9)[1](rng, n, ahead) - 0.8999)], shared_seed=True)
    assert (1 - tied.outcomes(6000, range(200))[:, :2]).sum(axis=0).max() <= most_errors(200)
    assert Field([calm(9), calm(9.01)], shared_seed=True).outcome(6000, 0, 0)[3] == 1
    assert not steady_runs([calm(9)[1](np.random.default_rng(seed), 6000, 0) for seed in (0, 1)])[1]


@pytest.mark.parametrize(
    ("series", "shortfall"),
    [
        (lambda rng: rng.normal(size=100), "few"),
        (lambda rng: np.arange(5000) + rng.normal(size=5000), "unsettled"),
        (lambda rng: waits(rng, 50_000, load=1.05), "unsettled"),
        (lambda rng: np.linspace(0, 0.5, 3000) + rng.normal(size=3000), "drifting"),
        (lambda rng: 1e-170 * rng.normal(size=500), None),
        (lambda rng: (np.arange(5000) % 1000 == 999) * 1.0, "rare"),
        (lambda rng: (np.arange(5000) == 900) * 1.0, "rare"),
        (lambda rng: np.r_[9, 8, 7, 6, np.ones(500)], None),
        (lambda rng: rng.normal(size=500), None),
    ],
)
def test_why_a_run_is_too_short(series, shortfall):
    assert steady_run(series(np.random.default_rng(0))).shortfall == shortfall


def test_rare_losses_are_not_taken_for_a_warm_up():
    rng = np.random.default_rng(0)
    for noise in (0, 1):
        runs = 100.0 * (rng.random((400, 1000)) < 0.002) + noise * rng.normal(size=(400, 1000))
        means = [run[warm_up(run.tolist()) :].mean() for run in runs]
        assert np.mean(means) == pytest.approx(runs.mean(), rel=0.05)  # MSER alone loses a third
