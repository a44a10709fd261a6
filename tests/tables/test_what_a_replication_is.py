"""Tables that would name a wrong winner if every row, or every column, were taken at its face."""

import re
import zipfile
from random import Random
from statistics import fmean, stdev

import pytest

from tests.support.studies import exported, result_of, seeker, write_files, write_study
from tests.tables.shapes import save_csv, save_workbook

RNG = Random(2)
COSTS = {staff: [round(RNG.gauss(100 + staff / 10, 8), 3) for _ in range(5)] for staff in (2, 3)}
RUNS = [(staff, run, cost) for staff, costs in COSTS.items() for run, cost in enumerate(costs, 1)]
RIGHT = {staff: (5, pytest.approx(fmean(costs))) for staff, costs in COSTS.items()}
NAMED = {f"staff={staff}": right for staff, right in RIGHT.items()}
WIDE = [[run, *costs] for run, costs in enumerate(zip(*COSTS.values(), strict=True), 1)]


def screened(path, *flags):
    """Every system is a contender at this confidence."""
    result = result_of("select", "--data", path, "--minimize", "cost", "--confidence", 0.99999, *flags)
    systems = {next(iter(c["variables"].values())): (c["replications"], c["mean"]) for c in result["contenders"]}
    return systems, result["notes"][-1]


def refusal(path, *flags, quantity="cost"):
    return seeker("select", "--data", path, "--minimize", quantity, *flags, code=2).err


def staffing(folder):
    return write_study(folder, variables={"staff": {"min": 1, "max": 9}}, simulator={"command": "true"})


def imported(folder, path, *flags):
    study = staffing(folder)
    seeker("import", study, path, *flags)
    rows = exported(study, "--table", "systems")
    return {int(row["staff"]): (int(row["replications"]), float(row["mean"])) for row in rows}


@pytest.fixture
def table(tmp_path):
    return lambda header, rows: save_csv(tmp_path / "runs.csv", [header.split(","), *rows])


@pytest.mark.parametrize("seed", [[], ["seed"]])
def test_of_mesas_steps_the_last_counts(tmp_path, table, seed):
    rows = [
        [number, run - 1, step, staff, *[run] * len(seed), cost * step / 20]
        for number, (staff, run, cost) in enumerate(RUNS)
        for step in range(21)
    ]
    path = table(",".join(["RunId,iteration,Step,staff", *seed, "cost"]), rows)
    systems, reading = screened(path)
    assert systems == screened(path, "--by", "staff")[0] == imported(tmp_path, path) == RIGHT
    assert all(words in reading for words in ("Systems: by `staff`", "last `Step`", "200 rows"))


@pytest.mark.parametrize("seeds", [lambda run: 42, lambda run: run % 4], ids=["one seed", "one seed twice"])
def test_rows_that_differ_are_no_repeats(tmp_path, table, seeds):
    path = table("staff,seed,cost", [[staff, seeds(run), cost] for staff, run, cost in RUNS])
    assert screened(path, "--by", "staff")[0] == imported(tmp_path, path) == RIGHT
    assert imported(tmp_path, path) == RIGHT


def test_a_stored_seed_with_another_result_is_no_repeat(tmp_path, table):
    imported(tmp_path, table("staff,seed,cost", [[2, 1, 10.123456], [2, 2, 20]]))
    assert imported(tmp_path, table("staff,seed,cost", [[2, 1, 10.12], [2, 2, 30]]))[2][0] == 3


@pytest.mark.parametrize("header", ["staff,replication,metric,value", "staff,remark,metric,value"])
def test_metrics_are_not_averaged_together(tmp_path, table, header):
    rows = [[staff, run, *pair] for staff, run, cost in RUNS for pair in (("wait", cost), ("served", 900 + run))]
    path = table(header, rows)
    assert "--where metric=wait" in refusal(path, "--by", "staff", quantity="value")
    assert "--where metric=wait" in refusal(path, "--by", "staff", quantity="wait")
    assert "--where metric=wait" in seeker("import", staffing(tmp_path), path, code=2).err
    assert "Did you mean `wait`" in refusal(path, "--where", "metric=wiat")
    assert imported(tmp_path, path, "--where", "metric=wait") == RIGHT
    assert list(imported(tmp_path / "b", path, "--where", "metric=wait", "--where", "staff=3.0")) == [3]


