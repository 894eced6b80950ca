"""Finding the library, the lives of handles, and what wrong arguments are told."""

import copy
import gc
import pickle
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import posdiv
import pytest
from scenes import at_rest, square, started, vortex

DELETIONS = """
import gc, itertools, posdiv, scenes

def handles():
    mesh = scenes.square((4, 4), boundary="outflow", threads=1)
    mesh.set_inflow("x_lower", scenes.at_rest)
    state = posdiv.State(mesh, 1, eos=scenes.ideal_gas)
    state.project(scenes.vortex)
    operator = posdiv.Operator(mesh, 1, gravity=lambda x, y, z, t: (0, -1, 0))
    limiter = posdiv.Limiter.positivity(operator)
    stepper = posdiv.Stepper(operator, "euler", limiters=[limiter])
    return dict(mesh=mesh, state=state, operator=operator, limiter=limiter, stepper=stepper)

gc.freeze()
for closing, order in itertools.product([False, True], itertools.permutations(handles())):
    left = handles()
    for name in order:
        if closing:
            left[name].close()
        del left[name]
        gc.collect()
        if "state" in left and "stepper" in left:
            left["stepper"].step(left["state"], 1e-3)
        elif "state" in left:
            assert left["state"].measure("total_mass") > 0
    print("done")
alive_at_exit = handles()
"""


def test_handles_go_in_any_order(python):
    """glibc is told to spoil freed memory, so that a use of it shows."""
    ended = python(DELETIONS, MALLOC_PERTURB_="165", GLIBC_TUNABLES="glibc.malloc.tcache_count=0")
    assert (ended.returncode, ended.stderr, ended.stdout.count("done")) == (0, "", 240)


def test_a_state_is_freed_without_the_cycle_collector():
    gc.disable()
    try:
        state, stepper = started()
        with pytest.raises(posdiv.ArgumentError):
            stepper.advance(state, -1)
        watched = weakref.ref(state), weakref.ref(stepper)
        del state, stepper
        assert [reference() for reference in watched] == [None, None]
    finally:
        gc.enable()


def test_a_closed_handle_says_so():
    with posdiv.State(square()) as state:
        state.project(vortex)
    state.close()
    with pytest.raises(ValueError, match="the state is closed"):
        state.checksum()


def test_closing_within_a_call_waits_for_its_end():
    state, stepper = started()
    stepper.set_stage_hook(lambda _: (state.close(), stepper.close(), state.mesh.close()))
    stepper.advance(state, 0.5)
    with pytest.raises(ValueError, match="closed"):
        state.time


def test_python_threads_take_turns_on_one_mesh():
    mesh = square(threads=1)

    def run(_):
        state, stepper = started(mesh)
        stepper.advance(state, 0.5)
        return state.checksum()

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(run, range(8))) == {run(0)}


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, pickle.dumps])
def test_a_handle_has_one_owner(duplicate):
    with pytest.raises(TypeError, match="State.copy"):
        duplicate(posdiv.State(square()))


def test_a_mesh_describes_itself():
    mesh = posdiv.Mesh((4, 2), (0, 1), (2, 4), threads=3)
    assert (mesh.dimension, mesh.cells, mesh.lower, mesh.upper) == (2, (4, 2), (0, 1), (2, 4))
    assert (mesh.shape, mesh.block) == ((2, 4), (slice(0, 2), slice(0, 4)))
    assert (mesh.rank, mesh.ranks, mesh.threads) == (0, 1, 3)
    assert mesh.edges()[0].tolist() == [0, 0.5, 1, 1.5, 2]
    assert mesh.centers(3)[1].tolist() == [1.25, 1.75, 2.25, 2.75, 3.25, 3.75]
    assert mesh.isa in ("baseline", "avx2", "avx512")
    mesh.set_threads(1)
    posdiv.State(mesh).project(at_rest)
    timers = mesh.timers()
    assert mesh.threads == 1 and timers["projection"] > 0 and timers["stiff_sources"] == 0


