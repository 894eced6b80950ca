"""Exact solutions of gas dynamics, and their cell averages."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, NamedTuple

import numpy as np
from references import Array
from scipy.optimize import brentq


def radial_averages(profile: Callable[[Array], Array], shape: tuple[int, ...], lower: float,
                    upper: float, parts: int = 6) -> Array:
    """Cell averages of a function of the radius, on a cube of `shape` cells."""
    count, dimension = shape[0], len(shape)
    x = lower + (upper - lower) * (np.arange(count * parts) + 0.5) / (count * parts)
    radius = np.sqrt(sum(c * c for c in np.meshgrid(*[x] * dimension, sparse=True)))
    values = profile(np.asarray(radius)).reshape([count, parts] * dimension)
    return np.asarray(values.mean(tuple(range(1, 2 * dimension, 2))))


def sedov_density(d: int, gamma: float = 1.4) -> Callable[[Array], Array]:
    """Sedov's parametric solution for unit energy, density and time, in d dimensions."""
    compression = (gamma + 1) / (gamma - 1)
    delta, spread = 2 / (d + 2), 2 + d * (gamma - 1)
    centre, shock = delta / gamma, 2 * delta / (gamma + 1)
    beyond = (shock - centre) * np.geomspace(1e-30, 1, 40000)
    v = centre + beyond
    f1, f2 = v / shock, beyond / (shock - centre)
    f3 = (1 - spread * v / 2) / (1 - spread * shock / 2)
    f4 = compression * (1 - v / delta)
    a2 = (1 - gamma) / (2 * (gamma - 1) + d)
    a1 = (d + 2) * gamma / spread * (2 * d * (2 - gamma) / (gamma * (d + 2)**2) - a2)
    a4, a5 = a1 * (d + 2) / (2 - gamma), 2 / (gamma - 2)
    x = f1**-delta * f2**-a2 * f3**-a1
    density = compression * f2**(d * a2 / (1 - gamma)) * f3**a4 * f4**a5
    pressure = shock * delta * f1**(delta * d) * f3**(a4 - 2 * a1) * f4**(1 + a5)
    energy = density * (v * x)**2 / 2 + pressure / (gamma - 1)
    volume = (2, np.pi, 4 * np.pi / 3)[d - 1] * x**d
    radius = np.sum(np.diff(volume) * (energy[1:] + energy[:-1]) / 2)**(-1 / (d + 2))
    return lambda r: np.asarray(np.interp(r, radius * x, density, right=1))


def noh_density(d: int, time: float) -> Callable[[Array], Array]:
    """For gamma = 5/3."""
    return lambda r: np.asarray(np.where(r < time / 3, 4.0**d, (1 + time / r)**(d - 1)))


class Gas(NamedTuple):
    rho: float
    v: float
    p: float


@dataclass(frozen=True)
class Riemann:
    """A Riemann problem of an ideal gas that opens no vacuum."""

    left: Gas
    right: Gas
    gamma: float = 1.4

    def sound(self, gas: Gas) -> float:
        return float(np.sqrt(self.gamma * gas.p / gas.rho))

    def push(self, gas: Gas, p: float) -> float:
        """The speed of a piston that takes the gas to the pressure p."""
        g = self.gamma
        if p > gas.p:
            return float((p - gas.p) / np.sqrt(gas.rho * ((g + 1) * p + (g - 1) * gas.p) / 2))
        return float(2 * self.sound(gas) / (g - 1) * ((p / gas.p)**((g - 1) / (2 * g)) - 1))

    def contact(self) -> tuple[float, float]:
        """Its speed and pressure."""
        def gap(log_p: float) -> float:
            p = np.exp(log_p)
            return self.right.v + self.push(self.right, p) - self.left.v + self.push(self.left, p)

        p = float(np.exp(brentq(gap, -100, 100, xtol=1e-14)))
        return self.right.v + self.push(self.right, p), p

    def side(self, gas: Gas, p: float, speed: Array) -> tuple[Array, float]:
        """The density at speeds away from the contact, relative to the gas, and the front's."""
        g, c = self.gamma, self.sound(gas)
        if p > gas.p:
            front = (p - gas.p) / (gas.rho * self.push(gas, p))
            behind = gas.rho * front / (front - self.push(gas, p))
            return np.where(speed < front, behind, gas.rho), front
        least = (p / gas.p)**((g - 1) / (2 * g))
        return gas.rho * np.clip((2 + (g - 1) * speed / c) / (g + 1), least, 1)**(2 / (g - 1)), c

    def fastest(self) -> float:
        p, nowhere = self.contact()[1], np.zeros(0)
        return max(self.side(self.left, p, nowhere)[1] - self.left.v,
                   self.side(self.right, p, nowhere)[1] + self.right.v)

    def density(self, count: int, time: float, parts: int = 16) -> Array:
        """Averages over `count` cells of [-1/2, 1/2]."""
        speed = ((np.arange(count * parts) + 0.5) / (count * parts) - 0.5) / time
        v, p = self.contact()
        values = np.where(speed < v, self.side(self.left, p, self.left.v - speed)[0],
                          self.side(self.right, p, speed - self.right.v)[0])
        return np.asarray(values.reshape(count, parts).mean(1))

    def settings(self) -> list[str]:
        """For the problem `tube`."""
        return [f"physics.gamma={self.gamma!r}",
                *(f"constants.{name}_{side}={value!r}"
                  for side, gas in (("l", self.left), ("r", self.right))
                  for name, value in zip(Gas._fields, gas))]


def random_riemann(seed: int) -> Riemann:
    """Contrasts up to 100 in density and 1e4 in pressure, and speeds up to the larger sound's."""
    random = np.random.default_rng(seed)
    rho, p = 10**random.uniform(-1, 1, 2), 10**random.uniform(-2, 2, 2)
    v = random.uniform(-1, 1, 2) * np.sqrt(p / rho).max()
    left, right = (Gas(float(rho[i]), float(v[i]), float(p[i])) for i in (0, 1))
    return Riemann(left, right, float(random.choice([1.4, 5 / 3])))