@pytest.mark.parametrize(
    ("header", "row", "words"),
    [
        ("system,run,customer,cost", lambda run, i: [run, 100 * run + i], "within a run"),
        ("system,run,day,cost", lambda run, i: [run, i], "--where day=5"),
        ("system,run,iteration,cost", lambda run, i: [run, i], "--where iteration=5"),
        ("system,note,time,cost", lambda run, i: ["", 10 * run + i + RNG.random()], "steps of one run"),
        ("system,run,demand,cost", lambda run, i: [10 * run + i, 50 * (i % 2)], "`demand`"),
    ],
)
def test_other_things_that_vary_among_a_systems_rows(table, header, row, words):
    rows = [[staff, *row(run, i), cost + 90 * (i % 2)] for staff, run, cost in RUNS for i in range(6)]
    path = table(header, rows)
    assert words in refusal(path)
    assert screened(path, "--run-id", "row")[0][2][0] == 30


def test_outputs_that_vary_are_no_reason_to_refuse(table):
    rng = Random(3)
    for header in ("system,run", "system,remark"):
        rows = [[s, r, rng.randrange(2), rng.choice(["ok", "late"]), rng.random(), c] for s, r, c in RUNS]
        assert screened(table(f"{header},stockouts,verdict,time,cost", rows))[0] == RIGHT


@pytest.mark.parametrize(
    ("counter", "closing", "side"),
    [
        ("iteration", {}, {}),
        ("Lauf", {}, {}),
        ("run", {"Average": fmean, "Std Dev": stdev}, {}),
        ("run", {"": fmean, "Abweichung": stdev}, {}),
        ("run", {}, {"Average": fmean, "Std Dev": stdev}),
        ("run", {}, {"Min": min, "B - A": lambda pair: pair[1] - pair[0]}),
    ],
)
def test_counters_and_summaries_of_a_wide_table_are_skipped(tmp_path, table, counter, closing, side):
    rows = [[*row, *(of(row[1:]) for of in side.values())] for row in WIDE]
    rows += [[label, *map(of, COSTS.values())] for label, of in closing.items()]
    path = table(",".join([counter, *NAMED, *side]), rows)
    systems, reading = screened(path, "--layout", "wide")
    assert systems == NAMED
    assert all(f"`{name}`" in reading for name in (counter, *side))
    assert ("summaries of other rows" in reading) == bool(closing)
    assert imported(tmp_path, path, "--layout", "wide") == RIGHT


def test_a_system_may_be_called_max_or_average(table):
    rows = [[*row, row[1] + run % 3, row[2] - run % 2] for run, row in enumerate(WIDE)]
    assert sorted(screened(table("run,Low,Average,High,Max", rows), "--layout", "wide")[0]) == [
        "Average", "High", "Low", "Max",
    ]  # fmt: skip


def test_simios_means_are_refused_however_they_are_grouped(tmp_path, table):
    rows = [[f"Scenario{staff}{run}", "50 of 50", staff, cost] for staff, run, cost in RUNS]
    path = table("Scenario,ReplicationsCompleted,staff,cost", rows)
    for said in (refusal(path), refusal(path, "--by", "staff"), seeker("import", staffing(tmp_path), path, code=2).err):
        assert "Means without" in said


def rewritten(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, re.sub(old, new, data))
    return path


@pytest.mark.parametrize(
    ("cell", "stored", "words"),
    [("#DIV/0!", None, "`#DIV/0!`"), ("=1/3", None, "never calculated"), ("=1/3", b"<v>0</v>", "never calculated")],
)
def test_a_spreadsheets_errors_are_named(tmp_path, cell, stored, words):
    path = save_workbook(tmp_path / "runs.xlsx", {"Runs": [["run", "A", "B"], *WIDE, [6, 99.5, cell]]})
    said = refusal(rewritten(path, rb"<v ?/>|<v></v>", stored) if stored else path, "--layout", "wide")
    assert all(each in said for each in ("row 7", "column `B`", words))


