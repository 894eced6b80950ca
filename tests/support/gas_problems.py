"""Problems of gas dynamics with a known answer. Each function runs one and gives its error."""

from __future__ import annotations

from typing import Callable

import numpy as np
from exact import Riemann, noh_density, radial_averages, sedov_density
from posdiv_run import ROOT, Result
from references import Array, cells, relative_error

Runner = Callable[..., Result]


def problem(name: str) -> str:
    return str(ROOT / "tests" / "problems" / f"{name}.ini")


def cube(d: int, count: int, lower: float, upper: float) -> list[str]:
    return [f"constants.d={d}", cells(*[count] * d), "mesh.lower=" + f"{lower} " * d,
            "mesh.upper=" + f"{upper} " * d]


def density(result: Result) -> Array:
    return result.field("density").squeeze()


def sedov(run: Runner, d: int, count: int, *settings: str) -> float:
    found = density(run(problem("sedov"), *cube(d, count, -1.2, 1.2), f"constants.n={count}",
                        f"constants.ambient={1e-6 if d == 1 else 1e-10}", *settings))
    return relative_error(found, radial_averages(sedov_density(d), found.shape, -1.2, 1.2, 8))


def sedov_octant(run: Runner, count: int, *settings: str) -> float:
    walls = [f"boundary.{axis}_lower=wall" for axis in "xyz"]
    found = density(run(problem("sedov"), *cube(3, count, 0, 1.2), f"constants.n={count}", *walls,
                        *settings))
    return relative_error(found, radial_averages(sedov_density(3), found.shape, 0, 1.2, 8))


def noh(run: Runner, d: int, count: int, *settings: str) -> float:
    """Only the part that no gas from beyond the open sides has reached is compared."""
    walls = [f"boundary.{axis}_lower=wall" for axis in "xyz"[:d]]
    found = density(run(problem("noh"), *cube(d, count, 0, 1), *walls, *settings))
    inner = (slice(0, count // 3),) * d
    exact = radial_averages(noh_density(d, 0.6), found.shape, 0, 1)
    return relative_error(found[inner], exact[inner])


def tube(run: Runner, riemann: Riemann, *settings: str, reach: float = 0.45) -> float:
    """At the time when the fastest wave has gone the distance `reach`; the ends are at 0.5."""
    end = reach / riemann.fastest()
    found = density(run(problem("tube"), *riemann.settings(), f"time.end={end!r}", *settings))
    return relative_error(found, riemann.density(len(found), end))


def gresho(run: Runner, mach: float, *settings: str) -> float:
    """The error of the velocity after one turn."""
    vortex = [problem("gresho"), f"constants.mach={mach}", *settings]
    start, end = run(*vortex, "time.end=0"), run(*vortex)
    return relative_error(*(np.array([result.field(f"velocity_{axis}") for axis in "xy"])
                            for result in (end, start)))


def ripple(run: Runner, *settings: str) -> float:
    """Behind a slow shock, between it and the start-up error, which has drifted away."""
    found = density(run(problem("slow_shock"), *settings))
    return float(np.ptp(found[int(0.55 * len(found)):int(0.72 * len(found))]) / 8)
