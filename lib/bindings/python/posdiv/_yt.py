"""Arrays with any edges as a dataset of yt's."""

from __future__ import annotations

from typing import Any, Mapping, Sequence

import numpy as np

from ._arguments import Array

# yt's name for the coordinates, and the upper end of each axis that a mesh lacks.
_GEOMETRIES = {"cartesian": ("cartesian", (1, 1, 1)),
               "cylindrical": ("polar", (1, 2 * np.pi, 1)),
               "axisymmetric": ("cylindrical", (1, 1, 2 * np.pi)),
               "spherical": ("spherical", (1, np.pi, 2 * np.pi))}


def dataset_of(arrays: Mapping[str, Array], edges: Sequence[Array], coordinates: str,
               time: float) -> Any:
    import yt
    geometry, ends = _GEOMETRIES[coordinates]
    whole = [*edges, *(np.array([0., end]) for end in ends[len(edges):])]
    shape = tuple(len(faces) - 1 for faces in whole)
    return yt.load_uniform_grid(
        {name: array.T.reshape(shape) for name, array in arrays.items()}, shape,
        bbox=np.array([faces[[0, -1]] for faces in whole]), geometry=geometry, sim_time=time,
        periodicity=(False,) * 3, cell_widths=[np.diff(faces) for faces in whole])
