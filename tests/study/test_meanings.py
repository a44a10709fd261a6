"""Declarations and numbers that mean what they seem to, from the study to the simulator and back."""

import json

import openpyxl
import pytest

from seeker.errors import InputError
from seeker.study.model import read_study
from tests.external.person import asked, external_study, refusal, told
from tests.support.studies import exported, result_of, seeker, study_of, study_text, write_files

RANDOM = {"replications": 40, "method": "random"}


def run(folder, variables, returned, code=0, **sections):
    """The rows that a function gave, with `z` and `seed` at hand."""
    model = f"from random import Random\ndef simulate(z, seed):\n    return {returned}"
    sections = {"simulator": {"python": "model.py:simulate"}, "search": RANDOM} | sections
    study = write_files(folder, {"model.py": model}, variables=variables, **sections)
    return study, seeker("run", study, "--no-select", "--workers", 1, code=code)


@pytest.mark.parametrize(
    ("ends", "is_continuous"),
    [
        ({"min": 0.0, "max": 1.0}, True),
        ({"min": 0, "max": 10.0}, True),
        ({"min": 0, "max": 10}, False),
        ({"min": 0.0, "max": 10.0, "increment": 1}, False),
    ],
)
def test_a_point_at_either_end_makes_a_range_continuous(ends, is_continuous):
    [variable] = study_of(variables={"z": ends}).space.variables
    assert (variable.size > 1000) == is_continuous


@pytest.mark.parametrize(("items", "best"), [([5, 20, 100, 250], 250), (["5", "20", "100", "250"], "5")])
def test_an_order_of_unquoted_numbers_gives_numbers(tmp_path, items, best):
    study, _ = run(tmp_path, {"z": {"permutation": items}}, "{'cost': int(z[0] != max(z))}")
    assert result_of("report", study)["best"]["variables"]["z"][0] == best
    assert ">250<" in seeker("report", study, "--format", "html").out


def test_in_and_not_in_take_a_list(tmp_path):
    variables = {"rule": {"choices": ["a", "b", "c"]}, "z": {"min": 1, "max": 4, "when": "rule in ['a', 'b']"}}
    study, _ = run(tmp_path, variables, "{'cost': seed % 3}", constraints=["z not in [2, 3]"])
    systems = {(row["rule"], row["z"]) for row in exported(study)}
    assert systems == {("a", "1"), ("a", "4"), ("b", "1"), ("b", "4"), ("c", "")}


def test_a_vectors_ends_may_be_lists(tmp_path):
    study, _ = run(tmp_path, {"z": {"min": [1, 10], "max": [2, 12], "size": 2}}, "{'cost': seed % 3}")
    assert {(int(row["z[0]"]), int(row["z[1]"])) for row in exported(study)} == {
        (first, second) for first in (1, 2) for second in (10, 11, 12)
    }
    with pytest.raises(InputError, match="size"):
        study_of(variables={"z": {"min": [1, 10, 3], "max": 20, "size": 2}})


def test_an_end_that_is_another_variable_names_the_constraint():
    with pytest.raises(InputError, match="nurses <= beds"):
        study_of(variables={"beds": {"min": 1, "max": 9}, "nurses": {"min": 1, "max": "beds"}})


def test_the_size_limit_counts_expanded_text(tmp_path):
    text = f"parameters:\n  a: &a {'x' * 500_000}\n  b: [{', '.join(['*a'] * 20_000)}]\n"
    with pytest.raises(InputError, match="with aliases expanded"):
        read_study(study_text() + text, tmp_path / "study.yaml")


def test_a_huge_output_that_is_not_needed_does_no_harm(tmp_path):
    study, _ = run(tmp_path, {"z": {"min": 1, "max": 3}}, "{'cost': z + seed % 3, 'big': (-1) ** seed * 1.7976e308}")
    texts = [
        seeker("select", study, "--format", "json").out,
        seeker("report", study, "--system", 1, "--format", "json").out,
    ]
    for table in ("systems", "replications"):
        texts += seeker("export", study, "--table", table, "--format", "jsonl").out.splitlines()
    assert all(json.loads(text, parse_constant=pytest.fail) for text in texts)
    assert "</html>" in seeker("report", study, "--format", "html").out


