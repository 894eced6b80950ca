"""Balanced gravity through the package."""

import numpy as np
import posdiv
import pytest
from scenes import ideal_gas


def atmosphere(x, y, z, t):
    return {"rho": np.exp(-x), "p": np.exp(-x) / 2}


def potential(x, y, z, t):
    return 0, -2 * np.exp(-x / 2), 0


@pytest.mark.parametrize("gas", [{}, {"eos": ideal_gas}])
def test_an_equilibrium_is_set_and_removed(gas):
    mesh = posdiv.Mesh([6], [0], [2], "wall")
    state = posdiv.State(mesh, **gas)
    operator = posdiv.Operator(mesh, gravity=lambda x, y, z, t: (-1, 0, 0))
    stepper = posdiv.Stepper(operator)
    with pytest.raises(posdiv.Error, match="not an equilibrium"):
        operator.set_equilibrium(state, atmosphere)
    operator.set_equilibrium(state, atmosphere, potential, tolerance=1e-8)
    state.project(atmosphere, potential)
    stepper.advance(state, 0.2)
    operator.euler_stage(state, 0.01, 1)
    assert state.measure("kinetic_energy") == 0
    operator.set_equilibrium(state, None)
    stepper.advance(state, 0.4)
    assert state.measure("kinetic_energy") > 1e-12
