"""Passive scalars."""

import numpy as np
import pytest
from gas_problems import problem
from references import cells

SMOOTH = problem("smooth_dye")
DYES = ["scalars.even=0.37", "scalars.dye=sin(7*x) + cos(5*y) > 0.3 ? 0.7 : 0.2"]
SHOCKED = {"tube": [problem("tube")],
           "orszag_tang": ["orszag_tang", cells(30, 30)],
           "blast_ii": ["blast_ii", cells(24, 24)],
           "degree_3": ["blast_i", cells(16, 16), "scheme.degree=3"],
           "walls": ["rayleigh_taylor", cells(8, 24), "time.end=2"],
           "mach_10": ["isothermal_turbulence", cells(8, 8, 8)]}


@pytest.mark.parametrize("name", SHOCKED)
def test_fractions_stay_uniform_or_in_their_range(run, name):
    result = run(*SHOCKED[name], *DYES, "output.subcells=2")
    assert abs(result.field("even") - 0.37).max() < 1e-12
    dye = result.field("dye")
    assert 0.2 - 1e-12 < dye.min() and dye.max() < 0.7 + 1e-12 and np.ptp(dye) > 0.2
    if name in ("orszag_tang", "walls", "mach_10"):
        history = result.history()
        assert history[-1]["dye"] == pytest.approx(history[0]["dye"], rel=1e-13)
        assert history[-1]["even"] == pytest.approx(0.37 * history[-1]["mass"], rel=1e-13)


@pytest.mark.parametrize("degree", [1, 2])
def test_a_smooth_scalar_converges_at_the_full_order(run, degree):
    coarse, fine = (run(SMOOTH, cells(n, n), f"scheme.degree={degree}").summary["errors"]["dye"]
                    for n in (28, 56))
    assert np.log2(coarse["l1"] / fine["l1"]) > degree + 0.85


def test_scalars_leave_a_smooth_gas_as_it_is(run):
    many = [f"scalars.s{i}={i}*sin(k*x)" for i in range(31)]
    result = run(SMOOTH, *many)
    assert np.array_equal(result.field("density"), run(SMOOTH).field("density"))
    assert result.field("s30") == pytest.approx(30 * result.field("s1"), abs=1e-11)


def test_an_inflow_brings_its_own_fraction(run):
    result = run(problem("tube"), "initial.rho=1", "initial.p=1", "initial.vx=3", "time.end=0.16",
                 "inflow.x_lower.rho=1", "inflow.x_lower.p=1", "inflow.x_lower.vx=3",
                 "scalars.new=0", "scalars.old=1", "inflow.x_lower.new=0.8")
    new, old = result.field("new").ravel(), result.field("old").ravel()
    assert new[:45] == pytest.approx(0.8, abs=1e-5) and new[80:] == pytest.approx(0, abs=1e-5)
    assert new.mean() == pytest.approx(0.8 * 0.48, abs=0.005)
    assert new / 0.8 + old == pytest.approx(1, abs=1e-9)


def test_restarts_and_threads_keep_the_checksum(run, continues_exactly):
    start = ["jet", cells(20, 30), *DYES, "inflow.y_lower.dye=1"]
    first = run(*start, "time.max_steps=5", "output.checkpoint=on")
    continues_exactly(first.checkpoint, *start, threads=2)


@pytest.mark.mpi
def test_ranks_keep_the_checksum(run):
    start = ["jet", cells(20, 30), *DYES, "inflow.y_lower.dye=1", "time.max_steps=8",
             "source.heating=-p*dye"]
    assert run(*start, ranks=3).summary["checksum"] == run(*start).summary["checksum"]


@pytest.mark.parametrize("changes, cause", [
    (["scalars.rho=1"], "cannot name a scalar"), (["scalars.density=1"], "cannot name a scalar"),
    (["scalars.dye=sqrt(x - 0.5)"], "scalars.dye"), (["exact.ink=1"], "unknown key 'ink'"),
    (["source.gx=dye"], "unknown name 'dye'"),
    (["constants.dye=1", "source.heating=dye"], "both a constant and the local value"),
    (["scheme.preset=paper"], "scalars need"),
    ([f"scalars.s{i}=0" for i in range(32)], "at most 32")])
def test_values_without_meaning_are_refused(run, changes, cause):
    result = run(SMOOTH, *changes, status=None)
    assert result.status != 0 and cause in result.stderr


def test_a_checkpoint_must_have_the_same_scalars(run):
    first = run(SMOOTH, "time.max_steps=1", "output.checkpoint=on")
    more = run(None, "scalars.ink=1", restart=first.checkpoint, status=None)
    assert more.status != 0 and "has 1 scalars" in more.stderr
    for start, cause in ((first.checkpoint, "has 1 scalars"), (first.folder / "final.h5", "'ink'")):
        anew = run(SMOOTH, "scalars.ink=1", "--from", start, status=None)
        assert anew.status != 0 and cause in anew.stderr


@pytest.mark.parametrize("mesh", [(37, 29), (9, 11)])
def test_a_start_on_another_mesh_keeps_totals_and_ranges(run, mesh):
    start = ["blast_i", "boundary.all=periodic", *DYES, "time.max_steps=4"]
    first = run(*start, cells(14, 14), "output.checkpoint=on")
    for file in (first.checkpoint, first.folder / "final.h5"):
        anew = run(*start, cells(*mesh), "scheme.degree=3", "--from", file)
        assert anew.history()[0]["dye"] == pytest.approx(first.history()[-1]["dye"], rel=1e-12)
        assert abs(anew.field("even") - 0.37).max() < 1e-12
        dye = anew.field("dye")
        assert 0.2 - 1e-12 < dye.min() and dye.max() < 0.7 + 1e-12 and np.ptp(dye) > 0.4


def test_a_start_on_a_finer_mesh_keeps_the_polynomials(run):
    first = run(SMOOTH, cells(20, 20), "time.max_steps=1", "output.checkpoint=on")
    anew = run(SMOOTH, cells(50, 30), "time.max_steps=0", "--from", first.checkpoint)
    assert anew.summary["errors"]["dye"]["l2"] < 1.2 * first.summary["errors"]["dye"]["l2"]
    assert anew.history()[0]["dye"] == pytest.approx(first.history()[-1]["dye"], rel=1e-13)


@pytest.mark.parametrize("rate", [1, 300])
def test_heating_reads_a_scalar_where_it_is(run, rate):
    """The larger rate is stiff. Walls and an open side bring in the gas beyond them."""
    share = "0.5 + 0.2*x - 0.3*y^2"
    start = [problem("sudden_heating"), cells(9, 10), "mesh.lower=0 0", "mesh.upper=1 1",
             "boundary.all=wall", "boundary.x_upper=outflow", "initial.rho=1", "initial.p=1",
             "time.end=0.002", "scalars.other=7", f"scalars.metal={share}"]
    by_place = run(*start, f"source.heating={rate}*({share})*p").field("pressure")
    by_scalar = run(*start, f"source.heating={rate}*metal*p").field("pressure")
    assert by_scalar - 1 == pytest.approx(by_place - 1, rel=5e-3)
    assert np.ptp(by_place) > 0.5 * (by_place.max() - 1)
