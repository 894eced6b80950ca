"""A problem whose values tell where they are, so that a viewer that swaps axes is caught."""

from __future__ import annotations

CELLS = (6, 4, 3)
LOWER = (1.0, 0.5, 0.25)
UPPER = (4.0, 1.5, 2.5)
UNIFORM = {"velocity_x": 0.1, "velocity_y": 0.2, "velocity_z": 0.3, "pressure": 2.0,
           "mag_field_x": 0.4, "mag_field_y": 0.5, "mag_field_z": 0.6}


def density(*point: float) -> float:
    """At a point with as many coordinates as the mesh has dimensions."""
    return 1 + sum(slope * x for slope, x in zip((1, 10, 100), point))


def problem(dimension: int) -> str:
    def listed(values: tuple[float, ...]) -> str:
        return " ".join(map(str, values[:dimension]))

    return f"""
[mesh]
cells = {listed(CELLS)}
lower = {listed(LOWER)}
upper = {listed(UPPER)}
[physics]
gamma = 1.4
[time]
end = 0
[boundary]
all = outflow
[initial]
rho = {" + ".join(["1", "x", "10*y", "100*z"][:dimension + 1])}
p = {UNIFORM["pressure"]}
""" + "".join(f"v{axis} = {UNIFORM['velocity_' + axis]}\nb{axis} = {UNIFORM['mag_field_' + axis]}\n"
              for axis in "xyz")
