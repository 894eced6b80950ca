"""yt opens snapshots with each value in its place, and in the library's units."""

import math
import re

import numpy as np
import pytest
import ramp
from posdiv_run import ROOT

yt = pytest.importorskip("yt")
yt.set_log_level("error")


@pytest.mark.parametrize("dimension, subcells", [(1, 1), (2, 1), (2, 3), (3, 2)])
def test_values_are_in_their_places(run, problem_file, dimension, subcells):
    result = run(problem_file(ramp.problem(dimension)), f"output.subcells={subcells}")
    data = yt.load(str(result.folder / "final.h5"))
    shape = tuple(subcells * cells for cells in ramp.CELLS[:dimension])
    assert data.dimensionality == dimension
    assert tuple(data.domain_dimensions[:dimension]) == shape
    assert tuple(data.domain_left_edge.d[:dimension]) == ramp.LOWER[:dimension]
    assert tuple(data.domain_right_edge.d[:dimension]) == ramp.UPPER[:dimension]
    for cells in data.all_data(), data.index.grids[0]:
        centres = [cells["index", axis].d for axis in "xyz"[:dimension]]
        assert centres[0].size == math.prod(shape)
        np.testing.assert_allclose(cells["gas", "density"].d, ramp.density(*centres), rtol=1e-14)
        for name, value in ramp.UNIFORM.items():
            np.testing.assert_allclose(cells["gdf", name].d, value, rtol=1e-13)


@pytest.mark.parametrize("dimension", [2, 3])
def test_energies_are_the_librarys(run, problem_file, dimension):
    result = run(problem_file(ramp.problem(dimension)))
    cells = yt.load(str(result.folder / "final.h5")).all_data()
    volumes = cells["index", "cell_volume"]

    def total(name):
        return float((cells["gas", name] * volumes).sum().to("erg"))

    magnetic = total("magnetic_energy_density")
    assert magnetic == pytest.approx(0.5 * (0.4**2 + 0.5**2 + 0.6**2) * float(volumes.sum()))
    recorded = result.history()[0]
    assert magnetic == pytest.approx(recorded["magnetic_energy"], rel=1e-12)
    assert (magnetic + total("kinetic_energy_density") + total("pressure") / 0.4
            == pytest.approx(recorded["energy"], rel=1e-12))


def test_snapshot_of_format_1():
    data = yt.load(str(ROOT / "tests/data/snapshot_format_1.h5"))
    assert data.periodicity[:2] == (True, False)
    cell = data.point([1.5, 0.75, 0.5])
    assert float(cell["gas", "density"]) == pytest.approx(12)
    assert float(cell["gas", "velocity_z"]) == pytest.approx(0.3)
    assert float(cell["gas", "magnetic_field_x"].to("code_magnetic")) == pytest.approx(0.575)


def test_time_and_gas(run):
    result = run("orszag_tang", "mesh.cells=6 4", "time.end=0.125", "physics.gamma=1.25")
    data = yt.load(str(result.folder / "final.h5"))
    assert float(data.current_time) == 0.125
    assert data.parameters["gamma"] == 1.25


def test_the_manuals_line_gives_derivatives_and_the_sound_speed(run, monkeypatch):
    result = run("orszag_tang", "mesh.cells=24 24", "time.end=0", "output.subcells=2",
                 "output.vorticity=on", "output.current_density=on")
    monkeypatch.chdir(result.folder)
    manual = (ROOT / "doc/file-formats.md").read_text()
    found = {"yt": yt}
    exec(re.search(r"```python\n(ds = yt.*?)```", manual, re.S)[1], found)
    cells = found["cells"]
    x, y = cells["index", "x"].d, cells["index", "y"].d
    np.testing.assert_allclose(found["sound_speed"].d, 1, rtol=1e-3)
    for vorticity in found["vorticity"], cells["gdf", "vorticity_z"]:
        np.testing.assert_allclose(vorticity.to("1/s").d, np.cos(x) + np.cos(y), atol=0.02)
    np.testing.assert_allclose(cells["gas", "pressure_gradient_x"].d, 0, atol=0.01)
    current = cells["gdf", "current_density_z"].to("code_magnetic/code_length").d
    np.testing.assert_allclose(current, 2 * np.cos(2 * x) + np.cos(y), atol=0.02)
