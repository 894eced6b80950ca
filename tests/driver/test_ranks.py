"""posdiv-run under mpirun."""

import os
import signal
import subprocess
from pathlib import Path

import pytest

import folders
import posdiv_run
from samples import STILL

pytestmark = pytest.mark.mpi

RETRYING = ("scheme.cfl=2", "time.max_steps=4")
PROBLEMS = {
    "periodic 2D": ("orszag_tang", "mesh.cells=17 11", "time.max_steps=4"),
    "periodic 3D": ("alfven_3d", "mesh.cells=7 5 5", "time.max_steps=2"),
    "jet 2D": ("jet", "mesh.cells=19 13", *RETRYING),
    "jet 3D": ("jet_3d", "mesh.cells=7 5 7", "constants.radius=0.2", *RETRYING),
}


@pytest.fixture(autouse=True)
def no_grace_period(monkeypatch):
    """Open MPI otherwise waits two seconds after any exit status but 0."""
    monkeypatch.setenv("OMPI_MCA_odls_base_sigkill_timeout", "0")


def messages(result):
    return [line for line in result.stderr.splitlines() if line.startswith("posdiv-run: ")]


@pytest.mark.parametrize("name", PROBLEMS)
def test_uneven_splits_give_the_checksum_of_one_process(run, name):
    alone = run(*PROBLEMS[name]).summary
    assert (alone["retries"] > 0) == name.startswith("jet")
    for ranks in (1, 2, 3, 4):
        split = run(*PROBLEMS[name], "output.checkpoint=off", ranks=ranks).summary
        assert split["ranks"] == ranks
        assert (split["checksum"], split["retries"]) == (alone["checksum"], alone["retries"])


def test_written_on_four_ranks_and_read_on_one_and_three(run):
    problem = ("orszag_tang", "mesh.cells=30 22", "output.every=0.03")
    whole = run(*problem, "time.max_steps=8", picture=True)
    half = run(*problem, "time.max_steps=4", ranks=4)
    alone = run(None, "time.max_steps=8", restart=half.checkpoint)
    three = run(None, "time.max_steps=8", "output.picture=on", restart=half.checkpoint,
                folder=half.folder, ranks=3)
    assert alone.summary["checksum"] == three.summary["checksum"] == whole.summary["checksum"]
    assert (three.field("pressure") == whole.field("pressure")).all()
    assert folders.series(three.folder) == folders.series(whole.folder)
    assert (three.folder / "final.png").read_bytes() == (whole.folder / "final.png").read_bytes()


def test_ranks_share_the_cores_and_only_one_talks(invoke):
    result = invoke("brio_wu", "time.max_steps=1", "output.picture=off", folder="out/brio_wu",
                    ranks=2, threads=None)
    assert result.status == 0 and result.stdout.count("256 cells") == 1
    assert result.summary["threads"] == max(1, len(os.sched_getaffinity(0)) // 2)


def test_bad_input_that_only_the_last_rank_meets(refused, problem_file):
    message = refused(problem_file(STILL), "mesh.cells=12 12", "initial.p=x + y > 1.9 ? -3 : 1",
                      ranks=3)
    assert "initial.p" in message and "the pressure is -3" in message


def test_bad_input_that_only_the_root_meets(refused):
    assert "cannot read" in refused("./absent.ini", ranks=2)
    assert "absent.h5" in refused(None, restart=Path("absent.h5"), ranks=2)
    assert "cannot make" in refused("brio_wu", folder=Path("/dev/null/out"), ranks=2)


def test_a_failure_on_one_rank_ends_all(run, problem_file):
    failed = run(problem_file(STILL), "mesh.cells=12 12", "time.end=1",
                 "source.heating=x + y > 1.8 && t > 0.02 ? sqrt(-x) : 0", ranks=2, status=1)
    assert len(messages(failed)) == 1 and "source.heating" in failed.stderr
    assert failed.checkpoint.exists()


def last_rank(pid):
    """MPICH has a proxy between the launcher and its ranks."""
    children = [int(child) for path in Path(f"/proc/{pid}/task").glob("*/children")
                for child in path.read_text().split()]
    return last_rank(children[-1]) if children else pid


def test_a_signal_to_one_rank_stops_all_with_a_checkpoint(start, continues_exactly):
    endless = ("orszag_tang", "mesh.cells=16 12", "time.end=1e9")
    running = start(*endless, ranks=2)
    running.wait_for("history.csv")
    os.kill(last_rank(running.process.pid), signal.SIGTERM)
    result = running.result()
    assert result.status == 1 and len(messages(result)) == 1
    continues_exactly(result.checkpoint, *endless)


def test_the_longest_path_works_with_a_colon(run, refused, tmp_path):
    folder = tmp_path.joinpath("nfs:a", *[199 * "n"] * ((3950 - len(str(tmp_path))) // 200))
    folder /= (3999 - len(str(folder))) * "n"
    assert "too long" in refused("brio_wu", folder=folder / "n")
    half = run("brio_wu", "time.max_steps=1", folder=folder, ranks=2)
    rest = run(None, "time.max_steps=2", restart=half.checkpoint, folder=folder)
    assert rest.summary["steps"] == 2


def test_ranks_that_do_not_share_the_folder_are_refused_at_the_start(tmp_path):
    command = [*posdiv_run.MPIRUN]
    for node in (tmp_path / "a", tmp_path / "b"):
        node.mkdir()
        command += ["-n", "1", "-wdir", node, *posdiv_run.command(["brio_wu"]), ":"]
    ended = subprocess.run(command[:-1], stdin=subprocess.DEVNULL, capture_output=True, text=True,
                           timeout=300)
    assert ended.returncode == 2 and len(messages(ended)) == 1
    assert "rank 1 cannot write" in ended.stderr and not list(tmp_path.glob("**/history.csv"))
