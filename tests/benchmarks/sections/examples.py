"""The selection's cost after a real search of the example studies. `race` and `kn` both run in full."""

import tempfile
from pathlib import Path

import numpy as np

from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import table, with_error
from tests.support.in_process import searched
from tests.support.studies import ROOT, example_model

MODELS = {
    "machine-shop": "shop.py",
    "inventory": "inventory.py",
    "lng-terminal": "terminal.py",
    "assembly-line": "line.py",
}
SEEDS = (1, 2)


def one_search(case):
    name, seed = case
    text, simulate = (
        (ROOT / "studies" / name / "study.yaml").read_text("utf-8"),
        example_model(name, MODELS[name]).simulate,
    )
    with tempfile.TemporaryDirectory() as folder, searched(text, Path(folder, "x.db"), simulate, seed=str(seed)) as run:
        standings, race = run.select("race")
        return len(standings), race, run.select("kn")[1]


def measure():
    found = in_parallel(one_search, [(name, seed) for name in MODELS for seed in SEEDS])
    rows, ratios = [], []
    for name, own in zip(MODELS, np.reshape(found, (len(MODELS), len(SEEDS), 3)), strict=True):
        systems, race, kn = own.T
        ratios.append(np.exp(np.log(kn / race).mean()))
        rows.append([name, f"{systems.mean():.0f}", with_error(race, 0), with_error(kn, 0), f"{ratios[-1]:.1f}"])
    rows.append(["geometric mean", "", "", "", f"{np.exp(np.log(ratios).mean()):.1f}"])
    return {"table": table(["Study", "systems", "`race`", "`kn`", "`kn` / `race`"], rows), "ratio": rows[-1][-1]}
