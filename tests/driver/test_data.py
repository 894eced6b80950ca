"""Subcells converge, the manual's examples of files work, and a start keeps the surroundings."""

import re

import h5py
import numpy as np
import pytest
from posdiv_run import ROOT


def alfven_errors(run, degree, cells):
    """Of the subcells' velocity and field along z, after one period."""
    result = run("alfven", f"mesh.cells={cells} {cells}", f"scheme.degree={degree}",
                 "output.subcells=3")
    centres = (np.arange(3 * cells) + 0.5) / (3 * cells)
    exact = 0.1 * np.sinc(1 / (3 * cells))**2 * np.cos(2 * np.pi * (centres + centres[:, None]))
    return np.array([abs(result.field(name)[0] - exact).mean()
                     for name in ("velocity_z", "mag_field_z")])


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_subcells_of_the_alfven_wave_converge(run, degree):
    orders = np.log2(alfven_errors(run, degree, 12) / alfven_errors(run, degree, 24))
    assert min(orders) > degree + 0.8


def test_the_manuals_examples(run, tmp_path, monkeypatch):
    manual = (ROOT / "doc/file-formats.md").read_text()
    snapshot, _, arrays, checkpoint = re.findall(r"```python\n(.*?)```", manual, re.S)
    found = {"h5py": h5py, "np": np}
    monkeypatch.chdir(tmp_path)
    exec(arrays, found)
    result = run("orszag_tang", f"--from={tmp_path}/start.h5", "mesh.cells=16 8", "time.end=0")
    monkeypatch.chdir(result.folder)
    exec(snapshot + checkpoint, found)
    np.testing.assert_allclose(found["density"], np.repeat([1, 2], 64).reshape(8, 16), rtol=1e-14)
    np.testing.assert_array_equal(found["averages"][0], found["density"])
    assert found["corner"] == pytest.approx(1) and len(found["x_edges"]) == 17


@pytest.mark.long
def test_a_start_does_not_take_the_jets_cocoon_for_the_surroundings(run):
    """That would let in 6 % more."""
    half = run("jet", "mesh.cells=40 60", "time.end=0.001")
    ends = [run("jet", "mesh.cells=40 60", *start).history()[-1]["mass"]
            for start in (["--from", str(half.checkpoint)], [])]
    gains = np.array(ends) - half.history()[-1]["mass"]
    assert gains[0] == pytest.approx(gains[1], rel=1e-3)
