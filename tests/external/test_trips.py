"""Whole studies by `ask` and `tell`, and the other commands beside them."""

import pandas
import pytest

import seeker as api
from tests.external.person import FEW, asked, cost_of, external_study, finish, refusal, simulated, told
from tests.support.studies import database_of, exported, result_of, seeker, write_study

WIDE = {"x": {"min": 0, "max": 30}, "y": {"min": 0, "max": 30}}


def edit(study, old, new):
    assert old in study.read_text("utf-8")
    study.write_text(study.read_text("utf-8").replace(old, new))


def test_a_study_takes_its_trips_and_says_how_many_remain(tmp_path):
    study = external_study(tmp_path, variables=WIDE, budget=150, current={"x": 40, "y": 2})
    for number, rest in enumerate(["At most 2 trips remain", "At most 1 trip remains", "It is the last"], 1):
        printed = seeker("ask", study)
        assert printed.out.startswith("id,seed,x,y\n")
        assert f"Trip {number} of 3" in printed.err and rest in printed.err
        assert seeker("ask", study).out == printed.out
        assert result_of("report", study)["next_step"]["command"] == "seeker ask"
        assert number != 2 or result_of("report", study)["search"]["still_improving"]
        assert told(study, simulated(asked(study)))["finished"] == (number == 3)
    last, result = seeker("ask", study), result_of("run", study)
    assert last.out == "id,seed,x,y\n" and "has finished" in last.err
    assert result["guarantee"]["met"] and result["improvement"]["interval"][0] > 1000
    assert abs(result["best"]["variables"]["x"] - 3) + abs(result["best"]["variables"]["y"] - 7) <= 2
    assert 140 <= len(exported(study)) <= 150


def test_a_trip_has_several_seeds_and_all_its_systems_count(tmp_path):
    study = external_study(tmp_path, variables=WIDE, budget=250)
    first, second, _ = finish(study)
    assert len({row["seed"] for row in second}) > 8
    assert result_of("report", study)["search"]["visited"] == len({(row["x"], row["y"]) for row in first + second})


@pytest.mark.parametrize("method", ["auto", "evolution", "genetic", "random", "exhaustive", "manual"])
def test_each_method_keeps_to_the_trips_and_tries_the_users_systems(tmp_path, method):
    start = [{"x": 29, "y": 28}, {"x": 28, "y": 27}]
    study = external_study(tmp_path, variables=WIDE, budget=80, search={"method": method, "start": start})
    trips = finish(study)
    assert len(trips) <= 3 and 70 <= sum(map(len, trips)) <= 80
    assert {(29, 28), (28, 27)} <= {(row["x"], row["y"]) for row in trips[0]}
    assert result_of("report", study)["guarantee"]["met"]


@pytest.mark.parametrize("procedure", ["race", "rinott", "restart"])
def test_without_a_budget_the_delta_is_reached_over_all_systems(tmp_path, procedure):
    selection = {"delta": 0.6, "procedure": procedure}
    study = external_study(tmp_path, rounds=6, budget=None, search={"replications": 40}, selection=selection)
    assert len(finish(study)) <= 6
    guarantee = result_of("report", study)["guarantee"]
    assert (guarantee["met"], guarantee["scope"], guarantee["delta"]) == (True, "whole-space", 0.6)


def test_a_selection_that_runs_out_of_trips_says_so_and_asks_no_more(tmp_path):
    selection = {"delta": 0.3, "procedure": "restart"}
    study = external_study(tmp_path, rounds=2, budget=None, search={"replications": 40}, selection=selection)
    assert len(finish(study)) == 2
    result = result_of("report", study)
    assert result["stopped_by"] == "trips" and "Nothing is guaranteed" in result["statement"]


def test_select_and_resume_leave_their_replications_to_ask(tmp_path):
    study = external_study(tmp_path)
    finish(study)
    waiting = result_of("select", study, "--delta", 0.3)
    assert (waiting["state"], waiting["next_step"]["command"]) == ("selecting", "seeker ask")
    assert 1 <= len(finish(study)) <= 3
    guarantee = result_of("report", study)["guarantee"]
    assert (guarantee["met"], guarantee["delta"]) == (True, 0.3)
    assert "number of replications" in seeker("resume", study, "--budget", "10m", code=2).err
    seeker("resume", study, "--budget", 200)
    assert 190 <= sum(map(len, finish(study))) <= 200


