"""The largest linearly stable h * sqrt(sum((a_d / dx_d)^2)); see doc/stability.md.

Run it to print lib/scheme/stability_table.h, then `make format`.
"""
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, product
from typing import Iterator, NamedTuple

import numpy as np

from fourier_symbols import Array, induction_symbol, scalar_symbol

THETAS = (0.0625, 0.125, 0.25, 0.5, 0.75, 1.0)
HIGHEST_DEGREE = {1: 7, 2: 7, 3: 4}

# The spectrum depends on CFL / theta alone. That ratio is 2^(level / OCTAVE).
OCTAVE = 64
LEVELS = [OCTAVE * power for power in (-16, -10, -6, *range(-4, 8))]
# Wavenumbers are multiples of pi / HALF_TURN, and a direction is a set of whole speeds.
HALF_TURN = 96
FIRST_SPACING = {1: 1, 2: 16, 3: 32}
FIRST_DIRECTIONS: dict[int, list[tuple[int, ...]]] = {
    1: [(96,)], 2: [(96, 0), (72, 24), (48, 48)],
    3: [(96, 0, 0), (48, 48, 0), (32, 32, 32), (64, 16, 16)]}


@dataclass(frozen=True)
class Integrator:
    name: str
    stages_per_step: int  # the length of a step over that of an Euler stage
    powers: tuple[tuple[int, float], ...]  # a step as a polynomial in the Euler stage
    tolerance: float  # of the growth while a wave crosses one cell


INTEGRATORS = (
    Integrator("Euler", 1, ((1, 1.0),), 1e-3),
    Integrator("SSPRK2", 1, ((0, 1 / 2), (2, 1 / 2)), 1e-3),
    Integrator("SSPRK3", 1, ((0, 1 / 3), (1, 1 / 2), (3, 1 / 6)), 1e-8),
    Integrator("SSPRK(4,3)", 2, ((1, 2 / 3), (4, 1 / 3)), 1e-8),
    Integrator("SSPRK(10,4)", 6, ((0, 1 / 25), (5, 18 / 25), (10, 6 / 25)), 1e-8))


class Wave(NamedTuple):
    degree: int
    numbers: tuple[int, ...]
    speeds: tuple[int, ...]


@lru_cache(maxsize=512)
def symbols(degree: int, numbers: tuple[float, ...]) -> list[Array]:
    wave = [np.pi * n / HALF_TURN for n in numbers]
    equations = [scalar_symbol, induction_symbol] if len(wave) > 1 else [scalar_symbol]
    return [symbol(degree, wave) for symbol in equations]


def eigenvalues(degree: int, numbers: tuple[float, ...], speeds: Array) -> Array:
    """Of a stage with h = theta = 1. The meshes move in phase or in opposition."""
    values = np.concatenate([np.linalg.eigvals(symbol[0] + np.tensordot(speeds, symbol[1:], 1))
                             for symbol in symbols(degree, numbers)])
    return np.concatenate([values, -values])


@lru_cache(maxsize=None)
def spectrum(wave: Wave, level: int) -> Array:
    direction = np.array(wave.speeds) / np.linalg.norm(wave.speeds)
    return eigenvalues(wave.degree, wave.numbers, direction * 2 ** (level / OCTAVE))


@lru_cache(maxsize=None)
def first_waves(dimension: int, degree: int) -> list[Wave]:
    """A coarse grid less its mirror images and permutations, and a fine line along the flow."""
    spacing = FIRST_SPACING[dimension]
    line = range(spacing - HALF_TURN, HALF_TURN + 1, spacing)
    distinct = set()
    for speeds, numbers in product(FIRST_DIRECTIONS[dimension], product(line, repeat=dimension)):
        mirrored = [n if n == HALF_TURN else -n for n in numbers]
        axes = max(sorted(((a, n if a else abs(n)) for a, n in zip(speeds, image)), reverse=True)
                   for image in (numbers, mirrored))
        distinct.add((tuple(n for _, n in axes), speeds))
    for speeds, n in product(FIRST_DIRECTIONS[dimension], range(4, HALF_TURN, 4)):
        distinct.add((tuple(n if a else 0 for a in speeds), speeds))
    return [Wave(degree, *wave) for wave in sorted(distinct)]


def neighbours(wave: Wave, step: int) -> Iterator[Wave]:
    axes = range(len(wave.numbers))
    for axis, shift in product(axes, (-step, step)):
        yield wave._replace(numbers=tuple(wave.numbers[d] + shift * (d == axis) for d in axes))
    for gaining, losing in product(axes, axes):
        if gaining != losing and wave.speeds[losing] >= step:
            yield wave._replace(speeds=tuple(
                wave.speeds[d] + step * ((d == gaining) - (d == losing)) for d in axes))


