"""An outflow side lets waves and shocks out, and feeds nothing in."""

import gas_problems as gas
import numpy as np
import pytest
from exact import Gas, Riemann
from gas_problems import problem
from references import cells, relative_error

DEGREES = pytest.mark.parametrize("degree", ["scheme.degree=2", "scheme.degree=3"])


@DEGREES
@pytest.mark.parametrize("layer", [
    [], ["mesh.upper=2", "mesh.cells=32"], ["mesh.upper=3", "boundary.x_lower=outflow"],
    ["initial.rho=(1 - x/15)^2", "initial.p=5*(1 - x/15)^3"],
    ["initial.by=2*exp(-x/2)", "source.gx=-3"]])
@pytest.mark.long
def test_an_atmosphere_under_an_open_side_stays(run, degree, layer):
    result = run(problem("open_top"), degree, *layer)
    assert abs(result.summary["mass_drift"]) < 1e-3
    assert np.abs(result.field("velocity_x")).max() < 0.01


@DEGREES
@pytest.mark.long
def test_a_leaving_wave_takes_no_mass(run, degree):
    assert abs(run(problem("leaving_wave"), degree).summary["mass_drift"]) < 0.005


@DEGREES
@pytest.mark.long
def test_no_field_comes_in_beside_a_nozzle(run, degree):
    base = run(problem("nozzle"), degree).field("mag_field_y")[0, 0]
    assert np.abs(base).mean() == pytest.approx(20000**0.5, rel=0.1)


@pytest.mark.parametrize("reach", [0.7, 1.2, 2, 5])
def test_the_waves_of_a_shock_tube_leave_without_a_trace(run, reach):
    assert gas.tube(run, Riemann(Gas(1, 0, 1), Gas(0.125, 0, 0.1)), reach=reach) < 0.003


@pytest.mark.long
def test_the_waves_of_a_magnetised_tube_leave_too(run):
    narrow = run("brio_wu", cells(64), "time.end=1")
    wide = run("brio_wu", cells(9 * 64), "time.end=1", "mesh.lower=-4.5", "mesh.upper=4.5")
    for name in ("density", "pressure", "mag_field_y"):
        assert relative_error(narrow.field(name), wide.field(name)[..., 256:320]) < 0.02


@pytest.mark.parametrize("bx, by", [(0, 0), (10, 0), (7, 7), (0, 3)])
def test_a_pulse_is_not_reflected(run, bx, by):
    result = run("brio_wu", cells(64), "initial.rho=1", "initial.p=1 + 0.01*exp(-100*x^2)",
                 f"initial.bx={bx}", f"initial.by={by}", "time.end=0.8")
    assert np.abs(result.field("velocity_x")).max() < 1e-5


@pytest.mark.parametrize("ripple, bound", [(0, 1e-9), (0.02, 0.005)])
def test_a_front_that_runs_along_open_sides_does_not_leak(run, ripple, bound):
    tube = ["brio_wu", cells(64, 16), "mesh.lower=-0.5 0", "mesh.upper=0.5 0.25",
            f"initial.rho=(x < 0 ? 1 : 0.125)*(1 + {ripple}*sin(8*pi*y)*sin(20*x))"]
    closed = run(*tube, "boundary.y_lower=periodic", "boundary.y_upper=periodic")
    assert relative_error(run(*tube).field("pressure"), closed.field("pressure")) < bound


@pytest.mark.parametrize("source, name, expected", [
    ("source.gx=-1", "velocity_x", -2), ("source.heating=-p/(gamma - 1)", "pressure", np.exp(-2)),
    ("source.heating=-1e6*(p - 0.5*rho)", "pressure", 0.5)])
def test_the_gas_outside_feels_the_sources_too(run, source, name, expected):
    result = run(problem("open_top"), "boundary.all=outflow", "boundary.x_lower=outflow",
                 "source.gx=0", source, "time.end=2", "initial.p=1",
                 "initial.rho=1 + 1e-3*sin(3*x)", "initial.vx=1e-3*cos(2*x)")
    assert result.field(name) == pytest.approx(expected, rel=5e-3)


def test_a_vortex_leaves_through_a_corner(run):
    swirl = "5*exp(-50*(x^2 + y^2))"
    result = run(problem("gresho"), cells(24, 24), "boundary.all=outflow", "time.end=0.6",
                 f"initial.vx=2 - y*{swirl}", f"initial.vy=2 + x*{swirl}",
                 "initial.p=20 - 0.125*exp(-100*(x^2 + y^2))")
    assert np.hypot(result.field("velocity_x") - 2, result.field("velocity_y") - 2).max() < 0.003
    assert abs(result.summary["mass_drift"]) < 1e-3


@pytest.mark.long
def test_hot_gas_drains_along_a_strong_field_as_on_a_wide_domain(run):
    narrow, wide = (run("blast_i", cells(32 * n, 32 * n), f"mesh.lower={-n / 2} {-n / 2}",
                        f"mesh.upper={n / 2} {n / 2}", "time.end=0.15").field("pressure")[0]
                    for n in (1, 2))
    assert relative_error(narrow, wide[16:48, 16:48]) < 0.1


@pytest.mark.parametrize("ranks", [0, pytest.param(4, marks=pytest.mark.mpi)])
@pytest.mark.parametrize("blast", [
    pytest.param(("blast_i", cells(12, 10), "source.gy=-300",
                  "source.heating=-2000*(p - 0.1*rho)"), marks=pytest.mark.long),
    ("blast_3d", cells(6, 7, 6), "boundary.all=outflow", "boundary.x_lower=periodic",
     "boundary.x_upper=periodic")])
def test_a_restart_remembers_the_gas_outside(run, continues_exactly, blast, ranks):
    endless = (*blast, "time.end=10")
    first = run(*endless, "time.max_steps=25", ranks=ranks // 2)
    continues_exactly(first.checkpoint, *endless, ranks=ranks)
