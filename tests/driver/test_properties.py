"""A boost, a mirror, a swap of axes and a change of units change a seeded flow only as they should.

The flows have jumps in density, pressure and velocity, so that both limiters act.
"""

from dataclasses import dataclass

import numpy as np
import pytest
from references import relative_error

SIDES = ["periodic", "outflow", "mirror"]
COUNTS = {1: (40,), 2: (14, 12), 3: (7, 6, 8)}
SEEDS = pytest.mark.parametrize("seed", range(9))


@dataclass(frozen=True)
class View:
    """The flow's axis a is the mesh's axis order[a], times sign[a]. The rest are units."""

    order: tuple = (0, 1, 2)
    sign: tuple = (1, 1, 1)
    boost: tuple = (0, 0, 0)
    density: float = 1
    length: float = 1
    speed: float = 1


def flow(seed, view, periodic):
    """The problem file, in a box of side 1 about the origin."""
    random = np.random.default_rng(seed)
    dimension = 1 + seed % 3
    side = "periodic" if periodic else SIDES[seed // 3 % 3]
    x = [f"({view.sign[a]}*{'xyz'[view.order[a]]}/{view.length!r})" for a in range(dimension)]

    def wave():
        return " + ".join(f"{random.uniform(0.2, 0.5)}*sin(2*pi*{c} + {random.uniform(0, 6)})"
                          for c in x)

    def step(contrast):
        return f"({wave()} > 0.1 ? {contrast} : 1)"

    field = view.speed * view.density**0.5
    lines = [f"rho = {view.density!r}*{step(random.uniform(5, 50))}",
             f"p = {field**2!r}*0.1*{step(random.uniform(5, 50))}"]
    for a in range(3):
        axis, sign = "xyz"[view.order[a]], view.sign[a]
        lines += [f"v{axis} = {sign * view.speed!r}*({wave()} + {view.boost[a]!r})",
                  f"b{axis} = {sign * field * random.uniform(-1, 1)!r}"]
    pulls = [f"g{'xyz'[view.order[a]]} = {view.sign[a] * view.speed**2 / view.length!r}*({wave()})"
             for a in range(dimension)]
    counts = [COUNTS[dimension][view.order.index(d)] for d in range(dimension)]
    return "\n".join([
        "[mesh]", "cells = " + " ".join(map(str, counts)),
        "lower =" + f" {-view.length / 2!r}" * dimension,
        "upper =" + f" {view.length / 2!r}" * dimension,
        "[time]", f"end = {0.1 * view.length / view.speed!r}",
        "[scheme]", f"degree = {1 + (seed + seed // 3) % 3}",
        "[boundary]", f"all = {side}", "[initial]", *lines,
        *([] if periodic else ["[source]", *pulls]), ""])


def as_seen(result, view):
    """The fields of a run in the flow's own frame and units, as [name][x][y][z]."""
    def turned(name, factor):
        values = result.field(name).transpose([2 - d for d in view.order]) / factor
        return np.flip(values, [a for a in range(3) if view.sign[a] < 0])

    field = view.speed * view.density**0.5
    vectors = [turned(f"{name}_{'xyz'[view.order[a]]}", view.sign[a] * unit) - boost[a]
               for name, unit, boost in (("velocity", view.speed, view.boost),
                                         ("mag_field", field, (0, 0, 0))) for a in range(3)]
    return np.array([turned("density", view.density), turned("pressure", field**2), *vectors])


@pytest.fixture
def difference(run, problem_file):
    def between_views(seed, view, *settings, periodic=False):
        plain, changed = (as_seen(run(problem_file(flow(seed, v, periodic)), *settings), v)
                          for v in (View(), view))
        return max(relative_error(changed[part], plain[part])
                   for part in (slice(0, 1), slice(1, 2), slice(2, 5), slice(5, 8)))

    return between_views


@SEEDS
def test_a_mirror_image_stays_one(difference, seed):
    sign = [1, 1, 1]
    sign[seed // 3 % (1 + seed % 3)] = -1
    assert difference(seed, View(sign=tuple(sign))) < 1e-9


@SEEDS
def test_axes_may_be_swapped(difference, seed):
    order = [(0, 2, 1), (1, 0, 2), (1, 2, 0)][seed % 3]
    # A corner between open sides is filled one axis after the other.
    assert difference(seed, View(order=order)) < (5e-4 if seed in (4, 5) else 1e-9)


@SEEDS
def test_any_units_will_do(difference, seed):
    density, length, speed = 10**np.random.default_rng(seed).uniform([-25, -3, -3], [5, 20, 9])
    units = View(density=float(density), length=float(length), speed=float(speed))
    assert difference(seed, units) < 1e-9


@pytest.mark.parametrize("seed", [0, 3, 6])
def test_a_boost_across_a_tube_changes_nothing(difference, seed):
    assert difference(seed, View(boost=(0, 30, -20)), periodic=True) < 1e-9


@pytest.mark.parametrize("seed", [0, 3, 6])
@pytest.mark.long
def test_a_boost_along_a_tube_costs_only_resolution(difference, seed):
    """The flow goes once round the box."""
    coarse, fine = (difference(seed, View(boost=(10, 0, 0)), f"mesh.cells={count}", periodic=True)
                    for count in (100, 400))
    assert fine < min(0.7 * coarse, 0.03)
