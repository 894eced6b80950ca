"""The solution: filling it, looking at it, and keeping it in files."""

from __future__ import annotations

from typing import Any, Mapping, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _callbacks, _exchange
from ._arguments import Array, PathLike, address, integer, packed, real_array, switch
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

    The gas is ideal, with `gamma` (5/3 by default), unless `sound_speed` makes it isothermal or
    `eos` is given: see `set_eos`. A new state is empty. Fill it by `project`, `import_arrays`,
    `resample`, `load` or `read_checkpoint`.
    On a distributed mesh, all ranks must fill, measure and write together.
    """

    _kind = "state"
    _attributes = ("mesh",)

    def __init__(self, mesh: Mesh, degree: int = 2, *, gamma: Optional[float] = None,
                 eos: Optional[EosFunction] = None, sound_speed: Optional[float] = None) -> None:
        if sound_speed is not None and (gamma is not None or eos is not None):
            raise ValueError("an isothermal gas has a sound_speed, but no gamma or eos")
        if gamma is not None and eos is not None:
            raise ValueError("give gamma or eos, not both")
        self.mesh = mesh
        self._create(family_of("mesh", "mesh", mesh), "state_create", mesh, degree)
        if gamma is not None:
            self.set_ideal_gas(gamma)
        if eos is not None:
            self.set_eos(eos)
        if sound_speed is not None:
            self.set_isothermal(sound_speed)

    @staticmethod
    def from_checkpoint(path: PathLike, *, eos: Optional[EosFunction] = None,
                        **mesh_options: Any) -> State:
        """Makes the file's mesh, which becomes `state.mesh`, and reads the state.

        `mesh_options` are Mesh's `threads`, `comm` and `ranks`, and those of its rotation, which
        must be given again. A file holds no callbacks, so give the `eos` again too, and set inflows
        and sources before going on.
        """
        found = describe_checkpoint(path)
        if (found.gamma is None and found.sound_speed is None) != (eos is not None):
            raise ValueError(f"the gas of '{path}' " + (
                "came from a callback; give it again, as eos" if eos is None else
                f"is {'ideal' if found.gamma else 'isothermal'}, so it takes no eos"))
        mesh = Mesh(found.cells, found.lower, found.upper, found.boundary,
                    scalars=found.scalars, coordinates=found.coordinates, faces=found.faces,
                    **mesh_options)
        state = State(mesh, found.degree, eos=eos, sound_speed=found.sound_speed)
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

    def set_isothermal(self, sound_speed: float) -> None:
        """Selects an isothermal gas, before the state is filled. It needs no pressure or energy."""
        self._call("state_set_isothermal", sound_speed)
        self._family.isothermal = True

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

    def import_arrays(self, arrays: Mapping[str, ArrayLike], form: Optional[str] = None) -> float:
        """Fills the state from cell averages of shape `mesh.shape`.

        `arrays` has "density", and "pressure" with velocities or "energy" with momenta. Missing
        components are 0. The field along x is either "mag_field_x_faces", with one more entry along
        x, or "mag_field_x" at the centres, and likewise along the mesh's other directions. Faces
        must be divergence-free. A field at the centres is made so, and its relative rms change is
        returned. The `form` follows from the names, unless it is "primitive": see `export_arrays`.
        """
        with self.mesh._on_all_ranks():
            form, cells, faces = _exchange.to_import(self.mesh, arrays, form)
        if faces is None:
            return float(self._get("state_import_centered", "double", form, cells, ffi.NULL))
        self._call("state_import", form, cells, ffi.NULL, faces, ffi.NULL)
        return 0.0

    def resample(self, source: State) -> None:
        """Fills the state from one of another mesh or degree over the same domain, and takes its
        gas and time. Totals are kept, and the field stays divergence-free."""
        lender = family_of("source", "state", source)
        self._family.borrow_gases(lender)
        if lender is self._family:
            self._call("state_resample", source)
        else:
            lender.run(lambda: self._call("state_resample", source), only_reads=False)

    def load(self, path: PathLike) -> float:
        """Fills the state from a checkpoint, a snapshot or a file of arrays, of any mesh and degree
        over the same domain. The state keeps its gas. Returns what `import_arrays` does."""
        return float(self._get("state_load", "double", path))

    def add(self, increments: Mapping[str, ArrayLike]) -> None:
        """Adds to the conserved averages between steps, and keeps the detail within cells.

        "energy" is the total, so it includes any change of kinetic or magnetic energy. The field
        along the mesh's directions changes by the curl of "potential_z_edges" and, in 3D, its x and
        y. Each has one more entry than there are cells along the other two axes.
        """
        with self.mesh._on_all_ranks():
            cells, edges = _exchange.to_add(self.mesh, increments)
        self._call("state_add", cells, ffi.NULL, edges, ffi.NULL)

    def export_parcel(self) -> Array:
        """All that the state holds on this rank, as one array, for checkpoints of your own."""
        parcel = np.empty(self._get("state_get_parcel_size", "size_t", 0))
        self._call("state_export_parcel", 0, address(parcel), parcel.size)
        return parcel

    def import_parcels(self, *parcels: ArrayLike) -> None:
        """Continues exactly from parcels that cover this rank's block. They may come from any split
        of the same mesh, with the same boundaries and degree."""
        with self.mesh._on_all_ranks():
            arrays = [real_array("a parcel", parcel) for parcel in parcels]
            arrays = [packed("a parcel", array, (array.size,)) for array in arrays]
        self._call("state_import_parcels", len(arrays), [address(array) for array in arrays],
                   [array.size for array in arrays])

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

    def fields(self, *names: str, subcells: int = 1,
               box: Union[slice, tuple[slice, ...], None] = None) -> Fields:
        """Averages over `subcells` parts of each cell along each axis, as a snapshot has them.

        The default names are the primitive variables and "energy". There are also "momentum_x",
        "current_density_x", "vorticity_x" and their y and z. `mesh.centers(subcells)` has the
        coordinates. Density and pressure are positive. `box` picks cells of this rank, by slices of
        an array of all cells: np.s_[8:9, :, :] is one layer across z.
        """
        if not 1 <= integer("subcells", subcells) <= lib.POSDIV_MAX_SUBCELLS:
            raise ValueError(f"subcells is {subcells}; it must be 1 to {lib.POSDIV_MAX_SUBCELLS}")
        first, cells = _exchange.box_of(self.mesh, self.mesh.block if box is None else box)
        shape = [subcells * n for n in cells[::-1]]
        known = {**_QUANTITIES, **self._scalars_from(lib.POSDIV_QUANTITY_SCALARS)}
        arrays = Fields((long_name("a name", name, known), np.empty(shape))
                        for name in names or (*PRIMITIVE, "energy", *self.mesh.scalars))
        request = (subcells, len(arrays), [known[name] for name in arrays],
                   _exchange.pointers(arrays, list(arrays)), ffi.NULL)
        if box is None:
            self._call("state_export_subcells", *request)
        else:
            self._call("state_export_subcells_box", first, cells, *request)
        return arrays

    def export_arrays(self, form: str = "mean_primitive") -> Fields:
        """The cell averages and the field on faces, as `import_arrays` takes them.

        "mean_primitive" has the gas's mean pressure, and "conserved" the total energy. "primitive"
        has the pressure of the conserved averages, which also holds the energy in the variation of
        field and velocity within a cell.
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
        names = names_of(form) + self.mesh.scalars
        values = np.empty((len(names), *given[0].shape))
        self._call("state_evaluate", form, given[0].size, address(points), address(values))
        return Fields(zip(names, values))

    def _scalars_from(self, first: int) -> dict[str, int]:
        return {name: first + number for number, name in enumerate(self.mesh.scalars)}

    def measure(self, diagnostic: str) -> float:
        """One of the `diagnostics`, such as "div_b", "total_energy" or "steps"; or, by its name, a
        scalar's total."""
        totals = self._scalars_from(lib.POSDIV_TOTAL_SCALARS)
        if isinstance(diagnostic, str) and diagnostic in totals:
            code = ffi.cast("posdiv_diagnostic", totals[diagnostic])
            return float(self._get("state_measure", "double", code))
        return float(self._get("state_measure", "double", diagnostic))

    def diagnostics(self) -> dict[str, float]:
        """All totals, extremes and counts of the state and its run, by name."""
        return {name: self.measure(name)
                for name in (*ENUMS["posdiv_diagnostic"], *self.mesh.scalars)
                if name != "angular_momentum" or self.mesh.coordinates != "cartesian"}

    def checksum(self) -> str:
        """Of the solution and its time, in hexadecimal. Threads and ranks do not change it."""
        return format(self._get("state_checksum", "uint64_t"), "016x")

    def errors(self, exact: GasFunction) -> dict[str, dict[str, float]]:
        """Against the primitive variables `exact(x, y, z, t)`, by conserved variable and norm:
        errors["density"]["l1"]. The norms are "l1", "l2", "linf" and "mean"."""
        norms = ENUMS["posdiv_norm"]
        names = CONSERVED + self.mesh.scalars
        errors = np.empty((len(names), len(norms)))
        self._call("state_errors", _callbacks.gas(self._family, "the exact solution", exact),
                   ffi.NULL, address(errors))
        return {name: dict(zip(norms, row)) for name, row in zip(names, errors.tolist())}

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