def test_a_tiny_objective_works_down_to_its_stated_limit(tmp_path):
    variables, cost = {"z": {"min": 1, "max": 3}}, "{{'cost': (z + Random(seed + z).random()) * {}}}"
    assert "1e-100" in run(tmp_path / "a", variables, cost.format(1e-200), code=2)[1].err
    study, _ = run(tmp_path / "b", variables, cost.format(1e-99), selection={"delta": 1e-99})
    assert result_of("select", study)["best"]["variables"] == {"z": 1}
    assert "</html>" in seeker("report", study, "--format", "html").out


@pytest.mark.parametrize("ending", ["csv", "jsonl", "xlsx"])
def test_odd_choices_come_back_from_an_export_and_a_trip(tmp_path, ending):
    variables = {"z": {"choices": ["pad ", " lead", "'=1", "=2", "a  b", "-"]}}
    study, _ = run(tmp_path / "a", variables, "{'cost': len(z) + Random(seed).random()}")
    seeker("export", study, "-o", file := tmp_path / f"runs.{ending}")
    seeker("import", other := external_study(tmp_path / "b", variables=variables), file)
    assert [(row["z"], row["seed"]) for row in exported(other)] == [(row["z"], row["seed"]) for row in exported(study)]

    seeker(
        "ask", other := external_study(tmp_path / "c", variables=variables), "-o", file := tmp_path / f"trip.{ending}"
    )
    if ending == "xlsx":
        book = openpyxl.load_workbook(file)
        for row in range(1, book.active.max_row + 1):
            book.active[f"D{row}"] = "cost" if row == 1 else row**0.5
        book.save(file)
    else:
        lines = enumerate(file.read_text("utf-8").splitlines())
        filled = (f'{s[:-1]}, "cost": {n**0.5}}}' if ending == "jsonl" else f"{s},{n**0.5 or 'cost'}" for n, s in lines)
        file.write_text("\n".join(filled))
    assert result_of("tell", other, file)["open"] == 0


def test_choices_that_a_table_cannot_tell_apart_are_refused(tmp_path):
    assert "pad" in run(tmp_path, {"z": {"choices": ["pad", "pad "]}}, "1", code=2)[1].err


def test_a_workbook_has_numbers_and_booleans(tmp_path):
    variables = {"lanes": {"choices": [1, 2]}, "on": {"choices": [True, False]}, "code": {"choices": ["007", "x"]}}
    seeker("ask", external_study(tmp_path, variables=variables), "-o", tmp_path / "trip.xlsx")
    _, *rows = openpyxl.load_workbook(tmp_path / "trip.xlsx").active.values
    assert {tuple(map(type, row[2:])) for row in rows} == {(int, bool, str)}


def test_two_lists_for_one_id_conflict_and_a_waiting_edit_is_told(tmp_path):
    study = external_study(tmp_path, objective={"minimize": "steady(w)"})
    first, second, *_ = asked(study)
    assert f"id {first['id']}" in refusal(study, [first | {"w": "[1, 3]"}, first | {"w": "[2, 2]"}])
    assert told(study, [first | {"w": "[1, 3]"}])["warnings"] == []
    assert told(study, [first | {"w": "[2, 2]"}])["warnings"]
    study.write_text(study.read_text("utf-8").replace("max: 4", "max: 5"))
    found = told(study, [second | {"w": "[1, 4]"}])
    assert "wait" in " ".join(found["notes"] + found["warnings"])


def test_a_letter_with_its_accent_apart_is_the_same_choice(tmp_path):
    study = external_study(tmp_path, variables={"shift": {"choices": ["fr\u00fch", "late"]}})
    rows = [row | {"shift": row["shift"].replace("\u00fc", "u\u0308"), "cost": row["id"]} for row in asked(study)]
    assert told(study, rows)["open"] == 0
