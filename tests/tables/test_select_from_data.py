"""`select --data`, on one table as people and their tools save it."""

import json
import subprocess

import numpy as np
import openpyxl
import pytest
from scipy import stats

from seeker.stats.rinott import rinott_constant
from tests.support.studies import result_of, seeker, start

RNG = np.random.default_rng(1)
SAMPLES = {
    f"Plan {name}": RNG.normal(1000 + 1.3 * index, 2, 6 + index).round(2).tolist()
    for index, name in enumerate("ABCDEFGé")
}
ROWS = [[name, run, value] for name, values in SAMPLES.items() for run, value in enumerate(values, 1)]
HEADER = ["system", "replication", "cost"]


def by_the_formula(sign=-1, alpha=0.05):
    means = {name: sign * np.mean(values) for name, values in SAMPLES.items()}
    level = (1 - alpha) ** (1 / (len(SAMPLES) - 1))
    widths = {name: (stats.t.ppf(level, len(values) - 1) * stats.sem(values)) ** 2 for name, values in SAMPLES.items()}
    kept = [i for i in SAMPLES if all(means[i] >= means[j] - np.sqrt(widths[i] + widths[j]) for j in SAMPLES)]
    assert 1 < len(kept) < len(SAMPLES)
    return sorted(kept, key=means.get, reverse=True)


def text(rows, delimiter=",", number=str):
    return "".join(delimiter.join(number(c) if isinstance(c, float) else str(c) for c in row) + "\n" for row in rows)


def comma(value):
    return str(value).replace(".", ",")


def screened(tmp_path, data, *flags):
    (tmp_path / "runs").write_bytes(data if isinstance(data, bytes) else data.encode())
    return result_of("select", "--data", tmp_path / "runs", "--minimize", "cost", *flags)


def names(result):
    return [next(iter(contender["variables"].values())) for contender in result["contenders"]]


