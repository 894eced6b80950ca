"""Errors of the flows on curvilinear meshes whose solutions are known."""

from __future__ import annotations

from typing import Sequence

import numpy as np
from exact import sedov_density
from gas_problems import Runner, problem
from references import Array, cells
from scipy.special import ive


def sedov_error(run: Runner, dimension: int, count: int,
                *settings: str) -> tuple[float, Array, Array]:
    """The density's relative L1 error, and the density along the axis and along the radius."""
    quadrant = ["mesh.coordinates=axisymmetric", "mesh.cells=n n", "mesh.lower=0 0",
                "mesh.upper=1.2 1.2", "boundary.y_lower=wall", "constants.volume=2*pi*h^3"]
    found = run(problem("sedov_round"), f"constants.n={count}", *(quadrant * (dimension - 1)),
                *settings).field("density")[0]
    parts = 8
    r = (np.arange(count * parts) + 0.5) * 1.2 / (count * parts)
    radius = np.hypot(r, r[:, None] if dimension == 2 else np.zeros((parts, 1)))
    weight = r**(3 - dimension) + 0 * radius
    mass, volume = (values.reshape(-1, parts, count, parts).sum(axis=(1, 3))
                    for values in (sedov_density(3)(radius) * weight, weight))
    exact = mass / volume
    return float(abs(found - exact).sum() / exact.sum()), found[:, 0], found[0]


def accretion_error(run: Runner, end: float, *settings: str) -> Array:
    """How far the rate at each cell's centre is from Bondi's. The run must leave a checkpoint."""
    # Imported here, because an interpreter cannot load a sanitized library.
    import posdiv

    found = posdiv.read(run("bondi", f"time.end={end}", *settings).checkpoint)
    r = found.centers[0]
    gas = found.sample(r)
    return np.asarray(abs(-gas["density"] * gas["velocity_x"] * r * r / 0.625 - 1))


def disc_error(run: Runner, counts: Sequence[int], orbits: float, *settings: str) -> float:
    """The largest change in a cell's density."""
    line = ["mesh.lower=1", "mesh.upper=4"] * (len(counts) == 1)
    result = run("keplerian_disc", cells(*counts), *line, f"time.end={orbits}*2*pi", *settings)
    return float(abs(result.field("density") - 1).max())


def ring_error(run: Runner, *settings: str) -> float:
    """The density's relative L1 error, against the solution for a ring without pressure."""
    found = run(problem("spreading_ring"), *settings).field("density").ravel()
    age = 0.064
    r = 0.3 + 1.7 * (np.arange(8 * found.size) + 0.5) / (8 * found.size)
    bell = np.exp(-(r - 1)**2 / age) * ive(0.25, 2 * r / age)
    density = np.sqrt(4 * np.pi) / age * r**-0.25 * bell
    mass, volume = (values.reshape(-1, 8).sum(axis=1) for values in (density * r, r))
    return float(abs(found - mass / volume).sum() / (mass / volume).sum())
