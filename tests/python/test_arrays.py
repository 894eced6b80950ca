"""NumPy arrays into and out of a state."""

import subprocess
from pathlib import Path

import numpy as np
import posdiv
import pytest
import ramp
from posdiv.fields import PRIMITIVE
from scenes import square, started
from toolchain import BUILD, SOURCE, run, tool


def rough_arrays():
    """For 12 x 8 periodic cells of size 1, with the field from a potential at the corners."""
    random = np.random.default_rng(1)
    arrays = {name: random.uniform(0.5, 1.5, (8, 12)) for name in PRIMITIVE
              if name not in ("mag_field_x", "mag_field_y")}
    potential = np.pad(random.uniform(0, 0.3, (8, 12)), (0, 1), "wrap")
    return {**arrays, "mag_field_x_faces": np.diff(potential, axis=0),
            "mag_field_y_faces": -np.diff(potential, axis=1)}


def imported(arrays):
    state = posdiv.State(posdiv.Mesh((12, 8), (0, 0), (12, 8)), gamma=1.4)
    assert state.import_arrays(arrays) == 0
    return state


def test_python_and_c_give_one_checksum(tmp_path):
    arrays = rough_arrays()
    state = imported(arrays)
    posdiv.Stepper(posdiv.Operator(state.mesh)).advance(state, 2)
    run(*tool("CC"), "-I", SOURCE / "include", Path(__file__).with_name("from_arrays.c"),
        BUILD / "lib/libposdiv.so", f"-Wl,-rpath,{BUILD}/lib", "-o", tmp_path / "from_arrays")
    raw = b"".join(arrays.get(name, np.zeros((8, 12))).tobytes()
                   for name in (*PRIMITIVE, "mag_field_x_faces", "mag_field_y_faces"))
    printed = subprocess.check_output(tmp_path / "from_arrays", input=raw)
    assert state.measure("steps") > 3 and printed.decode() == state.checksum() + "\n"


@pytest.mark.parametrize("recast", [
    np.asfortranarray, np.ndarray.tolist, lambda array: array.astype(">f8"),
    lambda array: np.repeat(array, 2, axis=1)[:, ::2], lambda array: array[::-1].copy()[::-1],
    lambda array: np.frombuffer(array.tobytes()).reshape(array.shape)])
def test_an_arrays_layout_makes_no_difference(recast):
    arrays = rough_arrays()
    recast_arrays = {name: recast(array) for name, array in arrays.items()}
    assert imported(recast_arrays).checksum() == imported(arrays).checksum()


@pytest.mark.parametrize("form", ["mean_primitive", "primitive", "conserved"])
def test_what_is_exported_can_be_imported(form):
    state, _ = started()
    arrays = state.export_arrays(form)
    twin = posdiv.State(state.mesh)
    twin.import_arrays(arrays, form if form == "primitive" else None)
    assert len(arrays) == 8 and ("energy" in arrays) == (form == "conserved")
    for name, array in twin.export_arrays(form).items():
        assert array == pytest.approx(arrays[name], abs=1e-13)


def test_a_field_at_centres_is_made_divergence_free():
    state = posdiv.State(square((32, 32)))
    x, y = np.meshgrid(*state.mesh.centers())
    change = state.import_arrays({"rho": 1, "p": 1, "bx": np.sin(y) + 0.1 * np.sin(x), "by": 0})
    assert change == pytest.approx(0.1, rel=0.1) and state.measure("div_b") < 1e-12


@pytest.mark.parametrize("change, error, words", [
    ({"density": np.ones((12, 8))}, ValueError, r"\(12, 8\), but must have \(8, 12\).*last index"),
    ({"density": np.ones(12)}, ValueError, r"'density' has the shape \(12,\)"),
    ({"mag_field_x_faces": np.ones((8, 12))}, ValueError, r"must have \(8, 13\)"),
    ({"pressure": np.ones((8, 12), complex)}, TypeError, "real numbers, not complex128"),
    ({"pressure": None}, TypeError, "'pressure' must hold real numbers, not NoneType"),
    ({"density": np.ma.masked_all((8, 12))}, ValueError, "masked"),
    ({"energy": 1}, ValueError, "both 'velocity_x' and 'energy'"),
    ({"bx": 1}, ValueError, "either on faces or at centres"),
    ({"mag_field_z_faces": 1}, ValueError, "'mag_field_z_faces', which is none of"),
    ({"density": np.nan}, posdiv.InadmissibleError, "density"),
    ({"mag_field_y_faces": 0}, posdiv.DivergenceError, "cell")])
def test_a_wrong_array_is_named_and_changes_nothing(change, error, words):
    state = imported(rough_arrays())
    before = state.checksum()
    with pytest.raises(error, match=words):
        state.import_arrays({**rough_arrays(), **change})
    assert state.checksum() == before


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_arrays_and_coordinates_agree_on_the_axes(dimension):
    mesh = posdiv.Mesh(ramp.CELLS[:dimension], ramp.LOWER[:dimension], ramp.UPPER[:dimension],
                       "outflow")
    state = posdiv.State(mesh)
    state.project(lambda x, y, z, t: {"density": ramp.density(x, y, z), **ramp.UNIFORM})
    for subcells in 1, 3:
        points = np.meshgrid(*mesh.centers(subcells)[::-1], indexing="ij")[::-1]
        for found in state.fields(subcells=subcells), state.sample(*points):
            assert found["density"] == pytest.approx(ramp.density(*points))
            for name, value in ramp.UNIFORM.items():
                assert found[name] == pytest.approx(value)
    assert state.mean_pressure() == pytest.approx(np.full(mesh.shape, ramp.UNIFORM["pressure"]))
    assert state.sample(*mesh.upper, form="conserved")["mx"] == pytest.approx(
        ramp.density(*mesh.upper) * ramp.UNIFORM["velocity_x"])
    degrees, coefficients = state.modes("rho")
    slope_along_x = degrees.tolist().index([1, 0, 0][:dimension])
    assert coefficients[..., slope_along_x] == pytest.approx(np.full(mesh.shape, 0.25))


