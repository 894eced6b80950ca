"""What a checkpoint says of itself."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Optional

import numpy as np

from ._arguments import Array, PathLike
from ._handle import call
from ._headers import name_of
from ._library import ffi, text


@dataclass(frozen=True)
class CheckpointDescription:
    """The arguments of a matching Mesh and State, and the note."""

    cells: tuple[int, ...]
    lower: tuple[float, ...]
    upper: tuple[float, ...]
    boundary: dict[str, str]
    degree: int
    gamma: Optional[float]
    """None unless the gas is ideal."""
    note: str
    sound_speed: Optional[float] = None
    """None unless the gas is isothermal."""
    scalars: tuple[str, ...] = ()
    coordinates: str = "cartesian"
    faces: dict[str, Array] = field(default_factory=dict, compare=False, repr=False)


def _note(path: PathLike) -> str:
    length = ffi.new("size_t *")
    call("checkpoint_read_note", path, ffi.NULL, 0, length)
    note = ffi.new("char[]", length[0] + 1)
    call("checkpoint_read_note", path, note, len(note), length)
    return text(note)


def _scalars(path: PathLike) -> tuple[str, ...]:
    names: list[str] = []
    name = ffi.new("char[32]")
    while True:
        call("checkpoint_describe_scalar", path, len(names), name)
        if not text(name):
            return tuple(names)
        names.append(text(name))


def _faces(path: PathLike, axis: int, cells: int) -> Array:
    faces = np.empty(cells + 1)
    call("checkpoint_describe_faces", path, axis, ffi.from_buffer("double[]", faces))
    return faces


def describe_checkpoint(path: PathLike) -> CheckpointDescription:
    """Reads all but the solution."""
    dimension, degree, gamma = ffi.new("int *"), ffi.new("int *"), ffi.new("double *")
    cells, sides = ffi.new("int[3]"), ffi.new("int[6]")
    lower, upper = ffi.new("double[3]"), ffi.new("double[3]")
    call("checkpoint_describe", path, dimension, cells, lower, upper, sides, degree)
    sound_speed = ffi.new("double *")
    call("checkpoint_describe_gas", path, gamma, sound_speed)
    coordinates = ffi.new("posdiv_coordinates *")
    call("checkpoint_describe_coordinates", path, coordinates)
    faces = {"xyz"[axis]: _faces(path, axis, cells[axis]) for axis in range(dimension[0])}
    axes = slice(0, dimension[0])
    boundary = {name_of("posdiv_side", side): name_of("posdiv_boundary", sides[side])
                for side in range(2 * dimension[0])}
    return CheckpointDescription(tuple(cells[axes]), tuple(lower[axes]), tuple(upper[axes]),
                                 boundary, degree[0], gamma[0] or None, _note(path),
                                 sound_speed[0] or None, _scalars(path),
                                 name_of("posdiv_coordinates", coordinates[0]), faces)
