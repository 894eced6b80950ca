"""Small disturbances that diffuse, exactly, in any geometry. All are made from one solution of
Helmholtz's equation that has the mesh's symmetry."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np
from curved import PI, Array, Geometry, Vector, in_coordinates
from scipy.linalg import expm
from scipy.special import j0, j1, spherical_jn

SMALL = 1e-6
GAMMA = 5 / 3
DIFFUSIVITIES = {"viscosity": 0.05, "resistivity": 0.08, "conduction": 0.06, "scalars": 0.07}

# The solution, its gradient, and its gradient's slope along z, at a Cartesian point.
Shape = Callable[[Array, Array, Array], tuple[Array, Vector, Vector]]


def plane(wave: tuple[float, float, float]) -> tuple[float, Shape]:
    def shape(x: Array, y: Array, z: Array) -> tuple[Array, Vector, Vector]:
        phase = wave[0] * x + wave[1] * y + wave[2] * z + 0.3
        sin, cos = np.sin(phase), np.cos(phase)
        return (cos, (-wave[0] * sin, -wave[1] * sin, -wave[2] * sin),
                (-wave[0] * wave[2] * cos, -wave[1] * wave[2] * cos, -wave[2]**2 * cos))

    return float(np.linalg.norm(wave)), shape


def column(across: float, along: float) -> tuple[float, Shape]:
    def shape(x: Array, y: Array, z: Array) -> tuple[Array, Vector, Vector]:
        radius = np.hypot(x, y) + 1e-300
        bell, slope = j0(across * radius), -across * j1(across * radius) / radius
        cos, rise = np.cos(along * z + 0.3), -along * np.sin(along * z + 0.3)
        return (bell * cos, (x * slope * cos, y * slope * cos, bell * rise),
                (x * slope * rise, y * slope * rise, -along**2 * bell * cos))

    return float(np.hypot(across, along)), shape


def ball(wave: float) -> tuple[float, Shape]:
    def shape(x: Array, y: Array, z: Array) -> tuple[Array, Vector, Vector]:
        radius = np.sqrt(x * x + y * y + z * z) + 1e-300
        slope = -wave * spherical_jn(1, wave * radius) / radius
        return spherical_jn(0, wave * radius), (x * slope, y * slope, z * slope), (0, 0, 0)

    return wave, shape


def shape_for(geometry: Geometry) -> tuple[float, Shape]:
    if geometry.dimension == 1:
        return {"cartesian": plane((2, 0, 0)), "cylindrical": column(2, 0),
                "spherical": ball(2)}[geometry.coordinates]
    if geometry.dimension == 2 and geometry.coordinates in ("axisymmetric", "spherical"):
        return column(2, PI / 2)
    return plane((1.5, 1, 0 if geometry.dimension == 2 else -1.2))


def diffusing(geometry: Geometry, given: dict[str, float], *, potential: bool = False,
              with_field: bool = True) -> Callable[..., Any]:
    """Sound, heat and dye, with a flow and a field that are their own curls. A sphere's radius has
    no such twist."""
    k, shape = shape_for(geometry)
    nu, eta, kappa, mixing = (given.get(name, 0) for name in DIFFUSIVITIES)
    twist = SMALL * ((geometry.coordinates, geometry.dimension) != ("spherical", 1))
    # Of the density, the velocity's potential and the temperature.
    rates = np.array([[0, k * k, 0], [-1, -4 / 3 * nu * k * k, -1],
                      [0, (GAMMA - 1) * k * k, -(GAMMA - 1) * kappa * k * k]])

    def flow(x: Array, y: Array, z: Array, t: float) -> Any:
        value, slope, rise = shape(x, y, z)
        density, moving, heat = expm(rates * t) @ (SMALL * np.array([0.3, 0.5, 1]))
        curl = np.array(np.broadcast_arrays(slope[1] + rise[0] / k, rise[1] / k - slope[0],
                                            k * value + rise[2] / k)) * twist / k
        field = curl * np.exp(-eta * k * k * t)
        return (1 + density * value, moving * np.array(slope) + curl * np.exp(-nu * k * k * t),
                field, 1 + (density + heat) * value, field / k)

    gas = in_coordinates(geometry, flow, potential=potential, with_field=with_field)

    def with_dye(a: Array, b: Array, c: Array, t: float) -> Any:
        value = shape(*geometry.frame(a, b, c)[0])[0]
        return {**gas(a, b, c, t), "dye": 0.5 + SMALL * value * np.exp(-mixing * k * k * t)}

    if potential:
        return gas
    return with_dye
