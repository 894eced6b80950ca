"""Python functions as callbacks: what they do, their exceptions, and Ctrl-C."""

import ctypes
import gc
import os
import signal
import threading

import numpy as np
import posdiv
import pytest
from scenes import GAMMA, at_rest, ideal_gas, square, started, vortex
from toolchain import run, tool


class Mishap(Exception):
    pass


def test_a_source_cools_and_gravity_pulls():
    state, stepper = started(
        initial=at_rest, gravity=lambda x, y, z, t: (0, -2, 0),
        source=lambda x, y, z, t, gas: {"energy": -gas["p"] / (GAMMA - 1)})
    stepper.advance(state, 0.1)
    gas = state.fields()
    assert gas["pressure"] == pytest.approx(np.exp(-0.1), rel=1e-3)
    assert gas["velocity_y"] == pytest.approx(-0.2, rel=1e-6)
    stepper.operator.set_source(None)
    stepper.operator.set_gravity(None)
    stepper.advance(state, 0.2)
    assert state.fields()["pressure"] == pytest.approx(gas["pressure"], rel=1e-9)
    assert state.fields()["velocity_y"] == pytest.approx(gas["velocity_y"], rel=1e-9)


def test_an_inflow_acts_where_it_says():
    mesh = posdiv.Mesh((8, 16), (0, 0), (1, 2), "outflow")
    mesh.set_inflow("x_lower", lambda x, y, z, t: {"rho": 2, "vx": 5, "p": 1, "where": y < 1})
    state, stepper = started(mesh, lambda x, y, z, t: {"rho": 1, "vx": 5, "p": 1})
    stepper.advance(state, 0.3)
    assert state.fields()["density"][[2, -3], 2] == pytest.approx([2, 1], rel=0.01)


def test_a_gas_by_callback_is_the_ideal_one():
    densities = []
    for eos in None, ideal_gas:
        state, stepper = started(eos=eos)
        stepper.advance(state, 0.1)
        densities.append(state.fields()["density"])
    assert densities[1] == pytest.approx(densities[0], rel=1e-9)


def test_a_gas_outlives_the_state_and_mesh_that_brought_it():
    failing = []

    def gas(density, energy):
        if failing:
            raise Mishap
        return ideal_gas(density, energy)

    fine = posdiv.State(square((24, 16)))
    fine.resample(started(eos=gas)[0].copy())
    gc.collect()
    assert fine.fields()["pressure"] == pytest.approx(GAMMA, rel=0.05)
    failing.append(True)
    with pytest.raises(Mishap):
        fine.fields()


def test_sources_run_on_other_threads_with_the_same_result():
    threads, checksums = set(), set()

    def cooling(x, y, z, t, gas):
        threads.add(threading.get_ident())
        return {"energy": -0.1 * gas["density"] * (1 + x)}

    for count in 1, 3:
        state, stepper = started(square((24, 24), threads=count), source=cooling)
        stepper.step_towards(state, 1)
        checksums.add(state.checksum())
    assert len(threads) > 1 and len(checksums) == 1


def test_a_compiled_source_gives_what_a_python_one_does(tmp_path):
    (tmp_path / "heat.c").write_text("""
        int heat(void *context, double time, unsigned long count, const double *points,
                 const double *primitives, double *rates) {
          for (unsigned long i = 0; i < count; ++i) rates[7 * count + i] = primitives[i];
          return 0;
        }""")
    run(*tool("CC"), "-shared", "-fPIC", "heat.c", "-o", "heat.so", cwd=tmp_path)
    checksums = set()
    for source in (ctypes.CDLL(str(tmp_path / "heat.so")).heat,
                   lambda x, y, z, t, gas: {"energy": gas["density"]}):
        state, stepper = started(source=source)
        stepper.step_towards(state, 1)
        checksums.add(state.checksum())
    assert len(checksums) == 1


USES = {
    "initial": lambda state, stepper, fail: state.project(fail(vortex)),
    "potential": lambda state, stepper, fail: state.project(vortex, fail(lambda *_: (0, 0, 0))),
    "exact": lambda state, stepper, fail: state.errors(fail(vortex)),
    "inflow": lambda state, stepper, fail: state.mesh.set_inflow("x_lower", fail(vortex)),
    "eos": lambda state, stepper, fail: state.set_eos(fail(ideal_gas)),
    "gravity": lambda state, stepper, fail: stepper.operator.set_gravity(
        fail(lambda *_: (0, 0, 0))),
    "source": lambda state, stepper, fail: stepper.operator.set_source(fail(lambda *_: {})),
    "stage_hook": lambda state, stepper, fail: stepper.set_stage_hook(fail(lambda _: None)),
}


@pytest.mark.parametrize("use, good_calls", [(use, calls) for use in USES for calls in (0, 1)
                                             if (use, calls) != ("potential", 1)])  # has one call
