"""Rotating frames and shearing boxes, through the package."""

import numpy as np
import posdiv
import pytest
from scenes import ideal_gas, started

BOX = {"omega": 2, "shear": 1.5}
SIDES = {"x_lower": "shearing", "x_upper": "shearing"}


def box(cells=(6, 6), **options):
    return posdiv.Mesh(cells, (-0.5, 0), (0.5, 1), SIDES, **{**BOX, **options})


def wave(x, y, z, t):
    phase = 2 * np.pi * (y + 3 * x * t)
    return {"rho": 1 + 0.1 * np.sin(phase), "p": 1, "vy": -3 * x, "bz": 0.3}


def test_a_frame_turns_towards_its_azimuth():
    state, stepper = started(posdiv.Mesh(4, 0, 1, omega=0.5, azimuth="z"),
                             lambda x, y, z, t: {"rho": 1, "p": 1, "vx": 0.1})
    stepper.advance(state, 1)
    assert state.fields()["velocity_z"] == pytest.approx(-0.1 * np.sin(1), rel=1e-4)


@pytest.mark.parametrize("eos", [None, ideal_gas])
def test_the_flow_carries_an_entropy_wave(eos):
    state, stepper = started(box((8, 8)), wave, eos=eos)
    stepper.advance(state, 0.1)
    assert state.errors(wave)["density"]["l1"] < 3e-4


def test_a_source_sees_the_whole_velocity_and_may_add_mass():
    def inject(x, y, z, t, gas):
        assert np.abs(gas["velocity_y"] + 3 * x).max() < 0.01  # the probe for stiffness moves it
        return {"density": 1, "momentum_y": -3 * x, "energy": 4.5 * x**2}

    state, stepper = started(box((3, 3)), lambda x, y, z, t: {"rho": 1, "p": 1, "vy": -3 * x},
                             source=inject)
    stepper.advance(state, 0.1)
    assert state.fields()["density"] == pytest.approx(1.1, rel=1e-12)
    assert state.mean_pressure() == pytest.approx(1, rel=1e-9)


def test_a_checkpoint_knows_its_box(tmp_path):
    state, stepper = started(box(), wave)
    stepper.advance(state, 0.05)
    path = tmp_path / "box.h5"
    state.write_checkpoint(path)
    assert posdiv.State.from_checkpoint(path, **BOX).checksum() == state.checksum()
    assert posdiv.read(path).state.checksum() == state.checksum()
    with pytest.raises(posdiv.Error, match="has omega = 2, shear = 1.5"):
        posdiv.State.from_checkpoint(path, omega=3, shear=1)
    with pytest.raises(posdiv.Error, match="has omega = 2, shear = 1.5"):
        posdiv.State(box(omega=1)).resample(state)


def test_exported_arrays_start_a_run_that_has_slid():
    state, stepper = started(box((12, 12)), wave)
    stepper.advance(state, 0.1)
    twin = posdiv.State(state.mesh)
    twin.time = state.time
    twin.import_arrays(state.export_arrays())
    stepper.advance(twin, 0.2)
    assert twin.errors(wave)["density"]["l1"] < 2e-3
    assert twin.measure("mass_drift") == pytest.approx(0, abs=1e-14)
    with pytest.raises(posdiv.Error, match="cell centres does not work with shearing sides"):
        twin.import_arrays(state.fields("density", "pressure", "mag_field_x"))
