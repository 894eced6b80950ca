"""What a run writes, and that it never costs another run's output."""

import math
import os

import numpy
import PIL.Image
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
    result = run(problem_file(TUBE), "time.end=20", "scheme.cfl=0.05", "boundary.all=periodic")
    rows = result.history()
    assert result.summary["steps"] > 3000 and 90 <= len(rows) <= 102
    assert (rows[0]["time"], rows[-1]["time"]) == (0, 20)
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


def picture(result):
    return numpy.asarray(PIL.Image.open(result.folder / "final.png").convert("RGB"), dtype=int)


def first_map(pixels):
    """The brightness of the leftmost coloured rectangle, with y upwards."""
    coloured = pixels.max(axis=2) - pixels.min(axis=2) > 20
    columns = numpy.flatnonzero(coloured.sum(axis=0) > 100)
    columns = numpy.split(columns, numpy.flatnonzero(numpy.diff(columns) > 1) + 1)[0]
    rows = numpy.flatnonzero(coloured[:, columns].all(axis=1))
    return pixels[numpy.ix_(rows[::-1], columns)].sum(axis=2)


@pytest.mark.parametrize("overrides", [
    ["initial.rho=1 + x + 2*y"],
    ["initial.rho=1 + x + 2*y", "mesh.cells=900 4"],
    ["initial.rho=1 + y + 2*z", "mesh.cells=2 4 4", "mesh.lower=0 0 0", "mesh.upper=1 1 1"],
], ids=["plane", "reduced", "slice"])
def test_the_map_shows_the_density_the_right_way_round(run, problem_file, overrides):
    shown = first_map(picture(run(problem_file(STILL), "time.end=0", *overrides, picture=True)))
    assert shown.shape[0] == shown.shape[1]
    assert shown[2, 2] < shown[2, -3] < shown[-3, 2] < shown[-3, -3]


def test_decades_get_a_log_scale(run, problem_file):
    result = run(problem_file(STILL), "time.end=0", "mesh.cells=15 2", "initial.rho=10^(4*x)",
                 picture=True)
    row = first_map(picture(result))[5]
    assert math.isclose(row[len(row) // 2], (row[2] + row[-3]) / 2, rel_tol=0.15)


def test_a_null_of_the_field_leaves_its_scale_logarithmic(run, problem_file):
    result = run(problem_file(STILL), "time.end=0", "mesh.cells=200 2",
                 "initial.bz=x < 0.005 ? 0 : 10^(4.9*x)", picture=True)
    pixels = picture(result)
    row = first_map(pixels[:, 2 * pixels.shape[1] // 3:])[5]
    assert math.isclose(row[len(row) // 2], (row[2] + row[-3]) / 2, rel_tol=0.15)


def test_one_dimension_is_a_line(run, problem_file):
    pixels = picture(run(problem_file(TUBE), "time.end=0", "initial.rho=1 + x", picture=True))
    panel = pixels[:pixels.shape[0] // 2, :pixels.shape[1] // 3]
    rows, columns = numpy.nonzero(panel[..., 2] - panel[..., 0] > 80)
    assert len(rows) > 300 and numpy.corrcoef(rows, columns)[0, 1] < -0.999


@pytest.mark.parametrize("degree", [2, 3])
def test_a_snapshot_has_the_mean_pressure_and_the_conserved_energy(run, degree):
    result = run(problem("force_free"), f"scheme.degree={degree}")
    assert result.field("pressure") == pytest.approx(5e-5, rel=0.05)
    assert result.field("energy").mean() == pytest.approx(result.history()[-1]["energy"], rel=1e-13)


def test_a_snapshots_pressure_is_positive_where_truncation_error_exceeds_it(run):
    result = run(problem("force_free"), "constants.beta=1e-9", "mesh.cells=8 8", "time.end=0.1")
    assert result.field("pressure").min() > 0
