"""Writing files, starting from them, and posdiv.read."""

import h5py
import numpy as np
import posdiv
import pytest
from scenes import ideal_gas, square, started
from toolchain import SOURCE

DATA = SOURCE / "tests/data"


@pytest.fixture
def state():
    state, stepper = started(square(boundary={"y_lower": "mirror", "y_upper": "outflow"}))
    stepper.advance(state, 0.3)
    return state


@pytest.mark.parametrize("subcells", [1, 3])
def test_a_snapshot_a_checkpoint_and_their_state_have_the_same_arrays(state, tmp_path, subcells):
    state.write_snapshot(tmp_path / "snapshot.h5", subcells=subcells)
    state.write_checkpoint(tmp_path / "checkpoint.h5")
    expected = state.fields(subcells=subcells)
    for found in (posdiv.read(tmp_path / "snapshot.h5"),
                  posdiv.read(str(tmp_path / "checkpoint.h5"), subcells=subcells)):
        assert (found.time, found.gamma, found.subcells) == (0.3, 5 / 3, subcells)
        assert list(found) == list(expected) and not hasattr(found, "z")
        assert all(np.array_equal(found[name], expected[name]) for name in expected)
        assert found.x == pytest.approx(state.mesh.centers(subcells)[0])
        assert found.y == pytest.approx(found.centers[1])
        assert found.edges[1] == pytest.approx(state.mesh.edges(subcells)[1])


def test_a_snapshot_has_the_extras_that_were_asked_for(state, tmp_path):
    state.write_snapshot(tmp_path / "a.h5", current=True)
    state.write_snapshot(tmp_path / "b.h5", vorticity=True)
    a, b = posdiv.read(tmp_path / "a.h5"), posdiv.read(tmp_path / "b.h5")
    assert "vorticity_z" not in a and "current_density_z" not in b
    assert np.array_equal(b["vorticity_z"], state.fields("vorticity_z")["vorticity_z"])
    assert np.array_equal(a["current_density_z"],
                          state.fields("current_density_z")["current_density_z"])


def test_a_checkpoint_is_sampled_anywhere_and_a_snapshot_is_not(state, tmp_path):
    state.write_checkpoint(tmp_path / "checkpoint.h5")
    state.write_snapshot(tmp_path / "snapshot.h5")
    x = np.linspace(0, 2 * np.pi, 50)
    assert np.array_equal(posdiv.read(tmp_path / "checkpoint.h5").sample(x, 1)["p"],
                          state.sample(x, 1)["pressure"])
    with pytest.raises(ValueError, match="sample a checkpoint"):
        posdiv.read(tmp_path / "snapshot.h5").sample(x, 1)
    with pytest.raises(ValueError, match="only a checkpoint"):
        posdiv.read(tmp_path / "snapshot.h5", subcells=2)


def test_a_restart_goes_on_exactly(state, tmp_path):
    path = tmp_path / "checkpoint.h5"
    state.write_checkpoint(path, note="β = 1")
    assert posdiv.describe_checkpoint(path) == posdiv.CheckpointDescription(
        state.mesh.cells, state.mesh.lower, state.mesh.upper,
        dict(x_lower="periodic", x_upper="periodic", y_lower="mirror", y_upper="outflow"),
        2, 5 / 3, "β = 1")
    twin = posdiv.State(state.mesh)
    twin.read_checkpoint(path)
    runs = [state, twin, posdiv.State.from_checkpoint(path, threads=1)]
    for each in runs:
        posdiv.Stepper(posdiv.Operator(each.mesh)).advance(each, 0.6)
    assert len({each.checksum() for each in runs}) == 1


def test_a_finer_run_starts_from_a_checkpoint(tmp_path):
    coarse, _ = started()
    coarse.write_checkpoint(tmp_path / "coarse.h5")
    fine = posdiv.State(square((24, 16)), degree=3)
    assert fine.load(tmp_path / "coarse.h5") == 0
    assert fine.measure("total_energy") == pytest.approx(coarse.measure("total_energy"), rel=1e-13)


