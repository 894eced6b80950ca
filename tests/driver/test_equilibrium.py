"""Balanced gravity: rest, small waves, violent departures, and what is refused."""

import numpy as np
import posdiv_run
import pytest
from gas_problems import problem
from references import cells

COLUMN = problem("balanced_column")
ARCADE = problem("balanced_arcade")
OPEN = ["boundary.x_lower=outflow", "boundary.x_upper=outflow"]
WALLED = ["constants.b=0", "boundary.y_lower=wall", "boundary.y_upper=wall"]
needs_fftw = pytest.mark.skipif(not posdiv_run.FFTW, reason="configured without FFTW")


def stated(**fields):
    return [f"{section}.{key}={value}" for section in ("initial", "equilibrium")
            for key, value in fields.items()]


def speed(result):
    return max(np.abs(result.field(f"velocity_{axis}")).max() for axis in "xyz")


SLAB = [*stated(rho="1/cosh(x)^2", p="1/cosh(x)^2"), "source.gx=-2*tanh(x)", "gravity.four_pi_g=2",
        "boundary.x_lower=mirror", "boundary.x_upper=outflow"]
RESTING = {
    "walls": [COLUMN],
    "open sides": [COLUMN, *OPEN],
    "an inflow": [COLUMN, *OPEN, "inflow.x_lower.rho=exp(-x)", "inflow.x_lower.p=exp(-x)"],
    "degree 1": [COLUMN, "scheme.degree=1", "boundary.x_upper=outflow"],
    "the paper's scheme": [COLUMN, "scheme.preset=paper", "time.end=1"],
    "a jump in density": [COLUMN, *stated(rho="1 + (x < 1.03)", p="4 - x - min(x, 1.03)")],
    "two scale heights a cell": [COLUMN, "constants.height=32", "time.end=20"],
    "other rounding": [COLUMN, "initial.rho=1/exp(x/3)^3", "initial.p=1/exp(x)", "time.end=10"],
    "a scalar": [COLUMN, "scalars.dye=x < 1"],
    "magnetic arches": [ARCADE],
    "its own gravity": pytest.param([COLUMN, *SLAB], marks=needs_fftw)}


@pytest.mark.parametrize("case", RESTING.values(), ids=RESTING)
def test_an_equilibrium_stays_at_rest(run, case):
    result = run(*case)
    assert speed(result) < 1e-12 and abs(result.summary["mass_drift"]) < 1e-12


@pytest.mark.parametrize("keys", [[], pytest.param(["gravity.four_pi_g=0.1"], marks=needs_fftw)])
def test_an_isothermal_gas_stays_at_rest(run, problem_file, keys):
    lines = [line for line in open(COLUMN) if not line.startswith(("p =", "gamma"))]
    result = run(problem_file("".join(lines)), "physics.eos=isothermal", "physics.sound_speed=1",
                 *OPEN, *keys)
    assert speed(result) < 1e-12


def order(run, case, meshes, variables):
    coarse, fine = (run(*case, mesh).summary["errors"] for mesh in meshes)
    return min(np.log2(coarse[name]["l1"] / fine[name]["l1"]) for name in variables)


@pytest.mark.parametrize("degree, least", [(1, 1.9), (2, 2.9)])
def test_a_tiny_sound_wave_converges(run, degree, least):
    case = [COLUMN, "constants.a=1e-8", f"scheme.degree={degree}"]
    assert order(run, case, [cells(32), cells(64)], ["mx"]) > least


def test_a_tiny_gravity_wave_converges(run):
    case = ["gravity_wave", "time.end=2"]
    assert order(run, case, [cells(8, 8), cells(16, 16)], ["mx", "my"]) > 2.9


