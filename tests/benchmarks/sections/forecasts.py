"""What `seeker check` forecasts for each example, beside what `seeker run` then takes."""

import tempfile
from pathlib import Path

from tests.benchmarks.running import timed
from tests.benchmarks.tables import table
from tests.support.studies import ROOT

SLOW = ("emergency-room", "machine-shop", "traffic-lights")  # they are a section of their own


def rows(paths):
    for path in paths:
        forecast = timed("check", path)[0]["forecast"]
        with tempfile.TemporaryDirectory() as folder:
            result, seconds = timed("run", path, "--db", Path(folder, "x.db"))
        yield [
            result["study"],
            f"{forecast['search']['systems']:,} / {result['search']['visited']:,}",
            f"{forecast['selection']['replications']:,} / {result['replications']['selection']:,}",
            f"{forecast['seconds']:.1f} / {seconds:.1f}",
            f"{forecast['seconds'] / seconds:.2f}",
        ]


def measure(slow):
    paths = [path for path in sorted((ROOT / "studies").glob("*/*.yaml")) if (path.parent.name in SLOW) == slow]
    return {"table": table(["Study", "systems", "selection's replications", "seconds", "ratio"], rows(paths))}
