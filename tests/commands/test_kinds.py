"""A study with every kind of variable, through the commands."""

import json
import re

import jsonschema
import pytest
import yaml

from tests.support.studies import (
    exported,
    printing,
    query,
    result_of,
    seeker,
    start,
    wait_until,
    without_times,
    write_files,
    write_study,
)

MODEL = """
import math, random

def simulate(speed, rate, express, kernel, degree, staff, rules, order, demand, seed):
    assert (degree is None) == (kernel != "poly") and isinstance(express, bool) and sum(staff) == 12
    assert sorted(order) == list("abcde") and order.index("a") < order.index("b") and len(rules) == 2
    rng = random.Random(f"{seed} {speed} {staff} {order}")
    waits = [abs(need - have) + rng.random() for need, have in zip(demand, staff)]
    cost = 4 * (speed - 1.2) ** 2 + (math.log10(rate) + 2) ** 2 + express + abs((degree or 5) - 3) + order.index("e")
    return {"cost": cost + rules.count("lifo") + rng.gauss(0, 0.5), "waits": waits}
"""
TODAY = {"speed": 1.00005, "rate": 0.5, "express": True, "kernel": "rbf", "staff": [3, 3, 3, 3]}
TODAY |= {"rules": ["lifo", "fifo"], "order": list("abcde")}
EVERY_KIND = {
    "variables": {
        "speed": {"min": 0.5, "max": 2.0},
        "rate": {"min": 1e-6, "max": 1, "scale": "log"},
        "express": {"values": [False, True]},
        "degree": {"min": 2, "max": 5, "when": "kernel == 'poly'"},
        "kernel": {"choices": ["rbf", "poly"]},
        "staff": {"min": 0, "max": 8, "size": 4},
        "rules": {"choices": ["fifo", "lifo"], "size": 2},
        "order": {"permutation": list("abcde")},
    },
    "parameters": {"demand": [1, 5, 4, 2]},
    "simulator": {"python": "model.py:simulate"},
    "objective": {"minimize": "cost + sum(waits) + 0.01 * degree + 0.01 * staff[0]"},
    "constraints": ["sum(staff) == 12", "position(order, 'a') < position(order, 'b')"],
    "current": TODAY,
    "search": {"replications": 200},
    "selection": {"delta": 1},
}
ROWS = "SELECT id FROM replications"


def every_kind(folder, **sections):
    return write_files(folder, {"model.py": MODEL}, **EVERY_KIND | sections)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    study = every_kind(tmp_path_factory.mktemp("kinds"))
    return study, result_of("run", study)


pytestmark = pytest.mark.xdist_group("kinds")


def test_the_result_has_lists_and_nulls(finished):
    study, result = finished
    assert result["guarantee"]["met"]
    assert result["improvement"]["current"]["variables"] == TODAY | {"degree": None}
    assert result["improvement"]["interval"][0] > 5
    assert result["search"]["possible"] == 1501 * 5401 * 2 * 5 * 375 * 4 * 60
    jsonschema.validate(yaml.safe_load(study.read_text("utf-8")), json.loads(seeker("schema").out))


