"""The whole flow line at R = 50, through the command, beside the figures in the manual of PyPRS."""

import shutil
import tempfile
from pathlib import Path

from tests.benchmarks.tables import table
from tests.support.studies import ROOT, result_of

SYSTEMS, SEED = 57_624, 1
PUBLISHED = {"GSP": 12_318_493, "KT": 6_170_721}


def row(seed):
    with tempfile.TemporaryDirectory() as folder:
        study = shutil.copytree(ROOT / "studies" / "flow-line", Path(folder, "line")) / "study.yaml"
        text = study.read_text("utf-8").replace("max: 18", "max: 48").replace("max: 19", "max: 49")
        study.write_text(text.replace("total: 20", "total: 50") + f"\nseed: {seed}\n")
        found = result_of("run", study, "--replications", SYSTEMS)
    guarantee, counts = found["guarantee"], found["replications"]
    assert (guarantee["met"], guarantee["scope"], guarantee["systems"]) == (True, "whole-space", SYSTEMS)
    total = counts["search"] + counts["selection"]
    pick = ", ".join(map(str, found["best"]["variables"].values()))
    return [seed, pick, f"{total:,}", *(f"{figure / total:.0f}" for figure in PUBLISHED.values())]


def measure():
    headers = ["Seed", "pick", "replications in all", *(f"{name} ({n:,}) / Seeker" for name, n in PUBLISHED.items())]
    cells = row(SEED)
    return {"table": table(headers, [cells]), "total": cells[2]}
