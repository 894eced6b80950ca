"""The order and the linear stability of the alternating step; see doc/stability.md.

Run it to print the limits for lib/scheme/alternating_table.h.
"""
from dataclasses import dataclass

import numpy as np

from fourier_symbols import Array
from stability import INTEGRATORS, Method, stable_cfl
from stability_checks import HEADER, stored

TABLE = HEADER.with_name("alternating_table.h")
WEIGHTS = stored("pd_turn_weights", TABLE).reshape(-1, 2)


def stored_limits() -> Array:
    return stored("pd_alternating_limit", TABLE)


def series() -> Array:
    """Each grid's factors of f, f'f, f''ff and f'f'f after a step of y' = f(y), with tau = 1."""
    terms = np.zeros((2, 4))
    for turn, (other, start) in enumerate(WEIGHTS):
        t, a, _, _ = donor = terms[1 - turn % 2]
        terms[turn % 2] *= 1 - other - start
        terms[turn % 2] += other * (donor + [1, t, t * t / 2, a])
    return terms


def amplification(values: Array) -> Array:
    """[grid, grid at the start, wave], where a grid passes these multiples of itself on."""
    first = np.eye(2)[:, :, None] + 0 * values
    grids = first.copy()
    for turn, (other, start) in enumerate(WEIGHTS):
        own = turn % 2
        grids[own] = ((1 - other - start) * grids[own] + start * first[own]
                      + other * values * grids[1 - own])
    return np.asarray(grids)


@dataclass(frozen=True)
class Alternating(Method):
    """With theta = 1 a CFL number is that of tau."""

    def excess_of(self, spectra: list[Array], cfl: float) -> Array:
        (a, b), (c, d) = amplification(np.concatenate(spectra).astype(complex))
        spread = np.sqrt((a - d) ** 2 + 4 * b * c)
        step = np.maximum(np.abs(a + d + spread), np.abs(a + d - spread)) / 2
        largest = np.maximum.reduceat(step, np.cumsum([0] + [len(s) for s in spectra[:-1]]))
        return np.array(np.log(largest) / (series()[0, 0] * cfl) - self.integrator.tolerance)


ALTERNATING = Alternating(INTEGRATORS[2], 1)


def limits() -> Array:
    return np.array([stable_cfl(ALTERNATING, 3, degree) for degree in (1, 2, 3)])


if __name__ == "__main__":
    print(limits())
