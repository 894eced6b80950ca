"""A write that fails on one rank. `make validate ONLY=write_faults` tries every point."""

import os

import pytest

import posdiv_run
from write_faults import Trials


@pytest.mark.skipif("ASAN_OPTIONS" in os.environ, reason="too long under the sanitizers")
def test_each_kind_of_file_ends_the_run_with_one_message(tmp_path):
    trials = Trials(tmp_path, ranks=2 if posdiv_run.MPIRUN else 1)
    points = trials.points(0)
    for point in ("fclose history.csv", "rename checkpoint.h5", "rename final.png"):
        trials.check(0, points.index(point), lasts=True)
    last = trials.ranks - 1
    calls = [point.split()[0] for point in trials.points(last)]
    trials.check(last, calls.index("pwrite"), lasts=False)
