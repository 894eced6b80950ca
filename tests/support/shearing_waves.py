"""Waves in a shearing box: the magnetorotational mode, the epicycle, and the linear theory of
tests/problems/shearing_wave.ini, one plane wave whose kx grows in time."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Callable, Sequence

import numpy as np
from posdiv_run import ROOT, Result
from references import cells

if TYPE_CHECKING:
    from numpy.typing import NDArray

PROBLEMS = ROOT / "tests" / "problems"
AMPLITUDE = 1e-6
SHEAR = 1.5
PRESSURE = 0.15
FIELDS = ["density", "velocity_x", "velocity_y", "velocity_z",
          "mag_field_x", "mag_field_y", "mag_field_z"]


def background(time: float, field: Sequence[float]) -> NDArray[Any]:
    return np.array([field[0], field[1] - SHEAR * time * field[0], field[2]])


def wave_vector(time: float, kz: float) -> NDArray[Any]:
    return np.array([2 * np.pi * (SHEAR * time - 1), 2 * np.pi, kz])


def amplitudes(end: float, kz: float, gamma: float, field: Sequence[float],
               resistivity: float) -> NDArray[Any]:
    """Of the density, velocity, field and pressure, over AMPLITUDE. Gamma is 1 if isothermal."""

    def rates(time: float, wave: NDArray[Any]) -> NDArray[Any]:
        k, mean = wave_vector(time, kz), background(time, field)
        u, b = wave[1:4], wave[4:7]
        force = 1j * ((k @ mean) * b - k * (wave[7] + mean @ b))
        induction = 1j * ((k @ mean) * u - (k @ u) * mean) - resistivity * (k @ k) * b
        return np.array([-1j * k @ u, *(force + [2 * u[1], (SHEAR - 2) * u[0], 0]),
                         *(induction + [0, -SHEAR * b[0], 0]), -1j * gamma * PRESSURE * k @ u])

    wave = np.array([0.5, 1, 1, 0.3, 0.5, 0.5, 0, 0.5 * PRESSURE], dtype=complex)
    steps = round(400 * end)
    step = end / steps
    for time in step * np.arange(steps):
        first = rates(time, wave)
        second = rates(time + step / 2, wave + step / 2 * first)
        third = rates(time + step / 2, wave + step / 2 * second)
        fourth = rates(time + step, wave + step * third)
        wave += step / 6 * (first + 2 * second + 2 * third + fourth)
    return wave


def error(result: Result, kz: float = 0, gamma: float = 5 / 3,
          field: Sequence[float] = (0.1, 0.2, 0.15), resistivity: float = 0) -> float:
    """The largest of any cell's average in a run on the unit box, over the largest amplitude."""
    end = result.summary["time"]
    wave, k = amplitudes(end, kz, gamma, field, resistivity), wave_vector(end, kz)
    counts = np.array(result.field("density").shape[::-1])
    z, y, x = np.meshgrid(*[(np.arange(n) + 0.5) / n for n in counts[::-1]], indexing="ij")
    x = x - 0.5
    phase = np.exp(1j * (k[0] * x + k[1] * y + k[2] * z))
    means = np.prod(np.sinc(k / (2 * np.pi * counts))) * phase
    expected = [(amplitude * means).real for amplitude in wave]
    # A cell's velocity is its momentum over its mass, to which the density's slope adds.
    half = k[0] / (2 * counts[0])
    moment = 1j * (1 - half / np.tan(half)) / k[0]
    expected[2] = expected[2] - SHEAR * (wave[0] * moment * means).real
    steady = [1, 0, -SHEAR * x, 0, *background(end, field)]
    return float(max(np.abs((result.field(name) - steady[v]) / AMPLITUDE - expected[v]).max()
                     for v, name in enumerate(FIELDS)) / np.abs(wave[:7]).max())


def cube(*counts: int) -> list[str]:
    """The overrides for a wave that is oblique to all three axes."""
    return [cells(*counts), "mesh.lower=-0.5 0 0", "mesh.upper=0.5 1 1", "constants.kz=2*pi"]


def mri_rate(run: Callable[..., Result], degree: int, *keys: str) -> float:
    """Over omega, between the times 1 and 3."""
    sizes = [np.ptp(run(PROBLEMS / "mri_mode.ini", f"scheme.degree={degree}", f"time.end={end}",
                        *keys).field("mag_field_x")) for end in (1, 3)]
    return float(np.log(sizes[1] / sizes[0]) / 2)


def epicycle_loss(run: Callable[..., Result], degree: int) -> float:
    """The share of its amplitude, in 10 orbits."""
    result = run(PROBLEMS / "shearing_wave.ini", f"scheme.degree={degree}", cells(2, 2),
                 "constants.a=0", "constants.bx0=0", "initial.vx=0.1", "time.end=20*pi")
    speeds = result.field("velocity_x").mean(), 2 * result.field("velocity_y").mean()
    return float(1 - np.hypot(*speeds) / 0.1)
