"""What a run writes, and that it never costs another run's output."""

import math
import os

import numpy
import pytest
from gas_problems import problem

import folders
from samples import SMALL_ORSZAG_TANG, STILL, TUBE


def test_files_and_summary(run):
    result = run("alfven", "mesh.cells=6 4", "time.end=0.1", picture=True, threads=2)
    assert {path.name for path in result.folder.glob("[!.]*")} == {
        "final.h5", "final.png", "checkpoint.h5", "history.csv", "summary.json", "snapshots.xdmf"}
    summary = result.summary
    assert summary.keys() >= {"retries", "min_density", "min_pressure", "div_b", "mass_drift",
                              "energy_drift", "limited_fraction", "checksum", "limiter_energy",
                              "inadmissible_stages", "integrator", "cfl", "theta"}
    assert [summary[key] for key in ("status", "time", "cells", "degree", "threads", "ranks")] == [
        "finished", 0.1, [6, 4], 2, 2, 1]
    assert summary["isa"] in ("baseline", "avx2", "avx512")
    assert summary["stages"] > summary["steps"] > 0
    assert summary["cpu_seconds"] > summary["step_cpu_seconds"] > 0
    assert summary["wall_seconds"] > summary["step_wall_seconds"] > 0
    assert list(summary["errors"]) == ["rho", "mx", "my", "mz", "bx", "by", "bz", "energy"]
    assert result.field("velocity_z").shape == (1, 4, 6)


def test_errors_are_integrals_and_only_those_that_exact_determines(run, problem_file):
    still = (problem_file(STILL), "mesh.upper=3 3", "time.end=0")
    errors = run(*still, "exact.rho=1.5").summary["errors"]
    assert errors["rho"] == pytest.approx({"l1": 4.5, "l2": 1.5, "linf": 0.5, "mean": 0.5})
    assert "energy" not in errors
    assert list(run(*still, "exact.by=0").summary["errors"]) == ["bx", "by", "bz"]
    assert "errors" not in run(*still).summary


def test_snapshots_fall_on_multiples_and_the_end_is_not_doubled(run, problem_file):
    result = run(problem_file(TUBE), "time.end=0.3", "output.every=0.1")
    names = [f"snapshot_0000{number}.h5" for number in range(4)]
    assert folders.snapshots(result.folder) == names
    assert folders.series(result.folder) == list(zip([0, 0.1, 0.2, 0.3], names))
    assert (result.field("density", names[3]) == result.field("density")).all()
    assert result.history()[-1]["dt"] > 1e-6


def test_the_series_ends_with_the_final_state(run, problem_file):
    result = run(problem_file(TUBE), "time.end=0.25", "output.every=0.2")
    assert folders.series(result.folder) == [
        (0, "snapshot_00000.h5"), (0.2, "snapshot_00001.h5"), (0.25, "final.h5")]


def test_checkpoints_and_history_do_not_change_the_steps(run):
    problem = (*SMALL_ORSZAG_TANG, "time.end=0.5")
    plain = run(*problem, "output.checkpoint=off")
    busy = run(*problem, "output.checkpoint_every=0.13", "output.history_every=1e-9")
    assert plain.summary["checksum"] == busy.summary["checksum"]
    assert not plain.checkpoint.exists()
    assert [row["step"] for row in busy.history()] == list(range(busy.summary["steps"] + 1))


def test_history_is_sparing_and_spans_the_run(run, problem_file):
    result = run(problem_file(TUBE), "time.start=100", "time.end=120", "scheme.cfl=0.05",
                 "boundary.all=periodic")
    rows = result.history()
    assert result.summary["steps"] > 3000 and 90 <= len(rows) <= 102
    assert (rows[0]["time"], rows[-1]["time"]) == (100, 120)
    assert [row["mass"] for row in rows] == pytest.approx([0.7505] * len(rows), rel=1e-11)


def test_each_problem_has_its_own_folder(invoke, problem_file, tmp_path):
    assert invoke(problem_file(TUBE, "my.tube.ini"), "output.picture=off").status == 0
    assert invoke("brio_wu", "time.end=0", "output.picture=off").status == 0
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["brio_wu", "my.tube"]


