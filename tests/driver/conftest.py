"""Fixtures for the tests of posdiv-run."""

import itertools
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import posdiv_run  # noqa: E402

HANG_SECONDS = 300


def pytest_configure(config):
    config.addinivalue_line("markers", "mpi: needs a build with MPI")


def pytest_runtest_setup(item):
    if item.get_closest_marker("mpi") and not posdiv_run.MPIRUN:
        pytest.skip("configured without MPI")


@pytest.fixture
def run(tmp_path):
    """run(problem, *overrides, **options): posdiv_run.run into a new folder, unless one is given.

    The result has .summary, .folder, .checkpoint, .stderr, .field(name) and .history().
    """
    numbers = itertools.count()

    def run_problem(problem, *overrides, **options):
        options.setdefault("folder", tmp_path / f"run{next(numbers)}")
        return posdiv_run.run(problem, *overrides, cwd=tmp_path, timeout=HANG_SECONDS, **options)

    return run_problem


@pytest.fixture
def invoke(tmp_path):
    """invoke(*arguments): posdiv-run with exactly these, in the test's own folder."""

    def invoke_driver(*arguments, folder="out", **options):
        return posdiv_run.invoke(arguments, tmp_path / folder, cwd=tmp_path, timeout=HANG_SECONDS,
                                 **options)

    return invoke_driver


@pytest.fixture
def problem_file(tmp_path):
    """problem_file(content): the path of a file that holds this text, or these bytes."""

    def write(content, name="problem.ini"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def refused(run):
    """refused(problem, *overrides): the one line with which posdiv-run refuses this input."""

    def message(problem, *overrides, **options):
        result = run(problem, *overrides, status=2, **options)
        assert "folder" in options or not result.folder.exists()
        lines = [line for line in result.stderr.splitlines() if line.startswith("posdiv-run: ")]
        assert len(lines) == 1, result.stderr
        return lines[0]

    return message