@dataclass(frozen=True)
class Method:
    integrator: Integrator
    theta: float

    def cfl(self, level: int) -> float:
        return self.theta * 2 ** (level / OCTAVE)

    def excess(self, waves: list[Wave], level: int) -> Array:
        """The growth of each wave per cell crossed, beyond the tolerance."""
        return self.excess_of([spectrum(wave, level) for wave in waves], self.cfl(level))

    def excess_of(self, spectra: list[Array], cfl: float) -> Array:
        stage = 1 + self.theta * (np.concatenate(spectra) - 1)
        step = np.abs(sum(weight * stage ** power for power, weight in self.integrator.powers))
        largest = np.maximum.reduceat(step, np.cumsum([0] + [len(s) for s in spectra[:-1]]))
        cells = self.integrator.stages_per_step * cfl
        return np.array(np.log(largest) / cells - self.integrator.tolerance)

    def worst(self, waves: list[Wave], level: int) -> list[Wave]:
        """The waves that grow fastest in each direction: more where they are cheap to follow."""
        excess = self.excess(waves, level)
        starts = 3 if waves[0].degree <= 2 else 1
        found: dict[tuple[int, ...], list[Wave]] = {}
        for i in np.argsort(-excess)[:np.count_nonzero(excess > 0)]:
            found.setdefault(waves[i].speeds, []).append(waves[i])
        return [wave for ranked in found.values() for wave in ranked[:starts]]

    def climb(self, wave: Wave, level: int) -> Wave:
        """Follows the growth to a local maximum over wave vectors and directions."""
        for step in (8, 2):
            while True:
                around = [wave, *neighbours(wave, step)]
                excess = self.excess(around, level)
                if excess.max() <= excess[0] + 1e-10:
                    break
                wave = around[excess.argmax()]
        return wave

    def onset(self, waves: list[Wave], level: int) -> tuple[int, list[Wave]]:
        """Lowers a level at which waves grow until none would one level lower."""
        drop = OCTAVE // 2
        while drop:
            if self.excess(waves, level - drop).max() > 0:
                level -= drop
            else:
                drop //= 2
        return level, self.worst(waves, level)

    def search(self, waves: list[Wave]) -> float:
        """Rises from slow speeds to the first that are unstable, then refines the waves there."""
        level = next(level for level in LEVELS if self.worst(waves, level))
        level, _ = self.onset(self.worst(waves, level), level)
        # A little faster, on a level that other methods use too, more branches show.
        level = next(above for above in count(level + -level % 16, 16) if self.worst(waves, above))
        growing = self.worst(waves, level)
        while True:
            lower, growing = self.onset([self.climb(wave, level) for wave in growing], level)
            if lower == level:
                return self.cfl(level - 1)
            level = lower


@lru_cache(maxsize=None)
def stable_cfl(method: Method, dimension: int, degree: int) -> float:
    """Rounded down to 3 digits. A mesh also carries the waves of fewer dimensions."""
    if degree > HIGHEST_DEGREE[dimension]:
        return 0
    found = method.search(first_waves(dimension, degree))
    digits = 2 - int(np.floor(np.log10(found)))
    found = round(float(np.floor(found * 10 ** digits + 1e-9)) / 10 ** digits, digits)
    return min(found, stable_cfl(method, dimension - 1, degree)) if dimension > 1 else found


def table() -> Array:
    """Indexed as in C. One shape at a time, as its methods share their spectra."""
    limits = np.zeros((len(INTEGRATORS), 3, 7, len(THETAS)))
    for d, k in product(range(3), range(7)):
        for i, t in product(range(len(INTEGRATORS)), range(len(THETAS))):
            limits[i, d, k, t] = stable_cfl(Method(INTEGRATORS[i], THETAS[t]), d + 1, k + 1)
        spectrum.cache_clear()
    return limits


def braces(items: list[str]) -> str:
    return "{" + ", ".join(items) + "}"


def header() -> str:
    blocks = ",\n".join(f"/* {integrator.name} */\n" + braces(
        [braces([braces([f"{cfl:g}" for cfl in row]) for row in rows]) for rows in block])
        for integrator, block in zip(INTEGRATORS, table()))
    return f"""/* Written by tests/validate/stability.py; see doc/stability.md. */
#ifndef PD_SCHEME_STABILITY_TABLE_H
#define PD_SCHEME_STABILITY_TABLE_H

enum {{ PD_STABILITY_THETAS = {len(THETAS)} }};

static const double pd_stability_theta[PD_STABILITY_THETAS] = {{{str(THETAS)[1:-1]}}};

/* The largest stable h * sqrt(sum((a_d / dx_d)^2)) for an Euler stage of length h, with no margin,
 * at [integrator - POSDIV_EULER][dimension - 1][degree - 1][theta]; 0 if unsupported. It holds for
 * h * sum(a_d / dx_d) too. */
static const double pd_stable_cfl[5][3][7][PD_STABILITY_THETAS] = {{
{blocks}}};

#endif"""


if __name__ == "__main__":
    print(header())