CLEAN = text([HEADER, *ROWS])
SUMMARIES = [
    [name, len(values), float(np.mean(values)), float(np.std(values, ddof=1))] for name, values in SAMPLES.items()
]
IN_COLUMNS = [
    [run + 1, *(values[run] if run < len(values) else "" for values in SAMPLES.values())] for run in range(13)
]
FORMS = {
    "clean": (CLEAN,),
    "semicolons": (text([HEADER, *ROWS], ";", comma),),
    "thousands": (text([HEADER, *ROWS], ";", lambda v: f"{v:,.2f}".translate(str.maketrans(",.", ".,"))),),
    "quoted thousands": (text([HEADER, *ROWS], ",", lambda v: f'"{v:,.2f}"'),),
    "tabs and decimal commas": (text([HEADER, *ROWS], "\t", comma),),
    "utf-16": (CLEAN.replace("\n", "\r\n").encode("utf-16"),),
    "windows-1252": (CLEAN.encode("cp1252"),),
    "excel's separator": ("sep=;\n" + text([HEADER, *ROWS], ";"),),
    "a title and empty rows": ("Results, March\n,,\n" + CLEAN.replace("\nPlan C,1", "\n\n,,\nPlan C,1"),),
    "other headers": (text([[" SYSTEM ", "Replication", "Cost "], *ROWS]),),
    "twice": (CLEAN + CLEAN,),
    "a total": (CLEAN + "Total,,99999\n",),
    "json lines": ("".join(json.dumps(dict(zip(HEADER, row, strict=True))) + "\n" for row in ROWS),),
    "by": (CLEAN.replace("system", "design"), "--by", "design"),
    "wide": ("My runs\n" + text([["run", *SAMPLES], *IN_COLUMNS]), "--layout", "wide"),
    "wide, in rows": (text([["system", *range(1, 14)], *([n, *v] for n, v in SAMPLES.items())]), "--layout", "wide"),
    "summary": (text([["Scenario", "N", "Mean", "Std Dev"], *SUMMARIES]),),
    "netlogo": (
        '"BehaviorSpace results (NetLogo 6.4.0)"\n"shop.nlogo"\n"experiment"\n"01/02/2026 10:00:00:000 +0100"\n'
        '"min-pxcor","max-pxcor","min-pycor","max-pycor"\n"-16","16","-16","16"\n'
        '"[run number]","plan","[step]","cost"\n'
        + "".join(
            f'"{run}","{row[0]}","{step}","{row[2] * step / 10}"\n'
            for step in (0, 10, 9)
            for run, row in enumerate(ROWS)
        ),
    ),
    "jaamsim": (
        text([["Scenario", "Replication", "cost", ""], *ROWS, *([n, "", m, s] for n, _, m, s in SUMMARIES)], "\t"),
    ),
    "optuna": (
        text([["", "number", "cost", "params_plan", "state"], [0, 0, "", "Plan A", "FAIL"]])
        + text([n, n, row[2], row[0], "COMPLETE"] for n, row in enumerate(ROWS, 1)),
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_formulas_subset(tmp_path, form):
    result = screened(tmp_path, *FORMS[form])
    assert names(result) == by_the_formula()
    assert [c["mean"] for c in result["contenders"]] == pytest.approx(
        [np.mean(SAMPLES[name]) for name in names(result)]
    )
    assert result["replications"]["search"] == len(ROWS)
    [reading] = result["notes"]
    skips = form in ("twice", "a total", "wide", "netlogo", "jaamsim", "optuna")
    assert ("Skipped: nothing." not in reading) == skips
    assert result["warnings"] == []


def test_a_spreadsheet_through_a_pipe(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Results"], [], HEADER, *ROWS]:
        book.active.append(row)
    book.save(tmp_path / "runs.xlsx")
    process = start(
        "select", "--data", "-", "--maximize", "cost", "--format", "json", stdin=subprocess.PIPE, encoding=None
    )
    assert names(json.loads(process.communicate((tmp_path / "runs.xlsx").read_bytes())[0])) == by_the_formula(sign=1)


def test_delta_says_how_many_more_each_needs(tmp_path):
    result = screened(tmp_path, CLEAN, "--delta", 1)
    h = rinott_constant(2, 1 - 0.975 ** (1 / 7), 6)
    needed = [
        int(np.ceil(h**2 * np.var(SAMPLES[name], ddof=1))) - len(SAMPLES[name]) for name in by_the_formula(alpha=0.025)
    ]
    assert [system["more_replications"] for system in result["next"]] == needed
    assert names(result) == by_the_formula()
    assert result["next_is_final"]


def test_a_few_counts_must_first_become_ten_of_each(tmp_path):
    result = screened(tmp_path, "system,cost\nA,1\nA,1\nB,2\nB,2\nB,3\nC,0\nC,4\n", "--delta", 0.5)
    assert {system["id"]: system["more_replications"] for system in result["next"]} == {1: 8, 2: 7, 3: 8}
    assert (result["next_is_final"], len(result["contenders"])) == (False, 3)
    shown = seeker("select", "--data", tmp_path / "runs", "--minimize", "cost", "--delta", 0.5).out
    assert "then ask again" in shown
    assert "is then within" not in shown


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ('system,cost\nA,"1,234"\nA,"1,250"\n', ["row 2", "`cost`", "--decimal"]),
        ("system,cost\nA,1,5\nA,2,5\n", ["row 2", "decimal comma"]),
        ("system;cost\nA;1,5\nA;2,5\nA;2.25\n", ["row 4", "decimal mark"]),
        ("system,cost\nA,1\nA,n/a\n", ["row 3", "`cost`", "n/a"]),
        ("system,cost\nA,1\nA,nan\n", ["row 3", "finite"]),
        ("system,cost\nA,1\n,2\n", ["row 3", "no system"]),
        ('system,cost\nA,1\n"A,2\nB,3\nB,4\n', ["row 3", "quote"]),
        ("system,costs\nA,1\nA,2\n", ["Did you mean `costs`"]),
        ("system,cost,cost\nA,1,2\nA,2,3\n", ["more than one column"]),
        ("design,cost\nA,1\nA,2\n", ["--by"]),
        ("Scenario,Replications,cost\nA,10,5.5\nB,10,6.5\n", ["Means without"]),
        ("system,cost\n", ["no rows"]),
        ("\n", ["empty"]),
        ("PK\x03\x04 broken", ["spreadsheet"]),
    ],
)
def test_refusals(tmp_path, data, words):
    (tmp_path / "runs").write_text(data)
    refusal = seeker("select", "--data", tmp_path / "runs", "--minimize", "cost", code=2).err
    assert all(word in refusal for word in words), refusal


def test_names_that_may_be_slips_are_pointed_out(tmp_path):
    result = screened(tmp_path, "system,cost\nnorth,1\nnorth,2\nNORTH.,3\nsouth,4\n")
    assert "north, NORTH." in result["notes"][0]


def test_a_table_over_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "runs").open("wb") as file:
        file.truncate(10**10)
    assert "200 MB" in seeker("select", "--data", tmp_path / "runs", "--minimize", "cost", code=2).err
