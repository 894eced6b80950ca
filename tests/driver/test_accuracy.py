"""Orders of accuracy, and errors against the paper and the reference solutions."""

from math import log2

import numpy as np
import pytest
from references import (PAPER_TABLES, brio_wu_density, cells, log_noise, reference_density,
                        relative_error)
from waves import SHAPES, alfven, field_error, long_study, order_study


@pytest.mark.parametrize("problem, sizes", [("alfven", (20, 40)), ("vortex", (20, 40, 80, 160))])
@pytest.mark.long
def test_preset_paper_matches_the_papers_tables(run, problem, sizes):
    errors = [run(problem, cells(n, n), "scheme.preset=paper").summary["errors"] for n in sizes]
    for variable, published in PAPER_TABLES[problem].items():
        found = [error[variable]["l1"] for error in errors]
        assert all(error <= 1.1 * published[n] for n, error in zip(sizes, found))
        assert log2(found[0] / found[-1]) / (len(sizes) - 1) > 2.9


@pytest.mark.parametrize("degree, share", [(2, 0.8), (3, 0.08), (4, 0.02)])
def test_the_limiter_spares_a_smooth_flow_of_almost_no_pressure(run, degree, share):
    summary = run("vortex", cells(80, 80), f"scheme.degree={degree}").summary
    assert summary["limited_fraction"] > 0
    assert summary["errors"]["mx"]["l1"] < share * PAPER_TABLES["vortex"]["mx"][80]


@pytest.mark.parametrize("cad", ["optimal", "zhang_shu"])
@pytest.mark.parametrize("degree", [1, 3])
def test_preset_paper_has_the_order_of_its_degree(run, degree, cad):
    coarse, fine = (field_error(run(*alfven(2, n), "scheme.preset=paper", f"scheme.cad={cad}",
                                    f"scheme.degree={degree}", "time.end=0.2").summary)
                    for n in (12, 24))
    assert log2(coarse / fine) > degree + 0.9


@pytest.mark.parametrize("dimension, degree", SHAPES)
@pytest.mark.long
def test_every_degree_converges_at_its_order(run, dimension, degree):
    coarse, fine = (field_error(run(*study).summary) for study in order_study(dimension, degree))
    assert fine > 1e-13
    assert log2(coarse / fine) >= degree + 0.7


@pytest.mark.parametrize("integrator, order", [("euler", 1), ("ssprk2", 2), ("ssprk3", 3),
                                               ("ssprk43", 3), ("ssprk104", 4)])
def test_each_integrator_has_its_order(run, integrator, order):
    # A uniform gas that cools at a rate that varies in time has no error but that of time.
    cooling = ["brio_wu", cells(2), "initial.rho=1", "initial.p=1", "initial.by=0", "time.end=1",
               "boundary.all=periodic", "source.heating=-p*(1 + t)", "scheme.theta=1",
               "mesh.upper=200", f"scheme.integrator={integrator}"]
    errors = []
    for steps in (8, 16):
        result = run(*cooling, "scheme.cfl=0.1", f"output.every={1 / steps}")
        errors.append(abs(result.field("pressure").mean() - np.exp(-1.5)))
    assert log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.25)


@pytest.mark.parametrize("dimension, degree", [shape for shape in SHAPES if shape[0] < 3])
@pytest.mark.long
def test_the_wave_stays_accurate_over_twenty_periods(run, dimension, degree):
    first, last = (field_error(run(*study).summary) for study in long_study(dimension, degree))
    # A phase error grows with the time; an instability would grow much faster.
    assert last < 25 * first and last < 0.02


@pytest.mark.parametrize("problem, bound", [("orszag_tang", 6e-3), ("rotor", 2.8e-2)])
@pytest.mark.long
def test_periodic_shocked_flows_match_the_reference_and_conserve(run, problem, bound):
    reference = reference_density(problem)
    result = run(problem, cells(*reference.shape))
    assert relative_error(result.field("density")[0], reference) <= bound
    assert abs(result.summary["mass_drift"]) < 1e-12
    assert abs(result.summary["energy_drift"]) < 1e-12
    assert result.summary["div_b"] < 1e-12


@pytest.mark.long
def test_the_blast_matches_the_reference_and_keeps_its_energy(run):
    result = run("blast_i", cells(100, 100))
    assert relative_error(result.field("density")[0], reference_density("blast_i")) <= 3.2e-2
    assert abs(result.summary["energy_drift"]) < 1e-3


@pytest.mark.parametrize("preset", ["default", pytest.param("paper", marks=pytest.mark.long)])
@pytest.mark.parametrize("problem", ["blast_i", "blast_ii"])
def test_repayment_adds_no_noise_to_a_blast(run, problem, preset):
    repaid, unpaid = (run(problem, cells(48, 48), f"scheme.preset={preset}",
                          f"scheme.energy_repayment={switch}") for switch in ("on", "off"))
    assert log_noise(repaid.field("pressure")[0]) <= 1.01 * log_noise(unpaid.field("pressure")[0])
    # The default limiter may have nothing to repay here; the paper's always has.
    assert preset == "default" or repaid.summary["checksum"] != unpaid.summary["checksum"]


def test_the_limiters_energy_is_reported_and_can_be_repaid(run):
    paper = ["orszag_tang", cells(24, 24), "scheme.preset=paper"]
    unpaid = run(*paper, "time.end=0").history()[0]["energy"], run(*paper).summary
    assert unpaid[1]["energy_drift"] > 1e-4
    assert unpaid[1]["limiter_energy"] == pytest.approx(unpaid[1]["energy_drift"] * unpaid[0],
                                                        rel=1e-9)
    assert abs(run(*paper, "scheme.energy_repayment=on").summary["energy_drift"]) < 1e-12


def test_brio_wu_is_clean(run):
    result = run("brio_wu", cells(256))
    density = result.field("density")[0, 0]
    assert relative_error(density, brio_wu_density(256)) <= 4e-3
    assert np.abs(np.diff(density)).sum() <= 1.15
    assert result.field("velocity_x")[0, 0, 180:].max() <= 0.03
    assert abs(result.summary["energy_drift"]) < 1e-12
