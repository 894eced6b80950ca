"""Diffusion, equilibria and curls on stretched and curvilinear meshes."""

import dataclasses

import numpy as np
import posdiv
import pytest
from curved import (GEOMETRIES, PI, Geometry, assert_kept, drifting_knots, in_coordinates,
                    stepper_for, stirred)
from curved_waves import DIFFUSIVITIES, diffusing

FLAT = [name for name, geometry in GEOMETRIES.items() if geometry.dimension < 3]
CASES = [*((name, degree) for name in FLAT for degree in (2, 3)), ("stretched box", 2),
         ("cylinder", 2), ("spherical wedge", 2), ("spherical band", 3)]
LINEAR = [(name, 1) for name in ("sphere's radius", "ring", "stretched tube", "shell")]
AXES = ["cylinder's radius", "sphere's radius", "axisymmetric", "shell"]
STRONG = {**DIFFUSIVITIES, "parallel_conduction": 0.1}


def opened(name):
    """With sides in place of periodic ones, and at most a radian of phi."""
    geometry = GEOMETRIES[name]
    return dataclasses.replace(geometry, sides=geometry.sides.replace("periodic", "side"),
                               upper=(2, 1) if name == "ring" else geometry.upper)


def inside(geometry, depth):
    """The cells that lie this deep within the sides, or on an axis."""
    margins = [depth * (kind == "side") for kind in geometry.sides.split()]
    return tuple(slice(margins[2 * d], -margins[2 * d + 1] or None)
                 for d in reversed(range(geometry.dimension)))


def diffusing_stepper(state, given, **sources):
    stepper = stepper_for(state, **sources)
    for name, value in given.items():
        stepper.operator.set_diffusivity(name, value)
    return stepper


@pytest.mark.parametrize("name, degree", CASES)
def test_diffusion_changes_every_variable_at_the_right_rate(name, degree):
    geometry, length = opened(name), 1e-4
    mesh = geometry.mesh((24, 16, 7)[geometry.dimension - 1], "outflow", scalars=["dye"])

    def waves(given, time):
        state = posdiv.State(mesh, degree)
        state.time = time
        state.project(diffusing(geometry, given, with_field=False),
                      diffusing(geometry, given, potential=True))
        return state

    def change(make):
        names = "energy", "dye", *(f"{v}_{c}" for v in ("momentum", "mag_field") for c in "xyz")
        fields = [make(given).fields(*names) for given in (DIFFUSIVITIES, {})]
        return np.array([(fields[0][key] - fields[1][key])[inside(geometry, 2)] for key in names])

    def stepped(given):
        state = waves(given, 0)
        diffusing_stepper(state, given).step(state, length)
        return state

    exact = change(lambda given: waves(given, length))
    volume = mesh.centers()[0][inside(geometry, 2)[-1]] if "tube" in name else 1
    error, size = (abs(found * volume).reshape(len(exact), -1).mean(axis=1)
                   for found in (change(stepped) - exact, exact))
    assert (error <= (0.04 if degree == 2 else 2e-3) * size + 1e-4 * size.max()).all(), error / size


@pytest.mark.parametrize("name, degree", CASES + LINEAR)
def test_diffusion_keeps_the_totals_through_a_blast(name, degree):
    geometry = GEOMETRIES[name]
    mesh = geometry.mesh((16, 7, 4)[geometry.dimension - 1], scalars=["dye"])
    state = stirred(mesh, degree, blast=300)
    before = state.diagnostics()
    stepper = diffusing_stepper(state, {key: 30 * value for key, value in STRONG.items()})
    for _ in range((10, 3, 1)[geometry.dimension - 1]):
        stepper.step_towards(state, 1e9)
    assert_kept(name, before, state)


@pytest.mark.parametrize("name, degree, side", [
    *((name, degree, "wall") for name in AXES[:2] for degree in (1, 2, 3)),
    ("axisymmetric", 2, "mirror"), ("shell", 2, "wall"), ("shell", 3, "outflow"),
    ("ring", 3, "outflow")])
@pytest.mark.parametrize("process", ["viscosity", "resistivity"])
def test_noise_does_not_grow_under_stiff_diffusion(name, degree, side, process):
    geometry = GEOMETRIES[name]
    noise = np.random.default_rng(1).normal
    keys = ("vx", "vy", "vz") if process == "viscosity" else ("bz",)
    state = posdiv.State(geometry.mesh(4, side), degree)
    state.project(lambda x, y, *rest: {"rho": 1 + 8 * (np.sin(9 * x + 5 * y) > 0), "p": 1,
                                       **{key: 1e-9 * noise(size=x.shape) for key in keys}})
    diffusing_stepper(state, {process: 1e9}).step(state, 2e-9)
    fields = state.fields()
    assert max(abs(fields[f"{kind}_{c}"]).max()
               for kind in ("velocity", "mag_field") for c in "xyz") < 2e-9


@pytest.mark.parametrize("name", ["ring", "axisymmetric", "shell"])
def test_viscosity_leaves_rigid_rotation_alone(name):
    def spinning(x, y, z, t):
        return 1 + 0 * x, (-1e-3 * y, 1e-3 * x, 0), (0, 0, 0), 1 + 0 * x, (0, 0, 0)

    def spin_after(viscosity):
        state = posdiv.State(geometry.mesh(10), 2)
        state.project(in_coordinates(geometry, spinning))
        diffusing_stepper(state, {"viscosity": viscosity}).advance(state, 0.1)
        return state.fields()["velocity_y" if name == "ring" else "velocity_z"]

    geometry = GEOMETRIES[name]
    assert abs(spin_after(1) - spin_after(0)).max() < 5e-7


