"""Runs an Athena++ binary on the benchmark problems. doc/performance.md says which binary."""

from __future__ import annotations

import re
import resource
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

import h5py
from peer_problems import PROBLEMS, Problem, initial_data
from references import Array

# Integrator and reconstruction, by the name under which results are shown.
SCHEMES = {"VL2+PLM": ("vl2", "2"), "RK3+WENO-Z": ("rk3", "wenoz")}


@dataclass(frozen=True)
class Outcome:
    cpu_seconds: float
    fields: dict[str, Array]  # by their names in a checkpoint


def write_initial_data(problem: Problem, counts: Sequence[int], path: Path) -> None:
    averages, faces = initial_data(problem, counts)
    with h5py.File(path, "w") as file:
        file["cons"] = averages[:, None]
        for axis, face in enumerate(faces):
            file[f"b{axis + 1}"] = face[None]


def parameters(problem: Problem, counts: Sequence[int], scheme: str, cycles: int) -> str:
    """One mesh block, at the largest CFL number that is allowed and stable."""
    cfl = problem.rk3_cfl if scheme != "VL2+PLM" else 0.5 if counts[2] == 1 else 1 / 3
    mesh: dict[str, Any] = {}
    for axis, count in enumerate(counts, 1):
        mesh |= {f"nx{axis}": count, f"x{axis}min": problem.lower, f"x{axis}max": problem.upper,
                 f"ix{axis}_bc": problem.boundary, f"ox{axis}_bc": problem.boundary}
    variables = ("dens", "mom1", "mom2", "mom3", "etot")
    blocks: dict[str, dict[str, Any]] = {
        "job": {"problem_id": "run"},
        "time": {"cfl_number": cfl, "nlim": cycles, "tlim": problem.end,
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


def launch(binary: Path, name: str, cells: int, scheme: str, folder: Path,
           cycles: int = -1) -> tuple[float, float]:
    """The whole process's CPU seconds, and the nanoseconds of a zone-cycle in its main loop."""
    problem = PROBLEMS[name]
    counts = [cells, cells, cells if problem.dimension == 3 else 1]
    write_initial_data(problem, counts, folder / "initial.h5")
    (folder / "parameters").write_text(parameters(problem, counts, scheme, cycles))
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
            return Outcome(seconds, {"density": file["cons"][0, 0], "field_x": file["B"][0, 0],
                                     "momentum_x": file["cons"][list(file.attrs["VariableNames"])
                                                                .index(b"mom1"), 0]})


def zone_cycle_ns(binary: Path, dimension: int, cells: int) -> float:
    """Of VL2+PLM on Orszag-Tang. A run that ends on its cycle limit writes no last snapshot."""
    with tempfile.TemporaryDirectory() as folder:
        return launch(binary, "orszag_tang_3d" if dimension == 3 else "orszag_tang", cells,
                      "VL2+PLM", Path(folder), cycles=max(3, 2000000 // cells**dimension))[1]
