"""What `seeker check` forecasts for each example, beside what `seeker run` then takes."""

import json
import tempfile
import time
from pathlib import Path

from tests.benchmarks.tables import print_table
from tests.support.studies import ROOT, start


def timed(*arguments):
    """The command's JSON, and the seconds from its start to its end."""
    began = time.monotonic()
    out, err = start(*arguments, "--format", "json", "--quiet").communicate()
    assert out, err
    return json.loads(out), time.monotonic() - began


def rows():
    for path in sorted((ROOT / "studies").glob("*/*.yaml")):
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


def main():
    print_table("Forecast / actual", ["Study", "systems", "selection's replications", "seconds", "ratio"], rows())
