"""Published errors and reference solutions, and the measures that compare a run with them."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

DATA = Path(__file__).resolve().parents[1] / "data"
DENSITY_FILES = {"orszag_tang": "orszag_tang_t2_density.txt", "rotor": "rotor_density.txt",
                 "blast_i": "blast_i_density.txt"}

# L1 errors by cells a side, from the tables of Yan, Cao and Wu, arXiv:2508.08913.
PAPER_TABLES = {
    "alfven": {"bx": {20: 6.331e-4, 40: 7.501e-5, 80: 9.216e-6, 160: 1.146e-6, 320: 1.430e-7}},
    "vortex": {
        "mx": {20: 3.570e-1, 40: 4.854e-2, 80: 5.790e-3, 160: 5.557e-4, 320: 5.765e-5,
               640: 6.643e-6},
        "bx": {20: 2.829e-1, 40: 3.193e-2, 80: 3.768e-3, 160: 4.499e-4, 320: 5.478e-5,
               640: 6.766e-6},
        "energy": {20: 7.426e-1, 40: 1.040e-1, 80: 1.163e-2, 160: 1.090e-3, 320: 1.204e-4,
                   640: 1.432e-5}},
}

# The paper's five jets, as overrides of the shipped one.
JETS = {f"mach_{mach}_b2_{squared}": (f"constants.mach={mach}", f"constants.b0=sqrt({squared})")
        for mach, squared in ((800, 200), (800, 2000), (800, 20000), (2000, 20000),
                              (1000000, 20000))}
FASTEST_JET = JETS["mach_1000000_b2_20000"]


def cells(*counts: int) -> str:
    return "mesh.cells=" + " ".join(map(str, counts))


def reference_density(problem: str) -> Array:
    return np.loadtxt(DATA / DENSITY_FILES[problem])


def brio_wu_density(count: int) -> Array:
    fine = np.loadtxt(DATA / "brio_wu.csv", delimiter=",", skiprows=2)[:, 1]
    return np.asarray(fine.reshape(count, -1).mean(axis=1))


def relative_error(values: Array, reference: Array) -> float:
    return float(np.abs(values - reference).sum() / np.abs(reference).sum())


def log_noise(values: Array) -> float:
    """The mean checkerboard part of log10 of a 2D field, to which smooth shapes add little."""
    return float(np.abs(np.diff(np.diff(np.log10(values), 2, axis=0), 2, axis=1)).mean())
