"""A mesh on an mpi4py communicator."""

import json
import re
from importlib.util import find_spec

import pytest
from posdiv_run import MPIRUN
from scenes import started
from toolchain import BUILD, run

RANKS = """
import json, os, signal
import posdiv, scenes
from mpi4py import MPI

mesh = scenes.square(comm=MPI.COMM_WORLD, ranks=(2, 1))
state, stepper = scenes.started(mesh)
whole = scenes.started()[0].export_arrays()
assert (state.export_arrays()["vy"] == whole["vy"][mesh.block]).all()
stepper.advance(state, 0.5)
found = {"checksum": state.checksum(), "shape": mesh.shape, "x": mesh.edges()[0][0]}

serial = scenes.started()[0]
serial.import_parcels(*MPI.COMM_WORLD.allgather(state.export_parcel()))
assert serial.checksum() == found["checksum"]

def outcome(action):
    try:
        action()
    except BaseException as error:
        return type(error).__name__

def source(x, y, z, t, gas):
    return {"energy": 0 / (1 - mesh.rank)}

arrays = {"rho": [1] if mesh.rank else 1, "p": 1}
found["shape error"] = outcome(lambda: state.import_arrays(arrays))
stepper.operator.set_source(source)
found["source"] = outcome(lambda: stepper.advance(state, 1))
assert state.checksum() == found["checksum"]
stepper.operator.set_source(None)
signal.signal(signal.SIGINT, signal.default_int_handler)
stepper.set_step_hook(lambda _: mesh.rank and os.kill(os.getpid(), signal.SIGINT))
found["interrupt"] = outcome(lambda: stepper.advance(state, 1e6))
state.write_checkpoint("checkpoint.h5")
assert posdiv.State.from_checkpoint("checkpoint.h5").checksum() == state.checksum()
ranks = MPI.COMM_WORLD.gather(found)
if ranks:
    print(json.dumps(ranks))
"""


def mpi_of(library):
    return set(re.findall(r"libmpi(?:ch)?\.so\.\d+", run("ldd", library)))


@pytest.mark.skipif(not MPIRUN, reason="configured without MPI")
def test_two_ranks_act_as_one_and_fail_together(python):
    if not find_spec("mpi4py"):
        pytest.skip("mpi4py is not installed")
    if mpi_of(find_spec("mpi4py.MPI").origin) != mpi_of(BUILD / "lib/libposdiv.so"):
        pytest.skip("mpi4py uses another MPI than the library")
    ended = python(RANKS, [*MPIRUN, "-n", "2"])
    assert ended.returncode == 0, ended.stderr
    state, stepper = started()
    stepper.advance(state, 0.5)
    both = {"checksum": state.checksum(), "shape": [8, 6]}
    assert json.loads(ended.stdout) == [
        {**both, "x": 0, "shape error": "ArgumentError", "source": "CallbackError",
         "interrupt": "Stopped"},
        {**both, "x": state.mesh.edges()[0][6], "shape error": "ValueError",
         "source": "ZeroDivisionError", "interrupt": "KeyboardInterrupt"}]