def test_select_ends_the_search_and_withdraws_a_trip_that_has_not_begun(tmp_path):
    study = external_study(tmp_path, rounds=5, variables=WIDE)
    told(study, simulated(asked(study)))
    old = simulated(asked(study))
    assert "no longer wanted" in seeker("select", study).err
    outcome = told(study, old)
    assert (outcome["replications"], outcome["withdrawn"]) == (0, len(old))
    [final] = finish(study)
    assert final[0]["id"] == old[-1]["id"] + 1 and len(exported(study)) <= 120


def test_nothing_goes_on_from_a_part_of_a_trip(tmp_path):
    study = external_study(tmp_path)
    told(study, simulated(asked(study)))
    before, rows = result_of("report", study)["best"], sorted(simulated(asked(study)), key=lambda row: row["cost"])
    assert told(study, rows[:-5])["open"] == 5
    edit(study, "budget: 120", "budget: 130")
    assert "waits until they are told" in seeker("ask", study).err
    assert {row["id"] for row in asked(study)} == {row["id"] for row in rows[-5:]}
    for command in (["select"], ["resume", "--budget", 50], ["import", study.with_name("told.csv")]):
        assert "waiting for 5 replications" in seeker(command[0], study, *command[1:], code=2).err
    result = result_of("report", study)
    assert result["guarantee"] is None and result["best"] | {"interval": None} == before | {"interval": None}


def test_a_model_that_gains_a_command_takes_over_between_trips(tmp_path):
    study = external_study(tmp_path)
    rows, by_hand = simulated(asked(study)), study.read_text("utf-8")
    told(study, rows[:5])
    automated = write_study(tmp_path, variables=FEW, budget=120, search=None, selection=None).read_text("utf-8")
    for command in ("run", "resume", "select"):
        assert "keep `simulator: {external: true}`" in seeker(command, study, "--keep-data", code=2).err
    study.write_text(by_hand)
    told(study, rows)
    study.write_text(automated)
    assert result_of("resume", study, "--keep-data")["guarantee"]["met"]


def test_the_result_is_the_same_however_the_rows_are_told(tmp_path):
    at_once, piecemeal = (external_study(tmp_path / name, variables=WIDE) for name in ("a", "b"))
    finish(at_once)
    earlier = []
    while rows := sorted(simulated(asked(piecemeal)), key=lambda row: row["cost"]):
        told(piecemeal, rows[:7])
        bettered = [row | {"cost": row["cost"] - 5} for row in [*earlier, *rows[:7]]]
        outcome = told(piecemeal, [*bettered, *reversed(rows[7:]), rows[-1]])
        assert (outcome["replications"], outcome["repeats"]) == (len(rows) - 7, len(bettered) + 1)
        assert "The first result stands" in outcome["warnings"][0]
        earlier = rows
    result, usual = result_of("report", piecemeal), result_of("report", at_once)
    assert "told again with other results" in result["warnings"].pop(0) and result == usual
    assert exported(piecemeal) == exported(at_once)


def test_an_edit_before_a_trip_is_run_replaces_it_but_never_costs_its_results(tmp_path):
    study = external_study(tmp_path, variables=WIDE, objective={"minimize": "cots"})
    first = asked(study)
    edit(study, "max: 30", "max: 12")
    rows = asked(study)
    assert rows[0]["id"] == first[-1]["id"] + 1 and max(row["x"] for row in rows) <= 12
    assert "Did you mean `cost`" in refusal(study, simulated(rows))
    edit(study, "cots", "cost")
    assert told(study, simulated(rows))["replications"] == len(rows)
    assert len(finish(study)) == 2 and len(exported(study)) <= 120


def test_a_failed_finalist_is_left_out_without_another_trip(tmp_path):
    study = external_study(tmp_path, rounds=2)
    told(study, simulated(asked(study)))
    rows = simulated(asked(study))
    outcome = told(study, [rows[0] | {"cost": "", "status": "Failed"}, *rows[1:]])
    result = result_of("report", study)
    assert (outcome["failed"], outcome["finished"], result["guarantee"]["met"]) == (1, True, True)
    assert [each["variables"] for each in result["excluded"]] == [{"x": rows[0]["x"], "y": rows[0]["y"]}]
    assert "end the present statement" in seeker("resume", study, "--retry-failed", code=2).err
    seeker("resume", study, "--retry-failed", "--budget", 80)
    assert told(study, simulated(asked(study)))["replications"] == 1
    finish(study)
    result = result_of("report", study)
    assert (result["excluded"], result["guarantee"]["systems"]) == ([], 8)


