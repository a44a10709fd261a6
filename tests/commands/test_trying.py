"""init, check and evaluate."""

import pytest
from scipy import stats

from tests.support.studies import (
    BOWL_COMMAND,
    BOWL_FILE,
    FEW,
    bowl_with,
    database_of,
    exported,
    result_of,
    seeker,
    write_study,
)


def test_init_writes_a_study_that_runs_and_overwrites_nothing(tmp_path):
    seeker("init", tmp_path / "new")
    assert result_of("check", tmp_path / "new")["warnings"] == []
    assert result_of("run", tmp_path / "new" / "study.yaml", "--replications", 200)["guarantee"]["met"]
    assert "exists" in seeker("init", tmp_path / "new", code=2).err


def test_check_shows_the_study_and_its_noise_and_stores_nothing(tmp_path, slow_time):
    study = write_study(tmp_path, constraints=["x + y <= 20"])
    found = result_of("check", study)
    assert (found["seed"], found["space"], found["variables"]) == ("honoured", 231, {"x": 21, "y": 21})
    assert found["std"] == pytest.approx(1.25**0.5, rel=0.35)
    assert found["correlation"] == pytest.approx(0.8, abs=0.2)
    assert (found["budget"]["replications"], found["budget"]["whole_space"]) == (200, False)
    assert "0 to 20 in steps of 1" in seeker("check", study).out
    assert {path.name for path in tmp_path.iterdir()} - {"__pycache__"} == {BOWL_FILE, "clock", "study.yaml"}


@pytest.mark.parametrize(
    ("model", "verdict"),
    [
        ("print('cost =', os.urandom(4).hex().count('a') + time.time() % 1)", "ignored"),
        ("print('cost =', x)", "constant"),
    ],
)
def test_check_says_what_becomes_of_the_seed(tmp_path, model, verdict):
    assert result_of("check", write_study(tmp_path, model))["seed"] == verdict


def test_check_notices_a_missing_seed_placeholder(tmp_path):
    study = write_study(tmp_path, simulator={"command": BOWL_COMMAND.replace("{seed}", "1")})
    assert "no {seed} anywhere" in seeker("check", study).out


def test_check_fails_as_a_run_would(tmp_path):
    assert "no licence" in seeker("check", write_study(tmp_path, "sys.exit('no licence')"), code=3).err
    assert "Did you mean `cost`" in seeker("check", write_study(tmp_path, objective={"minimize": "cots"}), code=2).err


def test_evaluate_stores_its_replications_and_runs_none_twice(tmp_path):
    study = write_study(tmp_path, objective={"maximize": "gain"})
    found = result_of("evaluate", study, "x=5", "y=7.0", "--replications", 12)
    values = [float(row["objective"]) for row in exported(study) if row["phase"] == "evaluation"]
    assert found["interval"] == pytest.approx(stats.t.interval(0.95, 11, sum(values) / 12, stats.sem(values)))
    assert found["outputs"]["cost"] == pytest.approx(-found["mean"])
    assert result_of("evaluate", study, "x=5", "y=7", "--replications", 12) == found
    assert len(exported(study)) == 12


def test_evaluate_to_a_half_width(tmp_path):
    study = write_study(tmp_path)
    found = result_of("evaluate", study, "x=3", "y=7", "--half-width", 0.15)
    assert found["interval"][1] - found["mean"] <= 0.15
    assert 0.5 < found["replications"] / (1.96**2 * 1.25 / 0.15**2) < 2
    assert (
        result_of("evaluate", study, "x=3", "y=8", "--half-width", 0.01, "--replications", 30, code=4)["replications"]
        == 30
    )


def test_an_evaluated_system_joins_the_next_selection(tmp_path):
    study = write_study(
        tmp_path, search={"replications": 20, "method": "manual", "start": [{"x": 0, "y": 0}, {"x": 9, "y": 9}]}
    )
    seeker("run", study)
    seeker("evaluate", study, "x=3", "y=7")
    assert result_of("select", study)["best"]["variables"] == {"x": 3, "y": 7}


@pytest.mark.parametrize(
    ("values", "cause"), [(["x=many", "y=7"], "2 to 5"), (["x=3"], "`y`"), (["x", "y=7"], "NAME=VALUE")]
)
def test_evaluate_refuses_what_is_not_a_system(tmp_path, values, cause):
    study = write_study(tmp_path, variables=FEW)
    assert cause in seeker("evaluate", study, *values, code=2).err
    assert not database_of(study).exists()


def test_idle_workers_bring_advice(tmp_path):
    study = write_study(tmp_path, simulator=bowl_with(nap=0.4), search={"replications": 250})
    assert "`batch: 3200`" in seeker("run", study, "--workers", 200, "--method", "genetic", "--no-select").err