def test_a_calculated_formula_is_read(tmp_path):
    path = save_workbook(tmp_path / "runs.xlsx", {"Runs": [["run", "A", "B"], *WIDE, [6, 99.5, "=100+1"]]})
    assert screened(rewritten(path, rb"<v ?/>|<v></v>", b"<v>101</v>"), "--layout", "wide")[0]["B"][0] == 6


def test_the_visible_sheet_with_the_wanted_columns_is_read(tmp_path):
    runs, old = (
        [["staff", "run", "cost"], *RUNS],
        [["staff", "run", "cost"], *([2, run, cost] for run, cost in enumerate(Random(0).sample(range(99), 99)))],
    )
    log = [["time", "event", "cost"], *([tick, "arrival", 1] for tick in range(500))]
    means = [["staff", "cost"], *([staff, fmean(costs)] for staff, costs in COSTS.items())]
    path = save_workbook(tmp_path / "a.xlsx", {"Log": log, "Old": old, "Means": means, "Runs": runs}, hidden=["Old"])
    systems, reading = screened(path, "--by", "staff")
    assert systems == imported(tmp_path, path) == RIGHT
    assert "sheet `Runs`" in reading
    assert screened(path, "--by", "staff", "--sheet", "old")[0] == {2: (99, 49)}
    assert "Did you mean `Runs`" in refusal(path, "--sheet", "Run")
    assert "--sheet" in refusal(save_workbook(tmp_path / "b.xlsx", {"Old": old, "Runs": runs}), "--by", "staff")


def netlogo(names, rows, kind="Table version 2.0"):
    lines = [["BehaviorSpace results (NetLogo 6.4.0)", kind], ["forest.nlogo"], ["experiment"], ["01/02/2026 10:00"]]
    return [*lines, ["min-pxcor", "max-pxcor", "min-pycor", "max-pycor"], [-16, 16, -16, 16], names, *rows]


def test_only_a_real_seed_is_dropped_from_netlogos_variables(tmp_path):
    rows = [[number, staff, run, 10, cost] for number, (staff, run, cost) in enumerate(RUNS, 1)]
    path = save_csv(tmp_path / "a", netlogo(["[run number]", "initial-seeds", "random-seed", "[step]", "cost"], rows))
    systems, reading = screened(path)
    assert systems == RIGHT
    assert "by `initial-seeds`, without the random seed `random-seed`" in reading


@pytest.mark.parametrize("steps", [[1], [0, 0.5, 1]], ids=["the end", "every step"])
@pytest.mark.parametrize("preamble", [0, 6, 7], ids=["whole", "with its header", "rows alone"])
def test_joined_netlogo_exports_are_both_kept(tmp_path, steps, preamble):
    def export(runs, length):
        rows = [
            [run % 3 + 3 * staff, staff, at * (length + run), cost * at] for at in steps for staff, run, cost in runs
        ]
        return netlogo(["[run number]", "staff", "[step]", "cost"], rows)

    first, second = export([r for r in RUNS if r[1] <= 3], 100), export([r for r in RUNS if r[1] > 3], 40)
    assert screened(save_csv(tmp_path / "a", first + second[preamble:]))[0] == RIGHT


