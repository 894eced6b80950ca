"""The rotating frame and the shearing box against theory, and their restarts and refusals."""

import numpy as np
import posdiv_run
import pytest
import shearing_waves
from references import cells

WAVE = shearing_waves.PROBLEMS / "shearing_wave.ini"
ROUGH = shearing_waves.PROBLEMS / "rough_shear.ini"
PLANE = [cells(6, 7), "mesh.lower=-0.5 0", "mesh.upper=0.5 1"]
AXISYMMETRIC = ["rotation.azimuth=z", "initial.vy=sin(k*x)", "initial.vz=-1.5*x"]
PLAIN = [WAVE, "constants.a=0", "constants.bx0=0", "constants.by0=0", "constants.bz0=0"]
DIFFUSION = [f"diffusion.{key}=0.02" for key in ("viscosity", "resistivity", "conduction",
                                                 "parallel_conduction", "scalars")]
DEGREES = [2, pytest.param(3, marks=pytest.mark.long)]


def sides(axis, kind):
    return [f"boundary.{axis}_lower={kind}", f"boundary.{axis}_upper={kind}"]


def assert_sound(result):
    summary = result.summary
    assert summary["min_density"] > 0 and summary["min_pressure"] > 0 and summary["div_b"] < 1e-12
    assert abs(summary["mass_drift"]) < 1e-14


@pytest.mark.parametrize("degree", DEGREES)
def test_the_fastest_magnetorotational_mode(run, degree):
    assert shearing_waves.mri_rate(run, degree) == pytest.approx(0.75, rel=1e-4)


@pytest.mark.long
def test_an_epicycle_keeps_its_amplitude_for_ten_orbits(run):
    assert abs(shearing_waves.epicycle_loss(run, 2)) < 4e-4


@pytest.mark.parametrize("degree", DEGREES)
def test_a_shearing_wave_follows_linear_theory(run, degree):
    result = run(WAVE, cells(8, 8), f"scheme.degree={degree}")
    assert shearing_waves.error(result) < {2: 6e-3, 3: 1.5e-3}[degree]


@pytest.mark.long
def test_an_isothermal_wave_in_3d(run, problem_file):
    text = "".join(line for line in WAVE.read_text().splitlines(True) if not line.startswith("p ="))
    result = run(problem_file(text), *shearing_waves.cube(8, 8, 6), "physics.eos=isothermal",
                 "physics.sound_speed=sqrt(0.15)")
    assert shearing_waves.error(result, 2 * np.pi, gamma=1) < 0.03


@pytest.mark.parametrize("resistivity", [1e-3, 0.03])
def test_a_resistive_wave(run, resistivity):
    result = run(WAVE, cells(8, 8), f"diffusion.resistivity={resistivity}")
    assert_sound(result)
    assert shearing_waves.error(result, resistivity=resistivity) < 0.01


@pytest.mark.parametrize("keys", [[], ["rotation.azimuth=z", "initial.vy=0", "initial.vz=-1.5*x"]])
def test_viscosity_turns_the_flow_into_heat(run, keys):
    result = run(*PLAIN, cells(3, 3), "diffusion.viscosity=0.1", "time.end=0.5", *keys)
    assert result.field("pressure") == pytest.approx(0.15 + 2 / 3 * 0.1 * 1.5**2 * 0.5, rel=1e-10)
    assert np.abs(result.field("velocity_x")).max() < 1e-13


@pytest.mark.parametrize("side", ["wall", "outflow"])
def test_a_stratified_box_keeps_its_equilibrium(run, side):
    layers = [f"{section}.{key}" for section in ("initial", "equilibrium")
              for key in ("rho=exp(-z^2)", "p=exp(-z^2)/2")]
    result = run(*PLAIN, cells(2, 2, 8), "mesh.lower=-0.5 0 -2", "mesh.upper=0.5 1 2", *layers,
                 *sides("z", side), "source.gz=-z", "time.end=0.3")
    assert max(np.abs(result.field(f"velocity_{axis}")).max() for axis in "xz") < 1e-12


def test_a_cold_flow_stays_and_does_not_set_the_step(run):
    """The flow crosses 6 cells in a step."""
    result = run(*PLAIN, cells(4, 8), "mesh.lower=9 0", "mesh.upper=11 1", "initial.p=1e-6",
                 "time.end=0.49")
    assert result.summary["steps"] == 10
    assert np.abs(result.field("velocity_x")).max() < 1e-12
    assert result.field("pressure") == pytest.approx(1e-6, rel=1e-5)


@pytest.mark.parametrize("keys", [
    PLANE, [*PLANE, "scheme.degree=3", "time.end=0.3"], [*PLANE, "scheme.degree=1"],
    [*PLANE, "initial.p=1e-8", "initial.rho=1e-6 + (y < 0.5)"],
    [*PLANE, "initial.p=1e-6", "constants.mach=10", "initial.bz=30", "time.end=0.02"],
    [*PLANE, "scheme.preset=guaranteed", "time.end=0.1"],
    [*PLANE, *DIFFUSION, "time.end=0.2"],
    pytest.param([cells(4, 5, 4), "time.end=0.4"], marks=pytest.mark.long)])