def test_a_box_is_a_slice_of_the_whole():
    state, _ = started()
    whole = state.fields(subcells=2)["vx"]
    assert np.array_equal(state.fields(subcells=2, box=np.s_[3:4, -5:])["vx"], whole[6:8, -10:])
    with pytest.raises(TypeError, match="box must be 2 slices"):
        state.fields(box=np.s_[3, :])
    with pytest.raises(ValueError, match="a step of 1"):
        state.fields(box=np.s_[::2, :])


def test_increments_change_the_averages_by_just_that():
    state = imported(rough_arrays())
    before = state.export_arrays("conserved")
    heat, potential = np.zeros((8, 12)), np.zeros((9, 13))
    heat[2, 7], potential[4, 5] = 100, 0.01
    state.add({"energy": heat, "rho": 0.5, "potential_z_edges": potential})
    expected = {"energy": heat, "density": 0.5, "mag_field_x_faces": np.diff(potential, axis=0),
                "mag_field_y_faces": -np.diff(potential, axis=1)}
    for name, after in state.export_arrays("conserved").items():
        assert after - before[name] == pytest.approx(expected.get(name, 0), abs=1e-13)
    with pytest.raises(posdiv.InadmissibleError, match="cell"):
        state.add({"energy": -2 * heat})
    with pytest.raises(ValueError, match="'bx', which is none of.*potential_z_edges"):
        state.add({"bx": 1})


def test_a_parcel_holds_the_whole_state():
    state, stepper = started(square(boundary="outflow"))
    stepper.advance(state, 0.3)
    twin = posdiv.State(state.mesh)
    twin.import_parcels(state.export_parcel())
    for each in state, twin:
        stepper.advance(each, 0.6)
    assert twin.checksum() == state.checksum()
    with pytest.raises(ValueError, match="a parcel has the shape"):
        twin.import_parcels([state.export_parcel()])


def test_derived_fields_come_on_request():
    state, _ = started(square((32, 32)))
    x, y = np.meshgrid(*state.mesh.centers(2))
    found = state.fields("vorticity_z", "current_density_z", subcells=2)
    assert found["vorticity_z"] == pytest.approx(np.cos(x) + np.cos(y), abs=0.01)
    assert found["current_density_z"] == pytest.approx(2 * np.cos(2 * x) + np.cos(y), abs=0.05)


def test_a_wrong_request_for_arrays_is_named():
    state, _ = started()
    with pytest.raises(KeyError, match="Did you mean 'density'"):
        state.fields()["densty"]
    with pytest.raises(ValueError, match="subcells is 0"):
        state.fields(subcells=0)
    with pytest.raises(TypeError, match="dimension 2 takes as many coordinates, not 1"):
        state.sample([1, 2])
    with pytest.raises(posdiv.ArgumentError, match="lies outside"):
        state.sample(-1, 0)


def test_an_isothermal_gas_needs_no_pressure(tmp_path):
    state = posdiv.State(square(), sound_speed=2)
    state.set_isothermal(3)
    state.project(lambda x, y, z, t: {"density": 2 + np.sin(x), "velocity_y": 1})
    cells = state.fields()
    assert cells["pressure"] == pytest.approx(9 * cells["density"], rel=1e-15)
    assert cells["energy"] == pytest.approx(9.5 * cells["density"], rel=1e-13)
    state.import_arrays({"density": cells["density"], "momentum_x": cells["density"]})
    state.write_checkpoint(tmp_path / "state.h5")
    read = posdiv.read(tmp_path / "state.h5")
    assert read["pressure"] == pytest.approx(cells["pressure"], rel=1e-14)
    assert read["velocity_x"] == pytest.approx(1, rel=1e-14)


def test_scalars_serve_as_variables_do(tmp_path):
    def dyed(x, y, z, t):
        return {"rho": 2, "p": 1, "dye": np.sin(x)**2}

    state = posdiv.State(square(scalars=["metal", "dye"]))
    state.project(dyed)
    assert state.mesh.scalars == ("metal", "dye")
    assert state.diagnostics()["dye"] == pytest.approx(4 * np.pi**2, rel=1e-12)
    assert state.sample(1.0, 2.0)["dye"] == pytest.approx(np.sin(1)**2, abs=0.01)
    assert state.errors(dyed)["dye"]["mean"] < 1e-8
    state.add({"metal": np.ones((8, 12))})
    arrays = state.export_arrays()
    state.import_arrays(arrays)
    state.write_checkpoint(tmp_path / "state.h5")
    read = posdiv.read(tmp_path / "state.h5")
    assert read["metal"] == pytest.approx(0.5) and read["dye"] == pytest.approx(arrays["dye"])
