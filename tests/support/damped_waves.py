"""Linear waves with diffusion: their exact decay rates, and those of posdiv-run."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Mapping, Sequence

import numpy as np
import posdiv_run
from numpy.typing import NDArray

GAMMA = 5 / 3
AMPLITUDE = 1e-7
KEYS = ["rho", "vx", "vy", "vz", "bx", "by", "bz", "p", "dye"]
FIELDS = ["density", *(f"{name}_{axis}" for name in ("velocity", "mag_field") for axis in "xyz"),
          "pressure", "dye"]


@dataclass(frozen=True)
class Wave:
    """One wavelength along each axis of a unit box, in gas of density 1.

    It is the eigenmode that best matches `like`, which has an entry for each of KEYS.
    """

    cells: Sequence[int]
    diffusion: Mapping[str, float]
    like: Sequence[float]
    field: Sequence[float] = (0, 0, 0)
    pressure: float = 0.6

    @property
    def k(self) -> NDArray[Any]:
        return 2 * np.pi * (np.arange(3) < len(self.cells))

    def rates(self) -> NDArray[Any]:
        """The linearised equations. The field's divergence is made to decay at once."""
        nu, eta, chi, parallel, mixing = (self.diffusion.get(key, 0) for key in (
            "viscosity", "resistivity", "conduction", "parallel_conduction", "scalars"))
        k, b, one = self.k, np.array(self.field, float), np.eye(3)
        matrix = np.zeros((9, 9), complex)
        matrix[0, 1:4] = matrix[1:4, 7] = -1j * k
        matrix[7, 1:4] = -1j * GAMMA * self.pressure * k
        matrix[1:4, 4:7] = 1j * (k @ b * one - np.outer(k, b))
        matrix[4:7, 1:4] = matrix[1:4, 4:7].T
        matrix[1:4, 1:4] = -nu * (k @ k * one + np.outer(k, k) / 3)
        matrix[4:7, 4:7] = -eta * (k @ k) * one - 1e3 * np.outer(k, k)
        heat = (GAMMA - 1) * (chi * k @ k + (parallel * (k @ b)**2 / (b @ b) if parallel else 0))
        matrix[7, [0, 7]] = heat * self.pressure, -heat
        matrix[8, 8] = -mixing * k @ k
        return matrix

    def part(self, wave: NDArray[Any], rate: complex) -> NDArray[Any]:
        """What a wave has of the eigenmodes with this rate."""
        rates, modes = np.linalg.eig(self.rates())
        sizes = np.linalg.lstsq(modes, wave.astype(complex), rcond=None)[0]
        return np.asarray(modes @ (sizes * np.isclose(rates, rate, rtol=1e-9)))

    def mode(self) -> tuple[complex, NDArray[Any]]:
        parts = {rate: self.part(np.array(self.like), rate)
                 for rate in np.linalg.eigvals(self.rates())}
        rate = max(parts, key=lambda rate: float(np.linalg.norm(parts[rate])))
        return rate, parts[rate] / np.abs(parts[rate]).max()

    def problem(self, folds: float) -> str:
        rate, mode = self.mode()
        dimension = len(self.cells)
        phase = f"2*pi*({'+'.join('xyz'[:dimension])})"

        def wave(size: complex) -> str:
            return f"{AMPLITUDE}*({size.real:.17g}*cos({phase}) - {size.imag:.17g}*sin({phase}))"

        means = [1, 0, 0, 0, *self.field, self.pressure, 0.5]
        lines = [f"{key} = {mean} + {wave(size)}" for key, mean, size in zip(KEYS, means, mode)]
        if dimension > 1:
            potential = 1j * np.cross(self.k, mode[4:7]) / (self.k @ self.k)
            lines[4:7] = [f"b{axis} = {mean}\na{axis} = {wave(size)}"
                          for axis, mean, size in zip("xyz", self.field, potential)]
        else:
            lines[4] = f"bx = {self.field[0]}"
        return "\n".join([
            "[mesh]", f"cells = {' '.join(map(str, self.cells))}", "lower =" + " 0" * dimension,
            "upper =" + " 1" * dimension, "[time]", f"end = {folds / -rate.real}", "[initial]",
            *lines[:8], "[scalars]", lines[8], "[diffusion]",
            *(f"{key} = {value}" for key, value in self.diffusion.items()), ""])

    def rate_error(self, folder: Path, *overrides: str, folds: float = 0.3) -> float:
        """The relative error of the decay rate, over this many e-foldings."""
        rate, mode = self.mode()
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "wave.ini").write_text(self.problem(folds))
        result = posdiv_run.run(folder / "wave.ini", *overrides, folder=folder / "out")
        averaging = np.prod(np.sinc(1 / np.array(self.cells)))
        found = np.array([2 * np.fft.fftn(result.field(name).squeeze())[(1,) * len(self.cells)]
                          for name in FIELDS]) / (np.prod(self.cells) * averaging * AMPLITUDE)
        left = np.vdot(mode, self.part(found, rate)) / np.vdot(mode, mode)
        return float(-np.log(abs(left)) / folds - 1)


def like(**sizes: float) -> list[float]:
    return [sizes.get(key, 0) for key in KEYS]


def waves(cells: Sequence[int], value: float) -> dict[str, Wave]:
    """One of each kind, for a diffusivity."""
    x, y, z = [(0, 1, 1), (1, -1, 1), (1, 1, -2)][len(cells) - 1]
    oblique = (0.6, 0.2, 0.5)
    return {
        "shear": Wave(cells, {"viscosity": value}, like(vx=x, vy=y, vz=z)),
        "sound": Wave(cells, {"viscosity": value}, like(rho=1, vx=1, p=1)),
        "field": Wave(cells, {"resistivity": value}, like(bx=x, by=y, bz=z)),
        "alfven": Wave(cells, {"resistivity": value, "viscosity": value / 2},
                       like(vx=x, vy=y, vz=z, bx=x, by=y, bz=z), oblique),
        "entropy": Wave(cells, {"conduction": value}, like(rho=1)),
        "warm sound": Wave(cells, {"conduction": value}, like(rho=1, vx=1, p=1)),
        "along the field": Wave(cells, {"parallel_conduction": value}, like(rho=1), oblique),
        "dye": Wave(cells, {"scalars": value}, like(dye=1)),
    }
