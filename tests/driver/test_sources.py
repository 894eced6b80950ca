"""Sources are right however stiff they are."""

import numpy as np
import pytest
from gas_problems import problem
from references import cells

DEGREES = pytest.mark.parametrize("degree", ["scheme.degree=2", "scheme.degree=3"])
SQUARE = [cells(6, 5), "mesh.lower=0 0", "mesh.upper=1 1"]


@DEGREES
@pytest.mark.parametrize("tc, p0", [(1, 1), (0.1, 1), (0.015, 1), (1e-4, 2), (1e-14, 1e4)])
def test_gas_relaxes_to_its_equilibrium(run, degree, tc, p0):
    result = run(problem("cooling"), degree, f"constants.tc={tc}", f"constants.p0={p0}")
    assert result.field("pressure") == pytest.approx(1, abs=1e-5)
    assert result.summary["steps"] < 400


@DEGREES
@pytest.mark.parametrize("rate", [2, 100, 1e12])
@pytest.mark.parametrize("below", [0, 1])
def test_cooling_stops_on_its_floor(run, degree, rate, below):
    """With `below`, gas under the floor is heated, so that the rate changes sign there."""
    heating = f"(p/rho > 0.01 ? -{rate}*rho^2/sqrt(p/rho) : {below})/(gamma - 1)"
    result = run(problem("cooling_floor"), degree, f"source.heating={heating}", "time.end=1")
    assert result.field("pressure") == pytest.approx(0.01, rel=0.005)


@pytest.mark.parametrize("shape", [[], SQUARE, [*SQUARE, "scheme.preset=paper"],
                                   [*SQUARE, "scheme.preset=guaranteed"]])
def test_fast_cooling_follows_its_curve(run, shape):
    result = run(problem("cooling"), *shape, "initial.rho=1", "initial.p=1", "time.end=0.1",
                 "source.heating=-1000*p^2/(gamma - 1)")
    assert result.field("pressure") == pytest.approx(1 / 101, rel=2e-3)


@DEGREES
def test_sudden_heating_drives_the_gas_apart(run, degree):
    assert run(problem("sudden_heating"), degree).field("density").min() == pytest.approx(
        0.060, rel=0.05)


@pytest.mark.long
def test_heating_that_starts_within_a_long_step_does_too(run):
    result = run(problem("sudden_heating"), "time.end=1.5", "initial.p=1e-6",
                 "source.heating=t > 1 ? 10*exp(-(x/0.1)^2) : 0")
    assert result.field("density").min() == pytest.approx(0.060, rel=0.05)


@DEGREES
@pytest.mark.parametrize("density", ["1", "abs(x) < 0.3 ? 100 : 1"])
def test_cold_gas_falls_freely(run, degree, density):
    result = run(problem("free_fall"), degree, f"initial.rho={density}")
    assert result.summary["steps"] <= 300
    assert result.field("pressure") == pytest.approx(1e-8, rel=0.01, abs=0)
    assert result.field("velocity_x") == pytest.approx(-1, rel=1e-9)


def test_stiff_cooling_makes_sound_isothermal(run):
    wave = "1e-4*sin(2*pi*x)"
    result = run(problem("cooling"), "constants.tc=1e-9", "time.end=1", f"initial.vx={wave}",
                 f"initial.rho=1 + {wave}", f"initial.p=1 + {wave}")
    exact = 1e-4 * np.sin(2 * np.pi * (np.arange(32) + 0.5) / 32)
    assert np.abs(result.field("velocity_x") - exact).max() < 2e-5


@pytest.mark.long
@pytest.mark.parametrize("ranks", [0, pytest.param(3, marks=pytest.mark.mpi)])
def test_split_sources_give_one_checksum_on_any_partition(run, ranks):
    cooled = ["orszag_tang", cells(13, 21), "time.max_steps=5", "source.gx=40*sin(x)",
              "source.heating=p > 0.5*rho ? -30*rho*sqrt(p) : 0"]
    assert (run(*cooled, ranks=ranks, threads=2).summary["checksum"]
            == run(*cooled).summary["checksum"])