def test_a_new_run_overwrites_only_when_told(run, refused, invoke, problem_file):
    path = problem_file(TUBE)
    folder = run(path, "output.every=0.002").folder
    (folder / "snapshot_notes.h5").write_text("mine")
    before = folders.contents(folder)
    assert "--overwrite" in refused(path, folder=folder)
    assert "initial.p" in refused(path, "output.overwrite=yes", "initial.p=x", folder=folder)
    assert folders.contents(folder) == before
    assert run(path, "output.overwrite=yes", "time.end=0.02", folder=folder).summary["time"] == 0.02
    assert folders.snapshots(folder) == ["snapshot_notes.h5"]
    assert invoke("--overwrite", path, f"output.dir={folder}", "output.picture=off").status == 0


def test_users_text_stays_text(invoke, problem_file):
    name = "a \"b\" <&> %s%n $(id) \u00e9"
    folder = "Dir; #1 <&> %d \u03b2"
    path = problem_file(TUBE + f"[output]\ndir = '{folder}' ; comment\n", f"{name}.ini")
    result = invoke(path, folder=folder)
    assert result.status == 0 and result.summary["problem"] == name
    assert folders.series(result.folder) == [(0.01, "final.h5")]


def test_names_that_are_not_utf8(invoke, problem_file):
    name = os.fsdecode(b"caf\xe9")
    result = invoke(problem_file(TUBE, f"{name}.ini"), folder=f"out/{name}")
    assert result.status == 0 and result.summary["problem"] == "caf\ufffd"
    assert invoke("--restart", result.checkpoint, "time.end=0.02", "output.picture=off").status == 0


@pytest.mark.parametrize("degree", [2, 3])
def test_a_snapshot_has_the_mean_pressure_and_the_conserved_energy(run, degree):
    result = run(problem("force_free"), f"scheme.degree={degree}")
    assert result.field("pressure") == pytest.approx(5e-5, rel=0.05)
    assert result.field("energy").mean() == pytest.approx(result.history()[-1]["energy"], rel=1e-13)


def test_a_snapshots_pressure_is_positive_where_truncation_error_exceeds_it(run):
    result = run(problem("force_free"), "constants.beta=1e-9", "mesh.cells=8 8", "time.end=0.1")
    assert result.field("pressure").min() > 0


def test_subcells_average_to_their_cell_and_curls_come_on_request(run):
    problem = (*SMALL_ORSZAG_TANG, "time.end=0")
    plain = run(*problem)
    fine = run(*problem, "output.subcells=3", "output.every=1", "output.vorticity=on")
    parts = fine.field("density", "snapshot_00000.h5").reshape(1, 12, 3, 16, 3)
    assert parts.mean(axis=(2, 4)) == pytest.approx(plain.field("density"), rel=1e-14)
    assert fine.summary["checksum"] == plain.summary["checksum"]
    series = (fine.folder / "snapshots.xdmf").read_text()
    assert "1 36 48" in series and "vorticity_z" in series and "current_density" not in series
    x, y = numpy.meshgrid(*((numpy.arange(n) + 0.5) * 2 * math.pi / n for n in (48, 36)))
    assert fine.field("vorticity_z")[0] == pytest.approx(numpy.cos(x) + numpy.cos(y), abs=0.02)
    current = run(*problem, "output.subcells=3", "output.current_density=on")
    assert current.field("current_density_z")[0] == pytest.approx(
        2 * numpy.cos(2 * x) + numpy.cos(y), abs=0.1)


def test_kinetic_energy_and_momenta(run, problem_file):
    result = run(problem_file(STILL), "mesh.upper=2 1", "initial.rho=3", "initial.vx=1",
                 "initial.vy=-2", "source.gz=40")
    row = result.history()[-1]
    assert list(row) == ["step", "time", "dt", "mass", "energy", "magnetic_energy", "min_density",
                         "min_pressure", "div_b", "retries", "kinetic_energy", "momentum_x",
                         "momentum_y", "momentum_z"]
    assert list(row.values())[-4:] == pytest.approx([63, 6, -12, 24])
    assert result.summary["kinetic_energy"] == row["kinetic_energy"]


def bytes_written():
    """By this process, and by the children that it has waited for."""
    with open("/proc/self/io") as counts:
        return int(dict(line.split(":") for line in counts)["wchar"])


@pytest.mark.skipif(not os.path.exists("/proc/self/io"), reason="the system counts no bytes")
def test_bytes_written_grow_linearly_with_the_snapshots(run, problem_file):
    path, written = problem_file(TUBE), []
    for count in (16, 32, 48):
        before = bytes_written()
        run(path, f"time.end={count}/1024", "output.every=1/1024",
            "output.checkpoint_every=1/1024", "output.history_every=1/1024")
        written.append(bytes_written() - before)
    first, second = numpy.diff(written)
    assert first > 16 * 1000 and second == pytest.approx(first, abs=1000)
