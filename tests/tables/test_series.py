"""`select --data --layout series`, and `steady` in a study."""

from random import Random

import numpy as np
import pytest

from seeker.study.expressions.expression import Expression
from tests.support.long_runs import calm, waits
from tests.support.studies import result_of, seeker, write_files

SERIES = ("--layout", "series")
MEANS = {"a": 5, "b": 5.02, "c": 8}
RUNS = {name: calm(mean)[1](np.random.default_rng(at), 4000, 500) for at, (name, mean) in enumerate(MEANS.items())}


def written(folder, header, rows):
    (folder / "runs.csv").write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
    return folder / "runs.csv"


def long_rows(runs=RUNS):
    return [(name, time, value) for name, run in runs.items() for time, value in enumerate(run)]


def test_the_warm_up_is_dropped_and_the_worse_system_screened(tmp_path):
    table = written(tmp_path, "system,time,wait", long_rows())
    found = result_of("select", "--data", table, "--minimize", "wait", *SERIES, "--delta", 0.05)
    assert {each["variables"]["system"] for each in found["contenders"]} == {"a", "b"}
    for each in found["contenders"] + found["screened"]:
        true = MEANS[each["variables"]["system"]]
        assert each["interval"][0] < true < each["interval"][1]
        assert true - 5 <= each["gap"][1] < true - 4
        assert each["warm_up"] >= 20  # the start is 495 too high, and a fifth of that goes in each step
    assert (found["best"], found["next_is_final"]) == (None, False)
    assert found["next"][0]["more_observations"] > 4000
    found = result_of("select", "--data", table, "--maximize", "wait", *SERIES)
    assert (found["best"]["variables"], found["best"]["gap"]) == ({"system": "c"}, [0, 0])
    assert found["statement"].endswith("is `system=c`.")
    assert (
        "--layout series"
        in seeker(
            "select", "--data", written(tmp_path, "system,customer,wait", long_rows()), "--minimize", "wait", code=2
        ).err
    )


