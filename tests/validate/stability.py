"""The largest linearly stable CFL numbers; see doc/stability.md.

Run it to print lib/scheme/stability_table.h.
"""
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Callable, Iterator, NamedTuple

import numpy as np

from fourier_symbols import Array, induction_symbol, scalar_symbol

THETAS = (0.0625, 0.125, 0.25, 0.5, 0.75, 1.0)
HIGHEST_DEGREE = {1: 7, 2: 7, 3: 4}

# The spectrum depends on CFL / theta alone. That ratio is 2^(level / OCTAVE).
OCTAVE = 64
LEVELS = range(-14 * OCTAVE, 7 * OCTAVE, OCTAVE)
# Wavenumbers are multiples of pi / HALF_TURN, and the speeds of a direction sum to SPEED_SUM.
HALF_TURN = 96
SPEED_SUM = 96
FIRST_SPACING = {1: 2, 2: 12, 3: 32}
FIRST_DIRECTIONS = {1: [(96,)], 2: [(96, 0), (80, 16), (64, 32), (48, 48)],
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
    symbol: Callable[[int, list[float]], Array]
    degree: int
    numbers: tuple[int, ...]
    speeds: tuple[int, ...]


@lru_cache(maxsize=2048)
def advection_parts(wave: Wave) -> tuple[Array, Array]:
    symbol = wave.symbol(wave.degree, [np.pi * n / HALF_TURN for n in wave.numbers])
    return symbol[0].copy(), np.tensordot(wave.speeds, symbol[1:], 1) / SPEED_SUM


@lru_cache(maxsize=None)
def spectrum(wave: Wave, level: int) -> Array:
    """The eigenvalues of a stage with theta = 1. The meshes move in phase or in opposition."""
    projection, advection = advection_parts(wave)
    values = np.linalg.eigvals(projection + 2 ** (level / OCTAVE) * advection)
    return np.concatenate([values, -values])


def first_waves(dimension: int, degree: int) -> list[Wave]:
    """A coarse grid, without the mirror images and permutations of waves that it holds."""
    spacing = FIRST_SPACING[dimension]
    line = range(spacing - HALF_TURN, HALF_TURN + 1, spacing)
    distinct = set()
    for speeds, numbers in product(FIRST_DIRECTIONS[dimension], product(line, repeat=dimension)):
        mirrored = [n if n == HALF_TURN else -n for n in numbers]
        axes = max(sorted(((a, n if a else abs(n)) for a, n in zip(speeds, image)), reverse=True)
                   for image in (numbers, mirrored))
        distinct.add((tuple(n for _, n in axes), speeds))
    symbols = [scalar_symbol, induction_symbol] if dimension > 1 else [scalar_symbol]
    return [Wave(symbol, degree, *wave) for symbol in symbols for wave in sorted(distinct)]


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

    def excess(self, wave: Wave, level: int) -> float:
        """The growth per cell crossed, beyond the tolerance."""
        stage = 1 + self.theta * (spectrum(wave, level) - 1)
        step = np.abs(sum(weight * stage ** power for power, weight in self.integrator.powers))
        cells = self.integrator.stages_per_step * self.cfl(level)
        return float(np.log(step.max())) / cells - self.integrator.tolerance

    def worst(self, waves: list[Wave], level: int) -> list[Wave]:
        """The few most unstable waves of each equation."""
        growing = sorted((w for w in waves if self.excess(w, level) > 0),
                         key=lambda w: -self.excess(w, level))
        return [wave for symbol in (scalar_symbol, induction_symbol)
                for wave in [w for w in growing if w.symbol is symbol][:3]]

    def climb(self, wave: Wave, level: int) -> Wave:
        """Follows the growth to a local maximum over wave vectors and directions."""
        for step in (8, 2):
            while True:
                best = max(neighbours(wave, step), key=lambda w: self.excess(w, level))
                if self.excess(best, level) <= self.excess(wave, level) + 1e-10:
                    break
                wave = best
        return wave

    def onset(self, waves: list[Wave], level: int) -> tuple[int, list[Wave]]:
        """Lowers a level at which waves grow until none would one level lower."""
        drop = OCTAVE // 2
        while drop:
            if any(self.excess(wave, level - drop) > 0 for wave in waves):
                level -= drop
            else:
                drop //= 2
        return level, self.worst(waves, level)

    def search(self, waves: list[Wave]) -> float:
        """Rises from slow speeds to the first that are unstable, then refines the waves there."""
        level = next(level for level in LEVELS if self.worst(waves, level))
        level, _ = self.onset(self.worst(waves, level), level)
        level, growing = self.onset(self.worst(waves, level + -level % (OCTAVE // 4)), level)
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
    """Indexed as pd_stable_cfl. One shape at a time, as its methods share their spectra."""
    limits = np.zeros((len(INTEGRATORS), 3, 7, len(THETAS)))
    for d, k, i, t in product(range(3), range(7), range(len(INTEGRATORS)), range(len(THETAS))):
        limits[i, d, k, t] = stable_cfl(Method(INTEGRATORS[i], THETAS[t]), d + 1, k + 1)
    return limits


def braces(items: list[str], separator: str) -> str:
    return "{" + separator.join(items) + "}"


def header(limits: Array) -> str:
    blocks = [f"    /* {integrator.name} */\n    " + braces(
        [braces([braces([f"{cfl:g}" for cfl in row], ", ") for row in rows], ",\n      ")
         for rows in block], ",\n     ") for integrator, block in zip(INTEGRATORS, limits)]
    return "\n".join([
        "/* Written by tests/validate/stability.py; see doc/stability.md. */",
        "#ifndef PD_SCHEME_STABILITY_TABLE_H", "#define PD_SCHEME_STABILITY_TABLE_H", "",
        f"enum {{ PD_STABILITY_THETAS = {len(THETAS)} }};", "",
        "static const double pd_stability_theta[PD_STABILITY_THETAS] = "
        + braces([f"{theta:g}" for theta in THETAS], ", ") + ";", "",
        "/* The largest stable CFL number of one Euler stage, with no margin, at",
        " * [integrator - POSDIV_EULER][dimension - 1][degree - 1][theta]; 0 if unsupported. */",
        "static const double pd_stable_cfl[5][3][7][PD_STABILITY_THETAS] = {",
        ",\n".join(blocks) + "};", "", "#endif"])


if __name__ == "__main__":
    print(header(table()))
