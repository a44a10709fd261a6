"""The result of a study with several objectives, in every form."""

import io
import json
import re
import shutil
from itertools import pairwise
from random import Random

import pytest
import yaml
from rich.console import Console

import seeker as api
from seeker.engine.opening.location import Location
from seeker.engine.opening.workspace import open_to_read
from seeker.report.study import print_result
from seeker.results.figures.summary import Summary
from seeker.results.study import study_result
from seeker.study.model import read_study
from tests.support.in_process import run_whole, searched
from tests.support.studies import ROOT, database_of, example_model, query, result_of, seeker, study_text

RULES = ["<script>alert(1)</script>", "[bold]$a_b$"]
OBJECTIVES = {
    "cost": {"minimize": "10 * x", "delta": 5},
    "served": {"maximize": "done - 1", "delta": 1},
}
USUAL = {
    "variables": {"x": {"min": 1, "max": 5}, "rule": {"choices": RULES}},
    "simulator": {"python": "model.py:simulate"},
    "objective": None,
    "objectives": OBJECTIVES,
    "current": {"x": 4, "rule": RULES[1]},
    "search": {"replications": 40, "method": {"name": "exhaustive", "replications": 4}},
    "selection": None,
}
MODEL = """
from random import Random
def simulate(inputs):
    x, own = inputs["x"], Random(str([inputs[name] for name in ("x", "rule", "seed")]))
    noise = own.gauss(0, 0.2) + Random(inputs["seed"]).gauss(0, 0.2)
    return {"done": 20 * x**0.5 - 8 * (inputs["rule"][0] == "[") + noise, "risk": (x - 3) ** 2 + noise}
"""
exec(MODEL, model := {})


def stored(folder, simulate=model["simulate"], select=True, **sections):
    """The study's file, with its database beside it."""
    path, text = folder / "study.yaml", study_text(**USUAL | sections)
    path.write_text(text, "utf-8")
    (folder / "model.py").write_text(MODEL, "utf-8")
    if select:
        run_whole(text, database_of(path), simulate, {})
    else:
        with searched(text, database_of(path), simulate):
            pass
    return path


def on_a_terminal(study, encoding="utf-8", top=None):
    file = io.TextIOWrapper(io.BytesIO(), encoding, newline="")
    with open_to_read(Location(database_of(study))) as workspace:
        console = Console(file=file, width=80, force_terminal=True, color_system=None, legacy_windows=False)
        print_result(console, study_result(Summary(workspace), top), top)
    file.seek(0)
    return file.read()


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return stored(tmp_path_factory.mktemp("front"))


@pytest.fixture
def copy(study, tmp_path):
    return shutil.copytree(study.parent, tmp_path / "copy") / study.name


def rewrite(study, column, change):
    """As another selection would have stored it."""
    [(text,)] = query(study, f"SELECT {column} FROM selections")
    query(study, f"UPDATE selections SET {column} = '{json.dumps(change(json.loads(text)))}'")


def test_the_json(study):
    result = result_of("report", study)
    front, today = result["front"], result["current"]
    assert result["best"] is result["improvement"] is result["search"]["pick_found_at"] is None
    assert [member["variables"] for member in front] == [{"x": x, "rule": RULES[0]} for x in range(1, 6)]
    assert today["variables"] == USUAL["current"]
    assert today["means"] == {"cost": 40, "served": pytest.approx(31, abs=0.3)}
    for x, member in enumerate(front, 1):
        (low, high), served = member["intervals"]["served"], member["means"]["served"]
        assert member["intervals"]["cost"] == [10 * x, 10 * x]
        assert low < 20 * x**0.5 - 1 < high < low + 1
        assert member["outputs"]["done"] - 1 == pytest.approx(served), "from the same replications"
        assert member["improvement"]["means"] == pytest.approx({"cost": 40 - 10 * x, "served": served - 31}, abs=0.3)
    assert {each["mean"] for each in result["contenders"]} == {None}
    assert all(each["means"]["served"] > 0 for each in result["contenders"])
    assert result["statement"] == (
        "With 95% confidence, whichever you prefer of all 10 systems that the study allows (the whole space), one of "
        "the 5 on the front is at most 5 worse in cost and at most 1 worse in served; and none of the 10 beats one of "
        "the 5 by more than that in both objectives."
    )
    assert (result["warnings"], result["next_step"]["command"]) == ([], None)


