"""Rows are replications only if they behave as such; runs that failed; and numbers with a unit."""

from datetime import datetime, timedelta
from itertools import accumulate
from random import Random
from statistics import fmean, stdev

import pytest

from seeker.errors import InputError
from seeker.tables.options import TableOptions
from seeker.tables.samples import read_samples
from tests.external.person import asked, external_study, simulated, told
from tests.support.studies import exported, result_of, seeker
from tests.tables.shapes import save_csv, save_workbook
from tests.tables.test_what_a_replication_is import RIGHT, RUNS, refusal, screened, staffing
from tests.tables.true_replications import true_replications


@pytest.fixture
def table(tmp_path):
    return lambda header, rows: save_csv(tmp_path / "runs.csv", [header.split(","), *rows])


def queue(rng, length):
    return list(accumulate(range(length - 1), lambda wait, _: max(0, wait + rng.gauss(-0.1, 1)), initial=0))


@pytest.mark.parametrize("counter", ["step_time", "SimulationSecond", "patient_id", "Zeitpunkt", "run"])
@pytest.mark.parametrize("is_shuffled", [False, True])
def test_the_steps_of_one_run_are_refused_under_any_name(table, counter, is_shuffled):
    rng = Random(0)
    rows = [[name, at, wait] for name in "AB" for at, wait in enumerate(queue(rng, 60))]
    path = table(f"system,{counter},cost", rng.sample(rows, len(rows)) if is_shuffled else rows)
    assert all(flag in refusal(path) for flag in ("--run-id row", "--layout series"))
    assert screened(path, "--run-id", "row")[0]["A"][0] == 60


def test_steps_are_refused_with_no_counter_and_side_by_side(table):
    a, b = (queue(Random(seed), 60) for seed in (0, 1))
    assert "depend on one" in refusal(table("system,cost", [["A", each] for each in a] + [["B", each] for each in b]))
    assert "depend on one" in refusal(table("A,B", zip(a, b, strict=True)), "--layout", "wide")


def test_running_means_are_refused_and_replications_beside_them_are_read(table):
    rng = Random(0)
    costs = {name: [rng.gauss(10, 2) for _ in range(30)] for name in "AB"}
    rows = [
        [name, n, own[n - 1], fmean(own[:n]), stdev(own[:n]) if n > 1 else 0]
        for name, own in costs.items()
        for n in range(1, 31)
    ]
    assert "depend on one" in refusal(table("system,n,cost,half_width", [[*row[:2], *row[3:]] for row in rows]))
    assert "running mean of `wait`" in refusal(table("system,n,wait,cost,stdev", rows))
    right = {name: (30, pytest.approx(fmean(own))) for name, own in costs.items()}
    assert screened(table("system,n,cost,cumulative_mean,stdev", rows))[0] == right


def test_a_repeated_row_does_not_hide_a_second_input(table):
    rng = Random(0)
    rows = [[name, layout, rng.gauss(10, 1)] for name in "AB" for layout in ("u", "line", "cell", "star", "loop")]
    for repeats in ([], rows[:1], rows[3:7]):
        assert "`layout`" in refusal(table("system,layout,cost", rows + repeats))


def test_true_replications_are_seldom_refused(tmp_path):
    trials, refused = 600, 0
    for seed in range(trials):
        rows, layout = true_replications(Random(seed))
        try:
            read_samples(save_csv(tmp_path / "runs.csv", rows), "cost", [], TableOptions(layout=layout))
        except InputError:
            refused += 1
    assert refused / trials <= 0.002 + 3 * (0.002 / trials) ** 0.5


@pytest.mark.parametrize(
    ("column", "worked", "failed"),
    [
        ("status", "ok", "failed"),
        ("State", "COMPLETED", "Crashed"),
        ("run_status", "", "timed out"),
        ("exit_code", 0, 137),
        ("ExitCode", "0:0", "0:9"),
        ("outcome", "ok", "crashed"),
        ("remark", "", "ValueError: no"),
    ],
)
def test_a_failed_run_is_a_failure_in_every_command(tmp_path, table, column, worked, failed):
    rows = [[staff, run, worked, cost] for staff, run, cost in RUNS] + [[3, run, failed, 0] for run in (6, 7)]
    path = table(f"staff,run,{column},cost", rows)
    result = result_of("select", "--data", path, "--minimize", "cost", "--by", "staff")
    assert [each["variables"] for each in result["excluded"]] == [{"staff": 3}]
    assert [each["variables"] for each in result["contenders"]] == [{"staff": 2}]
    assert screened(path, "--by", "staff", "--skip-missing")[0] == RIGHT

    seeker("import", study := staffing(tmp_path / "imported"), path)
    assert [(row["status"], row["objective"]) for row in exported(study)][-2:] == [("failed", "")] * 2

    first, *others = simulated(asked(study := external_study(tmp_path / "told")))
    assert told(study, [first | {column: failed}, *(row | {column: worked} for row in others)])["failed"] == 1


@pytest.mark.parametrize(
    ("written", "unit"),
    [
        (lambda n: f"{n // 3600}:{n // 60 % 60:02}:{n % 60:02}", "seconds"),
        (lambda n: timedelta(seconds=n), "seconds"),
        (lambda n: f"{n}.00%", "%"),
        (lambda n: f"${n:,}.00", "$"),
        (lambda n: f"{n},00 \u20ac", "\u20ac"),
    ],
)
def test_a_column_with_one_unit_is_read(tmp_path, written, unit):
    numbers = {"A": [6022, 5890, 6410, 90_061], "B": [7003, 5311, 6800, 6002]}
    rows = [["system", "cost"], *([name, written(each)] for name, own in numbers.items() for each in own)]
    save = (lambda path, rows: save_workbook(path, {"Runs": rows})) if isinstance(rows[1][1], timedelta) else save_csv
    systems, reading = screened(save(tmp_path / "runs", rows))
    assert systems == {name: (4, pytest.approx(fmean(own))) for name, own in numbers.items()}
    assert f"`cost` in {unit}" in reading
    assert "whole column" in refusal(save(tmp_path / "runs", [*rows, ["B", 6000]]))


def test_a_flag_that_may_be_the_models_own_is_refused(table):
    rows = [[*run, run[1] != 2] for run in RUNS]
    assert "rename the column" in refusal(table("system,run,cost,success", rows))
    assert screened(table("system,run,cost,on_time", rows))[0] == RIGHT


def test_a_point_that_may_mark_thousands_is_refused(table):
    path = table("system,cost", [["A", "952"], ["A", "1.014"], ["B", "1.114"], ["B", "896"]])
    assert "--decimal" in refusal(path)
    assert screened(path, "--decimal", ",")[0] == {"A": (2, 983), "B": (2, 1005)}


@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M", "%m/%d/%Y %H:%M:%S", "%d.%m.%Y %H:%M", "%d/%m/%Y %H:%M"])
def test_dates_put_shuffled_steps_in_order(table, form):
    rng, start = Random(0), datetime(2025, 1, 30)
    rows = [
        [name, (start + timedelta(hours=at)).strftime(form), w] for name in "AB" for at, w in enumerate(queue(rng, 90))
    ]
    assert "in the order of `when`" in refusal(table("system,when,cost", rng.sample(rows, len(rows))))
