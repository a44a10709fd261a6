"""Prints pip constraints that hold every requirement of pyproject.toml at the lowest version that it allows."""

import tomllib
from pathlib import Path

if __name__ == "__main__":
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))["project"]
    for requirement in sum(project["optional-dependencies"].values(), project["dependencies"]):
        name, bounded, version = requirement.partition(">=")
        if bounded:
            print(f"{name.partition('[')[0]}=={version}")
