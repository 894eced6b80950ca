"""Runs an Athena++ binary on the benchmark problems. doc/performance.md says which binary."""

from __future__ import annotations

import re
import resource
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Sequence

import h5py
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# Integrator and reconstruction, by the name under which results are shown.
SCHEMES = {"VL2+PLM": ("vl2", "2"), "RK3+WENO-Z": ("rk3", "wenoz")}


@dataclass(frozen=True)
class Problem:
    """A square problem. `fluid` gives rho, vx, vy, vz, Bz and p; `potential` gives Az."""

    lower: float
    upper: float
    gamma: float
    end: float
    boundary: str
    fluid: Callable[[Array, Array], Sequence[Any]]
    potential: Callable[[Array, Array], Array]


def rotor_fluid(x: Array, y: Array) -> Sequence[Any]:
    radius = np.hypot(x - 0.5, y - 0.5)
    taper = np.clip((0.115 - radius) / 0.015, 0, 1)
    spin = taper / np.maximum(radius, 0.1)
    return 1 + 9 * taper, spin * (0.5 - y), spin * (x - 0.5), 0, 0, 0.5


def alfven_fluid(x: Array, y: Array) -> Sequence[Any]:
    phase = np.sqrt(2) * np.pi * (x + y)
    across = 0.1 * np.sqrt(0.5) * np.sin(phase)
    return 1, -across, across, 0.1 * np.cos(phase), 0.1 * np.cos(phase), 0.1


PROBLEMS = {
    "alfven": Problem(0, np.sqrt(2), 5 / 3, 1, "periodic", alfven_fluid,
                      lambda x, y: np.sqrt(0.5) * (y - x)
                      + 0.05 / np.pi * np.cos(np.sqrt(2) * np.pi * (x + y))),
    "orszag_tang": Problem(0, 2 * np.pi, 5 / 3, 2, "periodic",
                           lambda x, y: (25 / 9, -np.sin(y), np.sin(x), 0, 0, 5 / 3),
                           lambda x, y: np.cos(y) + 0.5 * np.cos(2 * x)),
    "rotor": Problem(0, 1, 5 / 3, 0.295, "periodic", rotor_fluid,
                     lambda x, y: 2.5 / np.sqrt(4 * np.pi) * y),
    "blast_i": Problem(-0.5, 0.5, 1.4, 0.01, "outflow",
                       lambda x, y: (1, 0, 0, 0, 0, np.where(x * x + y * y <= 0.01, 1e3, 0.1)),
                       lambda x, y: 100 / np.sqrt(4 * np.pi) * y),
}


@dataclass(frozen=True)
class Outcome:
    cpu_seconds: float
    density: Array
    field_x: Array


def write_initial_data(problem: Problem, cells: int, layers: int, path: Path) -> None:
    """Cell averages by a Gauss rule, and face fields from the potential at the corners."""
    edges = np.linspace(problem.lower, problem.upper, cells + 1)
    spacing = edges[1] - edges[0]
    potential = problem.potential(*np.meshgrid(edges, edges))
    field_x, field_y = np.diff(potential, axis=0) / spacing, -np.diff(potential, axis=1) / spacing
    averages = np.zeros((6, cells, cells))
    nodes, weights = np.polynomial.legendre.leggauss(3)
    for i, j in np.ndindex(3, 3):
        x, y = np.meshgrid(*(edges[:-1] + spacing * (1 + nodes[n]) / 2 for n in (i, j)))
        rho, vx, vy, vz, bz, p = (value + 0 * x for value in problem.fluid(x, y))
        energy = p / (problem.gamma - 1) + rho * (vx**2 + vy**2 + vz**2) / 2
        averages += weights[i] * weights[j] / 4 * np.array(
            [rho, rho * vx, rho * vy, rho * vz, energy, bz])
    averages[4] += ((field_x[:, 1:] + field_x[:, :-1])**2 + (field_y[1:] + field_y[:-1])**2) / 8
    averages[4] += averages[5]**2 / 2
    with h5py.File(path, "w") as file:
        file["cons"] = np.repeat(averages[:5, None, None], layers, axis=2)
        file["b1"] = np.repeat(field_x[None, None], layers, axis=1)
        file["b2"] = np.repeat(field_y[None, None], layers, axis=1)
        file["b3"] = np.repeat(averages[5][None, None], layers + 1, axis=1)


def parameters(problem: Problem, cells: int, layers: int, scheme: str, cycles: int) -> str:
    """One mesh block, at the largest CFL number that Athena++ allows VL2."""
    mesh: dict[str, Any] = {}
    for axis, count in ((1, cells), (2, cells), (3, layers)):
        mesh |= {f"nx{axis}": count, f"x{axis}min": problem.lower, f"x{axis}max": problem.upper,
                 f"ix{axis}_bc": problem.boundary, f"ox{axis}_bc": problem.boundary}
    variables = ("dens", "mom1", "mom2", "mom3", "etot")
    blocks: dict[str, dict[str, Any]] = {
        "job": {"problem_id": "run"},
        "time": {"cfl_number": 0.5 if layers == 1 else 1 / 3, "nlim": cycles, "tlim": problem.end,
                 "integrator": SCHEMES[scheme][0], "xorder": SCHEMES[scheme][1], "ncycle_out": 0},
        "output1": {"file_type": "hdf5", "variable": "cons", "dt": 10 * problem.end},
        "mesh": mesh,
        "hydro": {"gamma": problem.gamma},
        "problem": {"input_filename": "initial.h5", "dataset_cons": "cons",
                    **{f"dataset_b{axis}": f"b{axis}" for axis in (1, 2, 3)},
                    **{f"index_{name}": index for index, name in enumerate(variables)}},
    }
    return "".join(f"<{name}>\n" + "".join(f"{key} = {value}\n" for key, value in block.items())
                   for name, block in blocks.items())


def launch(binary: Path, name: str, cells: int, scheme: str, folder: Path, layers: int = 1,
           cycles: int = -1) -> tuple[float, float]:
    """The whole process's CPU seconds, and the nanoseconds of a zone-cycle in its main loop."""
    problem = PROBLEMS[name]
    write_initial_data(problem, cells, layers, folder / "initial.h5")
    (folder / "parameters").write_text(parameters(problem, cells, layers, scheme, cycles))
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    printed = subprocess.run([binary.absolute(), "-i", "parameters"], cwd=folder, check=True,
                             capture_output=True, text=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    rate = re.search(r"zone-cycles/cpu_second = (\S+)", printed)
    if rate is None:
        raise RuntimeError(f"Athena++ did not finish:\n{printed}")
    return (after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime,
            1e9 / float(rate.group(1)))


def run(binary: Path, name: str, cells: int, scheme: str) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        seconds, _ = launch(binary, name, cells, scheme, Path(folder))
        with h5py.File(Path(folder) / "run.out1.00001.athdf", "r") as file:
            return Outcome(seconds, file["cons"][0, 0, 0], file["B"][0, 0, 0])


def zone_cycle_ns(binary: Path, cells: int, layers: int) -> float:
    """Of VL2+PLM on Orszag-Tang. A run that ends on its cycle limit writes no last snapshot."""
    with tempfile.TemporaryDirectory() as folder:
        return launch(binary, "orszag_tang", cells, "VL2+PLM", Path(folder), layers,
                      cycles=max(3, 2000000 // (cells * cells * layers)))[1]
