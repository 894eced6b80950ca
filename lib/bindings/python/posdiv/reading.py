"""Snapshots and checkpoints as named arrays with coordinates."""

from __future__ import annotations

import os
from typing import Any, Optional

from numpy.typing import ArrayLike

from ._arguments import Array, PathLike
from ._callbacks import EosFunction
from ._headers import name_of
from ._yt import dataset_of
from .checkpoint import describe_checkpoint
from .errors import FormatError
from .fields import PRIMITIVE, Fields
from .state import State

_SNAPSHOT_FORMAT = 2


class Output(Fields):
    """A file's arrays by name, with x as their last index, and where and when they hold."""

    time: float
    gamma: Optional[float]
    """None unless the gas is ideal."""
    edges: tuple[Array, ...]
    """The coordinates of the faces between the entries, for each axis; x first."""
    coordinates: str
    """What x, y and z stand for, as in a Mesh."""
    subcells: int
    """The entries along each axis of a cell."""
    state: Optional[State] = None
    """A checkpoint's whole solution."""

    @property
    def centers(self) -> tuple[Array, ...]:
        """The coordinates of the entries, for each axis; x first."""
        return tuple((edges[1:] + edges[:-1]) / 2 for edges in self.edges)

    def _axis(self, name: str) -> Array:
        if name not in "xyz"[:len(self.edges)]:
            raise AttributeError(f"a file of dimension {len(self.edges)} has no {name}")
        return self.centers["xyz".index(name)]

    @property
    def x(self) -> Array:
        """The centres along x."""
        return self._axis("x")

    @property
    def y(self) -> Array:
        """The centres along y."""
        return self._axis("y")

    @property
    def z(self) -> Array:
        """The centres along z."""
        return self._axis("z")

    def sample(self, *coordinates: ArrayLike, form: str = "primitive") -> Fields:
        """A checkpoint's polynomials at any points of the domain, as State.sample gives them."""
        if self.state is None:
            raise ValueError("a snapshot holds only averages; sample a checkpoint")
        return self.state.sample(*coordinates, form=form)

    def to_yt(self) -> Any:
        """The arrays as a dataset of yt's, which cannot load a stretched mesh's file by itself."""
        return dataset_of(self, self.edges, self.coordinates, self.time)

    def __repr__(self) -> str:
        cells = " x ".join(str(len(centers)) for centers in self.centers)
        return f"<posdiv.Output at time {self.time:g}, {cells}: {', '.join(self)}>"


def read(path: PathLike, *, subcells: Optional[int] = None,
         eos: Optional[EosFunction] = None) -> Output:
    """Opens a snapshot or a checkpoint, on this process alone.

    A checkpoint gives the arrays that a snapshot with these `subcells` would hold. If a callback
    gave its gas, it needs that `eos` again.
    """
    try:
        found = describe_checkpoint(path)
    except FormatError as refusal:
        snapshot = _read_snapshot(path, refusal)
    else:
        box = _box_of(path) if found.boundary["x_lower"] == "shearing" else {}
        return _of_state(State.from_checkpoint(path, eos=eos, **box), found.gamma,
                         1 if subcells is None else subcells)
    if subcells not in (None, snapshot.subcells):
        raise ValueError(f"the snapshot '{path}' was written with subcells = {snapshot.subcells}; "
                         "only a checkpoint can give others")
    return snapshot


def _box_of(checkpoint: PathLike) -> dict[str, Any]:
    import h5py

    with h5py.File(os.fspath(checkpoint), "r") as file:
        mesh = file["mesh"].attrs
        return {"omega": float(mesh["omega"]), "shear": float(mesh["shear"]),
                "azimuth": "xyz"[int(mesh["azimuth"])]}


def _of_state(state: State, gamma: Optional[float], subcells: int) -> Output:
    output = Output(state.fields(subcells=subcells))
    output.time, output.gamma, output.state = state.time, gamma, state
    output.edges, output.subcells = state.mesh.edges(subcells), subcells
    output.coordinates = state.mesh.coordinates
    return output


def _read_snapshot(path: PathLike, refusal: FormatError) -> Output:
    try:
        import h5py
    except ModuleNotFoundError:
        raise ModuleNotFoundError("reading a snapshot needs h5py: install it with pip, or as "
                                  "python3-h5py", name="h5py") from None
    try:
        with h5py.File(os.fspath(path), "r") as file:
            kind = file.attrs.get("format")
            if kind == b"posdiv snapshot":
                return _of_snapshot(path, file)
    except (OSError, KeyError) as cause:
        raise FormatError(f"'{path}' is not a whole snapshot or checkpoint: {cause}") from None
    if kind == b"posdiv checkpoint":
        raise FormatError(*refusal.args) from None
    raise FormatError(f"'{path}' is neither a snapshot nor a checkpoint") from None


def _of_snapshot(path: PathLike, file: Any) -> Output:
    if file.attrs["format_version"] > _SNAPSHOT_FORMAT:
        raise FormatError(f"the snapshot '{path}' has format {file.attrs['format_version']}, which "
                          "needs a later release") from None
    run = file["simulation_parameters"].attrs
    dimension = int(run["dimensionality"])
    grid = file["data/grid_0000000000"]
    names = dict.fromkeys([*PRIMITIVE, *grid])
    output = Output((name, grid[name][(0,) * (3 - dimension)]) for name in names)
    output.time = float(run["current_time"])
    output.gamma = float(run["gamma"]) if "gamma" in run else None
    output.edges = tuple(file["cell_edges"][axis][()] for axis in "xyz"[:dimension])
    output.coordinates = name_of("posdiv_coordinates", int(run["geometry"]))
    output.subcells = int(run.get("subcells", 1))
    return output
