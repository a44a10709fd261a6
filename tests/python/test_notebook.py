"""In real Jupyter kernels."""

import os
from contextlib import closing
from pathlib import Path

import nbclient
import nbformat
import psutil
import pytest
from jupyter_client.manager import start_new_kernel

import seeker
from seeker.workers.machine import usable_cores
from tests.support.studies import ROOT, wait_until

SECONDS_OF_A_HANG = 300

# While the file `hold` exists, each worker stops for good at its tenth replication, and leaves its id.
MODEL = """
import os, pathlib, random, threading
import pandas as pd

def shop(sales):
    calls = []
    def profit(stock, seed):
        calls.append(seed)
        if len(calls) == 10 and os.path.exists("hold"):
            pathlib.Path(f"held-{os.getpid()}").touch()
            threading.Event().wait()
        demand = random.Random(seed).choice(list(sales.units))
        return {"profit": 5 * min(stock, demand) - 2 * stock}
    return profit

profit = shop(pd.DataFrame({"units": [8, 11, 12, 15, 19], "day": ["mo", "tu", "we", "th", "fr"]}))
"""
SYSTEMS = 40 * usable_cores()  # so that the first round brings every worker to its tenth
STUDY = {
    "name": "shop",
    "variables": {"stock": {"min": 1, "max": SYSTEMS}},
    "objective": {"maximize": "profit"},
    "search": {"replications": 2 * SYSTEMS, "method": {"name": "exhaustive", "replications": 2}},
    "selection": {"delta": 3},
    "batch": SYSTEMS,
}


@pytest.fixture(autouse=True)
def kernels_of_our_own(tmp_path, monkeypatch):
    """So that they run this Python, and read none of the user's settings."""
    for name in ("IPYTHONDIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(name, str(tmp_path / "jupyter"))


class Kernel:
    def __init__(self):
        self.manager, self._client = start_new_kernel(SECONDS_OF_A_HANG, cwd=os.getcwd())

    def close(self):
        self._client.stop_channels()
        self.manager.shutdown_kernel(now=True)

    def restart(self):
        """With a new client, since the old one would take the old kernel's last words for the new one's first."""
        self._client.stop_channels()
        self.manager.restart_kernel()
        self._client = self.manager.client()
        self._client.start_channels()
        self._client.wait_for_ready(SECONDS_OF_A_HANG)

    def start(self, code):
        return self._client.execute(code)

    def outputs(self, cell):
        """Each one's kind and content, once the cell has ended."""
        found = []
        while True:
            message = self._client.get_iopub_msg(timeout=SECONDS_OF_A_HANG)
            kind, content = message["msg_type"], message["content"]
            if message["parent_header"].get("msg_id") != cell:
                continue
            if content.get("execution_state") == "idle":
                return found
            found += [] if kind in ("status", "execute_input") else [(kind, content)]

    def run(self, code):
        return self.outputs(self.start(code))


def held_workers():
    return [int(path.name.removeprefix("held-")) for path in Path().glob("held-*")]


def test_a_closure_is_optimized_on_all_cores_interrupted_resumed_after_a_restart_and_shown():
    with closing(Kernel()) as kernel:
        Path("hold").touch()
        assert kernel.run(MODEL) == []
        cell = kernel.start(f"import seeker\nfor _ in range(2): seeker.run({STUDY}, simulate=profit)")
        wait_until(lambda: len(held_workers()) == usable_cores())
        kernel.manager.interrupt_kernel()
        (first, bar), *updates, (last, error) = kernel.outputs(cell)

        assert (first, last, error["ename"]) == ("display_data", "error", "KeyboardInterrupt")
        assert error["traceback"] == [f"Interrupted. {error['evalue']}"]
        assert all((kind, each["transient"]) == ("update_display_data", bar["transient"]) for kind, each in updates)
        assert "<b>Stopped</b>" in updates[-1][1]["data"]["text/html"]
        assert not any(map(psutil.pid_exists, held_workers()))
        kept = seeker.replications(STUDY)
        assert {row["status"] for row in kept} == {"ok"}
        assert 9 * usable_cores() - len(kept) in (0, 1)  # one call may have been a probe

        Path("hold").unlink()
        kernel.restart()
        assert kernel.run(f"# The cell's lines have moved.\n{MODEL}") == []
        *_, (kind, shown) = kernel.run("import seeker\nseeker.resume('shop.seeker.db', simulate=profit)")
        kernel.run("def wrong(stock, seed):\n    return stock / 0")
        *_, (_, failure) = kernel.run(f"seeker.check({STUDY}, simulate=wrong)")
        assert "return stock / 0" in failure["evalue"]  # a worker's traceback quotes the cell

    resumed = seeker.load(STUDY)
    assert (kind, resumed["guarantee"]["met"]) == ("execute_result", True)
    assert resumed["statement"] in shown["data"]["text/html"]
    assert all(row in seeker.replications(STUDY) for row in kept)
    exec(MODEL, model := {"__name__": "__main__"})
    assert resumed == seeker.run(STUDY, simulate=model["profit"], db="uninterrupted.seeker.db")
    print(f"Workers {held_workers()}; {len(kept)} replications kept; {resumed['replications']} in the end")


@pytest.mark.filterwarnings("ignore:Proactor event loop")  # from ZeroMQ on Windows, which then does without it
def test_the_example_notebook(tmp_path):
    notebook = nbformat.read(ROOT / "studies" / "clinic" / "clinic.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=SECONDS_OF_A_HANG)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert {output.output_type for output in outputs} == {"display_data", "execute_result"}
    result = seeker.load("clinic.seeker.db")
    assert result["improvement"]["interval"][0] > 0
    assert result["replications"]["failed"] == 0
    assert any(result["statement"] in output.data.get("text/html", "") for output in outputs)
