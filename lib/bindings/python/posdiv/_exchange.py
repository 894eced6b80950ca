"""Dictionaries of NumPy arrays as the library's lists of pointers."""

from __future__ import annotations

from typing import Any, Mapping, NamedTuple, Optional, Sequence

import numpy as np

from ._arguments import Array, address, packed
from ._library import ffi
from .fields import CONSERVED, PRIMITIVE, Fields, by_long_name, names_of
from .mesh import Mesh


def face_shapes(mesh: Mesh) -> dict[str, tuple[int, ...]]:
    """By name, for each direction of the mesh."""
    return {f"mag_field_{axis}_faces": grown(mesh.shape, [d])
            for d, axis in enumerate("xyz"[:mesh.dimension])}


def grown(shape: tuple[int, ...], directions: Sequence[int]) -> tuple[int, ...]:
    """With one more entry along those directions, of which x is 0."""
    return tuple(n + (d in directions) for d, n in enumerate(shape[::-1]))[::-1]


def pointers(arrays: Mapping[str, Array], names: Sequence[str]) -> list[Any]:
    """Each keeps its array alive. A name without an array is NULL."""
    return [address(arrays[name]) if name in arrays else ffi.NULL for name in names]


class HostArrays(NamedTuple):
    form: str
    cells: list[Any]
    faces: Optional[list[Any]]
    """None if the field is given at the cells' centres."""


def _form_of(given: Mapping[str, Any]) -> str:
    primitive = [name for name in given if name in PRIMITIVE and name not in CONSERVED]
    conserved = [name for name in given if name in CONSERVED and name not in PRIMITIVE]
    if primitive and conserved:
        raise ValueError(f"the arrays have both {primitive[0]!r} and {conserved[0]!r}; give "
                         "pressure with velocity, or energy with momentum")
    form = "conserved" if conserved else "primitive"
    if names_of(form)[-1] not in given:
        raise ValueError(f"{names_of(form)[-1]!r} is missing from the arrays")
    return form


def to_import(mesh: Mesh, arrays: Any) -> HostArrays:
    faces = face_shapes(mesh)
    shapes = {**dict.fromkeys(PRIMITIVE + CONSERVED, mesh.shape), **faces}
    given = by_long_name("the arrays", arrays, shapes, ["density"])
    form = _form_of(given)
    on_faces = [name for name in faces if name in given]
    at_centers = [name[:-len("_faces")] for name in faces if name[:-len("_faces")] in given]
    if on_faces and at_centers:
        raise ValueError(f"the arrays have both {on_faces[0]!r} and {at_centers[0]!r}; give the "
                         "field along the mesh's directions either on faces or at centres")
    found = {name: packed(repr(name), value, shapes[name]) for name, value in given.items()}
    return HostArrays(form, pointers(found, names_of(form)),
                      None if at_centers else pointers(found, list(faces)))


def to_export(mesh: Mesh, form: str) -> tuple[Fields, HostArrays]:
    faces = face_shapes(mesh)
    shapes = {name: mesh.shape for name in names_of(form) if f"{name}_faces" not in faces}
    arrays = Fields((name, np.empty(shape)) for name, shape in {**shapes, **faces}.items())
    return arrays, HostArrays(form, pointers(arrays, names_of(form)), pointers(arrays, list(faces)))
