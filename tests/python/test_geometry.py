"""Stretched and curvilinear meshes: what they keep, their order, their files, what they refuse."""

import dataclasses

import numpy as np
import posdiv
import pytest
from curved import (GEOMETRIES, PI, Geometry, assert_kept, drifting_knots, error_after,
                    in_coordinates, stepper_for, stirred, vortex)

CASES = [(name, degree) for name, geometry in GEOMETRIES.items()
         for degree in ((1, 2, 3) if geometry.dimension < 3 else (2,))] + [("spherical band", 3)]


def cells_of(geometry):
    return (16, 7, 4)[geometry.dimension - 1]


def take_steps(state, count, **sources):
    stepper = stepper_for(state, **sources)
    for _ in range(count):
        stepper.step_towards(state, 1e9)


def volumes(mesh, subcells=1):
    """Of a spherical mesh in 2D."""
    r, theta = mesh.edges(subcells)
    return 2 * PI * np.outer(-np.diff(np.cos(theta)), np.diff(r**3) / 3)


@pytest.mark.parametrize("name, degree", CASES)
def test_uniform_gas_stays_at_rest(name, degree):
    geometry = GEOMETRIES[name]
    state = posdiv.State(geometry.mesh(cells_of(geometry)), degree)
    state.project(lambda *point: {"rho": 1, "p": 1})
    take_steps(state, (300, 20, 2)[geometry.dimension - 1])
    fields = state.fields()
    assert max(abs(fields[f"velocity_{c}"]).max() for c in "xyz") < 1e-12
    assert abs(fields["density"] - 1).max() < 1e-12


@pytest.mark.parametrize("name, degree", CASES)
def test_a_closed_domain_keeps_its_totals_through_a_blast(name, degree):
    geometry = GEOMETRIES[name]
    state = stirred(geometry.mesh(cells_of(geometry), scalars=["dye"]), degree, blast=300)
    before = state.diagnostics()
    take_steps(state, (40, 8, 2)[geometry.dimension - 1])
    assert_kept(name, before, state)


@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize("cfl", [None, 1e-3])
@pytest.mark.parametrize("name", ["cylinder's radius", "sphere's radius", "axisymmetric", "shell"])
def test_noise_on_an_axis_does_not_grow(name, cfl, degree):
    """Very short stages leave the projection between the two meshes by itself."""
    geometry = GEOMETRIES[name]
    noise = np.random.default_rng(1).normal
    state = posdiv.State(geometry.mesh(5), degree)
    state.project(lambda x, *rest: {key: (key in ("rho", "p")) + 1e-9 * noise(size=x.shape)
                                    for key in ("rho", "p", "vx", "vy", "vz")})
    stepper = posdiv.Stepper(posdiv.Operator(state.mesh, degree), limiters=[], cfl=cfl)
    stepper.advance(state, (400, 60)[geometry.dimension - 1] * stepper.stable_step(state))
    fields = state.fields()
    assert max(abs(fields[f"velocity_{c}"]).max() for c in "xyz") < 5e-9
    assert np.ptp(fields["density"]) < 5e-9


@pytest.mark.parametrize("degree", [2, 3])
@pytest.mark.parametrize("geometry, flow, cells", [
    (GEOMETRIES["cylinder's radius"], vortex(), 8),
    (GEOMETRIES["axisymmetric"], drifting_knots, 7),
    (GEOMETRIES["shell"], vortex(), 6),
    (dataclasses.replace(GEOMETRIES["ring"], upper=(2, 1), sides="side " * 4),
     vortex((1, 0.5)), 3)])
def test_magnetised_flow_converges(geometry, flow, cells, degree):
    coarse, fine = (error_after(geometry, flow, degree, n, 0.05) for n in (cells, 2 * cells))
    assert coarse > 2**(degree + 0.5) * fine


