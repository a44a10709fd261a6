"""The manual's commands, run as a newcomer would: from a built wheel, outside the checkout."""

import os
import re
import subprocess
import sys
import zipfile

import pytest

from seeker.study.model import read_study
from tests.support.studies import ROOT

PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A folder with the wheel's contents, and a `seeker` command that finds nothing else of the project."""
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    zipfile.ZipFile(next(folder.glob("*.whl"))).extractall(folder / "site")
    (folder / "seeker").write_text(f'#!/bin/sh\nPYTHONPATH="{folder}/site" exec "{sys.executable}" -m seeker "$@"\n')
    (folder / "seeker").chmod(0o755)
    (folder / "seeker.bat").write_text(f'@set "PYTHONPATH={folder}/site"\n@"{sys.executable}" -m seeker %*\n')
    return folder


@pytest.mark.xdist_group("wheel")
@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_the_commands_work(page, installed, tmp_path):
    commands = [
        line for block in blocks(ROOT / page, "sh") for line in block.splitlines() if line.startswith("seeker ")
    ]
    env = os.environ | {"PATH": f"{installed}{os.pathsep}{os.environ['PATH']}"}
    for command in commands:
        ran = subprocess.run(command, shell=True, cwd=tmp_path, env=env, capture_output=True)
        assert ran.returncode == 0, (command, ran.stderr)
    assert "With 95% confidence" in (tmp_path / "report.html").read_text("utf-8")


def test_the_reference_study_is_valid():
    page = ROOT / "docs" / "study-file.md"
    assert read_study(blocks(page, "yaml")[0], page).space.grid_size == 35 * 16 * 3 * 2


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text("utf-8"))]
    assert len(links) > 20
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []
