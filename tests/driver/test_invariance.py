"""What a result may not depend on: threads, instruction set, units, orientation, symmetry."""

import numpy as np
import pytest
from references import FASTEST_JET, JETS, cells, relative_error

VECTORS = ("velocity", "mag_field")
FIELDS = ("density", "pressure", *(f"{name}_{axis}" for name in VECTORS for axis in "xyz"))


@pytest.mark.parametrize("problem", [
    ("orszag_tang", cells(37, 29)), ("blast_ii", cells(141, 13), "scheme.preset=paper"),
    ("jet", cells(21, 31), *FASTEST_JET), ("blast_3d", cells(9, 7, 11)),
    ("rayleigh_taylor", cells(11, 33), "scheme.degree=3"), ("brio_wu", cells(2001))])
def test_threads_do_not_change_the_checksum(run, problem):
    checksums = {run(*problem, "time.max_steps=12", threads=n).summary["checksum"]
                 for n in (1, 2, 3)}
    assert len(checksums) == 1


def test_units_do_not_matter(run):
    density, length, speed = 2.0**-80, 2.0**62, 2.0**17
    field = speed * density**0.5
    plain = run("orszag_tang", cells(32, 32))
    scaled = run("orszag_tang", cells(32, 32), "constants.l=2^62", "constants.u=2^17",
                 "mesh.upper=2*pi*l 2*pi*l", "time.end=2*l/u", "initial.rho=gamma^2*2^-80",
                 "initial.p=gamma*2^-46", "initial.vx=-u*sin(y/l)", "initial.vy=u*sin(x/l)",
                 "initial.bx=-sin(y/l)*2^-23", "initial.by=sin(2*x/l)*2^-23")
    assert scaled.summary["steps"] == plain.summary["steps"]
    assert scaled.summary["time"] == 2 * length / speed
    for name, unit in (("density", density), ("pressure", field**2), ("velocity_x", speed),
                       ("mag_field_y", field)):
        assert np.abs(scaled.field(name) / unit - plain.field(name)).max() < 1e-12


def test_orszag_tang_keeps_its_symmetry(run):
    density = run("orszag_tang", cells(64, 64), "time.end=0.5").field("density")[0]
    assert np.abs(density - density[::-1, ::-1]).max() < 1e-10


@pytest.mark.parametrize("jet", [JETS["mach_800_b2_2000"], FASTEST_JET])
@pytest.mark.long
def test_jets_keep_their_symmetry(run, jet):
    density = run("jet", cells(60, 90), *jet).field("density")[0]
    assert np.abs(density - density[:, ::-1]).max() < 1e-6 * density.max()


def planar(axes, depth, thickness=1):
    """A blast in a shearing flow, in the plane of the first two `axes`."""
    a, b, c = axes
    counts, sizes = {a: 20, b: 12, c: depth}, {a: 0.5, b: 0.4, c: thickness}
    order = "xyz"[:3 if depth else 2]
    return f"""
        [mesh]
        cells = {" ".join(str(counts[d]) for d in order)}
        lower = {" ".join(str(-sizes[d]) for d in order)}
        upper = {" ".join(str(sizes[d]) for d in order)}
        [time]
        end = 0.05
        [initial]
        rho = 1
        p = 1 + 20*exp(-40*({a}^2 + {b}^2))
        v{a} = sin(2.5*pi*{b})
        v{c} = 0.3*cos(2*pi*{a})
        b{a} = 2
        b{c} = 0.5
        a{c} = 0.1*cos(2*pi*{a})*cos(2.5*pi*{b})
        [boundary]
        {a}_lower = outflow
        {a}_upper = outflow
        """


@pytest.mark.parametrize("degree, depth, thickness", [(1, 2, 1), (2, 1, 0.2), (2, 2, 0.4),
                                                      (3, 1, 1)])
