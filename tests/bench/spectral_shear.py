"""The problem `viscous_shear` by a Fourier method, as a reference that favours neither code.

The variables are the velocity, ln p, the entropy ln(p / rho^gamma) and the dye. Sound in the mean
gas is integrated exactly, and the rest by fourth-order exponential time differencing.
"""

from __future__ import annotations

import numpy as np
from references import Array
from scipy.fft import irfft2, rfft2

GAMMA = 5 / 3
TEMPERATURE = 10.0
DIFFUSIVITY = 2e-5
SOUND = (GAMMA * TEMPERATURE)**0.5
END = 4
STEPS_A_POINT = 10


class Flow:
    """On side x 2 side points, in single precision. A state holds the transforms of the two sound
    waves, the velocity across the wavevector, the entropy and the dye."""

    def __init__(self, side: int) -> None:
        self.side = side
        self.kx = (2 * np.pi * np.fft.rfftfreq(side, 1 / side)).astype("f4")
        self.ky = (2 * np.pi * np.fft.fftfreq(2 * side, 1 / side)).astype("f4")[:, None]
        self.k = np.hypot(self.kx, self.ky)
        self.nx, self.ny = (part / np.maximum(self.k, 1) for part in (self.kx, self.ky))
        self.nx[0, 0] = 1
        # Against aliasing, it spares all but the last fifth of the wavenumbers.
        self.filter = np.exp(-36 * ((self.kx / (np.pi * side))**36
                                    + (self.ky / (np.pi * side))**36))

    def pack(self, u: Array, v: Array, log_p: Array, entropy: Array, dye: Array) -> Array:
        along, sound = self.nx * u + self.ny * v, SOUND / GAMMA * log_p
        return np.array([sound + along, sound - along, self.nx * v - self.ny * u, entropy, dye])

    def unpack(self, state: Array) -> list[Array]:
        along = (state[0] - state[1]) / 2
        return [self.nx * along - self.ny * state[2], self.ny * along + self.nx * state[2],
                GAMMA / SOUND / 2 * (state[0] + state[1]), state[3], state[4]]

    def start(self) -> Array:
        y, x = np.indices((2 * self.side, self.side)) / self.side
        stream = np.tanh((y - 0.5) / 0.05) - np.tanh((y - 1.5) / 0.05)
        bumps = np.exp(-((y - 0.5) / 0.2)**2) + np.exp(-((y - 1.5) / 0.2)**2)
        fields = stream - 1, 0.01 * np.sin(2 * np.pi * x) * bumps, 0 * x, 0 * x, 1 - stream / 2
        return self.pack(*map(rfft2, fields)).astype("c8")

    def rates(self, state: Array) -> Array:
        """All but those of sound in the mean gas."""
        fields = u_k, v_k, p_k, s_k, c_k = self.unpack(state)
        dx, dy, laplace = 1j * self.kx, 1j * self.ky, -DIFFUSIVITY * self.k**2
        t_k = (s_k + (GAMMA - 1) * p_k) / GAMMA
        u, v, warmer = irfft2(u_k), irfft2(v_k), TEMPERATURE * np.expm1(irfft2(t_k))
        (ux, uy), (vx, vy), (px, py), (sx, sy), (cx, cy) = (
            (irfft2(dx * field), irfft2(dy * field)) for field in fields)
        rx, ry = DIFFUSIVITY / GAMMA * (px - sx), DIFFUSIVITY / GAMMA * (py - sy)
        xx, xy, yy = (4 * ux - 2 * vy) / 3, uy + vx, (4 * vy - 2 * ux) / 3
        heat = (GAMMA - 1) * (
            DIFFUSIVITY * (xx * ux + xy * xy + yy * vy) / (TEMPERATURE + warmer)
            + px * (DIFFUSIVITY * px - rx) + py * (DIFFUSIVITY * py - ry))
        squeeze, conduction = DIFFUSIVITY / 3 * (dx * u_k + dy * v_k), (GAMMA - 1) * laplace * t_k
        return self.pack(
            rfft2(rx * xx + ry * xy - u * ux - v * uy - warmer * px) + laplace * u_k + dx * squeeze,
            rfft2(rx * xy + ry * yy - u * vx - v * vy - warmer * py) + laplace * v_k + dy * squeeze,
            rfft2(heat - u * px - v * py) + conduction, rfft2(heat - u * sx - v * sy) + conduction,
            rfft2((rx - u) * cx + (ry - v) * cy) + laplace * c_k)


def dye_mass(side: int) -> Array:
    """Its values at the points, at the end."""
    flow = Flow(side)
    step = END / (STEPS_A_POINT * side)
    z = -1j * SOUND * step * np.array([1, -1, 0, 0, 0])[:, None, None] * flow.k
    # Means over a circle avoid the cancellation at small z.
    weights = np.zeros((4, *z.shape), complex)
    for w in (z + np.exp(2j * np.pi * (i + 0.5) / 16) for i in range(16)):
        e = np.exp(w)
        weights += [(np.exp(w / 2) - 1) / w, (e * (4 - 3 * w + w * w) - 4 - w) / w**3,
                    2 * (2 + w + e * (w - 2)) / w**3, (e * (4 - w) - 4 - 3 * w - w * w) / w**3]
    to_half, of_first, of_middle, of_last = (step / 16 * weights).astype("c8")
    half, whole = np.exp(z / 2).astype("c8"), np.exp(z).astype("c8")
    state = flow.start()
    for _ in range(STEPS_A_POINT * side):
        first, moved = flow.rates(state), half * state
        early = moved + to_half * first
        second = flow.rates(early)
        third = flow.rates(moved + to_half * second)
        last = flow.rates(half * early + to_half * (2 * third - first))
        state = flow.filter * (whole * state + of_first * first + of_middle * (second + third)
                               + of_last * last)
    _, _, log_p, entropy, dye = map(irfft2, flow.unpack(state))
    return np.asarray(np.exp((log_p - entropy) / GAMMA) * dye, float)


def averages(points: Array, side: int) -> Array:
    """Of the Fourier series through the points, over side x 2 side cells."""
    def matrix(count: int, cells: int) -> Array:
        waves = np.fft.fftfreq(count, 1 / count)
        phases = np.exp(2j * np.pi * np.outer(np.arange(cells) + 0.5, waves) / cells)
        return np.asarray(((phases * np.sinc(waves / cells)) @ np.fft.fft(np.eye(count))).real)

    rows, columns = points.shape
    return np.asarray(matrix(rows, 2 * side) @ points @ matrix(columns, side).T / points.size)
