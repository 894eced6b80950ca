"""The library's own terms, through the package."""

import numpy as np
import posdiv
import pytest
from scenes import at_rest, ideal_gas, square, started


def test_cooling_is_set_from_arrays_and_removed():
    state, stepper = started(square((2, 2)), at_rest)
    stepper.operator.set_cooling([100, 1], np.array([300, 3]), temperature_unit=10, rate_unit=20,
                                 floor=2)
    stepper.advance(state, 1)
    assert state.mean_pressure() == pytest.approx(np.exp(-1), rel=1e-12)
    stepper.operator.euler_stage(state, 0.1, 1)
    stepper.operator.set_cooling(None)
    stepper.advance(state, 2)
    assert state.mean_pressure() == pytest.approx(np.exp(-1.1), rel=1e-12)
    with pytest.raises(ValueError, match="same length"):
        stepper.operator.set_cooling([1, 2, 3], [1, 2])


def test_cooling_refuses_another_gas():
    state, stepper = started(square((2, 2)), at_rest, eos=ideal_gas)
    stepper.operator.set_cooling([1, 2], [1, 2])
    with pytest.raises(posdiv.Error, match="cooling from a table needs an ideal gas"):
        stepper.advance(state, 1)


def test_driving_is_set_and_removed():
    state, stepper = started(square((8, 8)), at_rest)
    before = state.measure("total_energy")
    stepper.operator.set_driving(3, k_max=3, solenoidal=0.5, seed=5)
    stepper.advance(state, 1)
    stepper.operator.euler_stage(state, 0.01, 1)
    stepper.operator.set_driving(0)
    stepper.advance(state, 2)
    assert state.measure("total_energy") - before == pytest.approx(3.03, rel=1e-12)


def test_viscosity_is_set_and_removed_in_any_gas():
    def shear(x, y, z, t):
        return {"rho": 1, "p": 1, "vz": 1e-3 * np.sin(2 * np.pi * x)}

    mesh = posdiv.Mesh(cells=16, lower=0, upper=1)
    state, stepper = started(mesh, shear, eos=ideal_gas)
    before = state.measure("kinetic_energy")
    stepper.operator.set_diffusivity("viscosity", 1 / (8 * np.pi**2))
    stepper.advance(state, 1)
    stepper.operator.set_diffusivity("viscosity", 0)
    stepper.advance(state, 2)
    assert state.measure("kinetic_energy") / before == pytest.approx(np.exp(-1), rel=1e-3)
    stepper.operator.set_diffusivity("parallel_conduction", 1)
    with pytest.raises(posdiv.Error, match="parallel conduction needs an ideal gas"):
        stepper.advance(state, 3)


def test_a_source_reads_the_scalars():
    mesh = posdiv.Mesh(cells=4, lower=0, upper=1, scalars=["dye", "metal"])
    state = posdiv.State(mesh, gamma=2)
    state.project(lambda x, y, z, t: {"rho": 2, "p": 1, "dye": x, "metal": 0.25})
    operator = posdiv.Operator(mesh, source=lambda x, y, z, t, gas: {"energy": gas["metal"]})
    posdiv.Stepper(operator).advance(state, 0.1)
    assert state.mean_pressure() == pytest.approx(1.025, rel=1e-12)
