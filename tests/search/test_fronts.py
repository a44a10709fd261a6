"""Whole studies with several objectives, through the engine."""

from collections import Counter

import pytest
import yaml

from seeker import Result
from tests.commands.test_several_objectives import COST, MODEL, WAIT, write
from tests.support.searched_fronts import judge_front
from tests.support.studies import exported, result_of, seeker
from tests.support.trade_off_problems import PROBLEMS


def missed(name, budget, method, instances=1):
    studies = (judge_front(PROBLEMS[name](each), budget, each, search={"method": method}) for each in range(instances))
    return sum(study.missed for study in studies) / instances


@pytest.mark.parametrize(("name", "instances"), [("line", 1), ("sphere", 6)])
def test_auto_misses_far_less_of_the_front_than_random(name, instances):
    """On the sphere, one instance clears the bar by 0.12 give or take 0.10, so six do by three standard errors."""
    assert missed(name, 200, "auto", instances) < 0.7 * missed(name, 200, "random", instances)


def test_skewed_luck_does_not_move_the_front():
    assert missed("orders", 300, "auto") < 0.15


@pytest.mark.parametrize(
    ("variable", "size"),
    [({"permutation": list("abcdef")}, "x.index('a')"), ({"min": 0, "max": 5, "size": 4}, "x[0]")],
    ids=["order", "vector"],
)
def test_auto_finds_both_ends_of_a_front_over_a_list(tmp_path, variable, size):
    objectives = {"up": {"minimize": "up"}, "down": {"minimize": "down"}}
    study = write(tmp_path, objectives, variables={"x": variable}, search=None, budget=150)
    model = f"luck = Random(seed).expovariate(1); return dict(up=luck * {size}, down=luck * (5 - {size}))"
    (tmp_path / "model.py").write_text(f"from random import Random\ndef simulate(x, seed):\n    {model}\n")
    front = result_of("run", study)["front"]
    assert front[0]["means"]["up"] == front[-1]["means"]["down"] == 0


def test_two_small_rounds_share_their_seed_and_no_run_is_made_twice(tmp_path):
    study = write(tmp_path, variables={"beds": {"min": 1, "max": 600}}, search={"replications": 200})
    assert seeker("run", study, "--no-select").code == 0
    runs = [(row["system"], row["seed"]) for row in exported(study)]
    assert len(set(runs)) == len(runs) == 200
    assert 12 < max(Counter(seed for _, seed in runs).values()) <= 16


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
    assert whole.keys() == Result.__annotations__.keys()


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
    result = result_of("select", study, "--keep-data")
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


def test_wider_deltas_carry_the_race_on_too(tmp_path):
    study = write(tmp_path, variables={"beds": {"min": 1, "max": 14}}, search={"replications": 60})
    result_of("run", study)
    assert len(result_of("select", study, "--delta", "cost=5000,wait=50")["front"]) == 1


def test_renamed_and_reordered_objectives_keep_the_guarantee(tmp_path):
    first = result_of("run", study := write(tmp_path, current={"beds": 2}))
    rows = len(exported(study))
    again = result_of("resume", write(tmp_path, {"queue": WAIT, "money": COST}, current={"beds": 2}))
    assert again["guarantee"]["deltas"] == {"queue": 1, "money": 50}
    assert len(exported(study)) == rows
    for old, new in zip(first["front"], reversed(again["front"]), strict=True):
        assert new["intervals"] == {"queue": old["intervals"]["wait"], "money": old["intervals"]["cost"]}
        assert new["improvement"]["means"]["queue"] == old["improvement"]["means"]["wait"]
    assert result_of("select", study, "--delta", "queue=0.5")["guarantee"]["met"]


def test_a_constraint_that_names_an_objective_is_warned_of(tmp_path):
    assert "write `100 * beds` in its place" in seeker("run", write(tmp_path, constraints=["cost <= 300"]), code=2).err


def test_the_limit_that_is_suggested_for_a_condition_is_a_chance(tmp_path):
    objectives = {"wait": WAIT, "idle": {"maximize": "served < 2", "delta": 0.3}}
    edit = yaml.safe_load(result_of("run", write(tmp_path, objectives))["one_objective"]["with_limits"])
    assert edit["constraints"][0]["chance"] == "served < 2"
    assert result_of("resume", write(tmp_path, None, **edit))["replications"]["earlier_selections"] > 0


def test_the_number_of_workers_changes_nothing(tmp_path):
    sections = {"variables": {"beds": {"min": 1, "max": 60}}, "search": {"replications": 60}}
    fronts = [result_of("run", write(tmp_path / str(n), **sections), "--workers", n)["front"] for n in (1, 3)]
    assert fronts[0] == fronts[1]
