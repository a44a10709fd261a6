import importlib
from statistics import mean, stdev

import pytest

from tests.support.studies import ROOT, result_of

STUDIES = ROOT / "studies"


@pytest.fixture
def inventory(monkeypatch):
    monkeypatch.syspath_prepend(STUDIES / "inventory")
    return importlib.import_module("inventory"), importlib.import_module("exact")


@pytest.mark.parametrize("path", sorted(STUDIES.glob("*/*.yaml")), ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_every_example_runs(path, tmp_path):
    count = 2 if path.parent.name == "emergency-room" else 12  # there a replication takes seconds
    result = result_of("run", path, "--db", tmp_path / "x.db", "--replications", count, "--no-select")
    assert result["replications"] == {"search": count, "selection": 0, "failed": 0}


@pytest.mark.parametrize(("s", "S"), [(15, 50), (0, 20), (40, 100)])
def test_the_inventory_model_agrees_with_its_exact_cost(inventory, s, S):
    model, exact = inventory
    costs = [model.simulate({"s": s, "S": S, "seed": seed})["cost"] for seed in range(2000)]
    assert mean(costs) == pytest.approx(exact.expected_cost(s, S), abs=3 * stdev(costs) / 2000**0.5)
