"""The manual's recipe for SLURM, with a stand-in for `sbatch` that runs each job here."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.manual.pages import blocks
from tests.support.studies import FEW, result_of, write_study

PROGRAMS = {
    "sbatch": 'cp "$1" job.$$; bash job.$$ > log.$$ 2>&1 < /dev/null &\necho "Submitted batch job $!"',
    "scancel": 'pkill -P "$1"; true',
}
# It stands at the end of the recipe's `with` block.
WITHOUT_THE_KEY = """
    refused = subprocess.run([*command, "--db", "other.db"], capture_output=True, text=True)
    assert cluster.scheduler_address.startswith("tls://") and refused.returncode in (2, 3), refused
"""


@pytest.mark.posix_only("bash")
@pytest.mark.xdist_group("cluster")
def test_the_recipe_runs_a_study_and_admits_nobody_without_its_key(tmp_path):
    study = write_study(tmp_path, variables=FEW, search={"replications": 12, "method": "exhaustive"})
    for name, script in PROGRAMS.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    [recipe] = blocks("docs/clusters.md", "python")
    recipe = recipe.replace("scheduler_options={", 'scheduler_options={"host": "127.0.0.1", ').replace(
        "jobs=4", "jobs=1"
    )
    path = os.pathsep.join([str(tmp_path), str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "HOME": str(tmp_path)}
    subprocess.run(
        [sys.executable, "-c", recipe + WITHOUT_THE_KEY], cwd=tmp_path, env=environment, check=True, timeout=300
    )
    assert result_of("report", study)["guarantee"]["met"]
