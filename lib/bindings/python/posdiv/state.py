"""The solution: filling it, looking at it, and keeping it in files."""

from __future__ import annotations

from typing import Any, Mapping, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _callbacks, _exchange
from ._arguments import Array, PathLike, address, integer, real_array, switch
from ._callbacks import EosFunction, GasFunction, VectorFunction
from ._handle import Handle, family_of
from ._headers import ENUMS, name_of
from ._library import ffi, lib, text
from .checkpoint import describe_checkpoint
from .fields import CONSERVED, PRIMITIVE, Fields, long_name, names_of
from .mesh import Mesh

_QUANTITIES = {text(lib.posdiv_quantity_name(number)): number
               for number in ENUMS["posdiv_quantity"].values()}


class State(Handle):
    """Polynomials of `degree` in each cell of a mesh, with their gas, time and run record.

    The gas is ideal, with `gamma` (5/3 by default), unless `eos` is given: see `set_eos`. A new
    state is empty. Fill it by `project`, `import_arrays`, `resample`, `load` or `read_checkpoint`.
    On a distributed mesh, all ranks must fill, measure and write together.
    """

    _kind = "state"
    _attributes = ("mesh",)

    def __init__(self, mesh: Mesh, degree: int = 2, *, gamma: Optional[float] = None,
                 eos: Optional[EosFunction] = None) -> None:
        if gamma is not None and eos is not None:
            raise ValueError("give gamma or eos, not both")
        self.mesh = mesh
        self._create(family_of("mesh", "mesh", mesh), "state_create", mesh, degree)
        if gamma is not None:
            self.set_ideal_gas(gamma)
        if eos is not None:
            self.set_eos(eos)

    @staticmethod
    def from_checkpoint(path: PathLike, *, eos: Optional[EosFunction] = None,
                        **mesh_options: Any) -> State:
        """Makes the file's mesh, which becomes `state.mesh`, and reads the state.

        `mesh_options` are Mesh's `threads`, `comm` and `ranks`. A file holds no callbacks, so give
        the `eos` again, and set inflows and sources before going on.
        """
        found = describe_checkpoint(path)
        if (found.gamma is None) != (eos is not None):
            raise ValueError(f"the gas of '{path}' " + (
                "came from a callback; give it again, as eos" if eos is None else
                "is ideal, so it takes no eos"))
        mesh = Mesh(found.cells, found.lower, found.upper, found.boundary, **mesh_options)
        state = State(mesh, found.degree, eos=eos)
        state.read_checkpoint(path)
        return state

    @property
    def degree(self) -> int:
        """The polynomials' degree."""
        return int(self._get("state_get_degree", "int"))

    @property
    def time(self) -> float:
        """The solution's time. Set it before a projection whose functions depend on it."""
        return float(self._get("state_get_time", "double"))

    @time.setter
    def time(self, time: float) -> None:
        self._call("state_set_time", time)

    def set_ideal_gas(self, gamma: float) -> None:
        """Selects an ideal gas. Do so before filling the state: its energy is not converted."""
        self._call("state_set_ideal_gas", gamma)

    def set_eos(self, eos: EosFunction) -> None:
        """Selects a general gas, before the state is filled.

        `eos(rho, e)` gets the internal energy per mass, and returns the pressure, dp/drho at fixed
        e, and dp/de at fixed rho. It is called from several threads.
        """
        callback = _callbacks.eos(self._family, eos)
        self._family.gases.append(callback)
        self._call("state_set_eos", callback, ffi.NULL)

    def project(self, primitives: GasFunction, potential: Optional[VectorFunction] = None) -> None:
        """Fills the state from functions of (x, y, z, t), at full order.

        `primitives` returns a dictionary with "density" and "pressure", and any components of the
        velocity and field. `potential` returns (ax, ay, az), whose curl is added to the field. A
        component of the given field may not vary along its own direction.
        """
        self._call("state_project", _callbacks.gas(self._family, "the initial data", primitives),
                   _callbacks.vector(self._family, "the potential", potential), ffi.NULL)

    def import_arrays(self, arrays: Mapping[str, ArrayLike]) -> float:
        """Fills the state from cell averages of shape `mesh.shape`, at second order.

        `arrays` has "density", and "pressure" with velocities or "energy" with momenta. Missing
        components are 0. The field along x is either "mag_field_x_faces", with one more entry along
        x, or "mag_field_x" at the centres, and likewise along the mesh's other directions. Faces
        must be divergence-free. A field at the centres is made so, and its relative rms change is
        returned.
        """
        with self.mesh._on_all_ranks():
            form, cells, faces = _exchange.to_import(self.mesh, arrays)
        if faces is None:
            raise ValueError("give the field along the mesh's directions on faces")
        self._call("state_import", form, cells, ffi.NULL, faces, ffi.NULL)
        return 0.0

    def copy(self) -> State:
        """A new state on the same mesh, with this one's solution, gas, time and run record."""
        twin = State(self.mesh, self.degree)
        twin.copy_from(self)
        return twin

    def copy_from(self, source: State) -> None:
        """Takes all that `copy` does from a state of the same mesh and degree."""
        self._call("state_copy", source)

    def blend(self, weight: float, other: State) -> None:
        """Becomes (1 - weight) self + weight other, for an integrator of your own."""
        self._call("state_blend", weight, other)

    def fields(self, *names: str, subcells: int = 1) -> Fields:
        """Averages over `subcells` parts of each cell along each axis, as a snapshot has them.

        The default names are the primitive variables and "energy". There are also "momentum_x",
        "current_density_x", "vorticity_x" and their y and z. `mesh.centers(subcells)` has the
        coordinates. Density and pressure are positive.
        """
        if not 1 <= integer("subcells", subcells) <= lib.POSDIV_MAX_SUBCELLS:
            raise ValueError(f"subcells is {subcells}; it must be 1 to {lib.POSDIV_MAX_SUBCELLS}")
        shape = [subcells * n for n in self.mesh.shape]
        arrays = Fields((long_name("a name", name, _QUANTITIES), np.empty(shape))
                        for name in names or (*PRIMITIVE, "energy"))
        self._call("state_export_subcells", subcells, len(arrays),
                   [_QUANTITIES[name] for name in arrays],
                   _exchange.pointers(arrays, list(arrays)), ffi.NULL)
        return arrays

    def export_arrays(self, form: str = "primitive") -> Fields:
        """The cell averages and face fields, "primitive" or "conserved", for `import_arrays`.

        This pressure keeps the total energy. To look at the gas use `fields` or `mean_pressure`.
        """
        arrays, (_, cells, faces) = _exchange.to_export(self.mesh, form)
        self._call("state_export", form, cells, ffi.NULL, faces, ffi.NULL)
        return arrays

    def mean_pressure(self) -> Array:
        """Each cell's mean gas pressure."""
        pressure = np.empty(self.mesh.shape)
        self._call("state_export_mean_pressure", address(pressure), ffi.NULL)
        return pressure

    def modes(self, variable: str) -> tuple[NDArray[np.intc], Array]:
        """A conserved variable's Legendre modes: their degrees [mode, axis], and their coefficients
        in each cell, with the mode as the last index. Mode 0 is the mean."""
        name = name_of("posdiv_variable",
                       CONSERVED.index(long_name("variable", variable, CONSERVED)))
        count = ffi.new("int *")
        self._call("state_get_modes", name, count, ffi.NULL)
        degrees = np.empty((count[0], 3), np.intc)
        self._call("state_get_modes", name, count, ffi.from_buffer("int[]", degrees))
        coefficients = np.empty((*self.mesh.shape, count[0]))
        self._call("state_export_modes", name, address(coefficients))
        return degrees[:, :self.mesh.dimension], coefficients

    def sample(self, *coordinates: ArrayLike, form: str = "primitive") -> Fields:
        """The polynomials at points of this rank's block: sample(x, y) in 2D.

        The coordinates are broadcast against each other. Values are not limited, so near a shock a
        pressure can be negative.
        """
        if len(coordinates) != self.mesh.dimension:
            raise TypeError(f"a mesh of dimension {self.mesh.dimension} takes as many coordinates, "
                            f"not {len(coordinates)}")
        given = np.broadcast_arrays(*map(real_array, "xyz", coordinates))
        points = np.zeros((3, *given[0].shape))
        points[:len(given)] = given
        values = np.empty((len(names_of(form)), *given[0].shape))
        self._call("state_evaluate", form, given[0].size, address(points), address(values))
        return Fields(zip(names_of(form), values))

    def measure(self, diagnostic: str) -> float:
        """One of the `diagnostics`, such as "div_b", "total_energy" or "steps"."""
        return float(self._get("state_measure", "double", diagnostic))

    def diagnostics(self) -> dict[str, float]:
        """All totals, extremes and counts of the state and its run, by name."""
        return {name: self.measure(name) for name in ENUMS["posdiv_diagnostic"]}

    def checksum(self) -> str:
        """Of the solution and its time, in hexadecimal. Threads and ranks do not change it."""
        return format(self._get("state_checksum", "uint64_t"), "016x")

    def errors(self, exact: GasFunction) -> dict[str, dict[str, float]]:
        """Against the primitive variables `exact(x, y, z, t)`, by conserved variable and norm:
        errors["density"]["l1"]. The norms are "l1", "l2", "linf" and "mean"."""
        norms = ENUMS["posdiv_norm"]
        errors = np.empty((len(CONSERVED), len(norms)))
        self._call("state_errors", _callbacks.gas(self._family, "the exact solution", exact),
                   ffi.NULL, address(errors))
        return {name: dict(zip(norms, row)) for name, row in zip(CONSERVED, errors.tolist())}

    def write_snapshot(self, path: PathLike, *, subcells: int = 1, current: bool = False,
                       vorticity: bool = False) -> None:
        """Writes `fields` for posdiv.read, yt and ParaView."""
        extras = (switch("current", current) * lib.POSDIV_SNAPSHOT_CURRENT
                  + switch("vorticity", vorticity) * lib.POSDIV_SNAPSHOT_VORTICITY)
        if integer("subcells", subcells) == 1 and not extras:
            self._call("snapshot_write", path)
        else:
            self._call("snapshot_write_subcells", path, subcells, extras)

    def write_checkpoint(self, path: PathLike, note: str = "") -> None:
        """Writes the whole state, for an exact restart, with any text as a `note`."""
        self._call("checkpoint_write", path, note)

    def read_checkpoint(self, path: PathLike) -> None:
        """Continues from a checkpoint of the same mesh, boundaries and degree."""
        self._call("checkpoint_read", path)


class LentState(State):
    """The state that a hook sees. It stays the library's, so closing it frees nothing."""

    def __init__(self, mesh: Mesh, pointer: Any) -> None:
        self.mesh = mesh
        self._family = mesh._family
        self._cell = [pointer]

    def close(self) -> None:
        self._cell = None