def test_an_exception_reaches_the_caller_and_nothing_changes(use, good_calls, capfd):
    state, stepper = started(square(boundary="outflow", threads=2))
    stepper.step_towards(state, 1)
    before = state.checksum(), state.diagnostics()
    calls, mishap = [], Mishap()

    def fail(function):
        def failing(*arguments):
            calls.append(None)
            if mishap and len(calls) > good_calls:
                raise mishap
            return function(*arguments)
        return failing

    with pytest.raises(Mishap) as caught:
        USES[use](state, stepper, fail)
        stepper.advance(state, 1)
    assert caught.value is mishap and caught.traceback[-1].name == "failing"
    mishap = None
    assert (state.checksum(), state.diagnostics()) == before
    stepper.step_towards(state, 1)
    assert state.measure("steps") == 2 and capfd.readouterr().err == ""


def test_an_exception_on_another_thread_reaches_the_caller():
    def source(x, y, z, t, gas):
        if threading.current_thread() is not threading.main_thread():
            raise Mishap
        return {}

    state, stepper = started(square((24, 24), threads=3), source=source)
    with pytest.raises(Mishap):
        stepper.advance(state, 1)


@pytest.mark.parametrize("result, error, words", [
    (None, TypeError, "the result of the initial data must be a dictionary by variable, not None"),
    ({"density": 1}, ValueError, "'pressure' is missing"),
    ({"density": 1, "presure": 1}, ValueError, "Did you mean 'pressure'"),
    ({"density": 1, "rho": 1, "p": 1}, ValueError, "'density' is in .* twice"),
    ({"rho": [1, 2], "p": 1}, ValueError, r"'density' of the initial data has the shape \(2,\)"),
    ({"rho": 1j, "p": 1}, TypeError, "must hold real numbers, not complex"),
    ({"rho": "1", "p": 1}, TypeError, "must hold real numbers, not str"),
    ({"rho": 1, "p": -1}, posdiv.InadmissibleError, "the initial pressure is -1 at")])
def test_a_wrong_result_is_named(result, error, words):
    with pytest.raises(error, match=words):
        posdiv.State(square()).project(lambda x, y, z, t: result)


def test_a_wrong_vector_or_function_is_named():
    state = posdiv.State(square())
    with pytest.raises(ValueError, match="the potential must be 3 arrays"):
        state.project(at_rest, lambda x, y, z, t: x)
    with pytest.raises(TypeError, match="the initial data must be a function, not dict"):
        state.project({"rho": 1, "p": 1})
    with pytest.raises(posdiv.DivergenceError, match="bx varies along x"):
        state.project(lambda x, y, z, t: {"rho": 1, "p": 1, "bx": x})


def test_a_callback_may_use_another_mesh_but_not_its_own():
    state, stepper = started(square((24, 24), threads=2))
    other = posdiv.State(square())
    other.project(lambda x, y, z, t: {"rho": state.sample(x, y)["rho"], "p": 1})
    assert other.fields()["density"] == pytest.approx(GAMMA**2)
    stepper.operator.set_source(lambda x, y, z, t, gas: {"energy": state.time})
    with pytest.raises(RuntimeError, match="may not use a mesh that is at work"):
        stepper.advance(state, 1)


def test_a_hook_reads_and_stops():
    state, stepper = started()
    seen = []

    def hook(now):
        seen.append((now, now.time, now.fields()["density"]))
        if len(seen) == 2:
            raise posdiv.Stopped

    stepper.set_step_hook(hook)
    with pytest.raises(posdiv.Stopped):
        stepper.advance(state, 10)
    lent, time, density = seen[-1]
    assert state.measure("steps") == 2 and state.time == time
    assert np.array_equal(state.fields()["density"], density)
    with pytest.raises(ValueError, match="closed"):
        lent.time


def test_a_hook_changes_nothing():
    state, stepper = started()
    stepper.set_step_hook(lambda now: now.project(at_rest))
    with pytest.raises(RuntimeError, match="Stepper.steps"):
        stepper.advance(state, 1)


@pytest.mark.parametrize("source", [None, lambda *_: {}])
@pytest.mark.parametrize("method", ["advance", "step"])
def test_ctrl_c_stops_at_a_whole_step(source, method):
    state, stepper = started(source=source)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.05, os.kill, [os.getpid(), signal.SIGINT]).start()
            getattr(stepper, method)(state, 1e6)
    finally:
        signal.signal(signal.SIGINT, handler)
    unbroken, other = started(source=source)
    for _ in range(int(state.measure("steps"))):
        other.step_towards(unbroken, 1e6)
    stepper.step_towards(state, 1e6)
    other.step_towards(unbroken, 1e6)
    assert state.checksum() == unbroken.checksum()
