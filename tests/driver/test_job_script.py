"""examples/job.sh, with scripts in the place of Slurm's commands."""

import json
import os
import subprocess

import pytest

import posdiv_run

PROBLEM = ("orszag_tang", "mesh.cells=8 8", "initial.p=2", "time.max_steps=3")
# The first two jobs run out of time after their first step.
SLURM = {"squeue": 'echo "$LEFT"',
         "srun": 'while [ "$1" != posdiv-run ]; do shift; done; echo "$*" >>runs.txt\n'
                 '[ "$(wc -l <runs.txt)" -gt 2 ] || set -- "$@" time.wall_limit=1e-9\nexec "$@"',
         "sbatch": 'exec "$@"'}


@pytest.fixture
def submit(tmp_path):
    """submit(left, *keys): the exit status of the last job, and the command of each."""
    for name, body in SLURM.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    (tmp_path / "runs.txt").touch()

    def chain(left, *keys):
        variables = {"PATH": f"{tmp_path}:{posdiv_run.BINARY.parent}:{os.environ['PATH']}",
                     "SLURM_JOB_ID": "7", "SLURM_PROCID": "0", "LEFT": left}
        ended = subprocess.run(["sbatch", posdiv_run.ROOT / "examples" / "job.sh", PROBLEM[0],
                                "my run", *PROBLEM[1:], "output.picture=off", *keys],
                               cwd=tmp_path, env={**os.environ, **variables}, timeout=300)
        return ended.returncode, (tmp_path / "runs.txt").read_text().splitlines()

    return chain


@pytest.mark.parametrize("left, limit", [("1-02:03:04", "1-02:03:04"), ("59:58", "0:59:58")])
def test_a_chain_of_jobs_is_an_unbroken_run(run, submit, tmp_path, left, limit):
    status, commands = submit(left)
    assert status == 0 and ["--restart" in command for command in commands] == [False, True, True]
    assert all(f"time.wall_limit={limit} " in command for command in commands)
    summary = json.loads((tmp_path / "my run" / "summary.json").read_text())
    assert summary["checksum"] == run(*PROBLEM).summary["checksum"]


def test_a_failure_ends_the_chain(submit):
    assert submit("INVALID") == (1, [])
    status, commands = submit("UNLIMITED", "initial.p=-1")
    assert status == 2 and len(commands) == 1