@pytest.mark.parametrize(
    ("changes", "words", "command"),
    [
        (
            {"met": False, "deltas": {"cost": 0.0, "served": 1.231}},
            "before it reached delta 5 in cost and 1 in served; with 95% .* no worse in cost and at most 1.3 ",
            "seeker select --delta cost=5,served=1",
        ),
        ({"met": False, "deltas": None}, "^Nothing is guaranteed", "seeker select --replications"),
        (
            {"scope": "finalists", "systems": 5},
            "of the 5 finalists, none beats another by more than 5 in cost and 1 in served at once. The other 5 ",
            "seeker select --delta",
        ),
        (
            {"feasibility": "not-shown"},
            "with their tolerance to spare, .* That the 5 on the front all meet the constraints was not shown.$",
            "seeker select --replications",
        ),
    ],
)
def test_the_statement_claims_only_what_is_stored(copy, changes, words, command):
    rewrite(copy, "guarantee", lambda guarantee: guarantee | changes)
    result = result_of("report", copy)
    assert re.search(words, result["statement"]), result["statement"]
    assert result["next_step"]["command"].startswith(command)
    has_intervals = {ends is not None for member in result["front"] for ends in member["intervals"].values()}
    assert has_intervals == {result["guarantee"]["deltas"] is not None}


def test_only_the_intervals_of_the_gains_are_claimed(copy):
    assert "C and D are better than today's system in some objective, and worse in none" in seeker("report", copy).out

    def widened(estimate):
        for member in estimate["front"]:
            member["improvement"]["intervals"]["served"][0] = -20
        return estimate

    rewrite(copy, "estimate", widened)
    claim = "at least as good as today's system in every objective. With 95% confidence, A, B and C are better in cost."
    assert claim in seeker("report", copy).out


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_the_chart_and_the_steps(study, encoding):
    text, front = on_a_terminal(study, encoding).replace("|", " "), result_of("report", study)["front"]
    chart = text[text.index("served (higher is better)") : text.index("cost (lower is better)")].splitlines()[1:]
    places = {sign: (line.index(sign), row) for row, line in enumerate(chart) for sign in "ABCDE*" if sign in line}
    assert all(a[0] < b[0] and a[1] > b[1] for a, b in pairwise(map(places.get, "ABCDE")))
    assert places["*"][0] == places["D"][0]
    assert places["*"][1] > places["D"][1]
    step = front[1]["means"]["served"] - front[0]["means"]["served"]
    assert re.search(rf"^B .* \+10 +\+{step:.2f} +{10 / step:.1f} *$", text, re.MULTILINE), text
    assert RULES[1] in text
    assert max(map(len, text.splitlines())) <= 80


def test_the_page_and_the_notebook(study):
    page = api.load(study)._repr_html_()
    chart = page[page.index("<svg") : page.index("</svg>")]
    assert {*"ABCDE", "today", "served (better \u2192)"} <= set(re.findall(">([^<]+)</text>", chart))
    assert "<script" not in page
    assert "&lt;script&gt;alert(1)" in page
    assert "seeker.resume(" in page
    markdown = api.report(study, format="markdown")
    assert re.findall("^## (.*)", markdown, re.MULTILINE) == [
        "From the front to one system", "Against today's system", "Mean outputs", "How the search went", "The study"
    ]  # fmt: skip
    assert "| cost step | served step | cost per served |" in markdown


def test_one_system_in_every_objective(study):
    member = result_of("report", study)["front"][2]
    detail = result_of("report", study, "--system", member["id"])
    assert (detail["mean"], detail["means"], detail["intervals"]) == (None, member["means"], member["intervals"])
    assert detail["runs"][0]["objectives"] == {"cost": 30, "served": pytest.approx(33.6, abs=2)}
    assert re.search("objective cost.*\n objective served", seeker("report", study, "--system", member["id"]).out)


