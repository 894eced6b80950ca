"""What each degree resolves and costs, for doc/choosing.md."""

from __future__ import annotations

import itertools
from functools import partial

import numpy as np
import posdiv
import study
from bench_throughput import fastest
from numpy.typing import ArrayLike, NDArray

AMPLITUDE = 0.1
PERIODS = 10
TOLERANCE = 0.01
DEGREES = range(1, 5)


def alfven_wave(x: NDArray[np.float64], y: object, z: object, t: float) -> dict[str, ArrayLike]:
    along_y = AMPLITUDE * np.sin(2 * np.pi * (x + t))
    along_z = AMPLITUDE * np.cos(2 * np.pi * (x + t))
    return dict(rho=1, p=0.1, bx=1, vy=along_y, by=along_y, vz=along_z, bz=along_z)


def wave_error(degree: int, cells: int) -> float:
    """Relative, in L1, for one wavelength along x."""
    state = posdiv.State(posdiv.Mesh((cells, cells), (0, 0), (1, 1), threads=1), degree)
    state.project(alfven_wave)
    posdiv.Stepper(posdiv.Operator(state.mesh, degree)).advance(state, PERIODS)
    return state.errors(alfven_wave)["mag_field_y"]["l1"] / (2 * AMPLITUDE / np.pi)


def step_seconds(problem: str, cells: str, end: float, degree: int) -> float:
    return float(study.run("degrees", problem, f"mesh.cells={cells}", f"time.end={end}",
                           f"scheme.degree={degree}", threads=1).summary["step_cpu_seconds"])


def main() -> None:
    needed = [next(cells for cells in itertools.count(2) if wave_error(degree, cells) < TOLERANCE)
              for degree in DEGREES]
    print(f"cells in a wavelength, for {TOLERANCE:.0%} after {PERIODS} periods:", *needed)
    for problem, cells, end in ("orszag_tang", "61 61", 0.3), ("alfven_3d", "16 13 13", 0.1):
        found = fastest({degree: partial(step_seconds, problem, cells, end, degree)
                         for degree in DEGREES}, rounds=2)
        print(f"cost of {problem} on one mesh:", *(f"{found[k] / found[2]:.2g}" for k in DEGREES))


if __name__ == "__main__":
    main()
