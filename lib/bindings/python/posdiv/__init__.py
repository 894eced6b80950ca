"""Ideal MHD with positive density and pressure and a divergence-free field, through libposdiv.

    mesh = posdiv.Mesh(cells=200, lower=0, upper=1, boundary="outflow")
    state = posdiv.State(mesh, degree=2, gamma=1.4)
    state.project(lambda x, y, z, t: {"density": 1, "pressure": np.where(x < 0.5, 1, 0.1)})
    posdiv.Stepper(posdiv.Operator(mesh, degree=2)).advance(state, 0.2)
    plt.plot(*mesh.centers(), state.fields()["density"])

Units are any in which the magnetic pressure is B^2 / 2. `posdiv.read` opens the files of a run.
"""

from ._headers import VERSION as __version__
from ._library import library_version
from .checkpoint import CheckpointDescription, describe_checkpoint
from .errors import (ArgumentError, CallbackError, DivergenceError, Error, FileError, FormatError,
                     InadmissibleError, OutOfMemoryError, Stopped, TimeStepError, UnsupportedError)
from .fields import Fields
from .mesh import Mesh
from .reading import Output, read
from .scheme import Limiter, Operator
from .state import State
from .stepper import Settings, Stepper

__all__ = [
    "Mesh", "State", "Operator", "Limiter", "Stepper", "read", "describe_checkpoint",
    "Fields", "Output", "Settings", "CheckpointDescription", "library_version", "__version__",
    "Error", "ArgumentError", "CallbackError", "DivergenceError", "FileError", "FormatError",
    "InadmissibleError", "OutOfMemoryError", "Stopped", "TimeStepError", "UnsupportedError",
]
