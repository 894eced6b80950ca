"""Runs posdiv-run and reads what it writes. The tests, studies and benchmarks share this."""

from __future__ import annotations

import csv
import json
import os
import subprocess
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Mapping, Optional, Sequence, Union

if TYPE_CHECKING:
    from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[2]
PROBLEMS = ROOT / "examples" / "problems"
BINARY = Path(os.environ.get("POSDIV_RUN") or ROOT / "build" / "bin" / "posdiv-run").absolute()
MPIRUN = os.environ.get("POSDIV_MPIRUN", "").split()
FFTW = os.environ.get("POSDIV_FFTW") != "no"

Argument = Union[str, Path]


def read_field(snapshot: Path, name: str) -> NDArray[Any]:
    """A snapshot's cell averages, such as "density" or "mag_field_x", as [nz][ny][nx]."""
    # Imported here, because loading it takes longer than most tests do.
    import h5py

    with h5py.File(snapshot, "r") as file:
        values: NDArray[Any] = file["data/grid_0000000000"][name][...]
    return values


@dataclass(frozen=True)
class Result:
    """A process that has ended, and its output folder."""

    status: int
    stdout: str
    stderr: str
    folder: Path

    @cached_property
    def summary(self) -> dict[str, Any]:
        """summary.json, as it was when first asked for."""
        summary: dict[str, Any] = json.loads((self.folder / "summary.json").read_text("utf-8"))
        return summary

    @property
    def checkpoint(self) -> Path:
        return self.folder / "checkpoint.h5"

    def history(self) -> list[dict[str, float]]:
        with open(self.folder / "history.csv", newline="") as file:
            return [{key: float(row[key]) for key in row} for row in csv.DictReader(file)]

    def field(self, name: str, snapshot: str = "final.h5") -> NDArray[Any]:
        return read_field(self.folder / snapshot, name)


def command(arguments: Sequence[Argument], ranks: int = 0) -> list[str]:
    """The command line, under the MPI launcher unless `ranks` is 0."""
    if ranks and not MPIRUN:
        raise RuntimeError("POSDIV_MPIRUN names no launcher")
    launcher = [*MPIRUN, "-n", str(ranks)] if ranks else []
    return [*launcher, str(BINARY), *map(str, arguments)]


def environment(threads: Optional[int] = 1,
                extra: Optional[Mapping[str, str]] = None) -> dict[str, str]:
    """The process's variables. With `threads` None, posdiv-run chooses their number."""
    variables = {**os.environ, "OMP_NUM_THREADS": str(threads), **(extra or {})}
    if threads is None:
        del variables["OMP_NUM_THREADS"]
    return variables


def invoke(arguments: Sequence[Argument], folder: Path, *, ranks: int = 0,
           threads: Optional[int] = 1, env: Optional[Mapping[str, str]] = None,
           **options: Any) -> Result:
    """Runs with exactly these arguments, whatever comes of it. `options` go to subprocess.run."""
    if "input" not in options:
        options["stdin"] = subprocess.DEVNULL
    ended = subprocess.run(command(arguments, ranks), env=environment(threads, env),
                           capture_output=True, encoding="utf-8", errors="replace", **options)
    return Result(ended.returncode, ended.stdout, ended.stderr, folder)


def run(problem: Optional[Argument], *overrides: str, folder: Path,
        restart: Optional[Path] = None, picture: bool = False, status: Optional[int] = 0,
        **options: Any) -> Result:
    """Runs a problem into `folder`, and raises unless it exits with `status` (None allows any).

    `options` are those of invoke: ranks, threads, env and subprocess.run's.
    """
    arguments: list[Argument] = ["--quiet"]
    arguments += ["--restart", restart] if restart else []
    arguments += [problem] if problem else []
    arguments += [f"output.dir={folder}", *([] if picture else ["output.picture=off"]), *overrides]
    result = invoke(arguments, folder, **options)
    if status is not None and result.status != status:
        raise RuntimeError(f"exit status {result.status}, not {status}, from "
                           f"{command(arguments)}:\n{result.stderr}")
    if status == 0:
        result.summary  # read now: a restart into the same folder replaces it
    return result
