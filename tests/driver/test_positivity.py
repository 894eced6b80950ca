"""Hard problems finish with positive averages and a divergence-free field."""

import numpy as np
import pytest
from references import FASTEST_JET, JETS, cells


def assert_sound(result):
    summary = result.summary
    assert summary["status"] == "finished"
    assert summary["min_density"] > 0 and summary["min_pressure"] > 0
    assert summary["div_b"] < 1e-12
    assert np.isfinite(result.field("pressure")).all()


@pytest.mark.parametrize("problem", ["blast_i", "blast_ii", "blast_iii", "shock_cloud"])
@pytest.mark.long
def test_blasts_and_the_cloud_finish(run, problem):
    assert_sound(run(problem, cells(64, 64)))


@pytest.mark.parametrize("jet", JETS)
def test_jets_finish_and_advance(run, jet):
    result = run("jet", cells(20, 30), *JETS[jet])
    assert_sound(result)
    assert result.field("velocity_y")[0, 15, 10] > 400


@pytest.mark.parametrize("degree", [1, 3, 4, 5, 6, 7])
def test_every_degree_survives_a_blast_and_the_fastest_jet(run, degree):
    assert_sound(run("blast_ii", cells(12, 12), f"scheme.degree={degree}"))
    assert_sound(run("jet", cells(12, 18), *FASTEST_JET, f"scheme.degree={degree}"))


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_the_papers_scheme_survives_them_too(run, degree):
    paper = ["scheme.preset=paper", f"scheme.degree={degree}"]
    assert_sound(run("blast_ii", cells(16, 16), *paper))
    assert_sound(run("jet", cells(12, 18), *FASTEST_JET, *paper))


@pytest.mark.parametrize("degree, side", [(1, 16), (2, 16), (3, 8), (4, 6)])
def test_a_3d_blast_with_a_diagonal_field_finishes(run, degree, side):
    assert_sound(run("blast_3d", cells(side, side, side), f"scheme.degree={degree}"))


def test_a_round_3d_jet_finishes(run):
    result = run("jet_3d", cells(8, 12, 8), "constants.radius=0.1")
    assert_sound(result)
    assert result.field("velocity_y")[4, 6, 4] > 400


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_without_the_limiter_the_blast_fails_cleanly(run, preset):
    result = run("blast_ii", cells(40, 40), "scheme.positivity=off", f"scheme.preset={preset}",
                 status=1)
    assert "cell (" in result.stderr and "positivity limiter" in result.stderr


@pytest.mark.parametrize("cad", ["radau", "optimal"])
@pytest.mark.parametrize("problem", [
    ("blast_ii", cells(16, 16)), pytest.param(("blast_3d", cells(6, 6, 6)), marks=pytest.mark.long),
    ("jet", cells(12, 18), *FASTEST_JET, "time.end=4e-7")])
def test_guaranteed_steps_never_meet_an_inadmissible_average(run, problem, cad):
    result = run(*problem, "scheme.preset=guaranteed", f"scheme.cad={cad}")
    assert_sound(result)
    assert result.summary["inadmissible_stages"] == 0


def test_a_step_far_too_long_is_redone(run):
    result = run("jet", cells(12, 18), *FASTEST_JET, "scheme.cfl=3")
    assert_sound(result)
    assert result.summary["inadmissible_stages"] > 0


def test_a_near_vacuum_does_not_stall_the_run(run):
    result = run("brio_wu", cells(200), "physics.gamma=1.4", "initial.rho=1", "initial.p=0.4",
                 "initial.bx=0", "initial.by=0.5", "initial.vx=x < 0 ? -10 : 10", "time.end=0.04",
                 "output.history_every=1e-9")
    assert_sound(result)
    steps = np.diff([row["time"] for row in result.history()])[:-1]
    assert len(steps) == result.summary["steps"] - 1
    assert steps.min() > steps[0] / 10
    assert result.field("density").min() < 1e-2


@pytest.mark.long
def test_the_divergence_does_not_grow_at_open_boundaries(run):
    result = run("rotor", cells(32, 32), "boundary.all=outflow", "time.end=1e3",
                 "time.max_steps=10000")
    assert result.summary["steps"] == 10000
    assert result.summary["div_b"] < 1e-11
    assert np.abs(result.field("velocity_x")).max() < 1
