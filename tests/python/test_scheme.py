"""The options and the ways to step, held against posdiv-run and against each other."""

import numpy as np
import posdiv
import posdiv_run
import pytest
from scenes import square, started

TUBE = """
[mesh]
cells = 16 2
lower = 0 0
upper = 1 1
[time]
end = 0.02
[boundary]
all = outflow
[initial]
rho = x < 0.53125 ? 1 : 0.125
p = x < 0.53125 ? 100 : 0.0009765625
by = x < 0.53125 ? 1 : -8
"""


def tube(x, y, z, t):
    left = x < 0.53125
    return {"rho": np.where(left, 1, 0.125), "p": np.where(left, 100, 2**-10),
            "by": np.where(left, 1, -8)}


def paper(mesh):
    operator = posdiv.Operator(mesh, cad="optimal")
    limiters = [posdiv.Limiter.cos(operator, variant="paper", strength=2),
                posdiv.Limiter.positivity(operator, energy_repayment=False)]
    return posdiv.Stepper(operator, "ssprk3", limiters=limiters, cfl=0.2, theta=1)


def changed(change):
    def make(mesh):
        stepper = posdiv.Stepper(posdiv.Operator(mesh))
        change(stepper)
        return stepper
    return make


@pytest.mark.parametrize("keys, make", [
    ("preset=default", changed(lambda stepper: None)),
    ("preset=guaranteed", changed(lambda stepper: stepper.set_guaranteed(True))),
    ("alternating=off", changed(lambda stepper: stepper.set_alternating(False))),
    ("theta=0.75", changed(lambda stepper: stepper.set_theta(0.75))),
    ("cfl=0.1", changed(lambda stepper: stepper.set_cfl(0.1))),
    ("preset=paper cos_strength=2", paper)])
def test_options_mean_what_the_drivers_do(tmp_path, keys, make):
    (tmp_path / "tube.ini").write_text(TUBE)
    summary = posdiv_run.run(tmp_path / "tube.ini", *(f"scheme.{key}" for key in keys.split()),
                             folder=tmp_path / "out").summary
    state = posdiv.State(posdiv.Mesh((16, 2), (0, 0), (1, 1), "outflow"))
    state.project(tube)
    stepper = make(state.mesh)
    stepper.advance(state, 0.02)
    assert state.checksum() == summary["checksum"]
    assert stepper.settings.integrator == summary["integrator"]
    assert stepper.settings.theta == summary["theta"]


def test_the_ways_to_reach_a_time_agree():
    state, stepper = started()
    looped, stepped = state.copy(), state.copy()
    first = stepper.stable_step(state)
    stepper.advance(state, 1)
    stepper.step(stepped, 1)
    times = list(stepper.steps(looped, 1))
    assert (times[0], times[-1], len(times)) == (first, 1, state.measure("steps"))
    assert state.checksum() == looped.checksum() == stepped.checksum()


def test_an_integrator_of_ones_own_is_the_steppers():
    state, _ = started()
    operator = posdiv.Operator(state.mesh)
    positivity = posdiv.Limiter.positivity(operator)
    length = 0.1 / operator.signal_rate(state)
    assert 0 < operator.theorem_step(state, 0.5) < length
    expected, stage = state.copy(), posdiv.State(state.mesh)
    posdiv.Stepper(operator, "ssprk2", limiters=[], cfl=0.1, theta=0.5).step(expected, length)
    operator.euler_stage(state, length, 0.5, out=stage)
    operator.euler_stage(stage, length, 0.5)
    state.blend(0.5, stage)
    assert state.modes("energy")[1] == pytest.approx(expected.modes("energy")[1], abs=1e-13)
    stage.copy_from(state)
    operator.euler_stage(stage, length, 0.5, positivity=positivity)
    assert stage.time == pytest.approx(2 * length)


def test_a_limiter_damps_modes_and_keeps_means():
    state = posdiv.State(posdiv.Mesh((16, 2), (0, 0), (1, 1), "outflow"))
    state.project(tube)
    before = state.modes("density")[1]
    posdiv.Limiter.cos(posdiv.Operator(state.mesh)).apply(state, 0.1)
    after = state.modes("density")[1]
    assert np.array_equal(after[..., 0], before[..., 0])
    assert abs(after[..., 1:]).sum() < abs(before[..., 1:]).sum()


def test_errors_fall_at_the_degrees_order():
    def wave(x, y, z, t):
        return {"density": 2 + np.sin(x - t), "velocity_x": 1, "pressure": 1}

    errors = []
    for cells in 16, 32:
        state = posdiv.State(square((cells, 1)), degree=3)
        state.time = 1
        state.project(wave)
        posdiv.Stepper(posdiv.Operator(state.mesh, state.degree)).advance(state, 2)
        errors.append(state.errors(wave))
    assert np.log2(errors[0]["density"]["l1"] / errors[1]["density"]["l1"]) > 3.8
    assert errors[0]["mag_field_x"] == {"l1": 0, "l2": 0, "linf": 0, "mean": 0}