def test_a_checkpoint_of_a_general_gas_asks_for_it(tmp_path):
    state, _ = started(eos=ideal_gas)
    state.write_checkpoint(tmp_path / "gas.h5")
    with pytest.raises(ValueError, match="give it again, as eos"):
        posdiv.read(tmp_path / "gas.h5")
    found = posdiv.read(tmp_path / "gas.h5", eos=ideal_gas)
    assert found.gamma is None and np.array_equal(found["p"], state.mean_pressure())


def test_a_series_lists_its_snapshots(state, tmp_path):
    for name in "a.h5", "b.h5":
        state.write_snapshot(tmp_path / name)
    state.mesh.write_series(tmp_path / "whole.xdmf", {"a.h5": 0.25, "b.h5": 0.5})
    state.mesh.write_series(tmp_path / "grown.xdmf", {"a.h5": 0.25})
    state.mesh.extend_series(tmp_path / "grown.xdmf", "b.h5", 0.5)
    whole = (tmp_path / "whole.xdmf").read_text()
    assert "b.h5" in whole and "0.25" in whole and whole == (tmp_path / "grown.xdmf").read_text()


@pytest.mark.parametrize("cells", [(5,), (5, 1), (5, 4, 3)])
def test_a_snapshot_has_the_meshs_shape(cells, tmp_path):
    state = posdiv.State(posdiv.Mesh(cells, [0] * len(cells), cells))
    state.project(lambda x, y, z, t: {"density": 1 + z, "pressure": 1})
    state.write_snapshot(tmp_path / "snapshot.h5")
    found = posdiv.read(tmp_path / "snapshot.h5")
    assert found["density"].shape == cells[::-1] and found.get("rho") is found["density"]
    if len(cells) == 3:
        assert found["density"][:, 0, 0] == pytest.approx(1 + found.z)


@pytest.mark.parametrize("name", ["snapshot_format_1.h5", "checkpoint_format_1.h5"])
def test_files_of_the_first_release_open(name):
    found = posdiv.read(DATA / name)
    assert found["density"].shape == (len(found.y), len(found.x)) and found["density"].min() > 0


def test_files_of_a_mapped_mesh_hold_what_their_writer_saw():
    snapshot = posdiv.read(DATA / "snapshot_format_2.h5")
    assert snapshot.coordinates == "spherical"
    assert snapshot.edges[0] == pytest.approx(np.geomspace(1, 2, 4))
    assert snapshot["mag_field_y"][0, 1] == -0.13364623955628457
    state = posdiv.State.from_checkpoint(DATA / "checkpoint_format_2.h5")
    written = {"density": 1.3334998924149433, "velocity_z": 0.2571532643929258,
               "mag_field_x": 0.17112792151488865, "mag_field_y": -0.24478720290267167,
               "mag_field_z": -0.15782045728194782, "pressure": 0.982140656565691}
    found = state.sample(1.4, 0.7)
    assert {key: float(found[key]) for key in written} == pytest.approx(written, rel=1e-12)
    assert state.measure("angular_momentum") == pytest.approx(15.783801759542404, rel=1e-12)
    assert state.diagnostics()["dye"] == pytest.approx(6.4864999013778615, rel=1e-12)


def test_other_files_are_refused_with_the_cause(state, tmp_path):
    path = tmp_path / "file.h5"
    with pytest.raises(posdiv.FileError, match="No such file"):
        posdiv.read(path)
    h5py.File(path, "w").close()
    with pytest.raises(posdiv.FormatError, match="neither a snapshot nor a checkpoint"):
        posdiv.read(path)
    for write in state.write_snapshot, state.write_checkpoint:
        write(path)
        path.write_bytes(path.read_bytes()[:5000])
        with pytest.raises(posdiv.FormatError, match="truncated"):
            posdiv.read(path)
    state.write_snapshot(path)
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 3
    with pytest.raises(posdiv.FormatError, match="needs a later release"):
        posdiv.read(path)
