"""Meshes of every geometry, and exact Cartesian flows in their coordinates."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Callable, Mapping

import numpy as np
import posdiv
from scipy.special import j0, j1

Array = Any
Vector = tuple[Array, Array, Array]
PI = np.pi


def gentle(s: Array) -> Array:
    return (s + s * s) / 2


def wavy(s: Array) -> Array:
    return s + 0.05 * np.sin(2 * PI * s)


@dataclass(frozen=True)
class Geometry:
    """`sides` has a word for each side, of which "side" stands for whatever a test puts there."""

    coordinates: str
    lower: tuple[float, ...]
    upper: tuple[float, ...]
    sides: str
    maps: Mapping[int, Callable[[Array], Array]] = field(default_factory=dict)

    @property
    def dimension(self) -> int:
        return len(self.lower)

    def boundary(self) -> dict[str, str]:
        names = [f"{axis}_{end}" for axis in "xyz" for end in ("lower", "upper")]
        return dict(zip(names, self.sides.split()))

    def mesh(self, cells: int, side: str = "wall", **options: Any) -> posdiv.Mesh:
        faces = {"xyz"[d]: self.lower[d] + (self.upper[d] - self.lower[d])
                 * share(np.linspace(0, 1, cells + 1)) for d, share in self.maps.items()}
        boundary = {name: side if kind == "side" else kind
                    for name, kind in self.boundary().items()}
        return posdiv.Mesh([cells] * self.dimension, self.lower, self.upper, boundary,
                           coordinates=self.coordinates, faces=faces, **options)

    def frame(self, a: Array, b: Array, c: Array) -> tuple[Vector, tuple[Vector, ...]]:
        """The Cartesian point, and the unit vector of each component."""
        zero = 0 * (a + b + c)
        a, b, c = a + zero, b + zero, c + zero
        along_z = (zero, zero, zero + 1)
        if self.coordinates == "cartesian":
            return (a, b, c), ((zero + 1, zero, zero), (zero, zero + 1, zero), along_z)
        phi = b if self.coordinates == "cylindrical" else c
        cos, sin = np.cos(phi), np.sin(phi)
        outwards, around = (cos, sin, zero), (-sin, cos, zero)
        if self.coordinates == "cylindrical":
            return (a * cos, a * sin, c), (outwards, around, along_z)
        if self.coordinates == "axisymmetric":
            return (a * cos, a * sin, b), (outwards, along_z, around)
        flat, high = np.sin(b), np.cos(b)
        return (a * flat * cos, a * flat * sin, a * high), (
            (flat * cos, flat * sin, high), (high * cos, high * sin, -flat), around)


GEOMETRIES = {
    "stretched line": Geometry("cartesian", (-1,), (1,), "side side", {0: gentle}),
    "stretched plane": Geometry("cartesian", (0.5, -1), (2, 1), "side side periodic periodic",
                                {0: gentle, 1: wavy}),
    "stretched box": Geometry("cartesian", (0.5, -1, -1), (2, 1, 1),
                              "side side side side periodic periodic", {0: gentle, 2: wavy}),
    "cylinder's radius": Geometry("cylindrical", (0,), (2,), "axis side"),
    "ring": Geometry("cylindrical", (1, 0), (2, 2 * PI), "side side periodic periodic",
                     {0: lambda s: 2**s - 1}),
    "cylindrical wedge": Geometry("cylindrical", (1, 0, -1), (2, 1, 1),
                                  "side side side side periodic periodic"),
    "cylinder": Geometry("cylindrical", (1, 0, -1), (2, 1, 1),
                         "side side periodic periodic side side"),
    "axisymmetric": Geometry("axisymmetric", (0, -1), (2, 1), "axis side periodic periodic"),
    "stretched tube": Geometry("axisymmetric", (0, -1), (2, 1), "axis side side side",
                               {0: gentle, 1: gentle}),
    "sphere's radius": Geometry("spherical", (0,), (2,), "axis side"),
    "shell": Geometry("spherical", (1, 0), (2, PI), "side side axis axis", {0: lambda s: 2**s - 1}),
    "spherical band": Geometry("spherical", (1, 0.8, 0), (2, 2, 1),
                               "side side side side periodic periodic"),
    "spherical wedge": Geometry("spherical", (1, 0.8, 0), (2, 2, 1), "side " * 6),
}

# Density, velocity, field, pressure and the field's potential at a Cartesian point and a time.
Flow = Callable[[Array, Array, Array, float], tuple[Array, Vector, Vector, Array, Vector]]


def vortex(centre: tuple[float, float] = (0, 0), drift: tuple[float, float] = (0, 0)) -> Flow:
    """A twisted column along z, held by pressure against its rotation and its field's tension."""
    spin, twist = 0.5, 0.3

    def flow(x: Array, y: Array, z: Array, t: float) -> tuple[Array, Vector, Vector, Array, Vector]:
        a, b = x - centre[0] - drift[0] * t, y - centre[1] - drift[1] * t
        square = a * a + b * b
        bell = np.exp((1 - square) / 2)
        return (1 + 0 * x, (drift[0] - spin * b * bell, drift[1] + spin * a * bell, 0.2 * bell),
                (-twist * b * bell, twist * a * bell, 0.4 + 0 * x),
                1 + (twist**2 * (1 - square) - spin**2) * bell**2 / 2,
                (-0.2 * y, 0.2 * x, twist * bell))

    return flow