def test_kills_do_not_change_the_answer(finished, tmp_path):
    whole, expected = finished
    study = every_kind(tmp_path)
    for goal in (20, 110, 200 + expected["replications"]["selection"] // 3):
        process = start("run", study)
        wait_until(lambda goal=goal: len(query(study, ROWS)) >= goal)
        process.kill()
        process.communicate()
    assert result_of("resume", study) == expected
    assert without_times(exported(study)) == without_times(exported(whole))


@pytest.mark.parametrize("form", ["csv", "jsonl"])
def test_it_survives_export_and_import(finished, tmp_path, form):
    whole, study, table = finished[0], every_kind(tmp_path), tmp_path / f"rows.{form}"
    table.write_text(seeker("export", whole, "--format", form).out)
    seeker("import", study, table)

    def rows(study):
        kept = (row for row in exported(study) if row["speed"] != "1.00005")  # today's is off the grid
        return sorted([value for name, value in row.items() if name not in ("system", "phase")] for row in kept)

    assert rows(study) == rows(whole)
    assert {"staff[3]", "rules[1]", "order[4]", "degree", "waits"} <= exported(study)[0].keys()
    assert result_of("import", study, table)["replications"] == 0


def test_the_report_draws_each_kind(finished, tmp_path):
    study, result = finished
    pick, page = result["best"]["variables"], tmp_path / "report.html"
    terminal = seeker("report", study).out
    assert " ".join(map(str, pick["staff"])) in terminal
    assert re.search(" (?:\u2192|->) ".join(pick["order"]), terminal)
    seeker("report", study, "--output", page)
    text = page.read_text(encoding="utf-8")
    assert "The profile of staff" in text
    assert "The sequence of order" in text
    assert re.search(r">(1e-6|1e-5|0\.0001)</text>", text)


def test_check_and_evaluate(tmp_path):
    study = every_kind(tmp_path)
    assert "4 values, each 0 to 8" in seeker("check", study).out
    values = [
        "speed=1.2",
        "rate=0.01",
        "express=false",
        "kernel=rbf",
        "staff=1,5,4,2",
        "rules=fifo,fifo",
        "order=e,a,b,c,d",
    ]
    first, second = (result_of("evaluate", study, *values, *more) for more in ([], ["degree=4"]))
    assert first == second
    assert (first["variables"]["staff"], first["variables"]["degree"]) == ([1, 5, 4, 2], None)


def test_a_command_and_a_template_get_lists_as_text(tmp_path):
    variables = {name: EVERY_KIND["variables"][name] for name in ("kernel", "degree", "staff", "order")}
    script = """import sys
open("seen", "w").write(open(sys.argv[1]).read() + "".join(f"<{each}>" for each in sys.argv[2:]))
print("waits = [1. 2.5]")"""
    command = "{python} -S sim.py {workdir}/in.txt {staff} {order} {degree}"
    files = {"in.txt": "{staff[3]} {order[0]} ({degree})", "sim.py": script}
    simulator = {"command": command, "shell": True, "templates": ["in.txt"]}
    objective = {"minimize": "max(waits)"}
    study = write_files(tmp_path, files, variables=variables, simulator=simulator, objective=objective)
    result = result_of("evaluate", study, "kernel=rbf", "staff=1,2,3,4", "order=e,d,c,b,a", "--replications", 1)
    assert (tmp_path / "seen").read_text("utf-8") == "4 e ()<1,2,3,4><e,d,c,b,a><>"
    assert result["mean"] == 2.5


def test_one_number_is_not_taken_for_a_list(tmp_path):
    study = write_study(tmp_path, objective={"minimize": "quantile(cost, 0.9)"})
    assert "works within one replication" in seeker("check", study, code=3).err


def test_a_when_that_is_added_later_pools_by_export_and_import(tmp_path):
    variables = {"x": {"values": [2, 3]}, "y": {"values": [6, 7, 8]}}
    sections = {"simulator": printing("cost = {x}"), "search": {"replications": 40, "method": "exhaustive"}}
    study = write_study(tmp_path, variables=variables, **sections)
    assert result_of("run", study)["systems"] == 6
    variables["y"]["when"] = "x == 3"
    write_study(tmp_path, variables=variables, **sections)
    (tmp_path / "rows.csv").write_text(seeker("export", study).out)
    assert "`seeker import` pool them" in seeker("import", study, tmp_path / "rows.csv").err
    pooled = [row["seed"] for row in exported(study) if row["y"] == ""]
    assert len(pooled) == len(set(pooled)) >= 5
    assert result_of("resume", study)["guarantee"]["systems"] == 4


def test_systems_of_another_size_are_kept_apart(tmp_path):
    def with_size(size, objective, folder=tmp_path):
        search = {"replications": 30, "method": {"name": "random", "replications": 2}}
        return write_study(
            folder, variables={"x": {"min": 1, "max": 9, "size": size}}, simulator=printing("cost = {x[0]}"),
            objective={"minimize": objective}, search=search,
        )  # fmt: skip

    seeker("run", study := with_size(2, "cost"))
    with_size(3, "cost + x[2]")
    ran = seeker("resume", study, "--replications", 30, "--format", "json")
    assert "has another shape or type are left out" in ran.err
    assert len(ran.json["best"]["variables"]["x"]) == 3
    (table := tmp_path / "rows.csv").write_text(seeker("export", study).out)
    for size in (2, 3):
        own = sum((row["x[2]"] == "") == (size == 2) for row in exported(study))
        assert result_of("import", with_size(size, "cost", tmp_path / str(size)), table)["replications"] == own > 0
    table.write_text("x[0],x[1],x[2],cost\n1,2,3,4\n")
    assert "has 2 elements" in seeker("import", tmp_path / "2" / "study.yaml", table, code=2).err

    with_size(3, "100 * cost")
    seeker("resume", study)
    with_size(2, "100 * cost")
    best = result_of("resume", study)["best"]
    assert best["mean"] == 100 * best["variables"]["x"][0]
    assert all(float(row["objective"]) == 100 * int(row["x[0]"]) for row in exported(study))
