"""Mapped meshes in posdiv-run: known flows, partitions, pictures and bad keys."""

import numpy as np
import pytest
from posdiv_run import ROOT
from round_flows import accretion_error, disc_error, ring_error, sedov_error

BLAST = ROOT / "tests" / "problems" / "blast_round.ini"
ATMOSPHERE = ROOT / "tests" / "problems" / "round_atmosphere.ini"
WIND = ["stellar_wind", "mesh.cells=9 8"]


@pytest.mark.long
@pytest.mark.parametrize("degree", [2, 3])
def test_a_spherical_blast_is_sedovs(run, degree):
    assert sedov_error(run, 1, 40, f"scheme.degree={degree}")[0] < 0.1


@pytest.mark.long
def test_an_axisymmetric_blast_is_round(run):
    error, along_axis, along_plane = sedov_error(run, 2, 16)
    assert error < 0.1
    assert along_axis.argmax() == along_plane.argmax()
    assert along_axis.max() < 1.15 * along_plane.max()


@pytest.mark.parametrize("problem, cells, steps",
                         [(BLAST, "10 20", 99), ("jet_round", "10 12", 15)])
@pytest.mark.parametrize("degree", [2, pytest.param(3, marks=pytest.mark.long)])
def test_low_beta_on_the_axis_stays_positive(run, problem, cells, steps, degree):
    summary = run(problem, f"mesh.cells={cells}", f"time.max_steps={steps}",
                  f"scheme.degree={degree}").summary
    assert summary["min_pressure"] > 0 and summary["div_b"] < 1e-12 and summary["steps"] > 3


@pytest.mark.long
def test_bondi_flow_keeps_its_rate(run):
    assert accretion_error(run, 0.05).max() < 1e-3


@pytest.mark.long
@pytest.mark.parametrize("degree", [2, 3])
def test_a_cold_disc_stays_on_its_orbits(run, degree):
    assert disc_error(run, [24], 10, f"scheme.degree={degree}") < 1e-2


@pytest.mark.long
def test_a_viscous_ring_spreads_as_it_should(run):
    assert ring_error(run) < 0.01


def test_a_cold_ring_with_sharp_edges_stays_on_its_orbit(run):
    """COS flattens the density there, and must not leave the momentum's slope behind."""
    disc = ["mesh.cells=32", "mesh.lower=1", "mesh.upper=4", "time.end=60"]
    ring = "1 + 100*(abs(x - 2.5) < 0.5)"
    result = run("keplerian_disc", *disc, f"initial.rho={ring}", f"initial.p=4e-4*({ring})",
                 "inflow.x_lower.p=4e-4", "inflow.x_upper.p=4e-4")
    density = result.field("density").ravel()
    assert density[17:24] == pytest.approx(101, rel=0.2)


@pytest.mark.parametrize("problem, options", [
    (WIND, {"threads": 2}), ([ATMOSPHERE], {"threads": 2}),
    pytest.param(WIND, {"ranks": 4}, marks=pytest.mark.mpi),
    pytest.param([ATMOSPHERE], {"ranks": 4}, marks=[pytest.mark.mpi, pytest.mark.long])])
def test_partitions_and_restarts_change_no_bit(run, continues_exactly, problem, options):
    first = run(*problem, "time.max_steps=2", **options)
    continues_exactly(first.checkpoint, *problem, **options)


@pytest.mark.mpi
def test_a_start_from_a_coarser_checkpoint_is_the_same_on_any_ranks(run):
    coarse = run(ATMOSPHERE, "time.max_steps=1").checkpoint
    finer = [ATMOSPHERE, "mesh.cells=14 11", "scheme.degree=1", "time.max_steps=0",
             "--from", coarse]
    assert run(*finer).summary["checksum"] == run(*finer, ranks=4).summary["checksum"]


def test_the_history_has_the_angular_momentum(run):
    rows = run("keplerian_disc", "mesh.cells=48 4", "time.max_steps=1").history()
    assert rows[0]["angular_momentum"] == pytest.approx(2 * np.pi * (4**2.5 - 1) / 2.5, rel=1e-3)


def test_an_edge_of_a_disc_that_nothing_holds_gets_a_warning(run):
    assert run("keplerian_disc", "time.end=0").summary["warnings"] == []
    assert run("bondi", "time.end=0", "initial.vz=abs(x - 1) < 0.5").summary["warnings"] == []
    warnings = run("bondi", "time.end=0", "initial.vz=1/sqrt(x)").summary["warnings"]
    assert len(warnings) == 1 and "orbits along the side x_lower" in warnings[0]


def test_a_picture_shows_the_true_shape(run):
    from PIL import Image

    def corner_is_blank(*problem):
        picture = Image.open(run(*problem, "time.end=0", picture=True).folder / "final.png")
        pixels = np.asarray(picture.convert("L"))
        return pixels[pixels.shape[0] // 7, int(0.25 * pixels.shape[1])] == 255

    assert corner_is_blank(*WIND) and not corner_is_blank(BLAST, "mesh.cells=8 16")


@pytest.mark.parametrize("overrides, cause", [
    (["mesh.x_map=s*(4*s - 3)"], "not increasing"),
    (["mesh.x_map=s/2"], "from 0 at s = 0 to 1"),
    (["mesh.z_map=s"], "no direction z"),
    (["mesh.y_map=log"], "positive mesh.lower"),
    (["mesh.lower=-1 0", "mesh.x_map=off"], "must not be negative"),
    (["mesh.upper=12 4"], "theta"),
    (["mesh.coordinates=polar"], "coordinates"),
    (["boundary.y_lower=wall"], "must be 'axis'"),
    (["scheme.degree=4"], "degree"),
    (["scheme.preset=paper"], "spherical"),
    (["gravity.four_pi_g=1"], "self-gravity"),
    (["rotation.omega=1", "rotation.shear=1.5"], "shearing box"),
    (["equilibrium.rho=1"], "not an equilibrium")])
def test_bad_input_is_refused_before_the_run(refused, overrides, cause):
    assert cause in refused(*WIND, *overrides)