def drifting_knots(x: Array, y: Array, z: Array,
                   t: float) -> tuple[Array, Vector, Vector, Array, Vector]:
    """An axisymmetric force-free field, whose curl is 4 times itself, carried along z."""
    across = np.sqrt(16 - PI**2)
    radius = np.hypot(x, y) + 1e-300
    sin, cos = 0.3 * np.sin(PI * (z - 0.7 * t)), 0.3 * np.cos(PI * (z - 0.7 * t))
    outwards, around = (j1(across * radius) / radius * f for f in (-PI * cos, 4 * sin))
    b = (x * outwards - y * around, y * outwards + x * around, across * j0(across * radius) * sin)
    return 1 + 0 * x, (0, 0, 0.7), b, 2 + 0 * x, (b[0] / 4, b[1] / 4, b[2] / 4)


def in_coordinates(geometry: Geometry, flow: Flow, *, potential: bool = False,
                   with_field: bool = True) -> Callable[..., Any]:
    """The flow's gas, or its potential, as a callback for a mesh."""
    def callback(a: Array, b: Array, c: Array, t: float) -> Any:
        point, units = geometry.frame(a, b, c)
        rho, velocity, magnetic, pressure, vector = flow(*point, t)

        def local(given: Vector) -> list[Array]:
            return [sum(u * g for u, g in zip(unit, given)) for unit in units]

        if potential:
            return local(vector)
        gas = {"rho": rho, "p": pressure, **dict(zip(("vx", "vy", "vz"), local(velocity)))}
        return {**gas, **dict(zip(("bx", "by", "bz"), local(magnetic)))} if with_field else gas

    return callback


def stepper_for(state: posdiv.State, **sources: Any) -> posdiv.Stepper:
    return posdiv.Stepper(posdiv.Operator(state.mesh, state.degree, **sources))


def error_after(geometry: Geometry, flow: Flow, degree: int, cells: int,
                end: float = 0.2) -> float:
    """The sum of the variables' L1 errors, with the exact flow beyond the sides."""
    mesh = geometry.mesh(cells, "outflow")
    exact = in_coordinates(geometry, flow)
    for name, kind in geometry.boundary().items():
        if kind == "side":
            mesh.set_inflow(name, exact)
    state = posdiv.State(mesh, degree)
    state.project(in_coordinates(geometry, flow, with_field=False),
                  in_coordinates(geometry, flow, potential=True))
    stepper_for(state).advance(state, end)
    assert state.measure("div_b") < 1e-12
    return float(sum(norms["l1"] for norms in state.errors(exact).values()))


def stirred(mesh: posdiv.Mesh, degree: int, blast: float = 0) -> posdiv.State:
    """Rotating, magnetised gas in a closed domain, with `blast` more pressure in a part of it."""
    def shares(*point: Array) -> list[Array]:
        return [(x - lower) / (upper - lower)
                for x, lower, upper in zip(point, mesh.lower, mesh.upper)]

    def bump(*point: Array) -> Array:
        return np.prod([np.sin(PI * s)**2 for s in np.broadcast_arrays(*shares(*point))], axis=0)

    def gas(a: Array, b: Array, c: Array, t: float) -> dict[str, Array]:
        hot = sum((s - 0.2)**2 for s in shares(a, b, c)) < 0.1
        size = bump(a, b, c)
        return {"rho": 1 + size, "p": 1 + blast * hot, "vx": 0.3 * size, "vy": 0.5 * size,
                "vz": 0.7 * size, **{name: hot + 0.0 for name in mesh.scalars}}

    def potential(a: Array, b: Array, c: Array, t: float) -> Vector:
        size = 0.1 * bump(a, b, c)
        return size, -size, 2 * size

    state = posdiv.State(mesh, degree)
    state.project(gas, potential)
    return state


def assert_kept(name: str, before: Mapping[str, float], state: posdiv.State) -> None:
    """That a closed domain has its totals, and its gas and dye their bounds."""
    after = state.diagnostics()
    assert ("angular_momentum" in after) == (GEOMETRIES[name].coordinates != "cartesian")
    if "wedge" in name:
        del after["angular_momentum"]  # its walls exert a torque
    for total in {"total_mass", "total_energy", "angular_momentum", "dye"} & set(after):
        assert abs(after[total] - before[total]) <= max(1e-13 * abs(before[total]), 1e-12), total
    assert after["div_b"] < 1e-12 and after["min_pressure"] > 0
    dye = state.fields("dye")["dye"]
    assert dye.min() >= -1e-12 and dye.max() <= 1 + 1e-12
