"""Shocks, contacts, vortices and atmospheres, against what they must do."""

import gas_problems as gas
import numpy as np
import pytest
from exact import random_riemann
from gas_problems import problem

pytestmark = pytest.mark.parametrize("degree", ["scheme.degree=2", "scheme.degree=3"])


@pytest.mark.parametrize("dimension, bound",
                         [(1, 0.07), pytest.param(2, 0.04, marks=pytest.mark.long)])
def test_a_sedov_blast_has_one_shell(run, degree, dimension, bound):
    assert gas.sedov(run, dimension, 65, degree) < bound


@pytest.mark.parametrize("mach, bound", [(1, 1e-8), (10, 1e-6)])
@pytest.mark.long
def test_a_moving_contact_keeps_its_pressure(run, degree, mach, bound):
    result = run(problem("moving_contact"), f"constants.mach={mach}", degree)
    assert result.field("pressure") == pytest.approx(0.6 / mach**2, rel=bound, abs=0)


@pytest.mark.long
def test_a_slow_shock_leaves_no_ripple(run, degree):
    assert gas.ripple(run, degree) < 0.007


@pytest.mark.parametrize("seed", range(4))
def test_riemann_problems_match_the_exact_solution(run, degree, seed):
    assert gas.tube(run, random_riemann(seed), degree) < 0.04


@pytest.mark.long
def test_an_atmosphere_between_walls_stays_at_rest(run, degree):
    assert np.abs(run(problem("atmosphere"), degree).field("velocity_x")).max() < 2e-5


@pytest.mark.long
def test_a_slow_vortex_is_left_alone(run, degree):
    coarse = [0.05, degree, "mesh.cells=20 20"]
    assert gas.gresho(run, *coarse) < 1.02 * gas.gresho(run, *coarse, "scheme.cos=off")


def test_the_tuned_variant_is_the_default(run, degree):
    checksums = {run("brio_wu", "mesh.cells=32", degree, *variant).summary["checksum"]
                 for variant in ([], ["scheme.cos_variant=tuned"])}
    assert len(checksums) == 1
