"""The wall-clock limit, and the last few checkpoints."""

import resource

import pytest

import folders
from samples import SMALL_ORSZAG_TANG, TUBE

ENDLESS = (*SMALL_ORSZAG_TANG, "time.end=1e9")


@pytest.mark.parametrize("ranks", [0, pytest.param(2, marks=pytest.mark.mpi)])
def test_the_limit_stops_a_run_that_then_goes_on_exactly(run, ranks):
    stopped = run(*ENDLESS, "time.wall_limit=0.1", "output.checkpoint=off", status=3, ranks=ranks)
    assert stopped.summary["status"] == "wall_limit" and "posdiv-run:" not in stopped.stderr
    assert not (stopped.folder / "final.h5").exists()
    assert stopped.history()[-1]["step"] == stopped.summary["steps"] > 0
    steps = f"time.max_steps={stopped.summary['steps'] + 3}"
    rest = run(None, "time.wall_limit=off", steps, restart=stopped.checkpoint)
    assert rest.summary["checksum"] == run(*ENDLESS, steps).summary["checksum"]


def test_a_chain_of_jobs_ends_however_short_they_are(run, problem_file):
    problem = (problem_file(TUBE), "time.end=0.04", "output.every=0.02")
    whole = run(*problem)
    jobs = [run(*problem, "time.wall_limit=1e-9", status=3)]
    while jobs[-1].status == 3:
        jobs.append(run(None, restart=jobs[0].checkpoint, folder=jobs[0].folder, status=None))
    assert jobs[-1].status == 0 and len(jobs) == whole.summary["steps"] > 2
    assert jobs[-1].summary["checksum"] == whole.summary["checksum"]
    assert folders.series(jobs[-1].folder) == folders.series(whole.folder)


@pytest.mark.parametrize("limit, seconds", [("2*3600", 7200), ("1:02:03", 3723),
                                            ("2-00:00:09", 172809), ("off", None)])
def test_spellings_of_the_limit(run, problem_file, limit, seconds):
    assert run(problem_file(TUBE), f"time.wall_limit={limit}").summary["wall_limit"] == seconds


@pytest.mark.parametrize("limit", ["1:30", "1-12", "2h", "0:00:00", "-5", "1:2:3:4"])
def test_an_unclear_limit_is_refused(refused, limit):
    message = refused("brio_wu", f"time.wall_limit={limit}")
    assert "hours:minutes:seconds" in message or "positive" in message


def kept_steps(run, folder):
    return {path.name: run(None, "time.max_steps=0", restart=path).summary["steps"]
            for path in folder.glob("checkpoint*")}


def test_the_last_checkpoints_are_kept_across_restarts(run):
    first = run(*ENDLESS, "time.max_steps=5", "output.checkpoint_every=1e-9",
                "output.keep_checkpoints=3")
    again = {"restart": first.checkpoint, "folder": first.folder}
    run(None, "time.max_steps=6", **again)
    run(None, **again)
    assert kept_steps(run, first.folder) == {
        "checkpoint.h5": 6, "checkpoint_older_1.h5": 5, "checkpoint_older_2.h5": 4}
    run(None, "time.max_steps=7", "output.keep_checkpoints=2", **again)
    assert kept_steps(run, first.folder) == {"checkpoint.h5": 7, "checkpoint_older_1.h5": 6}
    run(*ENDLESS, "time.max_steps=1", "output.overwrite=on", folder=first.folder)
    assert kept_steps(run, first.folder) == {"checkpoint.h5": 1}


def test_a_failed_write_costs_no_older_checkpoint(run):
    first = run(*ENDLESS, "time.max_steps=2", "output.checkpoint_every=1e-9",
                "output.keep_checkpoints=2")

    def saved():
        return {name: content for name, content in folders.contents(first.folder).items()
                if name.startswith("checkpoint")}

    before = saved()
    run(None, "time.max_steps=4", restart=first.checkpoint, folder=first.folder, status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000)))
    assert saved() == before and len(before) == 2
