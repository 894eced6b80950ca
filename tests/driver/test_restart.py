"""Restarts are exact, and no signal, kill, full disk or failed step loses a run."""

import math
import random
import re
import resource
import shutil
import signal

import pytest

import folders
import posdiv_run
from samples import SMALL_ORSZAG_TANG, STILL, TUBE

ENDLESS = (*SMALL_ORSZAG_TANG, "time.end=1e9")


def test_restart_is_exact_with_and_without_the_problem(run):
    whole = run(*SMALL_ORSZAG_TANG, "time.end=99", "time.max_steps=40").summary
    half = run(*SMALL_ORSZAG_TANG, "time.end=99", "time.max_steps=20")
    assert half.summary["steps"] == 20 and half.summary["checksum"] != whole["checksum"]
    for problem in ([None], [*SMALL_ORSZAG_TANG, "time.end=99"]):
        rest = run(*problem, "time.max_steps=40", restart=half.checkpoint).summary
        for key in ("checksum", "time", "steps", "stages", "min_pressure", "energy_drift"):
            assert rest[key] == whole[key]


def test_the_checkpoint_keeps_file_constants_scheme_and_inflow(run, problem_file):
    path = problem_file(TUBE + "[inflow.x_lower]\nrho = 2 + t\np = 1\nvx = 3\n")
    problem = (path, "constants.jump=0.3", "constants.pull=2", "source.gx=pull*jump",
               "scheme.preset=paper", "scheme.degree=3", "time.end=0.1")
    whole, part = run(*problem), run(*problem, "time.max_steps=3")
    path.unlink()
    rest = run(None, "time.max_steps=off", restart=part.checkpoint)
    assert rest.summary["checksum"] == whole.summary["checksum"]


def test_mass_stays_in_a_closed_box(run):
    first = run("blast_i", "mesh.cells=16 16", "boundary.all=wall", "initial.bx=0", "initial.bz=b0",
                "time.end=0.015")
    rest = run(None, "time.end=0.03", restart=first.checkpoint, folder=first.folder)
    density = rest.field("density")[0]
    assert abs(density[0] - 1).max() > 0.01, "the blast has not reached the wall"
    assert abs(rest.summary["mass_drift"]) < 1e-12
    assert all(abs(row["mass"] - 1) < 1e-12 for row in rest.history())


def test_numbering_and_history_go_on_in_the_runs_own_folder(run, invoke, problem_file, tmp_path):
    problem = (problem_file(TUBE), "time.end=0.5", "output.every=0.1", "output.history_every=1e-9")
    whole = run(*problem)
    part = run(*problem, f"time.max_steps={whole.summary['steps'] // 2}")
    saved = shutil.copy(part.checkpoint, tmp_path / "saved.h5")
    moved = tmp_path / "moved"
    for source in ("in place", "older copy", "moved folder"):
        folder = part.folder.rename(moved) if source == "moved folder" else part.folder
        checkpoint = saved if source == "older copy" else folder / "checkpoint.h5"
        rest = invoke("--restart", checkpoint, "time.max_steps=off", folder=folder)
        assert rest.status == 0, rest.stderr
        assert rest.summary["checksum"] == whole.summary["checksum"]
        assert rest.history() == whole.history()
        assert folders.series(folder) == folders.series(whole.folder)
        assert folders.snapshots(folder) == folders.snapshots(whole.folder)


def test_a_run_of_the_first_release_goes_on_in_its_folder(run, tmp_path):
    """Version 1.0.0 wrote these files for TUBE with output.every=0.005."""
    folder = shutil.copytree(posdiv_run.ROOT / "tests" / "data" / "run_1_0_0", tmp_path / "old")
    released = (folder / "history.csv").read_text().splitlines()
    rest = run(None, "time.end=0.015", restart=folder / "checkpoint.h5", folder=folder)
    lines = (folder / "history.csv").read_text().splitlines()
    assert [line.split(",")[:10] for line in lines[:-1]] == [line.split(",") for line in released]
    assert [math.isnan(row["momentum_z"]) for row in rest.history()] == [True, True, False]
    assert folders.series(folder) == [(0.015, "snapshot_00003.h5")]


def test_the_series_keeps_its_times_when_the_interval_changes(run, problem_file):
    first = run(problem_file(TUBE), "time.end=0.3", "output.every=0.1")
    again = {"restart": first.checkpoint, "folder": first.folder}
    run(None, "time.end=0.45", "output.every=0.07", **again)
    run(None, "time.end=0.46", **again)
    assert [time for time, name in folders.series(first.folder)] == [
        0, 0.1, 0.2, 0.3, 5 * 0.07, 6 * 0.07, 0.46]


def test_restart_into_another_folder(run, refused, problem_file):
    first = run(problem_file(TUBE), "time.end=0.2", "output.every=0.1")
    before = folders.contents(first.folder)
    branch = run(None, "time.end=0.3", restart=first.checkpoint)
    assert folders.contents(first.folder) == before
    assert folders.series(branch.folder) == [(0.3, "snapshot_00003.h5")]
    assert branch.history()[:-1] == first.history()
    assert "another run" in refused(None, restart=first.checkpoint, folder=branch.folder)


