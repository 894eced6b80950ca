"""Another mesh or degree, in stretched and curvilinear coordinates."""

import dataclasses

import numpy as np
import posdiv
import pytest
from curved import GEOMETRIES, drifting_knots, in_coordinates, stepper_for, stirred, vortex


def resampled(source, geometry, cells, degree, side="wall"):
    state = posdiv.State(geometry.mesh(cells, side, scalars=source.mesh.scalars), degree)
    state.resample(source)
    return state


@pytest.mark.parametrize("name, cells, degree", [
    ("stretched line", 23, 1), ("sphere's radius", 32, 3), ("ring", 11, 2),
    ("stretched tube", 14, 3), ("shell", 5, 2), ("shell", 16, 1), ("spherical band", 5, 2)])
def test_a_blast_keeps_its_totals_and_goes_on(name, cells, degree):
    geometry = GEOMETRIES[name]
    source = stirred(geometry.mesh((16, 8, 4)[geometry.dimension - 1], scalars=["dye"]), 2, 1e4)
    stepper_for(source).step_towards(source, 1)
    state = resampled(source, geometry, cells, degree)
    before, after = source.diagnostics(), state.diagnostics()
    assert after["total_mass"] == pytest.approx(before["total_mass"], rel=1e-13)
    assert after["total_energy"] == pytest.approx(before["total_energy"], rel=1e-13)
    assert after["dye"] == pytest.approx(before["dye"], rel=1e-6)
    assert after["div_b"] < 1e-12 and state.time == source.time
    dye = state.fields("dye")["dye"]
    assert dye.min() >= -1e-12 and dye.max() <= 1 + 1e-12
    stepper_for(state).step_towards(state, 1)
    assert state.measure("min_pressure") > 0


@pytest.mark.parametrize("name", ["sphere's radius", "stretched tube", "shell"])
def test_uniform_gas_stays_uniform(name):
    source = posdiv.State(GEOMETRIES[name].mesh(8), 2)
    source.project(lambda *point: {"rho": 1, "p": 1})
    fields = resampled(source, GEOMETRIES[name], 13, 3).fields()
    assert np.ptp(fields["density"]) < 1e-13 and np.ptp(fields["pressure"]) < 1e-13


@pytest.mark.parametrize("name, flow", [("stretched tube", drifting_knots), ("shell", vortex())])
def test_smooth_flow_keeps_the_accuracy_of_its_source(name, flow):
    def error(state):
        return sum(norms["l1"] for norms in state.errors(in_coordinates(geometry, flow)).values())

    geometry = GEOMETRIES[name]
    source = posdiv.State(geometry.mesh(24, "outflow"), 2)
    source.project(in_coordinates(geometry, flow, with_field=False),
                   in_coordinates(geometry, flow, potential=True))
    state = resampled(source, geometry, 36, 3, "outflow")
    assert error(state) < 1.5 * error(source)


def test_a_checkpoint_of_another_mesh_loads(tmp_path):
    geometry = GEOMETRIES["shell"]
    source = stirred(geometry.mesh(8), 2)
    source.write_checkpoint(tmp_path / "checkpoint.h5")
    source.write_snapshot(tmp_path / "snapshot.h5")
    state = posdiv.State(geometry.mesh(12), 2)
    state.load(tmp_path / "checkpoint.h5")
    assert state.checksum() == resampled(source, geometry, 12, 2).checksum()
    with pytest.raises(posdiv.UnsupportedError, match="not a checkpoint"):
        state.load(tmp_path / "snapshot.h5")


@pytest.mark.parametrize("change, message", [
    ({"maps": {}}, "not stretched alike along x"),
    ({"maps": {0: lambda s: (3**s - 1) / 2}}, "not stretched alike along x"),
    ({"coordinates": "cartesian"}, "cylindrical coordinates"),
    ({"coordinates": "cartesian", "maps": {}}, "cylindrical coordinates")])
def test_another_geometry_is_refused(change, message):
    source = stirred(GEOMETRIES["ring"].mesh(8), 2)
    with pytest.raises(posdiv.ArgumentError, match=message):
        resampled(source, dataclasses.replace(GEOMETRIES["ring"], **change), 8, 2)
