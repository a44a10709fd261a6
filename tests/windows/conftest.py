import os
import tempfile
from pathlib import Path

import pytest


def folder_on(variable):
    if not os.environ.get(variable):
        pytest.skip(f"{variable} names no folder")
    with tempfile.TemporaryDirectory(dir=os.environ[variable], ignore_cleanup_errors=True) as folder:
        yield Path(folder)


@pytest.fixture
def other_drive():
    yield from folder_on("TEST_OTHER_DRIVE")


@pytest.fixture
def share(monkeypatch):
    resolve = Path.resolve  # Wine's gives a share's path on the host, which would spare Seeker the share's name
    monkeypatch.setattr(Path, "resolve", lambda path, **how: path if path.drive[:2] == "\\\\" else resolve(path, **how))
    yield from folder_on("TEST_SHARE")
