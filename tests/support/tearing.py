"""The growth rate of the shipped problem `tearing`: from its eigenvalue problem, and from a run."""

from __future__ import annotations

import numpy as np
from posdiv_run import Result
from references import Array

WAVENUMBER = 0.5
SOUND_SPEED = 0.5


def linearised(eta: float, strength: float, count: int) -> Array:
    """The isothermal equations about strength (0, sin x, cos x), by collocation."""
    x = 2 * np.pi * np.arange(count) / count
    one = np.eye(count)
    waves = np.fft.fftfreq(count, 1 / count)[:, None]
    dx, dxx = (np.fft.ifft((1j * waves)**n * np.fft.fft(one, axis=0), axis=0).real for n in (1, 2))
    dy, laplace = 1j * WAVENUMBER * one, dxx - WAVENUMBER**2 * one
    by, bz, none = np.diag(strength * np.sin(x)), np.diag(strength * np.cos(x)), 0 * one
    # The density, the velocity, and the z components of the potential and the field.
    return np.block([
        [none, -dx, -dy, none, none, none],
        [-SOUND_SPEED**2 * dx, none, none, none, by @ laplace + bz @ dx, -dx @ bz],
        [-SOUND_SPEED**2 * dy, none, none, none, bz @ dy, -bz @ dy],
        [none, none, none, none, -by @ dy, by @ dy],
        [none, by, none, none, eta * laplace, none],
        [none, -dx @ bz, -bz @ dy, by @ dy, none, eta * laplace]])


def eigenvalue(eta: float, strength: float, count: int = 64) -> float:
    rates = linearised(eta, strength, count)
    shift = 2 * eta**0.6
    inverse = np.linalg.inv(rates - shift * np.eye(len(rates)))
    mode = np.repeat(np.eye(6)[4], count).astype(complex)
    for _ in range(60):
        mode = inverse @ mode / np.linalg.norm(mode)
    return float((np.vdot(mode, rates @ mode) / np.vdot(mode, mode)).real)


def growth(result: Result, first: str, interval: float) -> float:
    """Of the field across the sheets, from the snapshot `first` to the end."""
    early, late = (np.linalg.norm(np.fft.fft(result.field("mag_field_x", name)[0], axis=0)[1])
                   for name in (first, "final.h5"))
    return float(np.log(late / early) / interval)
