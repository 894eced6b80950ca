"""Driven turbulence: its power, its momentum, its waves, and its seed."""

import numpy as np
import posdiv_run
import pytest
from references import cells

BOX = """
[mesh]
cells = 12 9
lower = 0 0
upper = 2 1.5
[time]
end = 0.3
[initial]
rho = 1 + 0.5*sin(pi*x)
p = 1
vx = 0.3
by = 0.5
[driving]
power = 2
"""
LINE = [cells(16), "mesh.lower=0", "mesh.upper=2"]
CUBE = [cells(6, 5, 5), "mesh.lower=0 0 0", "mesh.upper=2 2 2"]


@pytest.fixture
def box(problem_file):
    return problem_file(BOX)


@pytest.mark.parametrize("keys", [
    [], LINE, CUBE, ["scheme.degree=4"], ["scheme.preset=paper", "scheme.energy_repayment=on"],
    ["initial.p=1e-6", "initial.by=0", "driving.solenoidal=0", "time.end=1"]])
def test_the_power_is_as_given_and_no_momentum_is_added(run, box, keys):
    result = run(box, *keys)
    first, last = result.history()[0], result.history()[-1]
    gained = last["energy"] - first["energy"]
    assert gained == pytest.approx(2 * last["time"], rel=1e-9)
    for axis in "xyz":
        assert last[f"momentum_{axis}"] == pytest.approx(first[f"momentum_{axis}"], abs=1e-13)
    assert result.summary["min_pressure"] > 0 and result.summary["div_b"] < 1e-12


@pytest.mark.parametrize("solenoidal", [0, 1])
def test_the_first_kick_has_the_waves_asked_for_in_an_isothermal_gas(run, solenoidal):
    """It leaves the heat alone, so all its energy is kinetic."""
    count = 10
    result = run("turbulence", cells(count, count, count), "time.end=1e-6", "driving.k_min=2",
                 "driving.k_max=2.5", f"driving.solenoidal={solenoidal}")
    velocity = np.array([np.fft.fftn(result.field(f"velocity_{axis}")) for axis in "zyx"])
    k = np.array(np.meshgrid(*[np.fft.fftfreq(count, 1 / count)] * 3, indexing="ij"))
    size = np.linalg.norm(k, axis=0)
    band = (size >= 2) & (size <= 2.5)
    amplitude = velocity / np.prod(np.sinc(k / count), axis=0) / count**3
    energy = np.sum(np.abs(amplitude)**2, axis=0) / 2
    assert energy[band].sum() == pytest.approx(1e-6, rel=1e-3) and energy[band].min() > 1e-11
    assert energy[~band].sum() < 1e-20
    along = np.sum(np.abs(np.sum(k * velocity, axis=0)[band] / size[band])**2)
    assert along / np.sum(np.abs(velocity)**2) == pytest.approx(1 - solenoidal, abs=1e-12)


def test_a_seed_gives_one_flow_on_any_mesh(run, box):
    def flow(count, seed):
        result = run(box, *LINE, cells(count), f"driving.seed={seed}", "driving.solenoidal=0.5")
        return result.field("velocity_z").reshape(16, -1).mean(axis=1)

    fine = flow(128, 1)
    assert np.abs(flow(64, 1) - fine).max() < 0.05 * np.abs(fine).max()
    assert np.abs(flow(64, 2) - fine).max() > 0.5 * np.abs(fine).max()


def test_a_restart_on_another_partition_changes_no_bit(run, box):
    keys = [box, cells(23, 18), "time.end=9"]
    first, whole = (run(*keys, f"time.max_steps={steps}") for steps in (2, 4))
    rest = run(None, "time.max_steps=4", restart=first.checkpoint, threads=2,
               ranks=2 if posdiv_run.MPIRUN else 0)
    assert rest.summary["checksum"] == whole.summary["checksum"]


@pytest.mark.parametrize("key, cause", [
    ("driving.power=-1", "driving.power"), ("driving.solenoidal=2", "driving.solenoidal"),
    ("driving.k_max=6", "k_max is 6"), ("boundary.all=outflow", "periodic")])
def test_meaningless_driving_is_refused(refused, box, key, cause):
    assert cause in refused(box, key)
