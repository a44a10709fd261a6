"""Whole studies with several objectives, through the engine."""

import pytest

from tests.commands.test_several_objectives import MODEL, write
from tests.support.searched_fronts import judge_front
from tests.support.studies import exported, result_of, seeker
from tests.support.trade_off_problems import PROBLEMS


def missed(name, budget, method):
    return judge_front(PROBLEMS[name](0), budget, 0, search={"method": method}).missed


@pytest.mark.parametrize("name", ["line", "sphere"])
def test_auto_misses_far_less_of_the_front_than_random(name):
    assert missed(name, 200, "auto") < 0.7 * missed(name, 200, "random")


def test_genetic_misses_less_than_random():
    assert missed("line", 2000, "genetic") < missed("line", 2000, "random")


def test_manual_and_exhaustive_cover_what_they_visit(tmp_path):
    start = [{"beds": 1}, {"beds": 3}]
    manual = result_of(
        "run", write(tmp_path / "manual", search={"method": "manual", "start": start, "replications": 10})
    )
    assert [member["variables"] for member in manual["front"]] == start
    whole = result_of("run", write(tmp_path / "whole", search={"method": "exhaustive", "replications": 20}))
    assert (len(whole["front"]), whole["guarantee"]["scope"]) == (4, "whole-space")


@pytest.mark.parametrize(
    ("sections", "name"),
    [({"search": {"method": "tabu", "replications": 20}}, "tabu"), ({"selection": {"procedure": "kn"}}, "kn")],
)
def test_others_say_that_they_take_one_objective(tmp_path, sections, name):
    error = seeker("run", write(tmp_path, **sections), code=2).err
    assert name in error and "objective" in error


def test_the_search_keeps_to_a_limit_on_an_output(tmp_path):
    limit = {"constraints": [{"mean": "served <= 12", "tolerance": 2}]}
    study = write(tmp_path, variables={"beds": {"min": 1, "max": 60}}, search={"replications": 120}, **limit)
    result = result_of("run", study)
    assert result["guarantee"]["met"]
    assert max(member["variables"]["beds"] for member in result["front"]) <= 12


def test_a_system_that_fails_in_the_race_leaves_the_front(tmp_path):
    study = write(tmp_path)
    assert seeker("run", study, "--no-select").code == 0
    (tmp_path / "model.py").write_text(MODEL.replace("    shared,", "    assert beds != 2\n    shared,"))
    result = result_of("select", study)
    assert [member["variables"]["beds"] for member in result["front"]] == [1, 3, 4]
    assert (result["guarantee"]["met"], result["guarantee"]["excluded"]) == (True, 1)


def test_a_tighter_selection_carries_the_race_on(tmp_path):
    study = write(tmp_path, variables={"beds": {"min": 1, "max": 14}}, search={"replications": 60})
    first, before = result_of("run", study), exported(study)
    assert result_of("select", study)["front"] == first["front"]
    assert len(exported(study)) == len(before)
    tighter = result_of("select", study, "--delta", "wait=0.2")
    assert tighter["guarantee"]["deltas"] == {"cost": 50, "wait": 0.2}
    assert exported(study)[: len(before)] == before


def test_the_number_of_workers_changes_nothing(tmp_path):
    sections = {"variables": {"beds": {"min": 1, "max": 60}}, "search": {"replications": 60}}
    fronts = [result_of("run", write(tmp_path / str(n), **sections), "--workers", n)["front"] for n in (1, 3)]
    assert fronts[0] == fronts[1]