ARENA = """
                          ARENA Simulation Results

                      Summary for Replication 1 of 10

Project: Bank                           Run execution date : 1/ 2/2026

Replication ended at time      : 480.0 Minutes

                               TALLY VARIABLES

Identifier                   Average   Half Width  Minimum    Maximum   Observations
Customer.WaitTime            3.25      (Insuf)     .00000     14.1          212
"""


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (
            netlogo(["[run number]", 1, 2], [["staff", 2, 3], ["[final value]", "cost", "cost"]], ""),
            "spreadsheet output",
        ),
        (
            netlogo(["staff", "[step]", "(mean) cost", "(std) cost"], [[2, 9, 5, 1]], "Stats version 2.0"),
            "table output",
        ),
        ([["run", "type", "module", "name", "attrname", "attrvalue", "value"], ["General-0", "runattr"]], "CSV-S"),
        ([[line] for line in ARENA.splitlines() if line], "Arena's text report"),
    ],
)
def test_a_report_of_another_kind_is_named_with_what_to_export(tmp_path, rows, words):
    path = save_csv(tmp_path / "report", rows)
    assert words in refusal(path)
    assert words in seeker("import", staffing(tmp_path), path, code=2).err


@pytest.mark.parametrize("nothing", ["", "NA", "nan", "#N/A"])
def test_missing_results_are_left_out_only_on_request(tmp_path, table, nothing):
    path = table("staff,run,cost", [*RUNS, [3, 6, nothing], [3, 7, nothing], [4, 1, nothing]])
    assert re.search("row 12.*3 of 13 runs.*--skip-missing", refusal(path, "--by", "staff"))
    assert "--skip-missing" in seeker("import", staffing(tmp_path), path, code=2).err
    assert screened(path, "--by", "staff", "--skip-missing")[0] == imported(tmp_path, path, "--skip-missing") == RIGHT
    result = result_of("select", "--data", path, "--minimize", "cost", "--by", "staff", "--skip-missing")
    assert result["missing"] == [{"system": "3", "missing": 2, "runs": 7}, {"system": "4", "missing": 1, "runs": 1}]
    assert "3 (2 of 7), 4 (1 of 1)" in result["warnings"][0]


def test_an_earlier_step_does_not_stand_in_for_a_missing_last_one(table):
    rows = [[staff, run, step, cost] for staff, run, cost in [*RUNS, (2, 6, 1)] for step in (0, 1)]
    rows[-1][-1] = "NA"
    assert screened(table("system,run,step,cost", rows), "--skip-missing")[0] == RIGHT


OPTUNA = """number,value_cost,params_degree,params_fast,params_x,state
0,-1000,,True,0.52,COMPLETE
1,-1001,,True,0.49,COMPLETE
2,7,3.0,False,0.1,COMPLETE
3,,,True,0.3,PRUNED
"""


def test_optunas_trials_are_read_and_rounded_ones_only_guide(tmp_path):
    variables = {
        "fast": {"values": [True, False]},
        "x": {"min": 0, "max": 1, "step": 0.1},
        "degree": {"min": 2, "max": 4},
    }
    files = {"trials.csv": OPTUNA, "model.py": "def simulate(x, seed):\n    return {'cost': 10 * x + seed % 3}"}
    study, other = (
        write_files(tmp_path / name, files, variables=variables, simulator={"python": "model.py:simulate"})
        for name in "ab"
    )
    assert "--round" in seeker("import", study, study.with_name("trials.csv"), code=2).err
    seeker("import", study, study.with_name("trials.csv"), "--round")
    assert [(row["fast"], row["x"], row["degree"], row["cost"], row["guide_only"]) for row in exported(study)] == [
        ("true", "0.5", "2", "-1000", "1"), ("true", "0.5", "2", "-1001", "1"), ("false", "0.1", "3", "7", ""),
    ]  # fmt: skip
    seeker("export", study, "--output", tmp_path / "all.csv")
    seeker("import", other, tmp_path / "all.csv")
    for each in (study, other):
        result = result_of("select", each)
        assert (result["best"]["variables"]["x"], result["guarantee"]["systems"]) == (0.1, 2)
        assert all(float(row["mean"]) > 0 for row in exported(each, "--table", "systems"))


def test_rounded_rows_lead_the_search(tmp_path):
    model = "def simulate(x, seed):\n    return {'cost': -100 * (x == 7321) + seed % 3}"
    files = {"model.py": model, "old.csv": "x,cost\n7321.2,-99\n100.4,1\n9000.3,2\n"}
    sections = {"variables": {"x": {"min": 0, "max": 9999}}, "search": {"replications": 40}}
    study = write_files(tmp_path, files, simulator={"python": "model.py:simulate"}, **sections)
    seeker("import", study, tmp_path / "old.csv", "--round")
    assert result_of("run", study)["best"]["variables"] == {"x": 7321}


