"""The tutorial and the README as a newcomer meets them: installed by pip, outside the checkout."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.manual.pages import commands
from tests.support.studies import ROOT


def call(*command, **options):
    ran = subprocess.run(list(map(str, command)), capture_output=True, encoding="utf-8", **options)
    assert ran.returncode == 0, (command, ran.stderr)
    return ran.stdout


def wheel(folder):
    call(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    """Of the files as they are now, less those that git ignores."""
    repository = folder / "repository"
    shutil.copytree(ROOT / "seeker", repository / "seeker")
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, repository)
    git = ("git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@example.com")
    for arguments in (["init"], ["add", "."], ["commit", "--no-verify", "--no-gpg-sign", "-m", "A release"]):
        call(*git, *arguments)
    return f"git+{repository.as_uri()}"


@pytest.mark.parametrize(
    ("source", "pages"),
    [
        pytest.param(wheel, ["README.md", "docs/tutorial.md"], id="wheel"),
        pytest.param(git_url, ["docs/tutorial.md"], id="git", marks=pytest.mark.not_under_wine("It has no git")),
    ],
)
def test_the_first_pages_work(source, pages, tmp_path):
    site = tmp_path / "site"
    offline = ("--no-index", "--no-deps", "--no-build-isolation", "--no-compile")
    call(sys.executable, "-m", "pip", "install", *offline, "--target", site, source(tmp_path))
    env = os.environ | {"PYTHONPATH": str(site)}
    assert str(site) in call(sys.executable, "-c", "import seeker; print(seeker.__file__)", env=env, cwd=tmp_path)
    program = shutil.which("seeker", path=site / "bin")
    for number, page in enumerate(pages):
        (folder := tmp_path / str(number)).mkdir()
        printed = [call(program, *words[1:], env=env, cwd=folder) for words in commands(page) if words[0] == "seeker"]
        assert "better than today" in "".join(printed)
    assert "With 95% confidence" in (folder / "report.html").read_text("utf-8")
