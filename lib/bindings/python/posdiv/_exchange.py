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


def _cell_shapes(mesh: Mesh, form: str) -> dict[str, tuple[int, ...]]:
    """By name, for the variables that have no faces."""
    return {name: mesh.shape for name in names_of(form) + mesh.scalars
            if f"{name}_faces" not in face_shapes(mesh)}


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


def _form_of(given: Mapping[str, Any], form: Optional[str], isothermal: bool) -> str:
    if form is None:
        by_momentum = isothermal and any(name.startswith("momentum") for name in given)
        form = "conserved" if "energy" in given or by_momentum else "mean_primitive"
    names = names_of(form)
    if names[-1] not in given and not isothermal:
        raise ValueError(f"{names[-1]!r} is missing from the arrays")
    for name in given:
        if name in PRIMITIVE + CONSERVED and name not in names:
            raise ValueError(f"the arrays have both {name!r} and {names[-1]!r}; give pressure with "
                             "velocity, or energy with momentum")
    return form


def to_import(mesh: Mesh, arrays: Any, form: Optional[str]) -> HostArrays:
    faces = face_shapes(mesh)
    shapes = {**dict.fromkeys(PRIMITIVE + CONSERVED + mesh.scalars, mesh.shape), **faces}
    given = by_long_name("the arrays", arrays, shapes, ["density"])
    form = _form_of(given, form, mesh._family.isothermal)
    on_faces = [name for name in faces if name in given]
    at_centers = [name[:-len("_faces")] for name in faces if name[:-len("_faces")] in given]
    if on_faces and at_centers:
        raise ValueError(f"the arrays have both {on_faces[0]!r} and {at_centers[0]!r}; give the "
                         "field along the mesh's directions either on faces or at centres")
    found = {name: packed(repr(name), value, shapes[name]) for name, value in given.items()}
    return HostArrays(form, pointers(found, names_of(form) + mesh.scalars),
                      None if at_centers else pointers(found, list(faces)))


def to_export(mesh: Mesh, form: str) -> tuple[Fields, HostArrays]:
    faces = face_shapes(mesh)
    shapes = {**_cell_shapes(mesh, form), **faces}
    arrays = Fields((name, np.empty(shape)) for name, shape in shapes.items())
    return arrays, HostArrays(form, pointers(arrays, names_of(form) + mesh.scalars),
                              pointers(arrays, list(faces)))


def to_add(mesh: Mesh, increments: Any) -> tuple[list[Any], list[Any]]:
    """The lists for cells and for edges. An edge needs both other axes to be the mesh's."""
    edges = [f"potential_{axis}_edges" for axis in "xyz"]
    shapes = _cell_shapes(mesh, "conserved")
    for c, name in enumerate(edges):
        others = [d for d in range(mesh.dimension) if d != c]
        if len(others) == 2:
            shapes[name] = grown(mesh.shape, others)
    found = {name: packed(repr(name), value, shapes[name])
             for name, value in by_long_name("the increments", increments, shapes).items()}
    return pointers(found, CONSERVED + mesh.scalars), pointers(found, edges)


def box_of(mesh: Mesh, box: Any) -> tuple[list[int], list[int]]:
    """The first cell and the number of cells, x first, of slices of an array of all cells."""
    parts = box if isinstance(box, tuple) else (box,)
    if len(parts) != mesh.dimension or not all(isinstance(part, slice) for part in parts):
        raise TypeError(f"box must be {mesh.dimension} slices, as np.s_ gives them, not {box!r}")
    ranges = [range(cells)[part] for cells, part in zip(mesh.cells, parts[::-1])]
    if any(cells.step != 1 or not cells for cells in ranges):
        raise ValueError(f"each slice of box must hold cells, with a step of 1, unlike {box!r}")
    return [cells.start for cells in ranges], [len(cells) for cells in ranges]
