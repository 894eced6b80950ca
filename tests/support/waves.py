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
