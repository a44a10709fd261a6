"""Several objectives in the commands around a run."""

import re
from itertools import combinations
from random import Random

import numpy as np
import pytest
import yaml
from scipy import stats

import seeker as api
from seeker.digits import with_interval
from seeker.engine.forecasting import trial
from seeker.errors import InputError
from seeker.selection.from_table.cover import TableCover
from tests.support.front_worlds import is_true_cover
from tests.support.studies import exported, result_of, seeker, without_times
from tests.support.tabled_fronts import ALPHA, drawn, one_table, true_means

MODEL = """from random import Random
def simulate(beds, seed):
    shared, own = Random(seed), Random(f"{seed}/{beds}")
    return {"mean_wait": 24 / beds + shared.gauss(0, 0.9) + own.gauss(0, 0.3), "served": own.gauss(beds, 2)}
"""
COST, WAIT = {"minimize": "100 * beds", "delta": 50}, {"minimize": "mean_wait", "delta": 1}
TWO, THREE = (
    {"cost": COST, "wait": WAIT},
    {"cost": COST, "wait": WAIT, "served": {"maximize": "served", "delta": 2}},
)
EXTERNAL = {"simulator": {"external": True, "rounds": 4}, "search": None, "budget": 160}
BY_COLUMNS = ("--minimize", "cost", "--minimize", "wait")


def write(folder, objectives=TWO, **sections):
    folder.mkdir(exist_ok=True)
    usual = {
        "variables": {"beds": {"min": 1, "max": 4}},
        "simulator": {"python": "model.py:simulate"},
        "objectives": objectives,
        "search": {"replications": 20},
    }
    (folder / "model.py").write_text(MODEL, "utf-8")
    present = {key: value for key, value in (usual | sections).items() if value is not None}
    (folder / "study.yaml").write_text(yaml.safe_dump(present, sort_keys=False), "utf-8")
    return folder / "study.yaml"


def table(folder, header, rows):
    (folder / "runs.csv").write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n", "utf-8")
    return folder / "runs.csv"


def refusal(*arguments):
    return seeker(*arguments, code=2).err


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"objectives": {"cost": COST}}, "two to four, and has 1"),
        ({"objectives": dict.fromkeys("abcde", COST)}, "two to four, and has 5"),
        ({"objective": {"minimize": "mean_wait"}}, "and not both"),
        ({"objectives": TWO | {"wait": {"minimize": "mean_wait"}}}, "it needs a `delta`"),
        ({"selection": {"delta": 1}}, "has its own"),
        ({"simulator": {"python": "model.py:simulate", "on_failure": {"penalty": 99}}}, "one objective only"),
    ],
)
def test_a_faulty_study_is_refused_with_its_cause(tmp_path, sections, message):
    assert message in refusal("check", write(tmp_path, **sections))


def test_check_judges_and_forecasts_by_the_noisy_objective(tmp_path, slow_time):
    study = write(tmp_path, TWO | {"wait": WAIT | {"delta": 0.01}}, variables={"beds": {"min": 1, "max": 400}})
    found = api.check(study, workers=1)
    cost, wait = found["objectives"].values()
    assert (found["seed"], found["mean"], found["delta"]) == ("honoured", None, None)
    assert (cost["exact"], cost["mean"], cost["std"], cost["delta"]) == (True, 100 * found["system"]["beds"], 0, 50)
    assert wait["std"] == pytest.approx(0.9**0.5, rel=0.35)
    assert wait["correlation"] == pytest.approx(0.9, abs=0.1)
    assert found["forecast"]["pilot"]
    assert found["forecast"]["selection"]["replications"] > 10_000
    assert "wait: minimize mean_wait, delta 0.01" in found._repr_html_()


@pytest.mark.parametrize(("delta", "is_warned"), [(0.01, True), (5, False)])
def test_check_warns_of_deltas_beyond_the_budget_even_without_a_pilot(tmp_path, monkeypatch, delta, is_warned):
    monkeypatch.setattr(trial, "_SHORTEST_PILOT", 10**6)
    study = write(tmp_path, TWO | {"wait": WAIT | {"delta": delta}}, search=None, budget=300)
    assert ("unlikely to buy the deltas" in seeker("check", study, "--workers", 1).out) == is_warned


