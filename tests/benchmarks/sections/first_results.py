"""The results that the manual shows, from the commands that it gives."""

import re
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory
from textwrap import fill

from seeker.engine.opening.location import Location
from seeker.engine.opening.workspace import open_to_read
from seeker.report.formats import charts
from seeker.results.background import background
from seeker.results.figures.summary import Summary
from tests.support.studies import ROOT, seeker

WIDTH = 110


def fenced(text, language="text"):
    lines = (line if line.startswith(" ") else fill(line, WIDTH) for line in text.strip().splitlines())
    return "\n".join([f"```{language}", *lines, "```"])


def draw_the_search():
    with open_to_read(Location(Path("study.seeker.db"))) as workspace:
        svg = charts.progress(background(Summary(workspace)).progress)
    # A page may be dark, and a file needs the namespaces that a page supplies.
    opening = (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" style="background: white"'
    )
    (ROOT / "docs" / "first-search.svg").write_text(svg.replace("<svg", opening, 1), "utf-8")


def measure():
    with TemporaryDirectory() as folder, chdir(folder):
        seeker("init")
        study = re.sub(r"^( *#.*|name:.*|)\n", "", Path("study.yaml").read_text("utf-8"), flags=re.MULTILINE)
        result = seeker("run", "study.yaml").out
        draw_the_search()
        effects = seeker("sensitivity", ROOT / "studies" / "shutdown", "--db", "shutdown.db").out
        script = ROOT / "studies" / "agv-system" / "long_runs.py"
        Path("waits.csv").write_bytes(subprocess.run([sys.executable, script], capture_output=True, check=True).stdout)
        series = seeker("select", "--data", "waits.csv", "--minimize", "wait", "--layout", "series").out
    return {
        "study": fenced(study, "yaml"),
        "result": fenced(re.search(r"Pick:.*?With 95% confidence[^\n]*", result, re.DOTALL)[0]),
        "sensitivity": fenced(effects.split("\nFrom ")[0]),
        "series": fenced(series.split("\nThe gaps")[0]),
    }