@pytest.mark.parametrize("name", ["cylinder's radius", "axisymmetric", "shell"])
def test_a_rotating_frame_sees_the_same_flow(name):
    def flow(omega):
        def gas(x, y, z, t):
            radius = x * np.sin(y) if name == "shell" else x
            return {"rho": 1, "p": 1, "vx": 0.2 * np.sin(PI * x), around: -omega * radius}

        state = posdiv.State(GEOMETRIES[name].mesh(10, omega=omega), 2)
        state.project(gas)
        stepper_for(state).advance(state, 0.3)
        return state.fields("density")["density"]

    around = "vy" if name == "cylinder's radius" else "vz"
    assert abs(flow(0.5) - flow(0)).max() < 0.03 * np.ptp(flow(0))


def test_a_cold_ring_that_flies_apart_keeps_its_heat_and_its_step():
    def ring(r, *rest):
        inside = abs(r - 2) < 0.3
        return {"rho": 1 + 30 * inside, "p": 1e-3, "vy": 3 * inside}

    state = posdiv.State(posdiv.Mesh(160, 1, 4, "wall", coordinates="cylindrical"), 2)
    state.project(ring)
    stepper = stepper_for(state)
    while state.time < 0.5 and state.measure("steps") < 600:
        stepper.step_towards(state, 0.5)
    assert state.time == 0.5 and state.measure("min_pressure") > 1e-5
    assert abs(state.measure("energy_drift")) < 1e-6


def test_totals_and_parts_are_by_volume():
    state = stirred(GEOMETRIES["shell"].mesh(6), 2)
    density = state.fields("density")["density"]
    assert state.measure("total_mass") == pytest.approx((density * volumes(state.mesh)).sum(),
                                                        rel=1e-9)
    parts = state.fields("density", subcells=3)["density"] * volumes(state.mesh, 3)
    np.testing.assert_allclose(parts.reshape(6, 3, 6, 3).sum(axis=(1, 3)),
                               density * volumes(state.mesh), rtol=1e-7)


def test_open_sides_leave_the_totals_right():
    state = posdiv.State(GEOMETRIES["shell"].mesh(5, "outflow"), 2)
    state.project(lambda *point: {"rho": 3, "p": 1})
    assert state.measure("total_mass") == pytest.approx(28 * PI, rel=1e-12)


def test_yt_finds_the_mass(tmp_path):
    import yt

    def mass(dataset):
        cells = dataset.all_data()
        return float((cells["density"].d * cells["index", "cell_volume"].d).sum())

    for name, load in ("axisymmetric", yt.load), ("shell", lambda path: posdiv.read(path).to_yt()):
        state = stirred(GEOMETRIES[name].mesh(8), 2)
        state.write_snapshot(tmp_path / f"{name}.h5")
        assert mass(load(str(tmp_path / f"{name}.h5"))) == pytest.approx(
            state.measure("total_mass"), rel=1e-7)


def test_samples_have_the_true_field():
    geometry = GEOMETRIES["shell"]
    state = posdiv.State(geometry.mesh(12, "outflow"), 3)
    state.project(in_coordinates(geometry, vortex(), with_field=False),
                  in_coordinates(geometry, vortex(), potential=True))
    r, theta = np.array([1, 1.3, 2]), np.array([0.1, 1, 3])
    exact, found = in_coordinates(geometry, vortex())(r, theta, 0, 0), state.sample(r, theta)
    for key in exact:
        np.testing.assert_allclose(found[key], exact[key], atol=2e-3, err_msg=key)


def test_cooling_takes_its_heat_by_volume():
    def heat(table):
        state = posdiv.State(GEOMETRIES["sphere's radius"].mesh(8), 2)
        state.project(lambda x, *rest: {"rho": 1 + x * x, "p": 1})
        stepper = stepper_for(state)
        stepper.operator.set_cooling(*table)
        stepper.advance(state, 1e-3)
        return state.measure("total_energy")

    squares = 4 * PI * (2**3 / 3 + 2 * 2**5 / 5 + 2**7 / 7)
    assert heat([None]) - heat([[1e-3, 10], [1, 1]]) == pytest.approx(1e-3 * squares, rel=1e-4)