@pytest.mark.parametrize("mistake, error, words", [
    ("posdiv.Mesh((8, 8.5), (0, 0), (1, 1))", TypeError, "cells must be a whole number, not float"),
    ("posdiv.Mesh((8, 8), 0, (1, 1))", ValueError, "lower needs 2 entries"),
    ("posdiv.Mesh(2**40, 0, 1)", ValueError, "cells is 1099511627776, which is too large"),
    ("posdiv.Mesh(8, 0, '1')", TypeError, "upper must be a real number, not str"),
    ("posdiv.Mesh(8, 1, 0)", posdiv.ArgumentError, "runs from 1 to 0 along x"),
    ("posdiv.Mesh([2] * 4, [0] * 4, [1] * 4)", posdiv.ArgumentError, "the dimension is 4"),
    ("posdiv.Mesh(8, 0, 1, 'outflw')", ValueError, "Did you mean 'outflow'"),
    ("posdiv.Mesh(8, 0, 1, {'left': 'wall'})", ValueError, "side is 'left', .* x_lower"),
    ("posdiv.Mesh(8, 0, 1, comm=0)", TypeError, "comm must be an mpi4py communicator"),
    ("state.mesh.set_boundary('x_lower', 'wall')", posdiv.ArgumentError, "cannot change once"),
    ("posdiv.State(None)", TypeError, "mesh must be a posdiv.Mesh, not NoneType"),
    ("posdiv.State(state.mesh, 8)", posdiv.UnsupportedError, "degree is 8"),
    ("state.set_ideal_gas(1)", posdiv.ArgumentError, "gamma is 1"),
    ("posdiv.State(state.mesh).fields()", posdiv.ArgumentError, "the state is empty"),
    ("posdiv.State(posdiv.Mesh([2**14] * 3, [0] * 3, [1] * 3))", MemoryError, "memory"),
    ("state.measure('divb')", ValueError, "Did you mean 'div_b'"),
    ("state.write_snapshot(None)", TypeError, "path must be a string or a path"),
    ("state.write_snapshot('a\\0b')", ValueError, "null character"),
    ("state.write_snapshot('/dev/null/a.h5')", OSError, "/dev/null"),
    ("posdiv.Limiter(stepper.operator)", TypeError, "Limiter.cos"),
    ("posdiv.Stepper(state)", TypeError, "operator must be a posdiv.Operator, not State"),
    ("posdiv.Stepper(stepper.operator, 3)", TypeError, "integrator must be a name"),
    ("stepper.set_guaranteed('off')", TypeError, "must be True or False"),
    ("setattr(stepper, 'cfl', 0.1)", AttributeError, "cannot be assigned; .* set_cfl"),
    ("setattr(state, 'mesh', None)", AttributeError, "'mesh' cannot be assigned"),
    ("state.fields(['density'])", TypeError, "a name must be a string, not list"),
    ("stepper.advance(1.0, state)", TypeError, "state must be a posdiv.State, not float"),
    ("stepper.advance(state, 1j)", TypeError, "time must be a real number, not complex"),
    ("stepper.advance(started()[0], 1)", posdiv.ArgumentError, "belongs to another mesh"),
    ("list(stepper.steps(state, np.nan))", posdiv.ArgumentError, "the time to reach is nan")])
def test_a_wrong_argument_is_named(mistake, error, words):
    state, stepper = started()
    with pytest.raises(error, match=words):
        eval(mistake, dict(posdiv=posdiv, np=np, started=started, state=state, stepper=stepper))


def test_the_version_is_the_librarys():
    assert posdiv.__version__ == posdiv.library_version()


@pytest.mark.parametrize("library, cause", [("/nowhere/libposdiv.so.1", "no such file"),
                                            ("libm.so.6", "it is not libposdiv")])
def test_without_the_library_the_import_says_how_to_get_it(python, library, cause):
    complaint = python("import posdiv", POSDIV_LIBRARY=library).stderr
    assert f"{library}: {cause}" in complaint and "make install" in complaint
