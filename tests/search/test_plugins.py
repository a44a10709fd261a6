import re

import pytest

from tests.support.studies import ROOT, result_of, seeker, write_files

EXAMPLES = dict(
    re.findall(r"```python\n# (\w+\.py)\n(.*?)```", (ROOT / "docs" / "extending.md").read_text("utf-8"), re.DOTALL)
)
GRID = {name: {"min": 0, "max": 20} for name in "xy"}


def test_the_manuals_examples_run(tmp_path):
    search = {"replications": 300, "method": {"name": "walk.py:Walk", "replications": 2}}
    selection = {"delta": 2, "procedure": {"name": "equal.py:Equal", "replications": 4}}
    result = result_of("run", write_files(tmp_path, EXAMPLES, variables=GRID, search=search, selection=selection))
    assert abs(result["best"]["variables"]["x"] - 3) + abs(result["best"]["variables"]["y"] - 7) <= 2
    assert result["guarantee"]["procedure"] == "equal.py:Equal"
    assert "Seeker has not checked" in result["statement"]


def test_a_search_that_knows_only_positions_takes_every_kind(tmp_path):
    variables = GRID | {
        "order": {"permutation": list("abcd")},
        "staff": {"min": 0, "max": 5, "size": 3, "when": "x > 3"},
    }
    study = write_files(tmp_path, EXAMPLES, variables=variables, constraints=["sum(staff) == 6"])
    best = result_of("run", study, "--method", "walk.py:Walk", "--no-select")["best"]["variables"]
    assert sorted(best["order"]) == list("abcd")
    assert sum(best["staff"]) == 6 if best["x"] > 3 else best["staff"] is None


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("yield 1 / 0", "line 3"),
        ("yield search.replicate([], 1)", "`yield from`"),
        ("yield Round([(99, 0)], 0, 1)", "not an allowed system"),
        ("yield from search.replicate([(1, 1)], 1) oops", "SyntaxError"),
    ],
)
def test_its_faults_are_named(tmp_path, body, cause):
    files = {"own.py": f"from seeker import Round\ndef Own(search):\n    {body}\n"}
    assert cause in seeker("run", write_files(tmp_path, files, variables=GRID), "--method", "own.py:Own", code=2).err