def test_evaluate_gives_each_objective_to_the_precision_that_is_asked(tmp_path):
    study = write(tmp_path, THREE)
    found = api.evaluate(study, {"beds": 2}, half_width={"served": 0.5}, workers=1)
    assert [found[key] for key in ("mean", "std", "interval", "vs_pick")] == [None] * 4
    served = [float(row["served"]) for row in exported(study)]
    expected = stats.t.interval(0.95, len(served) - 1, np.mean(served), stats.sem(served))
    assert found["intervals"]["served"] == pytest.approx(expected)
    assert 0.7 < np.ptp(expected) <= 1
    assert (found["means"]["cost"], found["intervals"]["cost"]) == (200, [200, 200])
    assert "objective served" in found._repr_html_()
    assert "as in wait=W,served=W" in refusal("evaluate", study, "beds=2", "--half-width", 1)
    assert "Did you mean `wait`" in refusal("evaluate", study, "beds=2", "--half-width", "wiat=1")
    with pytest.raises(InputError, match="`half_width`: several objectives are noisy"):
        api.evaluate(study, {"beds": 2}, half_width=1)


def test_a_bare_half_width_is_that_of_the_only_noisy_objective_and_its_shape_is_judged(tmp_path):
    study = write(tmp_path, TWO | {"wait": {"minimize": "max(mean_wait - 13, 0)", "delta": 1}})
    found = result_of("evaluate", study, "beds=2", "--half-width", 0.03, "--workers", 1)
    assert found["replications"] > 20
    assert np.ptp(found["intervals"]["wait"]) <= 0.06
    assert found["warnings"]
    assert all("the objective `wait`" in warning.replace("The", "the") for warning in found["warnings"])


def test_select_takes_deltas_by_name_and_foresees_their_cost(tmp_path):
    study = write(tmp_path)
    seeker("run", study, "--no-select", "--workers", 1)
    for flag, message in (("1", "as in cost=D,wait=D"), ("wiat=1", "Did you mean `wait`"), ("wait=-1", "--delta")):
        assert message in refusal("select", study, "--delta", flag)
    assert "use `race`" in refusal("select", study, "--procedure", "kn")
    [race] = result_of("select", study, "--dry-run")["procedures"]
    assert (race["procedure"], race["kind"]) == ("race", "cover")
    found = api.select(study, delta={"wait": 0.8}, workers=1)
    assert (found["guarantee"]["met"], found["guarantee"]["requested_deltas"]) == (True, {"cost": 50, "wait": 0.8})
    again = result_of("select", study, "--dry-run", "--delta", "wait=2")
    assert (again["deltas"], again["procedures"][0]["replications"]) == ({"cost": 50, "wait": 2}, 0)


def test_results_are_the_same_only_if_all_objectives_agree(tmp_path):
    study = write(tmp_path)

    def imported(header, rows):
        found = result_of("import", study, table(tmp_path, header, rows))
        return found["replications"], found["repeats"]

    assert imported("beds,mean_wait", [(1, 5.5), (1, 6.5)]) == (2, 0)
    assert imported("beds,mean_wait", [(1, 7.5), (1, 8.5)]) == (2, 0)
    assert imported("beds,mean_wait", [(1, 5.5), (1, 6.5), (1, 9.5)]) == (1, 2)
    assert imported("beds,seed,mean_wait", [(2, 1, 3.14159), (2, 2, 4.5)]) == (2, 0)
    assert imported("beds,seed,mean_wait", [(2, 1, 3.14), (2, 2, 9.5)]) == (1, 1)


@pytest.mark.parametrize(
    ("header", "rows", "flags"),
    [
        ("beds,value", [(1, 4), (1, 6)], ()),
        ("beds,r1,r2", [(1, 4, 6)], ("--layout", "wide")),
        ("beds=1", [(4,), (6,)], ("--layout", "wide")),
        ("beds,n,mean,std", [(1, 2, 5, 2**0.5)], ()),
    ],
)
def test_unnamed_results_serve_only_for_the_one_needed_output(tmp_path, header, rows, flags):
    file = table(tmp_path, header, rows)
    assert "`mean_wait`, `served`" in refusal("import", write(tmp_path, THREE), file, *flags)
    study = write(tmp_path)
    assert "taken for `mean_wait`" in seeker("import", study, file, *flags).out
    stored = [[float(row[key]) for key in ("objective.cost", "objective.wait", "mean_wait")] for row in exported(study)]
    assert np.allclose(stored, [[100, 4, 4], [100, 6, 6]])


def test_a_starting_table_must_give_the_outputs_too(tmp_path):
    table(tmp_path, "beds,objective", [(1, 4)])
    assert "several objectives" in refusal(
        "run", write(tmp_path, THREE, search={"replications": 9, "start": "runs.csv"})
    )


