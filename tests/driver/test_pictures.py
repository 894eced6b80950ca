"""The final picture, and the frames of a movie."""

import math

import numpy
import PIL.Image
import pytest

from samples import STILL, TUBE


def picture(result, name="final.png"):
    return numpy.asarray(PIL.Image.open(result.folder / name).convert("RGB"), dtype=int)


def first_map(pixels):
    """The brightness of the leftmost coloured rectangle, with y upwards."""
    coloured = pixels.max(axis=2) - pixels.min(axis=2) > 20
    columns = numpy.flatnonzero(coloured.sum(axis=0) > 100)
    columns = numpy.split(columns, numpy.flatnonzero(numpy.diff(columns) > 1) + 1)[0]
    rows = numpy.flatnonzero(coloured[:, columns].all(axis=1))
    return pixels[numpy.ix_(rows[::-1], columns)].sum(axis=2)


@pytest.mark.parametrize("overrides", [
    ["initial.rho=1 + x + 2*y"],
    ["initial.rho=1 + x + 2*y", "mesh.cells=900 4"],
    ["initial.rho=1 + y + 2*z", "mesh.cells=2 4 4", "mesh.lower=0 0 0", "mesh.upper=1 1 1"],
], ids=["plane", "reduced", "slice"])
def test_the_map_shows_the_density_the_right_way_round(run, problem_file, overrides):
    shown = first_map(picture(run(problem_file(STILL), "time.end=0", *overrides, picture=True)))
    assert shown.shape[0] == shown.shape[1]
    assert shown[2, 2] < shown[2, -3] < shown[-3, 2] < shown[-3, -3]


def test_decades_get_a_log_scale(run, problem_file):
    result = run(problem_file(STILL), "time.end=0", "mesh.cells=15 2", "initial.rho=10^(4*x)",
                 picture=True)
    row = first_map(picture(result))[5]
    assert math.isclose(row[len(row) // 2], (row[2] + row[-3]) / 2, rel_tol=0.15)


def test_a_null_of_the_field_leaves_its_scale_logarithmic(run, problem_file):
    result = run(problem_file(STILL), "time.end=0", "mesh.cells=200 2",
                 "initial.bz=x < 0.005 ? 0 : 10^(4.9*x)", picture=True)
    pixels = picture(result)
    row = first_map(pixels[:, 2 * pixels.shape[1] // 3:])[5]
    assert math.isclose(row[len(row) // 2], (row[2] + row[-3]) / 2, rel_tol=0.15)


def test_one_dimension_is_a_line(run, problem_file):
    pixels = picture(run(problem_file(TUBE), "time.end=0", "initial.rho=1 + x", picture=True))
    panel = pixels[:pixels.shape[0] // 2, :pixels.shape[1] // 3]
    rows, columns = numpy.nonzero(panel[..., 2] - panel[..., 0] > 80)
    assert len(rows) > 300 and numpy.corrcoef(rows, columns)[0, 1] < -0.999


@pytest.mark.parametrize("overrides, shades", [
    (["scheme.degree=3"], 16), (["output.picture_subcells=1"], 4),
    (["mesh.cells=4 4 1", "mesh.lower=0 0 0", "mesh.upper=1 1 1"], 12),
], ids=str)
def test_a_cell_shows_as_many_parts_as_its_degree_resolves(run, problem_file, overrides, shades):
    result = run(problem_file(STILL), "time.end=0", "initial.rho=1 + x", "boundary.all=outflow",
                 *overrides, picture=True)
    assert len(set(first_map(picture(result))[5, 2:-2])) == shades


def test_the_current_is_red_where_it_is_positive(run, problem_file):
    """The current along z is cos(2 pi x). Its panel is the fourth of two by two."""
    pixels = picture(run(problem_file(STILL), "time.end=0", "initial.by=sin(2*pi*x)/(2*pi)",
                         "output.current_density=on", picture=True))
    row = pixels[3 * len(pixels) // 4, 580 + 76:][:400]
    redness = row[:, 0] - row[:, 2]
    assert redness[10] > 50 and redness[200] < -50 and redness[-10] > 50


@pytest.mark.mpi
def test_ranks_draw_the_same_slice(run):
    problem = ("alfven_3d", "mesh.cells=8 6 6", "time.end=0", "output.vorticity=on")
    assert (picture(run(*problem, picture=True, ranks=2)) ==
            picture(run(*problem, picture=True))).all()


# Gas at rest is compressed by a flow, so each frame's range exceeds those before.
MOVIE = ("initial.vx=0.3*sin(2*pi*x)", "time.end=0.08", "output.every=0.04", "output.frames=on")


def frames(result):
    return [picture(result, path.name) for path in sorted(result.folder.glob("frame_*.png"))]


def colour_bars(pixels):
    return numpy.hstack([pixels[60:, 480 + 580 * panel:580 * (panel + 1)] for panel in range(3)])


def test_frames_share_one_scale_also_across_restarts(run, problem_file):
    whole = run(problem_file(STILL), *MOVIE)
    drawn = frames(whole)
    assert len(drawn) == 3 and drawn[0].shape[0] % 2 == drawn[0].shape[1] % 2 == 0
    assert all((colour_bars(frame) == colour_bars(drawn[-1])).all() for frame in drawn)
    contrast = [numpy.ptp(first_map(frame)[5, 2:-2]) for frame in drawn]
    assert contrast[0] == 0 < contrast[1] < contrast[2]
    part = run(problem_file(STILL), *MOVIE, "time.end=0.04")
    assert (colour_bars(frames(part)[0]) != colour_bars(drawn[0])).any()
    rest = run(None, "time.end=0.08", restart=part.checkpoint, folder=part.folder)
    assert numpy.array_equal(frames(rest), drawn)


def test_only_a_runs_own_frames_are_removed(run, refused, problem_file):
    path = problem_file(TUBE)
    assert "set output.every" in refused(path, "output.frames=on")
    first = run(path, "output.every=0.01", "output.frames=on")
    (first.folder / "frame_00007.png").write_text("mine")
    (first.folder / ".frame_00000.values").write_text("damaged")
    again = run(None, restart=first.checkpoint, folder=first.folder)
    assert "keep their own scales (1 of them)" in again.stderr
    run(path, "output.overwrite=on", folder=first.folder)
    assert [path.name for path in first.folder.glob("*frame*")] == ["frame_00007.png"]
