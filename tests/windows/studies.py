"""Studies of four replications, since a process is slow to start on Windows."""

import sys

from tests.support.studies import ONCE_EACH, exported, seeker, write_files

TENS = {2: 20, 3: 30, 4: 40, 5: 50}
TEN_TIMES = "@echo cost=%10"  # a batch file
# A batch file that hands its arguments to a model, which gives them back.
FORWARDING = {
    "model.bat": f'@"{sys.executable}" -S "%~dp0model.py" %*',
    "model.py": "import json, sys; print(json.dumps({'cost': 1, 'got': '/'.join(sys.argv[1:])}))",
}


def small_study(folder, files, simulator, **sections):
    return write_files(folder, files, simulator=simulator, **{"search": ONCE_EACH} | sections)


def costs(study, *flags):
    seeker("run", study, "--no-select", *flags)
    return {int(row["x"]): float(row["objective"]) for row in exported(study, *flags)}