@pytest.mark.parametrize("override, cause", [
    ("mesh.cells=16", "mesh.cells along x is 8 in the checkpoint, but 16 in the problem"),
    ("mesh.upper=1", "mesh.upper along x is 0.5"),
    ("boundary.x_upper=wall", "boundary.x_upper is outflow in the checkpoint, but wall"),
    ("scheme.degree=3", "scheme.degree is 2"),
    ("physics.gamma=2", "physics.gamma"),
    ("time.end=0.001", "already at t = 0.01"),
])
def test_mismatch_is_refused(run, refused, problem_file, override, cause):
    assert cause in refused(None, override, restart=run(problem_file(TUBE)).checkpoint)


def test_damaged_checkpoint_is_refused_and_the_good_one_still_loads(run, tmp_path):
    first = run(*SMALL_ORSZAG_TANG, "time.max_steps=2")
    good = first.checkpoint.read_bytes()

    def flipped(at):
        return good[:at] + bytes([good[at] ^ 0x10]) + good[at + 1:]

    damaged = tmp_path / "damaged.h5"
    for content in (b"", good[:len(good) // 2], good[:-1], flipped(len(good) // 2),
                    flipped(good.index(b"gamma^2")), (first.folder / "final.h5").read_bytes()):
        damaged.write_bytes(content)
        result = run(None, restart=damaged, status=2)
        assert "damaged.h5" in result.stderr and result.stderr.count("\n") == 1
    assert run(None, "time.max_steps=3", restart=first.checkpoint).summary["steps"] == 3


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=lambda number: number.name)
def test_signal_leaves_a_checkpoint(start, continues_exactly, refused, number):
    running = start(*ENDLESS, "output.checkpoint=off")
    running.wait_for("history.csv")
    assert "another run is writing" in refused(
        *ENDLESS, "output.overwrite=on", folder=running.folder)
    result = running.stop(number)
    assert result.status == 1 and f"--restart {result.checkpoint}" in result.stderr
    assert result.summary["status"] == "interrupted"
    continues_exactly(result.checkpoint, *ENDLESS)


def test_kills_during_checkpoint_writes(start, continues_exactly):
    """Every step writes a checkpoint, and each kill comes a random moment into such a write."""
    chance = random.Random(1)
    problem = (*ENDLESS, "output.checkpoint_every=1e-9", "output.history_every=1e-9")
    running = start(*problem)
    running.wait_for("checkpoint.h5")
    checkpoint = running.folder / "checkpoint.h5"
    caught_writing = 0
    for _ in range(8):
        running.wait_for("checkpoint.h5?*", then_seconds=chance.uniform(0, 1e-3))
        assert running.stop(signal.SIGKILL).status == -signal.SIGKILL
        for unfinished in running.folder.glob("checkpoint.h5?*"):
            caught_writing += 1
            unfinished.unlink()
        running = start("--restart", checkpoint)
    running.stop(signal.SIGKILL)
    assert caught_writing > 0
    rest = continues_exactly(checkpoint, *ENDLESS, folder=running.folder)
    assert [row["step"] for row in rest.history()] == list(range(rest.summary["steps"] + 1))


@pytest.mark.parametrize("limit, name", [(20000, "checkpoint.h5"), (100, "history.csv"),
                                         (0, ".run_id")])
def test_full_disk_keeps_the_last_good_checkpoint(run, continues_exactly, limit, name):
    first = run(*ENDLESS, "time.max_steps=2")
    before = folders.contents(first.folder)
    full = run(None, "time.max_steps=9", "output.checkpoint_every=1e-9", restart=first.checkpoint,
               folder=first.folder, status=1,
               preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    assert re.fullmatch(f"posdiv-run: the run failed at t = .*{name}.*File too large.*\n",
                        full.stderr)
    after = folders.contents(first.folder)
    assert after.keys() == before.keys() and after["checkpoint.h5"] == before["checkpoint.h5"]
    assert after["history.csv"].startswith(before["history.csv"])
    continues_exactly(first.checkpoint, *ENDLESS)


def test_collapsed_step_names_time_and_cell_and_keeps_both_checkpoints(run, problem_file):
    """The gas has 1.5 units of heat, so this cooling has none left to take at t = 0.15."""
    doomed = (problem_file(STILL), "time.end=1", "source.heating=-10")
    failed = run(*doomed, "output.checkpoint_every=0.1", status=1)
    assert re.search(r"failed at t = 0\.1(5|49).*cell \(\d.*last_step.h5", failed.stderr)
    assert failed.summary["status"] == "failed" and not (failed.folder / "final.h5").exists()
    saved = run(None, "source.heating=0", "time.end=0.2", restart=failed.checkpoint)
    assert saved.summary["min_pressure"] > 0.01
    assert run(*doomed, status=1).checkpoint.exists()


def test_a_field_that_turns_bad_is_named(run, problem_file):
    path = problem_file(TUBE + "[inflow.x_lower]\nrho = 1\np = t < 0.05 ? 1 : -1\n")
    failed = run(path, "time.end=1", status=1)
    assert f"{path}:20: inflow.x_lower.p" in failed.stderr and failed.checkpoint.exists()