def test_after_a_fresh_start_an_old_trip_counts_only_without_its_ids(tmp_path):
    study = external_study(tmp_path)
    old = simulated(asked(study))
    assert "the same objective" in told(study, [row | {"cost": 0} for row in old])["warnings"][0]
    assert result_of("run", study, "--fresh")["next_step"]["command"] == "seeker ask"
    assert asked(study)[0]["id"] == old[-1]["id"] + 1
    assert "before the study started afresh" in refusal(study, old)
    assert told(study, [{key: row[key] for key in row if key != "id"} for row in old])["open"] == 0


def test_forecasts_are_those_of_trips(tmp_path):
    by_hand = external_study(tmp_path, variables=WIDE)
    finish(by_hand)
    forecasts = result_of("select", by_hand, "--dry-run", "--delta", 0.3)["procedures"]
    costs = {each["procedure"]: each["replications"] for each in forecasts}
    seeker("select", by_hand, "--delta", 0.3)
    assert costs["kn"] is None and 0.5 < sum(map(len, finish(by_hand))) / costs["race"] < 2


def test_no_system_is_blamed_when_all_fail(tmp_path):
    study = external_study(tmp_path)
    rows = asked(study)
    assert "no system is blamed" in refusal(study, [row | {"status": "failed"} for row in rows], code=3)
    assert asked(study) == rows and exported(study) == []


def by_own_streams(rows, first):
    """A tool that ignores the seeds, and numbers each scenario's replications from `first`."""
    counts, results = {}, []
    for row in rows:
        counts[row["x"], row["y"]] = stream = counts.get((row["x"], row["y"]), first - 1) + 1
        results.append({"id": row["id"], "cost": cost_of(row, stream)})
    return results


def test_streams_that_start_again_on_each_trip_are_noticed(tmp_path):
    study = external_study(tmp_path)
    assert told(study, by_own_streams(asked(study), first=1))["warnings"] == []
    rows = asked(study)
    outcome = told(study, by_own_streams(rows, first=1))
    assert "reuse its random numbers" in outcome["warnings"][0]
    assert outcome["open"] == 5 * len({(row["x"], row["y"]) for row in rows})
    assert told(study, by_own_streams(asked(study), first=100))["finished"]
    assert not any("random numbers" in warning for warning in result_of("report", study)["warnings"])


def test_repeats_that_are_kept_or_may_be_deterministic_stay_in_the_warnings(tmp_path):
    kept, fixed = external_study(tmp_path / "kept"), external_study(tmp_path / "fixed")
    while rows := asked(kept):
        told(kept, by_own_streams(rows, first=1), "--keep-repeats")
    finish(fixed, lambda rows: [row | {"cost": cost_of(row, stream=1)} for row in rows])
    for study in (kept, fixed):
        assert any("no statement or interval holds" in warning for warning in result_of("report", study)["warnings"])


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"budget": "10m"}, "cannot time"),
        ({"rounds": 1}, "at least 2"),
        ({"simulator": {"timeout": "5s"}}, "no use for this key"),
        ({"search": {"method": "annealing"}}, "many small rounds"),
        ({"selection": {"procedure": "kn", "delta": 1}}, "many small rounds"),
    ],
)
def test_what_cannot_be_done_by_hand_is_refused(tmp_path, sections, message):
    study = external_study(tmp_path, **sections)
    assert message in seeker("ask", study, code=2).err
    assert not database_of(study).exists()


def test_each_command_points_to_the_one_that_fits(tmp_path):
    study, ordinary = external_study(tmp_path / "external"), write_study(tmp_path / "ordinary")
    assert "Start with `seeker ask`" in refusal(study, "id,cost\n1,2\n")
    assert "seeker import" in seeker("evaluate", study, "x=1", "y=7", code=2).err
    assert (result_of("check", study)["trips"], result_of("check", study)["outputs"]) == (3, ["cost"])
    assert all(f"`seeker {verb} STUDY" in seeker("run", study, code=2).err for verb in ("ask", "tell"))
    assert "use `seeker run`" in seeker("ask", ordinary, code=2).err


def test_from_python_with_a_mapping_and_a_data_frame(tmp_path):
    study = {"variables": FEW, "simulator": {"external": True}, "objective": {"minimize": "cost"}, "budget": 120}
    db = tmp_path / "by hand.seeker.db"
    while rows := api.ask(study, db=db):
        frame = pandas.DataFrame(simulated(rows)).set_index("id")
        frame.iloc[0, -1] = float("nan")
        assert api.tell(study, frame, db=db)["open"] == 1
        assert api.tell(study, simulated(rows[:1]), db=db)["open"] == 0
    assert api.load(db=db)["guarantee"]["met"]
    for wrong in (5, [], [1, 2], None):
        with pytest.raises(api.SeekerError, match="`rows` is empty" if wrong == [] else "`rows` must be"):
            api.tell(study, wrong, db=db)
