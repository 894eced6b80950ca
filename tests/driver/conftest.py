"""Fixtures for the tests of posdiv-run."""

import itertools
import subprocess
import sys
import time
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import posdiv_run  # noqa: E402

HANG_SECONDS = 300


def pytest_configure(config):
    config.addinivalue_line("markers", "mpi: needs a build with MPI")
    config.addinivalue_line("markers", "long: runs what other tests run, for longer")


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


class Running:
    """posdiv-run in the background."""

    def __init__(self, arguments, folder, ranks):
        self.folder = folder
        self.process = subprocess.Popen(
            posdiv_run.command([*arguments, f"output.dir={folder}", "output.picture=off"], ranks),
            env=posdiv_run.environment(), stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.PIPE, text=True)

    def wait_for(self, pattern, then_seconds=0):
        deadline = time.monotonic() + HANG_SECONDS
        while not any(self.folder.glob(pattern)):
            assert self.process.poll() is None, self.process.communicate()[1]
            assert time.monotonic() < deadline
            time.sleep(5e-4)
        time.sleep(then_seconds)

    def result(self):
        stdout, stderr = self.process.communicate(timeout=HANG_SECONDS)
        return posdiv_run.Result(self.process.returncode, stdout, stderr, self.folder)

    def stop(self, signal_number):
        self.process.send_signal(signal_number)
        return self.result()


@pytest.fixture
def start(tmp_path):
    """start(*arguments): a Running, always in the same folder, which the test's end stops."""
    started = []

    def start_driver(*arguments, ranks=0):
        started.append(Running(arguments, tmp_path / "running", ranks))
        return started[-1]

    yield start_driver
    for running in started:
        running.process.terminate()
        running.process.wait(HANG_SECONDS)


@pytest.fixture
def continues_exactly(run):
    """Asserts that three more steps from a checkpoint give the checksum of an unbroken run."""

    def check(checkpoint, *problem, **options):
        steps = run(None, "time.max_steps=0", restart=checkpoint).summary["steps"] + 3
        rest = run(None, f"time.max_steps={steps}", restart=checkpoint, **options)
        whole = run(*problem, f"time.max_steps={steps}")
        assert rest.summary["checksum"] == whole.summary["checksum"]
        return rest

    return check
