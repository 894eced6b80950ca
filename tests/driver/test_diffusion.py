"""Diffusion: decay rates, where the heat goes, bounds and sides."""

import damped_waves
import numpy as np
import posdiv_run
import pytest
from gas_problems import problem
from references import cells

LINE = """
[mesh]
cells = 16
lower = 0
upper = 1
[time]
end = 0.1
[initial]
rho = 1
p = 1
"""
SQUARE = ["mesh.lower=0 0", "mesh.upper=1 1"]
ALL = [f"diffusion.{key}=0.02" for key in (
    "viscosity", "resistivity", "conduction", "parallel_conduction", "scalars")]


@pytest.fixture
def line(problem_file):
    return problem_file(LINE)


def centres(count):
    return (np.arange(count) + 0.5) / count


@pytest.mark.parametrize("counts, diffusivity, name", [
    ((16,), 3e-3, "shear"), ((16,), 0.05, "sound"), ((16,), 0.05, "alfven"),
    ((16,), 0.05, "entropy"), ((16,), 100, "dye"), ((16, 16), 100, "shear"), ((16, 16), 1, "field"),
    ((16, 16), 0.05, "along the field")])
def test_a_wave_of_16_cells_decays_at_its_rate(tmp_path, counts, diffusivity, name):
    wave = damped_waves.waves(counts, diffusivity)[name]
    assert abs(wave.rate_error(tmp_path)) < 1e-3


@pytest.mark.long
def test_a_wave_of_8_cells_decays_in_3d(tmp_path):
    assert abs(damped_waves.waves((8, 8, 8), 0.3)["alfven"].rate_error(tmp_path)) < 1e-2


@pytest.mark.parametrize("key, name", [("viscosity", "vy"), ("resistivity", "by")])
def test_lost_energy_becomes_heat_where_the_gradient_is(run, line, key, name):
    """The gas has no time to move."""
    result = run(line, cells(32), f"initial.{name}=sin(2*pi*x)", f"diffusion.{key}=1e9",
                 "time.end=1e-11")
    lost = (1 - np.exp(-2 * 0.01 * (2 * np.pi)**2)) / 4
    heat = 1.5 * (result.field("pressure").ravel() - 1)
    assert heat == pytest.approx(lost * (1 + np.cos(4 * np.pi * centres(32))), abs=0.01 * lost)
    assert abs(result.summary["energy_drift"]) < 1e-14


@pytest.mark.long
def test_heat_keeps_to_a_ring_and_nothing_falls_below_the_minimum(run):
    result = run(problem("heat_ring"), cells(26, 26), "time.end=50/fast")
    excess = (result.field("pressure") / result.field("density"))[0] - 10
    x = 2 * centres(26) - 1
    on_ring = abs(np.hypot(x, x[:, None]) - 0.6) < 0.2
    assert excess.min() > -1e-13
    assert excess[on_ring].sum() > 0.95 * excess.sum() and excess[13, 20] > 0.03


def test_fractions_keep_their_range_across_a_jump_in_density(run, line):
    result = run(line, *SQUARE, cells(12, 10), "boundary.all=wall", "initial.rho=x < 0.5 ? 1 : 100",
                 "scalars.dye=x + y < 0.9", "scalars.even=0.3", "diffusion.scalars=0.03")
    first, last = result.history()[0], result.history()[-1]
    dye = result.field("dye")
    assert -1e-14 < dye.min() and dye.max() < 1 + 1e-14 and np.any(abs(dye - 0.5) < 0.1)
    assert last["dye"] == pytest.approx(first["dye"], rel=1e-13)
    assert result.field("even") == pytest.approx(0.3, abs=1e-13)


@pytest.mark.parametrize("side", ["wall", "mirror", "outflow"])
def test_no_stress_or_scalar_crosses_a_side(run, line, side):
    result = run(line, f"boundary.all={side}", "initial.vy=1e-6*cos(pi*x)", "scalars.dye=cos(pi*x)",
                 "diffusion.viscosity=1", "diffusion.scalars=1")
    exact = np.exp(-0.1 * np.pi**2) * np.cos(np.pi * centres(16)) * np.sinc(1 / 32)
    assert 1e6 * result.field("velocity_y").ravel() == pytest.approx(exact, abs=5e-4)
    assert result.field("dye").ravel() == pytest.approx(exact, abs=5e-4)


def test_inflows_hold_their_values(run, line):
    """Couette's flow, between two plates that also give a scalar."""
    plates = [f"inflow.{side}.{key}" for side in ("x_lower", "x_upper")
              for key in ("rho=1", "p=1", "vy=1e-6*x", "dye=x")]
    result = run(line, cells(8), "boundary.all=outflow", "scalars.dye=0", *plates, "time.end=2",
                 "diffusion.viscosity=1", "diffusion.scalars=1")
    assert 1e6 * result.field("velocity_y").ravel() == pytest.approx(centres(8), abs=1e-4)
    assert result.field("dye").ravel() == pytest.approx(centres(8), abs=1e-4)


def test_a_balanced_atmosphere_of_one_temperature_stays_at_rest(run, line):
    gas = [f"{part}.{key}=exp(-x)" for part in ("initial", "equilibrium") for key in ("rho", "p")]
    result = run(line, *gas, "source.gx=-1", "boundary.all=wall", *ALL[:3])
    assert abs(result.field("velocity_x")).max() < 1e-13


def test_a_blast_at_low_beta_stays_positive(run):
    summary = run("blast_ii", cells(20, 20), "time.end=2e-4", "boundary.all=periodic",
                  *(key.replace("0.02", "1") for key in ALL[:4])).summary
    assert summary["min_pressure"] > 0 and summary["div_b"] < 1e-12


@pytest.mark.long
def test_a_restart_on_another_partition_changes_no_bit_with_the_other_terms(run):
    keys = ["thermal_instability", cells(14, 11), "scalars.dye=x < 3", "driving.power=1", *ALL,
            "diffusion.conduction=2", *(["gravity.four_pi_g=0.1"] if posdiv_run.FFTW else [])]
    first, whole = (run(*keys, f"time.max_steps={steps}") for steps in (2, 4))
    rest = run(None, "time.max_steps=4", restart=first.checkpoint, threads=2,
               ranks=2 if posdiv_run.MPIRUN else 0)
    assert rest.summary["checksum"] == whole.summary["checksum"]


@pytest.mark.parametrize("keys, cause", [
    (["diffusion.viscosity=-1"], "diffusion.viscosity"),
    (["diffusion.conduction=1"], "isothermal gas has no heat"),
    (["diffusion.scalars=1"], "diffusion.scalars"), (["diffusion.eta_ohm=1"], "'resistivity'")])
def test_meaningless_diffusion_is_refused(refused, keys, cause):
    assert cause in refused("tearing", *keys)


def test_diffusion_that_outruns_the_waves_gets_one_warning(run, line):
    mild = run(line, "diffusion.viscosity=0.05", "scalars.dye=x", "diffusion.scalars=100")
    assert mild.summary["warnings"] == []
    warnings = run(line, "diffusion.conduction=10").summary["warnings"]
    assert len(warnings) == 1 and "damped too fast" in warnings[0]
