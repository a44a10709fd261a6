"""A real Dask scheduler and workers, on loopback."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack
from uuid import uuid4

from tests.support.studies import wait_until


class Cluster(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder, self.file = folder, folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--dashboard-address", "127.0.0.1:0")
        wait_until(lambda: self.file.exists() and self.file.read_text("utf-8").endswith("}"))
        self.address = json.loads(self.file.read_text("utf-8"))["address"]

    def _start(self, role, *flags, env=None):
        command = [sys.executable, "-m", "dask", role, "--host", "127.0.0.1", "--no-dashboard", *flags]
        process = subprocess.Popen(
            [*command, "--scheduler-file", self.file],
            cwd=self.folder,
            env=os.environ | (env or {}),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self.callback(process.wait)
        self.callback(process.kill)
        return process

    def add_workers(self, count, threads=1, env=None, port=0, preload=None):
        from distributed import Client

        flags = ("--no-nanny", "--nthreads", str(threads), "--dashboard-address", "127.0.0.1:0")
        flags += ("--worker-port", str(port), *(("--preload", preload) if preload else ()))
        names = {f"worker-{uuid4()}" for _ in range(count)}  # a dying one may still be known by the same address
        with Client(self.address) as client:
            workers = [self._start("worker", *flags, "--name", name, env=env) for name in names]
            wait_until(lambda: names <= client.run_on_scheduler(lambda dask_scheduler: set(dask_scheduler.aliases)))
        return workers
