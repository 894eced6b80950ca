"""Steps that update the two meshes in turn."""

from math import log2

import gas_problems as gas
import pytest
from references import cells, relative_error

ON = "scheme.alternating=on"


@pytest.mark.parametrize("problem", [("orszag_tang", cells(32, 32), "time.end=1"),
                                     ("alfven_3d", cells(8, 8, 8))])
def test_they_are_the_default_and_take_half_the_stages(run, problem):
    default, plain = run(*problem), run(*problem, "scheme.alternating=off")
    assert default.summary["alternating"] and not plain.summary["alternating"]
    assert default.summary["stages"] < 0.52 * plain.summary["stages"]
    assert relative_error(default.field("density"), plain.field("density")) < 0.01
    assert abs(default.summary["energy_drift"]) < 1e-13 and default.summary["div_b"] < 1e-13


@pytest.mark.parametrize("setting", ["integrator=ssprk3", "cfl=0.2", "theta=0.5", "degree=3",
                                     "preset=paper", "preset=guaranteed"])
def test_settings_of_the_integrator_keep_their_meaning(run, setting):
    assert not run("orszag_tang", cells(8, 8), f"scheme.{setting}").summary["alternating"]


@pytest.mark.parametrize("setting, cause", [("cfl=0.2", "no cfl"), ("degree=4", "up to 3")])
def test_what_cannot_alternate_is_refused(refused, setting, cause):
    message = refused("orszag_tang", ON, f"scheme.{setting}")
    assert "scheme.alternating" in message and cause in message


def test_they_are_third_order_in_time(run):
    """Uniform gas that cools at a varying rate has no other error. Its speed sets the step."""
    def error(count):
        result = run("brio_wu", cells(count), ON, "initial.rho=1", "initial.p=1", "initial.bx=0",
                     "initial.by=0", "initial.vx=3", "boundary.all=periodic", "time.end=1",
                     "source.heating=-p^2*(1 + t)")
        return abs(result.field("pressure").mean() - 1 / 2.5)

    assert log2(error(16) / error(64)) / 2 == pytest.approx(3, abs=0.25)


@pytest.mark.long
def test_strong_shocks_are_right_with_them_too(run):
    assert gas.sedov(run, 1, 65, ON) < 0.07
    assert gas.ripple(run, ON) < 0.007


@pytest.mark.long
def test_the_smooth_vortex_keeps_its_order(run):
    coarse, fine = (run(gas.problem("smooth_vortex"), cells(n, n)).summary["errors"]
                    for n in (48, 96))
    for name in ("mx", "bx", "energy"):
        assert log2(coarse[name]["l1"] / fine[name]["l1"]) > 2.8


def test_the_timers_account_for_the_run(run):
    summary = run("jet", cells(40, 60), "source.gy=-1", "time.max_steps=20").summary
    timers = summary["timers"]
    assert len(timers) == 8 and min(timers.values()) > 0
    assert sum(timers.values()) < summary["wall_seconds"]