@pytest.mark.parametrize("degree", [1, 2])
def test_noise_between_walls_does_not_grow(run, degree):
    result = run(COLUMN, cells(8), f"scheme.degree={degree}", "initial.vx=1e-8*(random(1) - 0.5)",
                 "initial.vy=1e-8*(random(2) - 0.5)", "time.end=50")
    assert speed(result) < 1e-8 and abs(result.summary["mass_drift"]) < 1e-13


def test_a_steep_atmosphere_gets_a_warning(run):
    assert run(COLUMN, "constants.height=8").summary["warnings"] == []
    assert "a factor of 2.72 across a cell" in run(COLUMN, "constants.height=16").stderr


@needs_fftw
def test_a_departure_feels_its_own_gravity(run):
    """Uniform gas needs no gravity to rest, so stating it changes nothing."""
    keys = ["jeans", cells(9, 8), "time.end=0.05", "initial.rho=1 + 1e-5*sin(k*(x + y))"]
    plain = run(*keys).field("velocity_x")
    balanced = run(*keys, "equilibrium.rho=1", "equilibrium.p=0.6", "equilibrium.bx=0.5")
    assert np.abs(balanced.field("velocity_x") - plain).max() < 1e-6 * np.abs(plain).max()


@pytest.mark.long
def test_a_coarse_atmosphere_convects_only_without_it(run):
    keys = [problem("atmosphere"), "scheme.degree=1", cells(8, 12)]
    assert speed(run(*keys)) > 1e-2
    assert speed(run(*keys, "equilibrium.rho=exp(-y)", "equilibrium.p=exp(-y)")) < 1e-6


@pytest.mark.parametrize("blast, end", [(100, 1), (0.05, 3)])
def test_a_blast_keeps_the_mass_and_the_scalars(run, blast, end):
    result = run(ARCADE, *WALLED, f"constants.blast={blast}", "scalars.dye=y < 2",
                 "scalars.even=0.3", f"time.end={end}")
    first, last = result.history()[0], result.history()[-1]
    assert abs(result.summary["mass_drift"]) < 1e-13
    assert last["dye"] == pytest.approx(first["dye"], rel=1e-13)
    assert np.abs(result.field("even") - 0.3).max() < 1e-12
    assert 0 <= result.field("dye").min() and result.field("dye").max() <= 1


def test_a_blast_at_low_beta_is_as_without_it(run, problem_file):
    keys = ["constants.b=30", "constants.blast=1e3", "time.end=0.01"]
    text = open(ARCADE).read()
    without = text[:text.index("[equilibrium]")] + text[text.index("[initial]"):]
    plain, balanced = run(problem_file(without), *keys), run(ARCADE, *keys)
    assert balanced.summary["min_pressure"] > 0 and balanced.summary["div_b"] < 1e-12
    assert balanced.summary["kinetic_energy"] == pytest.approx(plain.summary["kinetic_energy"],
                                                               rel=0.05)


@pytest.mark.long
def test_a_restart_on_another_partition_changes_no_bit(run, continues_exactly):
    case = [ARCADE, "constants.blast=1", "scalars.dye=y < 2", "time.end=9"]
    first = run(*case, "time.max_steps=2")
    continues_exactly(first.checkpoint, *case, threads=2, ranks=4 if posdiv_run.MPIRUN else 0)


@pytest.mark.parametrize("keys, cause", [
    (["source.gx=-1.001"], "not an equilibrium: along x in cell (0)"),
    (["source.gy=1"], "not an equilibrium: along y"),
    (["equilibrium.by=x"], "not an equilibrium"),
    (["boundary.x_lower=periodic", "boundary.x_upper=periodic"], "does it need walls?"),
    (["equilibrium.vx=1"], "unknown key 'vx'"),
    (["equilibrium.p=exp(t - x)"], "cannot depend on the time"),
    (["equilibrium.rho=-1"], "the density is -1"),
    (["equilibrium.tolerance=2"], "the tolerance is 2")])
def test_what_is_no_equilibrium_is_refused(refused, keys, cause):
    assert cause in refused(COLUMN, *keys)
