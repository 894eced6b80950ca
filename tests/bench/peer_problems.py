"""The benchmark problems as initial data for a finite-volume code."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable, Sequence

import numpy as np
from numpy import cos, pi, sin, sqrt
from references import Array

Fields = Callable[[Array, Array, Array], Sequence[Any]]


@dataclass(frozen=True)
class Problem:
    """A square or cube. `fluid` gives rho, vx, vy, vz and p; `potential` gives A."""

    dimension: int
    lower: float
    upper: float
    gamma: float
    end: float
    boundary: str
    fluid: Fields
    potential: Fields
    rk3_cfl: float = 1  # the largest at which RK3+WENO-Z was seen to be stable


def rotor_fluid(x: Array, y: Array, _: Array) -> Sequence[Any]:
    radius = np.hypot(x - 0.5, y - 0.5)
    taper = np.clip((0.115 - radius) / 0.015, 0, 1)
    spin = taper / np.maximum(radius, 0.1)
    return 1 + 9 * taper, spin * (0.5 - y), spin * (x - 0.5), 0, 0.5


def alfven_fluid(x: Array, y: Array, _: Array) -> Sequence[Any]:
    phase = sqrt(2) * pi * (x + y)
    return 1, -0.1 * sqrt(0.5) * sin(phase), 0.1 * sqrt(0.5) * sin(phase), 0.1 * cos(phase), 0.1


def alfven_potential(x: Array, y: Array, _: Array) -> Sequence[Any]:
    phase = sqrt(2) * pi * (x + y)
    return 0, 0.1 / (sqrt(2) * pi) * sin(phase), sqrt(0.5) * (y - x) + 0.05 / pi * cos(phase)


def swirl(a: Array, b: Array, phase: float) -> Array:
    return np.asarray(0.25 * (sin(a + phase) + cos(2 * b + phase + 1) + 0.5 * sin(2 * a - b)))


BLAST_FIELD = 100 / sqrt(4 * pi)
PROBLEMS = {
    "alfven": Problem(2, 0, sqrt(2), 5 / 3, 1, "periodic", alfven_fluid, alfven_potential),
    "orszag_tang": Problem(2, 0, 2 * pi, 5 / 3, 2, "periodic",
                           lambda x, y, z: (25 / 9, -sin(y), sin(x), 0, 5 / 3),
                           lambda x, y, z: (0, 0, cos(y) + 0.5 * cos(2 * x))),
    "rotor": Problem(2, 0, 1, 5 / 3, 0.295, "periodic", rotor_fluid,
                     lambda x, y, z: (0, 0, 2.5 / sqrt(4 * pi) * y)),
    "blast_i": Problem(2, -0.5, 0.5, 1.4, 0.01, "outflow",
                       lambda x, y, z: (1, 0, 0, 0, np.where(x * x + y * y <= 0.01, 1e3, 0.1)),
                       lambda x, y, z: (0, 0, BLAST_FIELD * y)),
    "orszag_tang_3d": Problem(
        3, 0, 2 * pi, 5 / 3, 2, "periodic",
        lambda x, y, z: (25 / 9, 0.5 * sin(z) - sin(y), sin(x) + 0.3 * cos(z), 0.5 * sin(x + y),
                         5 / 3),
        lambda x, y, z: (0.5 * cos(z), 0.4 * sin(z + x), cos(y) + 0.5 * cos(2 * x))),
    "blast_i_3d": Problem(
        3, -0.5, 0.5, 1.4, 0.01, "outflow",
        lambda x, y, z: (1, 0, 0, 0, np.where(x * x + y * y + z * z <= 0.01, 1e3, 0.1)),
        lambda x, y, z: (0, 0, BLAST_FIELD * y)),
    "turbulence_3d": Problem(
        3, 0, 2 * pi, 5 / 3, 6, "periodic",
        lambda x, y, z: (1, swirl(y, z, 1), swirl(z, x, 3), swirl(x, y, 5), 0.6),
        lambda x, y, z: (0, 0.1 * x, 0), rk3_cfl=0.8),
}


def averaged(fields: Fields, lines: Sequence[Array], axes: Sequence[int]) -> Array:
    """By a Gauss rule over the intervals along `axes`, at the lines along the others: [z][y][x]."""
    nodes, weights = np.polynomial.legendre.leggauss(3)
    total: Any = 0
    for choice in np.ndindex(*[3] * len(axes)):
        places = list(lines)
        for axis, n in zip(axes, choice):
            places[axis] = lines[axis][:-1] + np.diff(lines[axis]) * (1 + nodes[n]) / 2
        z, y, x = np.meshgrid(*places[::-1], indexing="ij", sparse=True)
        values = np.broadcast_arrays(x, y, z, *fields(x, y, z))[3:]
        total = total + np.prod(weights[list(choice)] / 2) * np.array(values)
    return np.asarray(total)


def initial_data(problem: Problem, counts: Sequence[int]) -> tuple[Array, list[Array]]:
    """The averages of density, momentum and energy, and the field on the faces."""
    lines = [np.linspace(problem.lower, problem.upper, count + 1) for count in counts]
    edges = [averaged(problem.potential, lines, [c])[c] for c in range(3)]

    def slope(c: int, axis: int) -> Array:
        return np.asarray(np.diff(edges[c], axis=2 - axis) / (lines[axis][1] - lines[axis][0]))

    def conserved(x: Array, y: Array, z: Array) -> Sequence[Any]:
        rho, *velocity, p = problem.fluid(x, y, z)
        return (rho, *(rho * v for v in velocity),
                p / (problem.gamma - 1) + rho * sum(v * v for v in velocity) / 2)

    faces = [slope((c + 2) % 3, (c + 1) % 3) - slope((c + 1) % 3, (c + 2) % 3) for c in range(3)]
    averages = averaged(conserved, lines, [0, 1, 2])
    for c, face in enumerate(faces):
        averages[4] += (np.delete(face, 0, 2 - c) + np.delete(face, -1, 2 - c))**2 / 8
    return averages, faces
