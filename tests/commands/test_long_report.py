import os
import re
import shutil
import subprocess

import pytest

from tests.support.in_process import searched
from tests.support.studies import FEW, result_of, seeker, study_text, write_files

CHOICES = ["<script>alert(1)</script>", "[bold]", "=1+1", "$a_b$ | *c*"]
MODEL = """
from random import Random
def simulate(inputs):
    x, y, noise = inputs["x"], inputs["y"], Random(inputs["seed"]).gauss()
    if x == y == 20:
        raise RuntimeError("</pre><img src=x onerror=alert(1)>")
    return {"cost": (x - y) ** 2 / 5 + (x - 9) ** 2 / 50 - len(inputs["rule"]) / 9 + noise, "delay": 20 - x + noise}
"""
SECTIONS = [
    "How the search went",
    "The contenders",
    "What each variable",
    "Constraints",
    "How much the pick",
    "Failures",
    "The study",
]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    path = write_files(
        tmp_path_factory.mktemp("page"),
        {"model.py": MODEL},
        name="</title><script>alert(1)</script>",
        variables={"x": {"min": 0, "max": 20}, "y": {"min": 0, "max": 20}, "rule": {"choices": CHOICES}},
        simulator={"python": "model.py:simulate"},
        constraints=["delay <= 15"],
        selection={"delta": 0.5},
    )
    seeker("run", path)
    return path


def test_the_page_in_a_browser(study, tmp_path):
    browser = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not browser:
        assert not os.environ.get("CI"), "CI must have Chromium"
        pytest.skip("no Chromium on the PATH")
    seeker("report", study, "--output", tmp_path / "report.html")
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += " --disable-component-update --disable-sync --dump-dom"
    flags += " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [browser, *flags.split(), f"--user-data-dir={tmp_path / 'profile'}", (tmp_path / "report.html").as_uri()]
    page = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    assert not re.search(r"<(script|img|link|iframe)\b|(src|href)=\"[^#]", page)
    assert "<td>&lt;script&gt;alert(1)&lt;/script&gt;</td>" in page
    assert page.count("<svg") == 4
    headings = re.findall("<h2>(.*?)</h2>", page)
    assert [heading[: len(start)] for heading, start in zip(headings, SECTIONS, strict=True)] == SECTIONS
    assert page.index(result_of("report", study)["statement"]) < page.index("<h2>")


def test_markdown_keeps_text_as_text_and_finds_the_interaction(study):
    prose = seeker("report", study, "--format", "markdown").out.partition("```")[0]
    assert "<script" not in prose
    assert "<img" not in prose
    assert "not from a designed experiment" in prose
    assert re.search(r"beyond the sum.*\n.*\n\| (x and y|y and x) ", prose)


def test_the_terminal_keeps_text_as_text(study):
    assert all(choice in seeker("report", study, "--top", 1000).out for choice in CHOICES[:2])


@pytest.mark.parametrize("format", ["table", "json", "csv", "markdown", "html"])
def test_one_system(study, format):
    result = result_of("report", study)
    for system, word in [(result["best"]["id"], "selection"), (result["excluded"][0]["id"], "exception")]:
        assert word in seeker("report", study, "--system", system, "--format", format).out
    assert "no system 9999" in seeker("report", study, "--system", 9999, "--format", format, code=2).err


@pytest.mark.parametrize(
    ("sections", "command", "code"),
    [
        ({"simulator": {"command": "false"}}, ["run"], 3),
        ({"objective": {"minimize": "1e12 + 0 * cost"}}, ["run", "--procedure", "screen"], 0),
        ({"constraints": ["cost <= -99"]}, ["run"], 4),
        ({}, ["run", "--no-select", "--replications", 1], 0),
    ],
    ids=["no data", "all equal", "infeasible", "one run"],
)
def test_every_state_has_a_page(tmp_path, sections, command, code):
    study = write_files(tmp_path, {}, variables=FEW, **sections)
    seeker(*command, study, code=code)
    assert "</html>" in seeker("report", study, "--format", "html").out


def test_the_page_stays_small_with_ten_thousand_systems(tmp_path):
    variables = {name: {"min": 0, "max": 99} for name in "xy"}
    text = study_text(variables=variables, search={"replications": 10_000, "method": "exhaustive"})
    with searched(text, tmp_path / "x.db", lambda inputs: {"cost": (inputs["x"] - 30) ** 2 + inputs["y"]}) as run:
        run.select("screen")
    assert len(seeker("report", tmp_path / "x.db", "--format", "html").out) < 250_000