@pytest.mark.parametrize("name", ["stretched line", "ring", "stretched tube", "shell"])
def test_files_and_parcels_keep_the_geometry(name, tmp_path):
    geometry = GEOMETRIES[name]
    state = stirred(geometry.mesh(6), 2)
    state.write_checkpoint(tmp_path / "checkpoint.h5")
    state.write_snapshot(tmp_path / "snapshot.h5", subcells=2)
    snapshot = posdiv.read(tmp_path / "snapshot.h5")
    assert snapshot.coordinates == state.mesh.coordinates == geometry.coordinates
    np.testing.assert_array_equal(snapshot.edges[0], state.mesh.edges(2)[0])
    restarted, delivered = posdiv.State.from_checkpoint(tmp_path / "checkpoint.h5"), posdiv.State(
        geometry.mesh(6), 2)
    delivered.import_parcels(state.export_parcel())
    for each in state, restarted, delivered:
        take_steps(each, 2)
    assert state.checksum() == restarted.checksum() == delivered.checksum()
    other = posdiv.State(dataclasses.replace(geometry, maps={0: lambda s: (3**s - 1) / 2}).mesh(6))
    with pytest.raises(posdiv.ArgumentError, match="face 1 along x"):
        other.read_checkpoint(tmp_path / "checkpoint.h5")
    with pytest.raises(posdiv.ArgumentError, match="other coordinates or faces"):
        other.import_parcels(state.export_parcel())


@pytest.mark.parametrize("geometry, message", [
    (Geometry("spherical", (-1,), (1,), "side side"), "radius starts at -1"),
    (Geometry("spherical", (1, 0), (2, 4), "side side axis axis"), r"theta .* \[0, pi\]"),
    (Geometry("cylindrical", (1, 0), (2, 7), "side side periodic periodic"), "at most 2 pi"),
    (Geometry("axisymmetric", (1, 0, 0), (2, 1, 1), "side " * 6), "at most 2 dimensions"),
    (Geometry("cylindrical", (0, 0), (2, 1), "axis side side side"), "could flow across"),
    (Geometry("spherical", (0, 0), (2, PI), "axis side axis axis"), "could flow across"),
    (Geometry("spherical", (0,), (2,), "side side"), "must be 'axis'"),
    (Geometry("spherical", (1,), (2,), "axis side"), "does not lie at a radius of 0"),
    (Geometry("cartesian", (0,), (2,), "axis side"), "does not lie at a radius of 0"),
    (Geometry("spherical", (0.01,), (2,), "side side"), "within a cell of the origin"),
    (Geometry("cylindrical", (1,), (2,), "periodic periodic"), "the radius cannot be"),
    (Geometry("cartesian", (0,), (1,), "side side", {0: lambda s: s * (4 * s - 3)}),
     "not increasing"),
    (Geometry("cartesian", (0,), (1,), "side side", {0: lambda s: s / 2}), "run from 0 to 0.5"),
    (Geometry("cartesian", (0,), (1,), "side side", {0: lambda s: (s + 9 * (s > 0.5)) / 10}),
     "not smooth")])
def test_a_mesh_without_meaning_is_refused(geometry, message):
    with pytest.raises((posdiv.ArgumentError, posdiv.UnsupportedError), match=message):
        posdiv.State(geometry.mesh(8))


@pytest.mark.parametrize("call, message", [
    (lambda state, stepper: stepper.operator.set_driving(1), "driving"),
    (lambda state, stepper: stepper.operator.set_self_gravity(1), "self-gravity"),
    (lambda state, stepper: stepper.set_guaranteed(True), "guaranteed"),
    (lambda state, stepper: state.import_arrays(state.export_arrays()), "import"),
    (lambda state, stepper: state.add({"density": np.zeros(8)}), "add")])
def test_what_needs_equal_cartesian_cells_is_refused(call, message):
    state = stirred(GEOMETRIES["stretched line"].mesh(8), 2)
    with pytest.raises(posdiv.UnsupportedError, match=f"{message}.* this one is stretched"):
        call(state, stepper_for(state))
