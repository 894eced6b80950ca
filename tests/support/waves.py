"""The Alfven wave in one, two and three dimensions, for studies of accuracy."""

from __future__ import annotations

from typing import Any

from references import cells

SHAPES = [(dimension, degree) for dimension in (1, 2, 3)
          for degree in range(1, 5 if dimension == 3 else 8)]

ALONG_X = {"vx": "0", "vy": "amplitude*sin(k*(x + t))", "vz": "amplitude*cos(k*(x + t))", "bx": "1",
           "by": "amplitude*sin(k*(x + t))", "bz": "amplitude*cos(k*(x + t))"}


def alfven(dimension: int, count: int) -> list[str]:
    """The problem and overrides, with `count` cells along each axis's wavelength."""
    if dimension > 1:
        return ["alfven" if dimension == 2 else "alfven_3d", cells(*[count] * dimension)]
    return ["alfven", cells(count), "mesh.lower=0", "mesh.upper=1", "initial.az=0",
            *(f"{section}.{key}={value}" for section in ("initial", "exact")
              for key, value in ALONG_X.items())]


def field_error(summary: dict[str, Any]) -> float:
    """The L1 error of a component that carries the wave in every dimension."""
    return float(summary["errors"]["by"]["l1"])


def order_study(dimension: int, degree: int) -> list[list[str]]:
    """Two runs, the second twice as fine, that are past the coarse regime and above round-off."""
    coarse = [(16, 16, 16, 12, 8, 6, 4), (16, 8, 8, 8, 8, 8, 4), (12, 6, 4, 4)][dimension - 1]
    # From degree 4 on the stages shrink, at fixed tau, to hide the time error.
    cfl = {4: 0.008, 5: 0.008, 6: 0.002, 7: 0.001}.get(degree, 0) * dimension**1.5
    short = [f"scheme.cfl={cfl}", f"scheme.theta={3 * cfl}"] if cfl else []
    end = 0.6 if degree < 4 else 0.4 if degree < 6 else 0.1
    return [[*alfven(dimension, count), f"scheme.degree={degree}", f"time.end={end}", *short]
            for count in (coarse[degree - 1], 2 * coarse[degree - 1])]


def long_study(dimension: int, degree: int) -> list[list[str]]:
    """One period and twenty, on a mesh that keeps the wave for that long."""
    count = {1: 32 if dimension < 3 else 16, 2: 12, 3: 6}.get(degree, 4)
    return [[*alfven(dimension, count), f"scheme.degree={degree}", f"time.end={end}"]
            for end in (1, 20)]