def test_rows_may_interleave_or_stand_side_by_side(tmp_path):
    def means(header, rows):
        found = result_of("select", "--data", written(tmp_path, header, rows), "--minimize", "wait", *SERIES)
        return [each["mean"] for each in found["contenders"] + found["screened"]]

    runs = RUNS | {"c": RUNS["c"][:3000]}
    usual = means("system,time,wait", long_rows(runs))
    assert means("system,time,wait", sorted(long_rows(runs), key=lambda row: row[1])) == usual
    assert means("system,time,wait", long_rows(runs)[::-1]) == usual
    assert means("system,order,wait", Random(0).sample(long_rows(runs), 11_000)) == usual
    assert means("system,note,wait", sorted(long_rows(runs), key=lambda row: row[2])) == usual
    assert means("time,a,b,c", zip(range(4000), runs["a"], runs["b"], [*runs["c"], *[""] * 1000], strict=True)) == usual


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        (
            "system,time,wait",
            long_rows(RUNS | {"q": waits(np.random.default_rng(0), 1000)}),
            "1 of 4 runs is too short",
        ),
        ("system,time,wait", long_rows() * 2, "several runs"),
        ("system,replication,wait", long_rows(), "--where replication=0"),
        ("system,wait", sorted((name, wait) for name, _, wait in long_rows()), "it is sorted"),
        ("system,time,wait", [*long_rows(), ("c", 4000, "NA")], "1 of 12,001 observations"),
        ("servers,time,wait", long_rows(), "--by"),
        ("time,queue,wiat", [(at, 1, 2) for at in range(200)], "Did you mean `wiat`?"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_one_long_run_is_refused(tmp_path, header, rows, message):
    assert (
        message
        in seeker("select", "--data", written(tmp_path, header, rows), "--minimize", "wait", *SERIES, code=2).err
    )


def test_at_uneven_times_the_user_says_which_mean(tmp_path):
    """A's level of 10 lasts nine times as long as its 0, and B's is always near 6."""
    rng, rows = Random(0), []
    for name in "AB":
        time = 0
        for _ in range(6000):
            level = rng.choice([0, 10]) if name == "A" else rng.choice([5, 7])
            rows.append((name, time, level))
            time += rng.expovariate(1) * (9 if level == 10 else 1) + 0.001
    command = ("select", "--data", written(tmp_path, "system,time,queue", rows), "--minimize", "queue", *SERIES)
    assert "--average time" in seeker(*command, code=2).err
    for average, means in (("time", {"B": 6, "A": 9}), ("rows", {"A": 5, "B": 6})):
        found = result_of(*command, "--average", average)
        systems = {each["variables"]["system"]: each["mean"] for each in found["contenders"] + found["screened"]}
        assert list(systems) == list(means)
        assert systems == pytest.approx(means, abs=0.25)  # four standard errors of the noisiest


def test_steady_is_the_mean_after_the_warm_up():
    steady = Expression("steady(x)").evaluate
    assert steady({"x": str([90, 70, 50, 30, 10, *[1, 3] * 50])}) == pytest.approx(2)
    assert steady({"x": "[1, 2, 6]"}) == 3
    with pytest.raises(ValueError, match="at least one"):
        steady({"x": "[]"})


@pytest.mark.parametrize(("transient", "too_short"), [(100, False), (700, True)])
def test_check_shows_where_the_warm_up_ends(tmp_path, transient, too_short):
    model = f"""from random import Random
def f(x, seed):
    rng = Random(seed)
    return {{"queue": [x + max({transient} - t, 0) + rng.gauss(0, 1) for t in range(1000)]}}
"""
    sections = {"simulator": {"python": "m.py:f"}, "objective": {"minimize": "steady(queue)"}}
    study = write_files(tmp_path, {"m.py": model}, **sections)
    printed = seeker("check", study).out
    assert f"ends after {min(transient, 500)} of 1,000 observations" in printed
    for text in (printed, seeker("run", study, "--replications", 12, "--no-select").out):
        assert ("too short to show that it has settled" in text) == too_short


def test_a_series_is_not_imported_and_steady_takes_no_input(tmp_path):
    study = write_files(tmp_path, {})
    assert "no replications" in seeker("import", study, "runs.csv", *SERIES, code=2).err
    vector = {"x": {"min": 0, "max": 3, "size": 20}}
    study = write_files(tmp_path, {}, variables=vector, objective={"minimize": "steady(x)"})
    assert "`x` is an input" in seeker("check", study, code=2).err


@pytest.mark.parametrize(("length", "code"), [(40, 4), (3000, 0)])
def test_runs_that_are_too_short_get_no_statement(tmp_path, length, code):
    model = f"""
from random import Random
def simulate(x, seed):
    rng = Random(seed)
    return {{"w": [x + 30 * 0.95**at + rng.gauss() for at in range({length})]}}
"""
    sections = {"objective": {"minimize": "steady(w)"}, "search": {"replications": 12, "method": "exhaustive"}}
    study = write_files(tmp_path, {"model.py": model}, simulator={"python": "model.py:simulate"}, **sections)
    result = result_of("run", study, code=code)
    assert ("95%" in result["statement"], result["stopped_by"]) == ((False, "short-runs") if code else (True, None))
    assert result["guarantee"]["met"] == (not code)


@pytest.mark.parametrize(("level", "code"), [("min(at, 1000 - at) / 3", 0), ("60 - at / 15", 4)])
def test_a_rival_that_has_not_settled_matters_only_if_it_is_getting_better(tmp_path, level, code):
    model = f"""
from random import Random
def simulate(x, seed):
    rng = Random(seed)
    return {{"w": [x + (x == 5) * ({level}) + rng.gauss() for at in range(880)]}}
"""
    search = {"replications": 16, "method": {"name": "exhaustive", "replications": 4}}
    sections = {"simulator": {"python": "model.py:simulate"}, "objective": {"minimize": "steady(w)"}, "search": search}
    result = result_of("run", write_files(tmp_path, {"model.py": model}, **sections), code=code)
    assert result["guarantee"]["met"] == (not code)