def test_a_2d_problem_is_the_same_in_every_plane(run, problem_file, degree, depth, thickness):
    def fields(axes, layers):
        result = run(problem_file(planar(axes, layers, thickness)), f"scheme.degree={degree}")
        order = ["zyx".index(axis) for axis in reversed(axes)]
        names = ["density", "pressure", *(f"{name}_{axis}" for name in VECTORS for axis in axes)]
        return np.array([result.field(name).transpose(order) for name in names])

    first = fields("xyz", depth)
    for axes in ("yzx", "zxy"):
        assert np.abs(fields(axes, depth) - first).max() < 1e-11
    assert np.abs(first - first[:, :1]).max() < 1e-11
    assert relative_error(first[:, :1], fields("xyz", 0)) < 2e-3


@pytest.mark.parametrize("counts", [(64, 8), (8, 64)])
def test_cells_of_aspect_eight_are_no_worse_than_their_long_side(run, counts):
    square, narrow = (run("alfven", cells(*n)).summary for n in ((8, 8), counts))
    assert narrow["errors"]["bx"]["l1"] < 2 * square["errors"]["bx"]["l1"]
    assert narrow["div_b"] < 1e-12


@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize("side, field", [
    ("mirror", ["initial.bx=3", "initial.bz=4*sin(2*pi*x)",
                "initial.az=0.2*cos(2*pi*x)*cos(2*pi*y)"]),
    ("wall", ["initial.bx=0", "initial.bz=4", "initial.by=2",
              "initial.az=0.2*sin(2*pi*x)*cos(2*pi*y)"])])
def test_half_a_domain_equals_the_whole(run, side, field, degree):
    blast = ["blast_i", "boundary.all=periodic", "initial.vx=sin(2*pi*x)", "initial.vz=1",
             "source.gx=-20*sin(2*pi*x)", "time.end=0.02", f"scheme.degree={degree}", *field]
    whole = run(*blast, cells(16, 16))
    half = run(*blast, cells(8, 16), "mesh.lower=0 -0.5", f"boundary.x_lower={side}",
               f"boundary.x_upper={side}")
    for name in FIELDS:
        expected = whole.field(name)[:, :, 8:]
        assert np.abs(half.field(name) - expected).max() < 1e-10 * np.abs(expected).max()


@pytest.mark.parametrize("counts", [(24,), (16, 12), (8, 6, 7)])
def test_nothing_crosses_the_walls_of_a_closed_box(run, counts):
    n = len(counts)
    field = ["initial.by=3"] if n == 1 else ["initial.az=cos(pi*x)*cos(pi*y)"]
    summary = run("blast_i", cells(*counts), "mesh.lower=" + "-0.5 " * n, "time.end=0.2",
                  "mesh.upper=" + "0.5 " * n, "boundary.all=wall", "initial.bx=0", *field,
                  "initial.p=(x - 0.2)^2 + (y + 0.1)^2 + z^2 < 0.06 ? 50 : 1").summary
    assert abs(summary["mass_drift"]) < 1e-13 and abs(summary["energy_drift"]) < 1e-13
    assert summary["div_b"] < 1e-12


def test_cooling_leaves_the_field_alone(run):
    result = run("blast_i", cells(4, 4), "boundary.all=periodic", "initial.p=1", "time.end=1",
                 "initial.bx=100", "initial.by=100", "source.heating=-p/(gamma - 1)")
    assert result.field("pressure") == pytest.approx(np.exp(-1), rel=1e-8)
    assert result.field("mag_field_x") == pytest.approx(100, rel=1e-14)


@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize("layers", [[], [2]])
def test_a_flow_across_a_field_loop_makes_no_field_along_itself(run, degree, layers):
    box = ["mesh.lower=-1 -0.5 0", "mesh.upper=1 0.5 1"] if layers else []
    result = run("field_loop", cells(16, 8, *layers), *box, "time.end=0.3",
                 f"scheme.degree={degree}")
    assert np.abs(result.field("mag_field_x")).max() > 5e-4
    assert np.abs(result.field("mag_field_z")).max() < 1e-15
