"""Every command in the manual's blocks. The first pages are in test_installing.py."""

import re
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from random import Random

import openpyxl
import pytest
import typer
import yaml

from seeker.cli import app
from tests.manual.pages import PAGES, blocks, commands, text_of
from tests.support.studies import ROOT, seeker

INSTALLED = ("README.md", "tutorial.md")
WITH_COMMANDS = [page for page in PAGES if page.name not in INSTALLED and any(w[0] == "seeker" for w in commands(page))]


def starter():
    seeker("init")


def table_of_runs():
    starter()
    rng, lines = Random(0), ["system,agents,queue_limit,training,waiting,lost,cost,wait,served"]
    for agents in [6, 7, 8] * 40:
        waiting, lost, served = rng.gauss(4000 / agents, 20), rng.gauss(5, 1), rng.gauss(60 * agents, 1)
        lines.append(
            f"{agents} agents,{agents},5,0,{waiting},{lost},{rng.gauss(200 * agents, 9)},{waiting / 50},{served}"
        )
    Path("runs.csv").write_text("\n".join(lines))


def finished_front():
    """Of the same objectives as the example's, and quicker."""
    Path("model.py").write_text("import random\ndef f(beds, seed): return random.Random(seed).gauss(60 / beds, 0.2)")
    study = {
        "variables": {"beds": {"min": 2, "max": 6}},
        "simulator": {"python": "model.py:f"},
        "objectives": {"cost": {"minimize": "90 * beds", "delta": 100}, "wait": {"minimize": "value", "delta": 2}},
        "search": {"replications": 20},
    }
    Path("study.yaml").write_text(yaml.safe_dump(study))
    seeker("run", "study.yaml")


def copy_example(name, folder):
    shutil.copytree(ROOT / "studies" / name, folder, ignore=shutil.ignore_patterns("*.seeker.*"), dirs_exist_ok=True)


def fill_in_the_trip():
    book = openpyxl.load_workbook("trip.xlsx")
    book.active["E1"] = "profit"
    for row in range(2, book.active.max_row + 1):
        book.active[f"E{row}"] = Random(row).gauss(400, 50)
    book.save("trip.xlsx")


BEFORE_THE_PAGE = {
    "tables.md": table_of_runs,
    "objectives.md": finished_front,
    "external.md": lambda: Path("study.yaml").write_text(blocks("docs/external.md", "yaml")[0]),
    "sensitivity.md": lambda: copy_example("shutdown", "."),
    "steady-state.md": lambda: copy_example("agv-system", "studies/agv-system"),
}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return str(server.getsockname()[1])


def start_dask(words, port, running):
    """As the page has it, but on a free port and with no dashboard."""
    flags = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    flags += ["--port", port] if words[1] == "scheduler" else ["--no-nanny", "--host", "127.0.0.1"]
    process = subprocess.Popen([sys.executable, "-m", *words[:-1], *flags], stderr=subprocess.DEVNULL)
    running.callback(process.wait)
    running.callback(process.kill)


@pytest.mark.parametrize("page", WITH_COMMANDS, ids=lambda page: page.name)
def test_a_pages_commands_work(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    BEFORE_THE_PAGE.get(page.name, starter)()
    port = free_port()
    with ExitStack() as running:
        for words in ([word.replace("8786", port) for word in each] for each in commands(page)):
            match words:
                case ["dask", *_, "&"]:
                    start_dask(words, port, running)
                case ["python", script, ">", file]:
                    Path(file).write_bytes(subprocess.check_output([sys.executable, script]))
                case ["seeker", "tell", *_]:
                    fill_in_the_trip()
                    seeker(*words[1:])
                case _:
                    assert words[0] == "seeker"
                    seeker(*words[1:])


def test_the_other_commands_exist():
    """They install, test or measure the project itself, so they cannot run within its tests."""
    others = [words for page in PAGES if page not in WITH_COMMANDS for words in commands(page) if words[0] != "seeker"]
    assert {words[0] for words in others} == {"pip", "git", "make", "tests/wine/run"}
    targets = {target for page in PAGES for target in re.findall(r"(?:`|^)make ([\w-]+)", text_of(page), re.MULTILINE)}
    assert targets <= set(re.findall(r"^([\w-]+):", text_of("Makefile"), re.MULTILINE))


def test_the_commands_and_flags_within_sentences_exist():
    known = {
        name: {flag for parameter in command.params for flag in parameter.opts} | {"--help"}
        for name, command in typer.main.get_command(app).commands.items()
    }
    named = [each for page in PAGES for each in re.findall(r"`seeker ([a-z]+)([^`|]*)", text_of(page))]
    assert {verb for verb, _ in named} == known.keys()
    assert [(verb, rest) for verb, rest in named if not set(re.findall(r"--[\w-]+", rest)) <= known[verb]] == []
