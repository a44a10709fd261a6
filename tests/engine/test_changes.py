"""A study that is edited between runs."""

import pytest

from tests.support.studies import (
    BOWL_COMMAND,
    FEW,
    database_of,
    exported,
    query,
    result_of,
    seeker,
    write_study,
)


@pytest.fixture
def study(tmp_path):
    path = write_study(tmp_path, variables=FEW, selection={"delta": 0.9})
    assert result_of("run", path)["best"]["variables"] == {"x": 3, "y": 7}
    return path


def edit(study, **sections):
    write_study(study.parent, **{"variables": FEW, "selection": {"delta": 0.9}} | sections)


def test_a_narrowed_range_keeps_every_row_and_picks_inside_it(study):
    before = exported(study)
    edit(study, variables=FEW | {"x": {"min": 4, "max": 5}})
    assert "has changed" in seeker("report", study).err
    ran = seeker("resume", study, "--format", "json")
    assert "`x` (was 2 to 5" in ran.err
    assert (ran.json["best"]["variables"]["x"], ran.json["guarantee"]["systems"]) == (4, 2)
    assert exported(study)[: len(before)] == before


def test_a_widened_range_is_searched_with_the_budget_that_is_left(study):
    edit(study, variables=FEW | {"x": {"min": 0, "max": 6}})
    result = result_of("resume", study)
    assert (result["systems"], result["replications"]["search"]) == (7, 35)
    assert result["guarantee"]["scope"] == "whole-space"


def test_a_new_objective_is_recomputed_from_the_stored_outputs(study):
    edit(study, objective={"maximize": "gain + 100 * x"})
    result = result_of("select", study)
    assert (result["best"]["variables"]["x"], result["replications"]["search"]) == (5, 20)
    for row in exported(study):
        assert float(row["objective"]) == pytest.approx(float(row["gain"]) + 100 * int(row["x"]))


def test_an_objective_that_the_stored_outputs_cannot_give_changes_nothing(study):
    before = result_of("report", study)
    edit(study, objective={"minimize": "costs"})
    assert "Did you mean `cost`" in seeker("resume", study, code=2).err
    assert result_of("report", study) == before


def test_a_new_constraint_rules_out_the_old_pick(study):
    edit(study, constraints=["x >= 4"])
    assert result_of("run", study)["best"]["variables"]["x"] == 4


@pytest.mark.parametrize(
    "change",
    [
        {"simulator": {"command": BOWL_COMMAND + " /dev/null"}},
        {"parameters": {"shifts": 2}},
        {"variables": FEW | {"z": {"values": [1]}}},
        {"seed": 2},
    ],
)
def test_another_model_is_never_pooled_in_silence(study, change):
    edit(study, **change)
    for command in ("run", "resume", "select"):
        refusal = seeker(command, study, code=2).err
        assert "--fresh" in refusal
        assert "--keep-data" in refusal
    assert "pooled" in result_of("resume", study, "--keep-data")["warnings"][0]


def test_fresh_renames_and_never_deletes(study):
    first = result_of("report", study)
    seeker("run", study, "--fresh", "--seed", 2)
    seeker("run", study, "--fresh", "--seed", 3)
    assert len(list(study.parent.glob("*.seeker.db"))) == 3
    assert result_of("report", study.parent / "study.old1.seeker.db") == first != result_of("report", study)


def test_a_finished_study_is_printed_and_not_run_again(study):
    rows = exported(study)
    ran = seeker("run", study, "--replications", 999)
    assert "--replications had no effect" in ran.err
    assert "confidence" in ran.out
    assert "Nothing is left" in seeker("resume", study).err
    assert exported(study) == rows


def test_a_smaller_delta_in_the_file_brings_a_new_selection(study):
    edit(study, selection={"delta": 0.6})
    assert result_of("resume", study)["guarantee"]["delta"] == 0.6
    assert query(study, "SELECT delta FROM selections") == [(0.9,), (0.6,)]


def test_added_budget_and_flags_last(tmp_path):
    study = write_study(tmp_path)
    assert result_of("run", study, "--replications", 50, "--no-select")["replications"]["search"] == 50
    assert result_of("resume", study)["replications"]["search"] == 50
    more = result_of("resume", database_of(study), "--replications", 70)
    assert (more["replications"]["search"], more["guarantee"]["systems"]) == (120, more["systems"])
    write_study(tmp_path, search={"replications": 80})
    assert result_of("resume", study, "--no-select")["replications"]["search"] == 150


def test_a_folder_can_move(study, tmp_path_factory):
    moved = study.parent.rename(tmp_path_factory.mktemp("elsewhere") / "My Models (2)")
    assert result_of("select", moved / "study.seeker.db")["guarantee"]["met"]
