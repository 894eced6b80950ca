"""Files are as doc/file-formats.md says, and keep all that those of format 1 have."""

import h5py
import numpy as np
import pytest
import ramp
from posdiv_run import ROOT

DATA = ROOT / "tests/data"
LIKE_THE_FIXTURES = ["mesh.cells=3 2", "scheme.degree=3", "boundary.all=periodic",
                     "boundary.y_lower=mirror", "boundary.y_upper=outflow"]


def outline(path):
    """Every object and attribute, with the shape and type of those that hold numbers."""
    found = {}

    def add(name, item):
        for key, value in [("", item), *item.attrs.items()]:
            numeric = hasattr(value, "dtype") and value.dtype.kind != "S"
            found[name, key] = (value.shape, value.dtype) if numeric else None

    with h5py.File(path, "r") as file:
        add("/", file)
        file.visititems(add)
    return found


@pytest.mark.parametrize("name, fixture", [("checkpoint.h5", "checkpoint_format_1.h5"),
                                           ("final.h5", "snapshot_format_1.h5")])
def test_files_keep_what_format_1_has(run, problem_file, name, fixture):
    written = outline(run(problem_file(ramp.problem(2)), *LIKE_THE_FIXTURES).folder / name)
    expected = outline(DATA / fixture)
    assert len(expected) > 50
    assert {key: written.get(key, "missing") for key in expected} == expected


def scramble(bits):
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xbf58476d1ce4e5b9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94d049bb133111eb)
    return bits ^ (bits >> np.uint64(31))


def checksum(words):
    places = np.arange(1, words.size + 1, dtype=np.uint64)
    return int(scramble(scramble(places) ^ words.astype(np.uint64).ravel()).sum())


def test_checksums_follow_the_documented_formula(run, problem_file):
    path = run(problem_file(ramp.problem(3))).checkpoint
    content = path.read_bytes()
    length, head, stated = (int(word, 16) for word in content.split()[-3:])
    assert content[length:].startswith(b"\nposdiv checkpoint ")
    assert checksum(np.frombuffer(content[:head], np.uint8)) == stated
    with h5py.File(path, "r") as file:
        tables = [*file["primal"].values(), *file["dual"].values()]
        assert head + sum(table.nbytes for table in tables) == length
        for table in tables:
            assert checksum(table[...].view(np.uint64)) == table.attrs["checksum"]


@pytest.mark.parametrize("grid, shift", [("primal", 0.5), ("dual", 0)])
def test_coefficients_are_legendre_modes(run, problem_file, grid, shift):
    with h5py.File(run(problem_file(ramp.problem(3))).checkpoint, "r") as file:
        table = file[grid]["density"]
        modes = dict(zip(map(tuple, table.attrs["degrees"]), table[2, 1, 4]))
    widths = (np.array(ramp.UPPER) - ramp.LOWER) / ramp.CELLS
    centre = ramp.LOWER + (np.array([4, 1, 2]) + shift) * widths
    assert modes[0, 0, 0] == pytest.approx(ramp.density(*centre))
    slopes = [modes[1, 0, 0], modes[0, 1, 0], modes[0, 0, 1]]
    assert slopes == pytest.approx(widths / 2 * [1, 10, 100])


def test_snapshot_of_many_slabs(run, problem_file):
    result = run(problem_file(ramp.problem(2)), "mesh.cells=90 50", "scheme.degree=1")
    with h5py.File(result.folder / "final.h5", "r") as file:
        x, y = (0.5 * (edges[1:] + edges[:-1]) for edges in map(file["cell_edges"].get, "xy"))
    np.testing.assert_allclose(result.field("density")[0], ramp.density(x, y[:, None]), rtol=1e-14)
