"""Orders, blasts, accretion and discs on stretched and curvilinear meshes, at degrees 2 and 3."""

from __future__ import annotations

import sys
from dataclasses import replace
from typing import Any

import numpy as np
import posdiv_run
import study
from curved import GEOMETRIES, drifting_knots, error_after, vortex
from gas_problems import problem
from round_flows import accretion_error, disc_error, ring_error, sedov_error

OFF_AXIS = vortex((1, 0.5))
SMOOTH = {
    "stretched 2D": (replace(GEOMETRIES["stretched plane"], sides="side " * 4,
                             maps={0: lambda s: 2**s - 1, 1: lambda s: 2**s - 1}), OFF_AXIS, 6),
    "cylindrical 1D": (GEOMETRIES["cylinder's radius"], vortex(), 16),
    "cylindrical 2D": (GEOMETRIES["ring"], OFF_AXIS, 8),
    "cylindrical 3D": (GEOMETRIES["cylindrical wedge"], OFF_AXIS, 3),
    "axisymmetric": (GEOMETRIES["axisymmetric"], drifting_knots, 12),
    "spherical 2D": (GEOMETRIES["shell"], vortex(), 12),
    "spherical 3D": (GEOMETRIES["spherical wedge"], OFF_AXIS, 3)}


def check_orders(verdicts: study.Verdicts, degree: int) -> None:
    for name, (geometry, flow, cells) in SMOOTH.items():
        coarse, fine = (error_after(geometry, flow, degree, n, 0.1) for n in (cells, 2 * cells))
        order = np.log2(coarse / fine)
        verdicts.check(order >= degree + 0.5, f"{name}, degree {degree}: order {order:.2f}")


def check_flows(verdicts: study.Verdicts, degree: int) -> None:
    def run(name: str, *overrides: str, **options: Any) -> posdiv_run.Result:
        return posdiv_run.run(name, *overrides, f"scheme.degree={degree}", "output.overwrite=on",
                              folder=study.BUILD / "studies" / "geometry", **options)

    label = f"degree {degree}"
    error = sedov_error(run, 1, 100)[0]
    verdicts.check(error < 0.06, f"Sedov on 100 spherical cells, {label}: {error:.3f}")
    error, along_axis, along_plane = sedov_error(run, 2, 48)
    verdicts.check(error < 0.06 and along_axis.argmax() == along_plane.argmax()
                   and along_axis.max() < 1.15 * along_plane.max(),
                   f"Sedov on 48 x 48, {label}: {error:.3f}, with peaks of {along_axis.max():.2f} "
                   f"on the axis and {along_plane.max():.2f} on the plane")
    verdicts.check_sound(f"round jet, {label}", run("jet_round", "mesh.cells=30 90"))
    verdicts.check_sound(f"round blast, {label}", run(problem("blast_round")))
    error = accretion_error(run, 2).max()
    verdicts.check(error < 1e-3, f"Bondi's rate, {label}: {error:.1e}")
    error = disc_error(run, [24, 8], 100)
    verdicts.check(error < 1e-2, f"Keplerian disc, {label}: {error:.1e}")
    error = ring_error(run)
    verdicts.check(error < 1e-2, f"viscous ring, {label}: {error:.1e}")


def main() -> int:
    verdicts = study.Verdicts()
    for degree in 2, 3:
        check_orders(verdicts, degree)
        check_flows(verdicts, degree)
    return verdicts.status()


if __name__ == "__main__":
    sys.exit(main())
