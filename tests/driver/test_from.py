"""Runs that start from a checkpoint of another mesh or degree, a snapshot or a file of arrays."""

import h5py
import numpy
import pytest

import folders
from samples import SMALL_ORSZAG_TANG, STILL

NO_INITIAL = STILL[:STILL.index("[initial]")]


@pytest.fixture
def arrays(tmp_path):
    """arrays(name=values, ...): the option that starts from a file of these."""

    def write(**datasets):
        with h5py.File(tmp_path / "arrays.h5", "w") as file:
            file.update(datasets)
        return f"--from={tmp_path / 'arrays.h5'}"

    return write


@pytest.mark.parametrize("name, end, finer", [
    ("orszag_tang", 1, ["mesh.cells=32 32"]), ("blast_ii", 3e-4, ["mesh.cells=32 32"]),
    ("blast_ii", 3e-4, ["mesh.cells=32 32", "scheme.degree=3"]),
], ids=str)
def test_twice_the_mesh_keeps_the_totals_and_the_constraint(run, name, end, finer):
    coarse = run(name, "mesh.cells=16 16", f"time.end={end}")
    fine = run(name, f"--from={coarse.checkpoint}", *finer, "time.end=9", "time.max_steps=3")
    before, after = coarse.history()[-1], fine.history()[0]
    assert (after["step"], after["time"]) == (0, end) and fine.summary["steps"] == 3
    for total in ("mass", "energy"):
        assert after[total] == pytest.approx(before[total], rel=1e-13, abs=0)
    assert after["div_b"] < 1e-12 and fine.summary["div_b"] < 1e-12
    assert fine.summary["min_pressure"] > 0 == fine.summary["field_change"]


def test_the_finer_mesh_gets_what_lies_within_the_coarse_cells(run):
    coarse = run("alfven", "mesh.cells=12 12", "time.end=0.1", "output.subcells=2")
    fine = run("alfven", f"--from={coarse.checkpoint}", "mesh.cells=24 24", "time.end=0")
    assert fine.summary["time"] == 0.1
    assert fine.field("mag_field_z") == pytest.approx(coarse.field("mag_field_z"), abs=1e-4)


@pytest.mark.mpi
def test_ranks_start_alike(run):
    coarse = run(*SMALL_ORSZAG_TANG, "time.end=0.3")
    problem = ("orszag_tang", f"--from={coarse.checkpoint}", "mesh.cells=24 30", "time.max_steps=2")
    assert run(*problem, ranks=3).summary["checksum"] == run(*problem).summary["checksum"]


def test_arrays_need_no_initial_section_and_the_run_restarts(run, problem_file, arrays):
    density = 1 + numpy.arange(24).reshape(4, 6) / 24
    problem = (problem_file(NO_INITIAL), arrays(density=density, pressure=numpy.ones((4, 6))),
               "mesh.cells=6 4", "output.every=0.05")
    whole, part = run(*problem), run(*problem, "time.max_steps=1")
    assert whole.field("density", "snapshot_00000.h5")[0] == pytest.approx(density, rel=1e-14)
    rest = run(None, "time.max_steps=off", restart=part.checkpoint)
    assert rest.summary["checksum"] == whole.summary["checksum"]


def test_the_change_to_a_centred_field_is_reported(invoke, problem_file, arrays):
    """Of bx = 1 + sin(2 pi x), only the 1 is divergence-free."""
    one = numpy.ones((4, 32))
    field = one + numpy.sin(2 * numpy.pi * (numpy.arange(32) + 0.5) / 32)
    result = invoke(arrays(density=one, pressure=one, mag_field_x=field), problem_file(NO_INITIAL),
                    "mesh.cells=32 4", "time.end=0", "output.picture=off", folder="out/problem")
    assert result.summary["field_change"] == pytest.approx((0.5 / 1.5)**0.5, rel=1e-6)
    assert result.field("mag_field_x") == pytest.approx(1) and result.summary["div_b"] < 1e-12
    assert "changed it by 0.58" in result.stdout and "changed it by 58 %" in result.stderr


def test_the_clock_can_be_set(run, refused, problem_file):
    first = run(problem_file(STILL), "time.start=0.08", "initial.rho=1 + t", "output.every=0.05")
    assert folders.series(first.folder) == [(0.08, "snapshot_00000.h5"), (0.1, "snapshot_00001.h5")]
    assert first.field("density") == pytest.approx(1.08)
    problem = (problem_file(STILL), f"--from={first.folder / 'final.h5'}", "time.end=0.05")
    assert "starts at t = 0.1" in refused(*problem)
    again = run(*problem, "time.start=0")
    assert again.history()[0]["time"] == 0 and again.field("density") == pytest.approx(1.08)


def test_refusals(run, refused, arrays):
    first = run(*SMALL_ORSZAG_TANG, "time.end=0")
    start = (*SMALL_ORSZAG_TANG, f"--from={first.checkpoint}")
    before = folders.contents(first.folder)
    assert "which it starts from" in refused(*start, "--overwrite", folder=first.folder)
    assert folders.contents(first.folder) == before
    assert "give one of them" in refused(*start, restart=first.checkpoint)
    assert "gamma" in refused(*start, "physics.gamma=1.4")
    assert "the domain must be the same" in refused(*start, "mesh.upper=1 1")
    assert "none.h5" in refused("orszag_tang", "--from=none.h5")
    assert "pressure" in refused(*SMALL_ORSZAG_TANG, arrays(density=numpy.ones((12, 16))))
    assert "--from" in refused(None, "mesh.cells=32 24", restart=first.checkpoint)