@pytest.mark.parametrize(("way", "xs"), [("with_limits", {3}), ("with_weights", {2, 3})])
def test_the_printed_edits_lead_to_one_system(copy, way, xs):
    ways = result_of("report", copy)["one_objective"]
    rest = {
        key: value for key, value in yaml.safe_load(copy.read_text("utf-8")).items() if value and key != "objectives"
    }
    copy.write_text(yaml.safe_dump(rest, sort_keys=False) + ways[way], "utf-8")
    result = result_of(*ways["command"].split()[1:], copy, "--workers", 1)
    assert result["best"]["variables"]["x"] in xs
    assert result["replications"]["search"] == 40
    assert "front" not in result


def test_four_objectives_under_a_constraint(tmp_path):
    more = {"risk": {"minimize": "max(risk, -9)", "delta": 1}, "late": {"minimize": "done < 30", "delta": 0.5}}
    study = stored(tmp_path, objectives=OBJECTIVES | more, constraints=[{"mean": "done >= 24", "tolerance": 2}])
    result = result_of("report", study)
    assert "on the front all meet the constraints; whichever" in result["statement"]
    assert all(member["constraints"][0]["met"] and member["variables"]["x"] > 1 for member in result["front"])
    assert any("the objective `late`" in warning for warning in result["warnings"])
    for way in ("with_limits", "with_weights"):
        edit = {"objectives": None} | yaml.safe_load(result["one_objective"][way])
        assert not read_study(study_text(**USUAL | edit), study).has_several_objectives
    text = on_a_terminal(study)
    assert "not drawn: risk, late" in text
    assert text.count(": met") == len(result["front"])
    assert api.report(study, format="html").count('id="axes_') == 6


def test_nothing_feasible(tmp_path):
    study = stored(tmp_path, constraints=["done >= 100"])
    result = result_of("report", study)
    assert (result["front"], result["stopped_by"], result["one_objective"]) == ([], "infeasible", None)
    assert (result["nearest"][0]["mean"], result["nearest"][0]["means"]["cost"]) == (None, 50)
    assert "The nearest systems" in seeker("report", study).out
    assert "Near to feasible" in api.report(study, format="html")


def test_a_long_front_that_the_search_only_suggests(tmp_path):
    def simulate(inputs):
        return None if inputs["x"] == 7 else {"done": inputs["x"] + Random(inputs["seed"]).random()}

    variables = {"x": {"min": 1, "max": 41}, "staff": {"values": [1], "size": 50}}
    search = {"replications": 82, "method": {"name": "exhaustive", "replications": 2}}
    study = stored(tmp_path, simulate, select=False, variables=variables, current=None, search=search)
    result = result_of("report", study)
    count = len(result["front"])
    assert count > 26
    assert {ends for member in result["front"] for ends in member["intervals"].values()} == {None}
    assert (result["guarantee"], result["current"], result["next_step"]["command"]) == (None, None, "seeker select")
    assert result["excluded"][0]["variables"]["x"] == 7
    text = on_a_terminal(study)
    assert f"The front so far, with no guarantee: {count} systems" in text
    assert f"12 of the {count}" in " ".join(text.split())
    listed = [int(x) for x in re.findall(r"^[A-L] +\d+ +(\d+) ", text, re.MULTILINE)]
    assert (len(listed), listed[0], listed[-1]) == (12, 1, 41)
    assert max(b - a for a, b in pairwise(listed)) <= 6
    assert len(re.findall(r"^ +\d+ +\d+ +\d+ +[\d.]+ ", on_a_terminal(study, top=60), re.MULTILINE)) == count


def test_the_clinics_patients_need_a_bed_and_a_nurse():
    clinic, patients = example_model("clinic-trade-off", "clinic.py"), [(0, 10, 20), (1, 10, 0), (2, 5, 5)]
    assert list(clinic.visits(2, 1, patients)) == [(0, 30), (9, 20), (18, 30)]
    assert list(clinic.visits(1, 2, patients)) == [(0, 30), (29, 40), (38, 50)]
    assert clinic.simulate(12, 5, 1) == clinic.simulate(12, 5, 1) != clinic.simulate(12, 5, 2)


def test_the_examples_follow_up_takes_over_its_database(tmp_path):
    folder, flags = ROOT / "studies" / "clinic-trade-off", ("--db", tmp_path / "x.db", "--no-select", "--workers", 1)
    result_of("run", folder / "study.yaml", *flags, "--replications", 10)
    result = result_of("run", folder / "one-design.yaml", *flags, "--replications", 10)
    assert (result["best"] is not None, result["replications"]["search"]) == (True, 10)
