"""Spot checks of the table of CFL limits against the Fourier analysis."""
import sys
from pathlib import Path

import numpy as np
import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "validate"))

from alternating import (ALTERNATING, WEIGHTS, amplification, series,  # noqa: E402
                         stored_limits)
from mhd_stability import MARGIN, first_growth  # noqa: E402
from stability import INTEGRATORS, THETAS, Method, stable_cfl  # noqa: E402
from stability_checks import ACCURACY, growing_waves, stored, stored_table  # noqa: E402


def test_thetas_and_unsupported_degrees() -> None:
    assert tuple(stored("pd_stability_theta")) == THETAS
    supported = np.ones((len(INTEGRATORS), 3, 7, len(THETAS)), bool)
    supported[:, 2, 4:] = False
    assert ((stored_table() > 0) == supported).all()


@pytest.mark.parametrize("integrator, dimension, degree, theta", [
    (0, 1, 1, 5), (2, 1, 2, 5), (3, 1, 4, 2), (4, 1, 7, 1), (1, 2, 1, 2)])
def test_entry_is_that_of_the_analysis(
        integrator: int, dimension: int, degree: int, theta: int) -> None:
    found = stable_cfl(Method(INTEGRATORS[integrator], THETAS[theta]), dimension, degree)
    entry = stored_table()[integrator, dimension - 1, degree - 1, theta]
    assert entry == pytest.approx(found, rel=ACCURACY)


@pytest.mark.parametrize("dimension, degree", [(1, 3), (2, 2), (2, 5), (3, 2)])
def test_random_waves_grow_only_past_the_limit(dimension: int, degree: int) -> None:
    assert growing_waves(stored_table(), dimension, degree, 30) == []
    assert growing_waves(1.5 * stored_table(), dimension, degree, 30) != []


def test_linearised_mhd_is_stable_at_the_default_step_and_not_far_beyond() -> None:
    assert MARGIN < first_growth(Method(INTEGRATORS[2], 0.25), 2, 1, 60) < 1.3


def test_each_turn_is_a_convex_combination() -> None:
    assert WEIGHTS.min() >= 0 and WEIGHTS.sum(axis=1).max() <= 1


def test_the_alternating_step_is_third_order() -> None:
    """The grids' difference decays, so only the mean that a step conserves needs the last order."""
    terms, mixing = series(), amplification(np.ones(1))[:, :, 0]
    span, conserved = terms[0, 0], np.array([mixing[1, 0], mixing[0, 1]])
    assert abs(np.trace(mixing) - 1) < 0.1
    assert terms[:, :2] == pytest.approx(np.tile([span, span**2 / 2], (2, 1)), rel=1e-14)
    assert conserved @ terms[:, 2:] / conserved.sum() == pytest.approx(span**3 / 6, rel=1e-14)


@pytest.mark.parametrize("dimension, degree", [(1, 3), (2, 1), (2, 2)])
def test_alternating_limit_is_that_of_the_analysis(dimension: int, degree: int) -> None:
    assert stored_limits()[degree - 1] == pytest.approx(
        stable_cfl(ALTERNATING, dimension, degree), rel=ACCURACY)
