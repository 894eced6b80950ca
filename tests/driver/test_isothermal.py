"""The isothermal equations."""

import numpy as np
import pytest
from gas_problems import problem
from references import cells

SHOCK, WAVE = problem("isothermal_shock"), problem("isothermal_wave")
TURBULENCE = ["isothermal_turbulence", cells(13, 13, 13)]


@pytest.mark.parametrize("mach, scheme", [(1.5, "degree=2"), (3, "degree=2"), (10, "degree=2"),
                                          (3, "degree=3"), (3, "preset=paper")])
def test_a_shock_compresses_by_its_mach_number_squared(run, mach, scheme):
    result = run(SHOCK, f"constants.mach={mach}", f"scheme.{scheme}")
    density = result.field("density").ravel()
    assert density[60:72].mean() == pytest.approx(mach**2, rel=2e-3)
    assert density[60:72] == pytest.approx(mach**2, rel=0.02)
    assert density[88:] == pytest.approx(1, abs=1e-3)
    assert result.field("pressure").ravel() == pytest.approx(4 * density, rel=1e-15)


@pytest.mark.parametrize("degree, side", [(1, 28), (2, 28), (3, 14)])
def test_a_wave_converges_at_the_full_order(run, degree, side):
    coarse, fine = (run(WAVE, cells(n, n), f"scheme.degree={degree}").summary["errors"]["rho"]["l1"]
                    for n in (side, 2 * side))
    assert np.log2(coarse / fine) > degree + 0.85


@pytest.mark.parametrize("beta", [1, 1e-3])
def test_mach_10_turbulence_stays_positive(run, beta):
    result = run(*TURBULENCE, f"constants.beta={beta}", f"time.end={0.05 * beta**0.2}")
    summary = result.summary
    assert summary["min_density"] > 0 and result.field("density").max() > 1.5
    assert summary["div_b"] < 1e-12 and abs(summary["mass_drift"]) < 1e-13
    assert summary["energy_drift"] < 0 and summary["limiter_energy"] == 0


def test_an_atmosphere_stays_at_rest_between_open_sides(run):
    result = run(SHOCK, "initial.vx=0", "initial.rho=exp(-x)", "source.gx=-4", "time.end=3")
    assert abs(result.field("velocity_x")).max() < 0.01


def test_an_inflow_needs_no_pressure(run):
    result = run(SHOCK, "initial.vx=8", "inflow.x_lower.rho=1.5", "inflow.x_lower.vx=8",
                 "time.end=1")
    assert result.field("density") == pytest.approx(1.5, rel=1e-6)


def test_restarts_and_new_starts_keep_the_gas(run, continues_exactly):
    start = [WAVE, "constants.a=0.3", "time.end=9"]
    first = run(*start, "time.max_steps=3", "output.checkpoint=on")
    continues_exactly(first.checkpoint, *start)
    for source in (first.checkpoint, first.folder / "final.h5"):
        finer = run(*start, cells(32, 32), "time.max_steps=0", "--from", source)
        assert finer.field("density").reshape(16, 2, 16, 2).mean((1, 3)) == pytest.approx(
            first.field("density")[0], rel=1e-12)
    for other in (run(None, "physics.sound_speed=2", restart=first.checkpoint, status=None),
                  run(*start, "physics.sound_speed=2", "--from", first.checkpoint, status=None)):
        assert other.status != 0 and "sound" in other.stderr


@pytest.mark.parametrize("change, cause", [
    ("initial.p=1", "an isothermal gas has no p"), ("exact.p=1", "an isothermal gas has no p"),
    ("physics.gamma=1.4", "has no gamma"), ("source.heating=1", "has no heating"),
    ("physics.sound_speed=0", "sound_speed"), ("physics.eos=ideal", "add 'eos = isothermal'")])
def test_values_without_meaning_are_refused(run, change, cause):
    result = run(SHOCK, change, status=None)
    assert result.status != 0 and cause in result.stderr