def test_shocks_cross_the_sides_and_keep_mass_and_flux(run, keys):
    result = run(ROUGH, *keys)
    assert_sound(result)
    first, last = result.history()[0], result.history()[-1]
    assert last["dye"] == pytest.approx(first["dye"], rel=1e-13)
    assert result.field("uniform") == pytest.approx(0.3, rel=1e-12)
    assert -1e-12 <= result.field("dye").min() and result.field("dye").max() <= 1 + 1e-12
    flux = [result.field(f"mag_field_{axis}").mean() for axis in "xyz"]
    bz = 30 if "initial.bz=30" in keys else 0.2
    assert flux == pytest.approx([0.05, 0.1 - 1.5 * 0.05 * last["time"], bz], abs=1e-13)


@pytest.mark.long
@pytest.mark.parametrize("keys, ranks", [
    ([*PLANE, *AXISYMMETRIC, *sides("y", "outflow"), "source.heating=rho*vz^2"], 0),
    ([*PLANE, *DIFFUSION, "cooling.table=koyama_inutsuka", "cooling.temperature_unit=1e3",
      "cooling.rate_unit=1e-26"], 2),
    ([cells(4, 4, 4), *sides("z", "outflow"), "source.gz=-z", "initial.p=3"], 4)])
def test_a_restart_on_another_partition_changes_no_bit(run, keys, ranks):
    first, whole = (run(ROUGH, *keys, f"time.max_steps={steps}") for steps in (1, 2))
    rest = run(None, "time.max_steps=2", restart=first.checkpoint,
               ranks=ranks if posdiv_run.MPIRUN else 0)
    assert rest.summary["checksum"] == whole.summary["checksum"]


def test_a_wave_goes_on_from_a_coarser_mesh(run):
    first = run(WAVE, cells(8, 8), "time.end=2/3")
    result = run(WAVE, cells(12, 12), "--from", str(first.checkpoint))
    assert_sound(result)
    assert shearing_waves.error(result) < 6e-3


def test_derivatives_reach_across_the_sides(run):
    result = run(WAVE, cells(6, 6), "time.end=0.3", "output.vorticity=on")
    assert result.field("vorticity_z") == pytest.approx(-1.5, abs=1e-4)


def test_an_epicycle_passes_through_open_sides(run):
    result = run(*PLAIN, cells(2, 4), "rotation.azimuth=z", "initial.vx=0.1", "initial.vy=0",
                 "initial.vz=-1.5*x", *sides("y", "outflow"), "time.end=pi")
    assert result.field("velocity_x") == pytest.approx(-0.1, rel=1e-3)


@pytest.mark.parametrize("keys", [
    ["rotation.shear=off", *sides("y", "wall"), "initial.vy=0", "initial.p=1 + (x^2 + y^2)/2"],
    []])
def test_the_forces_balance_between_walls(run, keys):
    """Pressure bears the centrifugal force, and the Coriolis force the tidal one."""
    result = run(*PLAIN, cells(8, 8), *sides("x", "wall"), *keys)
    assert np.abs(result.field("velocity_x")).max() < 1e-3


@pytest.mark.skipif(not posdiv_run.FFTW, reason="configured without FFTW")
def test_rotation_holds_up_a_wave_against_its_gravity(run):
    """Its squared frequency is c^2 k^2 + 4 omega^2 - 4 pi G rho."""
    result = run(*PLAIN, cells(16), "mesh.lower=0", "mesh.upper=2*pi", *sides("x", "periodic"),
                 "rotation.shear=off", "gravity.four_pi_g=3.25", "initial.vx=1e-6*sin(x)",
                 "initial.vy=0", "time.end=pi")
    wave = 1e-6 * np.sinc(1 / 16) * np.sin(2 * np.pi * (np.arange(16) + 0.5) / 16)
    assert result.field("velocity_x").ravel() == pytest.approx(-wave, abs=1e-9)


def test_a_start_without_the_flow_is_doubted(run):
    assert "add its flow -1.5*x" in run(WAVE, "initial.vy=0", "time.max_steps=0").stderr


@pytest.mark.parametrize("keys, cause", [
    (["rotation.shear=off"], "shearing sides need a shearing box"),
    (["boundary.all=shearing"], "only the x sides"),
    (["boundary.x_upper=wall"], "both shearing or neither"),
    (sides("x", "periodic"), "make them shearing"), (sides("x", "mirror"), "turns the other way"),
    ([*sides("y", "wall"), "scheme.degree=2"], "posdiv-run: the shear flow runs along y"),
    ([*sides("x", "wall"), "rotation.shear=off"], "the centrifugal force is not"),
    (["initial.az=x*sin(ky*y)"], "bx jumps"), (["driving.power=1"], "driving needs a periodic"),
    (["gravity.four_pi_g=1"], "self-gravity needs"),
    (["inflow.x_lower.rho=1", "inflow.x_lower.p=1"], "an inflow does not work")])
def test_what_cannot_work_is_refused(refused, keys, cause):
    assert cause in refused(WAVE, cells(4, 4), *keys)