def test_heat_follows_circular_field_lines_and_does_not_cross_them():
    def gas(r, phi, z, t):
        heat = np.sin(PI * r)**2 * (1 + np.cos(phi) * np.exp(-2 / 3 * 1e6 * t / r**2))
        return {"rho": 1, "p": 1 + 1e-3 * heat, "by": 1e-3 / r}

    state = posdiv.State(Geometry("cylindrical", (1, 0), (2, 2 * PI),
                                  "side side periodic periodic").mesh(12), 2)
    state.project(gas)
    diffusing_stepper(state, {"parallel_conduction": 1e6}).step(state, 1e-6)
    assert state.errors(gas)["energy"]["l1"] < 1e-5


def star(x, y, z, t):
    """In the gravity below."""
    density = np.exp(-0.2 * (x * x + y * y + z * z))
    return density, (0, 0, 0), (0, 0, 0), density, (0, 0, 0)


def pinch(x, y, z, t):
    """The same, with a twisted column that its tension holds together."""
    density, rest = star(x, y, z, t)[:2]
    square = x * x + y * y
    bell = np.exp((1 - square) / 2)
    return (density, rest, (-0.2 * y * bell, 0.2 * x * bell, 0.4 + 0 * x),
            density + 0.1 + 0.02 * (1 - square) * bell**2, (-0.2 * y, 0.2 * x, 0.2 * bell))


def balanced(name, degree, side="wall", cells=None, disturb=None, flow=star):
    """Gas in the equilibrium, or as `disturb` changes it, and its stepper."""
    def gravity(a, b, c, t):
        point, units = geometry.frame(a, b, c)
        along = [sum(-0.4 * u * x for u, x in zip(unit, point)) for unit in units]
        return [g * (d < geometry.dimension) for d, g in enumerate(along)]

    def placed(callback):
        """A sphere's radius lies in the equatorial plane."""
        return lambda a, b, c, t: callback(a, b + PI / 2 * (name == "sphere's radius"), c, t)

    geometry = opened(name)
    mesh = geometry.mesh(cells or (16, 7, 4)[geometry.dimension - 1],
                         "outflow" if side == "inflow" else side, scalars=["dye"])
    gas = placed(in_coordinates(geometry, flow, with_field=False))
    potential = placed(in_coordinates(geometry, flow, potential=True))
    if side == "inflow":
        mesh.set_inflow("x_upper", gas)
    state = posdiv.State(mesh, degree)
    state.project(gas if disturb is None else lambda *point: disturb(gas(*point), *point),
                  potential)
    stepper = stepper_for(state, gravity=placed(gravity))
    stepper.operator.set_equilibrium(state, gas, potential)
    return state, stepper


def fastest(state):
    fields = state.fields()
    return max(abs(fields[f"velocity_{c}"]).max() for c in "xyz")


@pytest.mark.parametrize("name, degree, side, flow", [
    *((name, 2, "wall", star) for name in [*FLAT, "spherical wedge"]),
    *((name, degree, "wall", star) for name in ("sphere's radius", "shell") for degree in (1, 3)),
    *((name, 2, side, star) for name in AXES for side in ("outflow", "inflow")),
    *((name, 2, "outflow", pinch) for name in ("ring", "stretched tube", "shell"))])
def test_an_equilibrium_stays_at_rest(name, degree, side, flow):
    state, stepper = balanced(name, degree, side, flow=flow)
    for _ in range(3):
        stepper.step_towards(state, 1e9)
    assert fastest(state) < 1e-13


@pytest.mark.parametrize("name", ["stretched line", "ring", "stretched tube", "shell"])
def test_a_blast_in_an_equilibrium_keeps_its_mass(name):
    def blast(gas, x, y, z, t):
        hot = np.hypot(x - 1.2, y - 0.3) < 0.5
        return {**gas, "p": gas["p"] + 30 * hot, "dye": hot + 0.0}

    state, stepper = balanced(name, 2, cells=10, disturb=blast)
    before = state.diagnostics()
    for _ in range(8):
        stepper.step_towards(state, 1e9)
    for total in "total_mass", "dye":
        assert state.diagnostics()[total] == pytest.approx(before[total], rel=1e-13)


@pytest.mark.parametrize("name", ["cylinder's radius", "shell"])
def test_an_equilibrium_without_its_hoop_stress_is_refused(name):
    def straight(x, y, z, t):
        density, rest, field, _, potential = pinch(x, y, z, t)
        return density, rest, field, density + 0.1 - (field[0]**2 + field[1]**2) / 2, potential

    with pytest.raises(posdiv.ArgumentError, match="not an equilibrium"):
        balanced(name, 2, "outflow", flow=straight)


@pytest.mark.parametrize("name", ["stretched box", "cylindrical wedge", "stretched tube", "shell",
                                  "spherical wedge"])
def test_current_and_vorticity_are_those_of_a_field_that_is_its_own_curl(name):
    def knots(x, y, z, t):
        density, _, field, pressure, potential = drifting_knots(x, y, z, t)
        return density, field, field, pressure, potential

    geometry = opened(name)
    state = posdiv.State(geometry.mesh(16 if geometry.dimension == 2 else 6, "outflow"), 3)
    state.project(in_coordinates(geometry, knots, with_field=False),
                  in_coordinates(geometry, knots, potential=True))
    for subcells in 1, 2:
        for c in "xyz":
            field, *curls = state.fields(f"mag_field_{c}", f"current_density_{c}",
                                         f"vorticity_{c}", subcells=subcells).values()
            assert max(abs(curl - 4 * field).mean() for curl in curls) < 1e-2
