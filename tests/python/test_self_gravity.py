"""Self-gravity: its potential, Jeans waves, free fall, what it conserves, and a host's own FFTW."""

import ctypes
import ctypes.util
import os

import numpy as np
import posdiv
import pytest
from scipy.optimize import brentq
from scipy.special import erf, erfc, exp1

pytestmark = pytest.mark.skipif(os.environ.get("POSDIV_FFTW") == "no",
                                reason="configured without FFTW")
WIDTH = 0.17
OCTANT = {f"{axis}_{side}": kind for axis in "xyz"
          for side, kind in [("lower", "mirror"), ("upper", "outflow")]}


def started(mesh, initial, four_pi_g=1, degree=2, **gas):
    state, operator = posdiv.State(mesh, degree, **gas), posdiv.Operator(mesh, degree)
    state.project(lambda x, y, z, t: {name: value for name, value in initial(x, y, z).items()
                                      if name != "p" or not gas.get("sound_speed")})
    operator.set_self_gravity(four_pi_g)
    return state, posdiv.Stepper(operator)


def density(state):
    return state.fields("density")["density"]


def total_energy(state, stepper):
    return state.measure("total_energy") + stepper.operator.gravitational_energy(state)


def averages(mesh, function, subcells=1):
    nodes, weights = np.polynomial.legendre.leggauss(5)
    points = [(c[:, None] + nodes * (c[1] - c[0]) / 2).ravel() for c in mesh.centers(subcells)]
    values = function(*np.meshgrid(*points[::-1], indexing="ij")[::-1], *[0] * (3 - len(points)))
    for _ in points:
        values = np.moveaxis(values.reshape(*values.shape[:-1], -1, 5) @ weights / 2, -1, 0)
    return values


def potential_error(mesh, rho, exact, degree, subcells=1):
    state, stepper = started(mesh, lambda *x: {"rho": 1e-14 + rho(*x), "p": 1}, 3, degree)
    expected = 3 * averages(mesh, exact, subcells)
    error = stepper.operator.potential(state, subcells=subcells) - expected
    return np.abs(error).max() / np.abs(expected).max()


@pytest.mark.parametrize("dimension, degree, cells, most", [
    (1, 1, 32, 3e-5), (1, 2, 32, 3e-6), (1, 5, 16, 1e-8), (2, 2, 32, 2e-5), (2, 3, 24, 1e-6),
    (2, 7, 12, 1e-8), (3, 2, 16, 1e-3), (3, 4, 9, 4e-5)])
def test_an_isolated_gaussian_has_its_potential(dimension, degree, cells, most):
    def radius(*x):
        return np.sqrt(sum((x[d] - 0.07 * d)**2 for d in range(dimension))) / WIDTH + 1e-30

    def exact(*x):
        r = radius(*x)
        return WIDTH**2 * [(np.sqrt(np.pi) * r * erf(r) + np.exp(-r * r)) / 2,
                           np.log(r * WIDTH) / 2 + exp1(r * r) / 4,
                           -np.sqrt(np.pi) / 4 * erf(r) / r][dimension - 1]

    mesh = posdiv.Mesh([cells, cells + 3, cells - 1][:dimension], [-1] * dimension, [1] * dimension,
                       "outflow")
    assert potential_error(mesh, lambda *x: np.exp(-radius(*x)**2), exact, degree) < most


def test_a_rippled_slab_has_its_potential():
    def exact(x, y, z):
        r, k = y / WIDTH, np.pi * WIDTH
        ripple = sum(np.exp(k * k / 4 + k * s) * erfc(k / 2 + s) for s in (r, -r)) / (4 * k)
        return WIDTH**2 * (np.sqrt(np.pi) * (r * erf(r) / 2 - ripple * np.cos(np.pi * x))
                           + np.exp(-r * r) / 2)

    mesh = posdiv.Mesh((13, 30), (-1, -1), (1, 1), {"y_lower": "outflow", "y_upper": "outflow"})
    assert potential_error(mesh, lambda x, y, z: np.exp(-(y / WIDTH)**2) * (1 + np.cos(np.pi * x)),
                           exact, 4, subcells=2) < 1e-6


