"""Fixtures for the tests of the Python package."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

HANG_SECONDS = 120


@pytest.fixture
def python(tmp_path):
    """python(source, launcher=(), **variables): the ended process of a new interpreter."""

    def run(source, launcher=(), **variables):
        (tmp_path / "script.py").write_text(source)
        path = os.pathsep.join([str(Path(__file__).parent), os.environ["PYTHONPATH"]])
        return subprocess.run([*launcher, sys.executable, "script.py"], cwd=tmp_path, text=True,
                              env={**os.environ, "PYTHONPATH": path, **variables},
                              capture_output=True, timeout=HANG_SECONDS)

    return run