def test_an_export_has_every_objective_and_imports_whole(tmp_path):
    rng, study = Random(1), write(tmp_path, THREE)
    rows = [(beds, run, rng.gauss(9, 1), rng.gauss(5, 1), 7, 8) for beds in (1, 2) for run in range(12)]
    seeker(
        "import",
        study,
        table(tmp_path, "beds,seed,mean_wait,served,objective.wait,mean.wait", [*rows, (3, *rows[0][1:])]),
    )
    own = exported(study)
    assert [float(own[0][f"objective.{name}"]) for name in THREE] == [100, *rows[0][2:4]]
    assert own[0]["output.objective.wait"] == "7"

    systems = {row["beds"]: row for row in exported(study, "--table", "systems")}
    assert float(systems["1"]["mean.served"]) == pytest.approx(np.mean([row[3] for row in rows[:12]]))
    assert (systems["1"]["output.mean.wait"], systems["3"]["low.cost"], systems["3"]["low.wait"]) == (
        "8.0",
        "300.0",
        "",
    )

    (tmp_path / "export.csv").write_text(seeker("export", study).out, "utf-8")
    assert result_of("import", study, tmp_path / "export.csv")["repeats"] == 25
    seeker("import", twin := write(tmp_path / "twin", THREE), tmp_path / "export.csv")
    assert without_times(exported(twin)) == without_times(own)
    single = write(tmp_path / "single", None, objective={"maximize": "served"}, selection={"delta": 1})
    seeker("import", single, tmp_path / "export.csv")
    assert [row["objective"] for row in exported(single)] == [row["objective.served"] for row in own]
    assert "objective.cost" not in exported(single)[0]
    alone = next(row for row in exported(single, "--table", "systems") if row["beds"] == "1")
    assert (
        float(systems["1"]["low.served"])
        < float(alone["low"])
        < float(alone["high"])
        < float(systems["1"]["high.served"])
    )


def answers(study):
    exec(MODEL, model := {})
    return [row | model["simulate"](row["beds"], row["seed"]) for row in api.ask(study)]


def test_a_whole_study_by_ask_and_tell(tmp_path):
    study = write(tmp_path, **EXTERNAL)
    first = answers(study)
    assert api.tell(study, first)["warnings"] == []
    assert "other results" in api.tell(study, [first[0] | {"mean_wait": 99}])["warnings"][0]
    while rows := answers(study):
        assert api.tell(study, rows)["warnings"] == []
    found = result_of("report", study)
    assert (found["state"], found["guarantee"]["kind"]) == ("finished", "cover")
    assert [member["means"]["cost"] for member in found["front"]] == [100, 200, 300, 400]
    assert [member["means"]["wait"] for member in found["front"]] == pytest.approx([24, 12, 8, 6], abs=1)


def test_tell_doubts_a_flat_trip_whatever_the_exact_objective_does(tmp_path):
    study = write(tmp_path, **EXTERNAL)
    told = api.tell(study, [row | {"mean_wait": 0} for row in api.ask(study)])
    assert any("Every row has the same `wait`" in warning for warning in told["warnings"])


def designs(folder, n=20, more=(), header="system,cost,wait"):
    """B2 is a little worse than B, and E is beaten."""
    rng, means = Random(2), {"D": (400, 2), "A": (100, 24), "B": (200, 12), "B2": (210, 12.2), "E": (450, 20)}
    rows = [(name, cost, rng.gauss(wait, 1)) for name, (cost, wait) in means.items() for _ in range(n)]
    return table(folder, header, [*rows, *more])


def names(found):
    return [member["variables"]["system"] for member in found["front"]]


def test_a_table_gives_the_fewest_systems_that_cover(tmp_path):
    arguments = "select", "--data", designs(tmp_path), *BY_COLUMNS, "--delta", "cost=50,wait=3"
    found = result_of(*arguments)
    guarantee = found["guarantee"]
    assert (found["best"], [name[0] for name in names(found)], found["exact"]) == (None, ["A", "B", "D"], ["cost"])
    assert (guarantee["kind"], guarantee["met"], guarantee["delta"]) == ("cover", True, None)
    assert guarantee["requested_deltas"] == {"cost": 50, "wait": 3}
    assert guarantee["deltas"]["cost"] <= 10
    assert 1 < guarantee["deltas"]["wait"] < 3
    low, high = found["front"][0]["intervals"]["wait"]
    assert 22 < low < found["front"][0]["means"]["wait"] < high < 26
    assert "whichever of the table's 5 systems you prefer, one of these 3 is within" in found["statement"]
    assert "wait (lower is better)" in seeker(*arguments).out


def test_a_very_wide_interval_does_not_round_its_mean_away(tmp_path):
    rows = designs(tmp_path, more=[("C", 300, 5), ("C", 300, 9)])
    assert re.search(r" C +300 +7 ", seeker("select", "--data", rows, *BY_COLUMNS).out)
    assert with_interval(5, 3, 7, spread=1e-15) == "5.000 ± 2.000"