@pytest.mark.parametrize("degree", range(1, 8))
def test_a_periodic_potential_converges_at_the_order_of_the_scheme(degree):
    coarse, fine = (
        potential_error(posdiv.Mesh((n, n + n // 2), (0, 0), (2 * np.pi, 2 * np.pi)),
                        lambda x, y, z: 2 + np.sin(x + 2 * y),
                        lambda x, y, z: -np.sin(x + 2 * y) / 5, degree, subcells=3)
        for n in (6, 12))
    assert coarse > 2**(degree + 0.7) * fine


@pytest.mark.parametrize("cells, sound_speed, field", [
    ((16,), None, 0), ((16,), 1, 0), ((16,), None, 0.7), ((16, 16), None, 0), ((16, 16), 1, 0.7),
    ((2, 3, 16), None, 0)])
@pytest.mark.parametrize("share", [0.1, 0.5, 0.8, 1.25, 2, 50])
def test_jeans_waves_oscillate_and_grow_at_their_rate(cells, sound_speed, field, share):
    """Gravity is `share` of what pressure and field bear. In 2D the wave is along the diagonal."""
    k = 2 * np.pi * np.array([n == 16 for n in (*cells, 0, 0)[:3]])
    borne = k @ k * (1 + field**2)

    def wave(*x):
        change = 1e-7 * np.cos(sum(k[d] * x[d] for d in range(3)))
        return {"rho": 1 + change, "p": 0.6 + change, "bz": field * (1 + change)}

    mesh = posdiv.Mesh(cells, [0] * len(cells), [1] * len(cells))
    state, stepper = started(mesh, wave, share * borne, sound_speed=sound_speed)
    first, phase = density(state) - 1, 2.5 * np.pi if share < 1 else 3
    stepper.advance(state, phase / np.sqrt(borne * abs(1 - share)))
    gain = np.sum((density(state) - 1) * first) / np.sum(first**2)
    assert (2 * np.pi + np.arccos(gain) if share < 1 else np.arccosh(gain)) == pytest.approx(
        phase, rel=1e-3)


def cold_sphere(x, y, z):
    rho = np.where(x * x + y * y + z * z < 0.64, 1, 1e-3)
    return {"rho": rho, "p": 1e-6 * rho}


@pytest.mark.parametrize("sound_speed", [None, 1e-3])
def test_a_cold_sphere_falls_freely(sound_speed):
    state, stepper = started(posdiv.Mesh([10] * 3, [0] * 3, [1] * 3, OCTANT), cold_sphere,
                             sound_speed=sound_speed)
    binding = 0.6 * (4 / 3 * np.pi * 0.8**3)**2 / (4 * np.pi * 0.8) / 8
    assert stepper.operator.gravitational_energy(state) == pytest.approx(-binding, rel=0.01)
    for share, most in (0.5, 1e-3), (0.8, 5e-3):
        stepper.advance(state, share * np.pi * np.sqrt(3 / 8))
        angle = brentq(lambda a: 2 * a + np.sin(2 * a) - np.pi * share, 0, np.pi / 2)
        assert density(state)[0, 0, 0] == pytest.approx(np.cos(angle)**-6, rel=most)


def clumps(x, y, z):
    rho = 0.01 + np.exp(-30 * ((x - 0.3)**2 + y * y + (z - 0.1)**2)) + 3 * (
        (x + 0.2)**2 + (y - 0.2)**2 + z * z < 0.1)
    return {"rho": rho, "p": 1e-8 * rho, "vx": 0.1}


@pytest.mark.parametrize("cells, degree", [((21,), 2), ((16,), 6), ((14, 11), 2), ((9, 8), 3),
                                           ((7, 6, 5), 2), ((6, 7, 6), 1)])
def test_cold_collapse_stays_positive_and_keeps_its_momentum(cells, degree):
    state, stepper = started(posdiv.Mesh(cells, [-1] * len(cells), [1] * len(cells)), clumps, 9,
                             degree)
    names = ["total_mass", *(f"total_momentum_{axis}" for axis in "xyz")]
    before = [state.measure(name) for name in names]
    stepper.advance(state, 1)
    assert [state.measure(name) for name in names] == pytest.approx(before, abs=1e-13)
    assert state.measure("min_pressure") > 0 and state.mean_pressure().max() > 0.01


def test_isolated_gas_keeps_its_momentum():
    """The gas around the clumps is too thin to carry any through the sides."""
    def pair(x, y, z):
        return {"rho": 1e-14 + 2 * (abs(x + 0.2) + abs(y) < 0.2) + (abs(x - 0.2) + abs(y) < 0.2),
                "p": 1e-16}

    state, stepper = started(posdiv.Mesh((32, 27), (-2, -2), (2, 2), "outflow"), pair)
    stepper.advance(state, 0.5)
    assert state.measure("kinetic_energy") > 1e-5
    assert abs(state.measure("total_momentum_x")) + abs(state.measure("total_momentum_y")) < 1e-13


def test_the_total_energy_of_smooth_flow_converges():
    def drift(cells):
        state, stepper = started(posdiv.Mesh(cells, 0, 1), lambda x, y, z: {
            "rho": 1 + 0.1 * np.cos(2 * np.pi * x), "p": 0.6 + 0.1 * np.cos(2 * np.pi * x)}, 80)
        before = total_energy(state, stepper)
        stepper.advance(state, 0.3)
        change = total_energy(state, stepper) - before
        return change / stepper.operator.gravitational_energy(state)

    assert abs(drift(32)) < 2e-3 and abs(drift(64)) < abs(drift(32)) / 3.5


def test_a_clump_of_a_few_cells_keeps_its_energy():
    """Unless COS pays for the mass that it lifts, the error is 0.15."""
    state, stepper = started(posdiv.Mesh(32, 0, 1), lambda x, y, z: {
        "rho": 1 + 0.1 * np.cos(2 * np.pi * (x - 0.47)), "p": 0.6}, (6 * np.pi)**2)
    before = total_energy(state, stepper)
    stepper.advance(state, 1)
    assert density(state).max() > 7
    assert abs(total_energy(state, stepper) - before) < -0.03 * (
        stepper.operator.gravitational_energy(state))


@pytest.mark.parametrize("sound_speed, width", [(None, 2), (1, 0.6)])
def test_a_slab_between_open_sides_stays_at_rest(sound_speed, width):
    """An isothermal slab wider than 1.2 is unstable: more mass lowers its outer pressure."""
    state, stepper = started(posdiv.Mesh(32, -width, width, "outflow"), lambda x, y, z: {
        "rho": np.cosh(x)**-2, "p": np.cosh(x)**-2}, 2, sound_speed=sound_speed)
    before = state.measure("total_mass")
    stepper.advance(state, 50)
    assert state.measure("total_mass") == pytest.approx(before, rel=3e-4)
    assert np.abs(state.fields()["velocity_x"]).max() < 1e-3


@pytest.mark.parametrize("whole_sides, sides", [
    ("outflow", {"x_lower": "mirror", "x_upper": "outflow", "y_lower": "outflow",
                 "y_upper": "wall"}),
    ("periodic", "mirror")])
def test_a_plane_of_symmetry_stands_for_the_other_half(whole_sides, sides):
    def ring(x, y, z):
        return {"rho": 0.1 + np.exp(-20 * (x * x + 2 * y * y - 0.3)**2), "p": 0.1}

    runs = [started(posdiv.Mesh((14, 12), (-1, -1), (1, 1), whole_sides), ring, 5),
            started(posdiv.Mesh((7, 6), (0, -1), (1, 0), sides), ring, 5)]
    for state, stepper in runs:
        stepper.advance(state, 0.4)
    whole, quarter = (stepper.operator.potential(state) for state, stepper in runs)
    assert quarter == pytest.approx(whole[:6, 7:], abs=1e-9)
    assert density(runs[1][0]) == pytest.approx(density(runs[0][0])[:6, 7:], rel=1e-9)


@pytest.mark.parametrize("sides", ["periodic", "outflow"])
def test_units_do_not_matter(sides):
    def flow(length, rho, time):
        state, stepper = started(
            posdiv.Mesh((9, 8), (-length, -length), (length, length), sides),
            lambda x, y, z: {"rho": rho * (1 + np.exp(-9 * (x * x + y * y) / length**2)),
                             "p": 0.1 * rho * (length / time)**2}, 1 / (rho * time**2))
        stepper.advance(state, time)
        return density(state) / rho

    assert flow(3e18, 2e-21, 1e13) == pytest.approx(flow(1, 1, 1), rel=1e-9)


def test_it_is_read_written_and_removed(tmp_path):
    state, stepper = started(posdiv.Mesh((8, 6), (-1, -1), (1, 1)), clumps)
    operator = stepper.operator
    operator.euler_stage(state, 1e-3, 0.1, positivity=posdiv.Limiter.positivity(operator))
    assert state.fields()["velocity_y"].max() > 1e-5
    operator.write_snapshot(state, tmp_path / "a.h5", subcells=2, vorticity=True)
    assert np.array_equal(posdiv.read(tmp_path / "a.h5")["gravitational_potential"],
                          operator.potential(state, subcells=2))
    with pytest.raises(posdiv.Error, match="four_pi_g is -1"):
        operator.set_self_gravity(-1)
    assert operator.gravitational_energy(state) < 0
    operator.set_self_gravity(0)
    with pytest.raises(posdiv.Error, match="has no self-gravity"):
        operator.potential(state)


def test_a_hosts_timed_plans_change_no_bit():
    def potential():
        state, stepper = started(posdiv.Mesh((96, 160), (-1, -1), (1, 1)), clumps, degree=1)
        return stepper.operator.potential(state)

    before, measure = potential(), 0
    fftw = ctypes.CDLL(ctypes.util.find_library("fftw3"))
    fftw.fftw_alloc_real.restype = ctypes.c_void_p
    arrays = [ctypes.c_void_p(fftw.fftw_alloc_real(ctypes.c_size_t(400))) for _ in range(2)]
    for plan in fftw.fftw_plan_dft_r2c_1d, fftw.fftw_plan_dft_c2r_1d:
        plan.restype = ctypes.c_void_p
        for length in 192, 320:
            fftw.fftw_destroy_plan(ctypes.c_void_p(plan(length, *arrays, measure)))
    for array in arrays:
        fftw.fftw_free(array)
    assert np.array_equal(potential(), before)