@pytest.mark.parametrize("label", ["Ziel", ""])
def test_a_row_without_a_number_among_numbered_runs_is_refused(table, label):
    assert "row 7, column `run`" in refusal(table("run,A,B", [*WIDE, [label, 95, 95]]), "--layout", "wide")
    assert "row 12, column `run`" in refusal(table("system,run,cost", [*RUNS, [2, label, 95]]))


def test_a_run_that_was_cut_short_is_refused(table):
    rows = [[staff, run, step, cost * step / 2] for staff, run, cost in [*RUNS, (3, 6, 100)] for step in range(3)]
    path = table("system,run,Step,cost", rows[:-1])
    assert "--where Step=2" in refusal(path)
    assert screened(path, "--where", "Step=2")[0] == RIGHT


@pytest.mark.parametrize("title", ["rep{}", "Replication {}"])
def test_columns_of_replications_are_never_systems(table, title):
    rows = [[staff, *costs] for staff, costs in COSTS.items()]
    margin = ["All", *map(fmean, zip(*COSTS.values(), strict=True))]
    header = ",".join(["staff", *map(title.format, range(5))])
    assert screened(table(header, [*rows, margin]), "--layout", "wide")[0] == RIGHT
    assert "--by staff" in refusal(table("staff,1,2,3,4,5", rows), "--layout", "wide")


@pytest.mark.parametrize(
    ("name", "of"),
    [
        ("A/B", lambda a, b, _: round(a / b, 3)),
        ("Gap", lambda a, b, _: round(abs(a - b), 3)),
        ("Gain %", lambda a, b, _: round(100 * (a - b) / a, 1)),
        ("so far", lambda a, b, run: fmean(COSTS[2][:run])),
        ("stream", lambda a, b, run: 7 * run % 10),
    ],
)
def test_a_column_that_is_computed_from_others_is_no_system(table, name, of):
    path = table(",".join([*NAMED, name]), [[a, b, of(a, b, run)] for run, a, b in WIDE])
    assert screened(path, "--layout", "wide")[0] == NAMED


def test_a_column_on_another_scale_is_pointed_out(table):
    path = table("A,B,load", [[a, b, RNG.random()] for _, a, b in WIDE])
    assert "`load`" in result_of("select", "--data", path, "--minimize", "cost", "--layout", "wide")["warnings"][0]


@pytest.mark.parametrize(("gap", "statistics"), [(1, [fmean]), (0, [fmean, stdev]), (0, [fmean])])
def test_rounded_closing_rows_need_no_label(table, gap, statistics):
    closing = [[round(of(costs), 1) for costs in COSTS.values()] for of in statistics]
    path = table(",".join(NAMED), [*(row[1:] for row in WIDE), *[["", ""]] * gap, *closing])
    assert screened(path, "--layout", "wide")[0] == NAMED


def test_joined_exports_may_end_at_different_steps(tmp_path):
    def export(runs, end):
        rows = [[run % 3 + 3 * staff, staff, at, cost * at / end] for staff, run, cost in runs for at in range(end + 1)]
        return netlogo(["[run number]", "staff", "[step]", "cost"], rows)

    joined = export([r for r in RUNS if r[1] <= 3], 2) + export([r for r in RUNS if r[1] > 3], 3)
    assert screened(save_csv(tmp_path / "a", joined))[0] == RIGHT


@pytest.mark.parametrize(("name", "of"), [("host", lambda run: f"node{run % 2}"), ("n_runs", lambda run: 4)])
def test_bookkeeping_is_no_reason_to_refuse(table, name, of):
    path = table(f"system,{name},cost", [[staff, of(run), cost] for staff, run, cost in RUNS if run < 5])
    assert screened(path)[0][2][0] == 4