def test_deltas_beyond_a_table_give_wider_ones_and_a_guess(tmp_path):
    flags = *BY_COLUMNS, "--delta", "cost=5,wait=0.5"
    found = result_of("select", "--data", designs(tmp_path), *flags, code=4)
    assert not found["guarantee"]["met"]
    assert found["guarantee"]["deltas"]["wait"] > 0.5
    assert "rough guess" in seeker("select", "--data", designs(tmp_path), *flags, code=4).out
    size = 20 + found["next"][0]["more_replications"]
    assert result_of("select", "--data", designs(tmp_path, 4 * size), *flags)["guarantee"]["met"]


def test_the_flag_that_comes_first_leads_and_any_column_can_have_a_delta(tmp_path):
    file = designs(tmp_path, header="system,cost,mean wait (min)")
    flags = "--maximize", "mean wait (min)", "--minimize", "cost"
    found = result_of("select", "--data", file, *flags, "--delta", "mean wait (min)=3, cost=1")
    assert list(found["guarantee"]["requested_deltas"].items()) == [("mean wait (min)", 3), ("cost", 1)]
    assert names(found) == ["A"]


def test_a_flag_that_is_repeated_with_its_column_means_one_objective(tmp_path):
    once = "select", "--data", designs(tmp_path), "--minimize", "wait"
    assert result_of(*once, "--minimize", "wait") == result_of(*once)


def test_what_has_no_bounds_is_in_no_statement(tmp_path):
    found = result_of("select", "--data", designs(tmp_path, more=[("F", 1, 1)]), *BY_COLUMNS)
    assert ("F" in names(found), found["guarantee"]["systems"], found["systems"]) == (False, 5, 6)
    assert "with two replications or more" in found["statement"]
    calm = table(tmp_path, "system,cost,wait", [(name, run, 0) for name in "AB" for run in (3, 1, 2)])
    found = result_of("select", "--data", calm, *BY_COLUMNS, code=4)
    assert (found["guarantee"]["deltas"], found["front"][0]["intervals"]["wait"]) == (None, None)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--delta", "2"), "as in cost=D,wait=D"),
        (("--delta", "wait=0"), "--delta"),
        (("--maximize", "cost"), "one of --minimize"),
        (("--minimize", "Cost"), "the same column"),
        (("--layout", "wide"), "a row for each replication"),
        (("--layout", "summary"), "a row for each replication"),
        ([word for name in "abc" for word in ("--maximize", name)], "at most 4"),
    ],
)
def test_bad_flags_for_a_table_are_refused(tmp_path, flags, message):
    assert message in refusal("select", "--data", designs(tmp_path, 3), *BY_COLUMNS, *flags)


def test_a_mixture_shows_in_any_objective(tmp_path):
    rng = Random(3)
    rows = [(name, 0.1, rng.gauss(9 * load, 1), load, run) for name in "AB" for run, load in enumerate([1, 2] * 8)]
    file = table(tmp_path, "system,cost,wait,load,run", rows)
    assert "differ in `load`" in refusal("select", "--data", file, *BY_COLUMNS)


@pytest.mark.parametrize("field", ["near ties", "exact cost", "three objectives"])
def test_a_tables_statement_holds_wherever_its_bounds_do_and_no_shorter_list_would(field):
    rng, means = np.random.default_rng(4), true_means(field)
    count = np.full(len(means), 300)
    cover = TableCover(drawn("normal", field, means, count, rng), count, ALPHA)
    for delta in (np.nan, 0.1, 1.2):
        found = cover.cover(requested := np.full(means.shape[1], delta))
        corners = (np.where(rng.random(means.shape) < 0.5, cover.low, cover.high) for _ in range(300))
        assert all(is_true_cover(corner, corner[found.members], found.deltas) for corner in corners)
    covers = (cover.high[:, None] - cover.low <= requested).all(axis=2) | np.eye(len(means), dtype=bool)
    assert found.met
    assert not any(covers[:, few].any(axis=1).all() for few in combinations(range(len(means)), len(found.members) - 1))


@pytest.mark.parametrize("kind", ["normal", "exponential costs", "Poisson counts"])
def test_a_tables_statement_and_intervals_hold_at_their_confidence(kind):
    rng, cases = np.random.default_rng(5), [("two tied", 3), ("two tied", 10), ("two tied", 30), ("exact cost", 5)]
    found = np.array([one_table(kind, *case, rng, with_deltas=False) for case in cases * 40])
    assert (found.mean(axis=0) >= 1 - ALPHA - 2 * (ALPHA * (1 - ALPHA) / len(found)) ** 0.5).all()
