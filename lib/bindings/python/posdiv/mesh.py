"""The domain, its sides, and its split over threads and ranks."""

from __future__ import annotations

from contextlib import contextmanager
from typing import Any, Iterator, Mapping, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _callbacks
from ._arguments import (Array, PathLike, integer, per_axis, real, real_array, string, unknown,
                         wrong_type)
from ._callbacks import GasFunction
from ._family import Family
from ._handle import Handle
from ._headers import ENUMS, name_of
from ._library import ffi, lib, text
from .errors import ArgumentError
from .fields import SHORT_NAMES


class Mesh(Handle):
    """A mesh in 1 to 3 dimensions.

    `cells`, `lower` and `upper` list x first. `boundary` is "periodic", "outflow", "wall",
    "mirror" or "shearing", or a dictionary of those by side, such as {"y_lower": "wall", "y_upper":
    "outflow"}, whose other sides are periodic. With `comm`, an mpi4py communicator, each rank holds
    one block, and `ranks` may give their number along each axis, or 0 to leave it open. `scalars`
    names mass fractions that the gas carries.

    The frame turns at `omega` about the origin, from x towards `azimuth`, which is "y" or "z". With
    `shear` it is a shearing box, whose flow is -shear omega x.

    `coordinates` is "cartesian", "cylindrical" (R, phi, z), "axisymmetric" (R, z) or "spherical"
    (r, theta, phi); a side at a radius of 0 or on a pole has the boundary "axis". `faces` stretches
    axes, such as {"x": np.geomspace(1, 100, 65)}.

    Arrays of cells cover this rank's block, and have x as their last index.
    """

    _kind = "mesh"
    _attributes = "comm", "dimension", "cells", "lower", "upper", "rank", "ranks"

    dimension: int
    cells: tuple[int, ...]
    """Of the whole mesh, x first, as are `lower` and `upper`."""
    lower: tuple[float, ...]
    upper: tuple[float, ...]
    rank: int
    ranks: int
    """The number of ranks."""

    def __init__(self, cells: Union[int, Sequence[int]], lower: Union[float, Sequence[float]],
                 upper: Union[float, Sequence[float]],
                 boundary: Union[str, Mapping[str, str]] = "periodic", *, threads: int = 0,
                 comm: Any = None, ranks: Optional[Sequence[int]] = None,
                 scalars: Sequence[str] = (), omega: float = 0, shear: Optional[float] = None,
                 azimuth: str = "y", coordinates: str = "cartesian",
                 faces: Optional[Mapping[str, ArrayLike]] = None) -> None:
        self.comm = comm
        self._make(per_axis("cells", cells, integer), per_axis("lower", lower, real),
                   per_axis("upper", upper, real), ranks)
        if shear is None:
            self._call("mesh_set_rotation", omega, azimuth)
        else:
            self._call("mesh_set_shearing_box", omega, shear, azimuth)
        self._describe()
        if not isinstance(boundary, Mapping):
            boundary = dict.fromkeys(list(ENUMS["posdiv_side"])[:2 * self.dimension], boundary)
        for side, kind in boundary.items():
            self.set_boundary(side, kind)
        self.set_threads(threads)
        self._name_scalars(scalars)
        self._call("mesh_set_coordinates", coordinates)
        self._stretch({} if faces is None else faces)

    def _stretch(self, faces: Mapping[str, ArrayLike]) -> None:
        if not isinstance(faces, Mapping):
            raise wrong_type("faces", "a dictionary of arrays by axis", faces)
        axes = list("xyz"[:self.dimension])
        for name, given in faces.items():
            if name not in axes:
                raise ValueError(unknown("an axis of faces", name, axes))
            axis = axes.index(name)
            array = np.ascontiguousarray(real_array(f"faces[{name!r}]", given))
            if array.shape != (self.cells[axis] + 1,):
                raise ValueError(f"faces[{name!r}] has the shape {array.shape}, but "
                                 f"{self.cells[axis]} cells have {self.cells[axis] + 1} faces")
            self._call("mesh_set_faces", axis, ffi.from_buffer("double[]", array))

    @property
    def coordinates(self) -> str:
        """What x, y and z stand for."""
        return name_of("posdiv_coordinates",
                       self._get("mesh_get_coordinates", "posdiv_coordinates"))

    def _make(self, cells: list[int], lower: list[float], upper: list[float],
              ranks: Optional[Sequence[int]]) -> None:
        split = [0] * len(cells) if ranks is None else per_axis("ranks", ranks, integer)
        for name, length in ("lower", len(lower)), ("upper", len(upper)), ("ranks", len(split)):
            if length != len(cells):
                raise ValueError(f"{name} needs {len(cells)} entries, as cells has, not {length}")
        extent = len(cells), cells, lower, upper
        if self.comm is None:
            if ranks is not None:
                raise ValueError("ranks needs a communicator, as comm")
            self._create(Family(), "mesh_create", *extent)
        elif hasattr(self.comm, "py2f") and hasattr(self.comm, "allgather"):
            self._create(Family(), "mesh_create_distributed", self.comm.py2f(), split, *extent)
        else:
            raise wrong_type("comm", "an mpi4py communicator", self.comm)

    def _name_scalars(self, names: Sequence[str]) -> None:
        if isinstance(names, str) or not all(isinstance(name, str) for name in names):
            raise wrong_type("scalars", "a list of names", names)
        for name in names:
            if name in SHORT_NAMES or name == "where":
                raise ValueError(f"{name!r} cannot name a scalar, as it already has a meaning")
        texts = [ffi.new("char[]", name.encode()) for name in names]
        self._call("mesh_set_scalars", len(texts), texts)
        self._family.scalars = tuple(text(lib.posdiv_mesh_scalar_name(self._cell[0], number))
                                     for number in range(len(names)))

    @property
    def scalars(self) -> tuple[str, ...]:
        """The passive scalars' names. Each serves wherever that of a variable does."""
        return self._family.scalars

    def _describe(self) -> None:
        dimension, rank, ranks = (ffi.new("int *") for _ in range(3))
        cells, first, block = (ffi.new("int[3]") for _ in range(3))
        lower, upper = ffi.new("double[3]"), ffi.new("double[3]")
        self._call("mesh_get_extent", dimension, cells, lower, upper)
        self._call("mesh_get_block", first, block)
        self._call("mesh_get_parallelism", rank, ranks, ffi.NULL)
        self.dimension, self.rank, self.ranks = dimension[0], rank[0], ranks[0]
        self.cells, self.lower, self.upper, self._first, self._block = (
            tuple(values[0:self.dimension]) for values in (cells, lower, upper, first, block))

    def __repr__(self) -> str:
        return f"Mesh(cells={self.cells}, lower={self.lower}, upper={self.upper})"

    @property
    def shape(self) -> tuple[int, ...]:
        """That of an array of this rank's cells: (nx,), (ny, nx) or (nz, ny, nx)."""
        return self._block[::-1]

    @property
    def block(self) -> tuple[slice, ...]:
        """This rank's part of an array of all cells: whole[mesh.block]."""
        return tuple(slice(first, first + n) for first, n in zip(self._first, self._block))[::-1]

    def edges(self, subcells: int = 1) -> tuple[Array, ...]:
        """The coordinates of the faces of this rank's cells, or of their parts; x first."""
        if integer("subcells", subcells) < 1:
            raise ValueError(f"subcells is {subcells}; it must be at least 1")
        edges = []
        for axis, part in enumerate(self.block[::-1]):
            faces = np.empty(subcells * self.cells[axis] + 1)
            self._call("mesh_get_faces", axis, subcells, ffi.from_buffer("double[]", faces))
            edges.append(faces[subcells * part.start:subcells * part.stop + 1])
        return tuple(edges)

    def centers(self, subcells: int = 1) -> tuple[Array, ...]:
        """The coordinates of the centres of this rank's cells, or of their parts; x first."""
        return tuple((edges[1:] + edges[:-1]) / 2 for edges in self.edges(subcells))

    def set_boundary(self, side: str, boundary: str) -> None:
        """Sets one side, such as "x_lower", before any state or operator is made."""
        self._call("mesh_set_boundary", side, boundary)

    def set_inflow(self, side: str, inflow: Optional[GasFunction]) -> None:
        """Imposes the primitive variables `inflow(x, y, z, t)` on a side that is not periodic.

        Where the dictionary's optional entry "where" is false, the side's own boundary applies.
        None removes the inflow.
        """
        self._install("mesh_set_inflow", _callbacks.inflow(self._family, inflow), side)

    def set_threads(self, threads: int) -> None:
        """Sets the number of OpenMP threads. 0 follows OMP_NUM_THREADS."""
        self._call("mesh_set_threads", threads)

    @property
    def threads(self) -> int:
        """The number of threads of this rank."""
        return int(self._get("mesh_get_parallelism", "int", ffi.NULL, ffi.NULL))

    @property
    def isa(self) -> str:
        """The instruction set in use: "baseline", "avx2" or "avx512"."""
        return text(self._get("mesh_get_isa", "const char *"))

    def timers(self) -> dict[str, float]:
        """The wall seconds that this rank has spent on each kind of work."""
        return {text(lib.posdiv_timer_name(number)): self._get("mesh_get_timer", "double", timer)
                for timer, number in ENUMS["posdiv_timer"].items()}

    def write_series(self, path: PathLike, snapshots: Mapping[PathLike, float]) -> None:
        """Writes an XDMF file for ParaView. `snapshots` has the time of each, by its path relative
        to that file's folder."""
        if not isinstance(snapshots, Mapping):
            raise wrong_type("snapshots", "a dictionary of times by path", snapshots)
        names = [string("a snapshot's name", name) for name in snapshots]
        times = [real("a snapshot's time", time) for time in snapshots.values()]
        self._call("snapshot_write_series", path, len(names), names, times)

    def extend_series(self, path: PathLike, snapshot: PathLike, time: float) -> None:
        """Adds a snapshot to the end of such a file, or starts one."""
        self._call("snapshot_extend_series", path, snapshot, time)

    @contextmanager
    def _on_all_ranks(self) -> Iterator[None]:
        """Lets all ranks fail if one refuses its arrays, or the others would wait for it."""
        try:
            yield
        except Exception as refusal:
            if self.comm is not None:
                self.comm.allgather(str(refusal))
            raise
        for rank, message in enumerate([] if self.comm is None else self.comm.allgather(None)):
            if message is not None:
                raise ArgumentError(f"on rank {rank}: {message}")
