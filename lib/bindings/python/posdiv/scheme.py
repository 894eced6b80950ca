"""The scheme in space: the operator, with its sources, and the two limiters."""

from __future__ import annotations

from typing import Optional

import numpy as np
from numpy.typing import ArrayLike

from . import _callbacks
from ._arguments import Array, PathLike, address, integer, packed, real_array, switch
from ._callbacks import GasFunction, SourceFunction, VectorFunction
from ._handle import Handle, family_of
from ._library import ffi, lib
from .mesh import Mesh
from .state import State


class Operator(Handle):
    """The MHD equations, with any gravity and source, for states of this mesh and degree.

    `cad` is the cell average decomposition: "radau", the default, "optimal" or "zhang_shu".
    """

    _kind = "operator"
    _attributes = ("mesh",)

    def __init__(self, mesh: Mesh, degree: int = 2, *, gravity: Optional[VectorFunction] = None,
                 source: Optional[SourceFunction] = None, cad: Optional[str] = None) -> None:
        self.mesh = mesh
        self._create(family_of("mesh", "mesh", mesh), "operator_create", mesh, degree)
        self.set_gravity(gravity)
        self.set_source(source)
        if cad is not None:
            self._call("operator_set_cad", cad)

    def set_gravity(self, gravity: Optional[VectorFunction]) -> None:
        """`gravity(x, y, z, t)` returns the acceleration (gx, gy, gz). It is called from several
        threads. None removes it."""
        self._install("operator_set_gravity",
                      _callbacks.vector(self._family, "the gravity", gravity))

    def set_equilibrium(self, model: State, primitives: Optional[GasFunction],
                        potential: Optional[VectorFunction] = None, *,
                        tolerance: float = 1e-6) -> None:
        """Keeps a state of rest under the gravity exactly. `model` gives the gas, and the functions
        are those of `State.project`. Their forces must cancel to the share `tolerance`. None
        removes it."""
        gas = ffi.NULL if primitives is None else _callbacks.gas(self._family, "the equilibrium",
                                                                 primitives)
        self._call("operator_set_equilibrium", model, gas,
                   _callbacks.vector(self._family, "the potential", potential), ffi.NULL, tolerance)

    def set_source(self, source: Optional[SourceFunction]) -> None:
        """`source(x, y, z, t, gas)` gets the primitive variables and the scalars by name, and
        returns the time derivatives of any conserved MHD variables, such as
        {"energy": -gas["density"]**2}. It is called from several threads. None removes it."""
        self._install("operator_set_source", _callbacks.source(self._family, source))

    def set_cooling(self, temperatures: Optional[ArrayLike], rates: Optional[ArrayLike] = None, *,
                    temperature_unit: float = 1, rate_unit: float = 1, floor: float = 0) -> None:
        """Cools by a table: gas at T = temperature_unit p / rho loses rho^2 rate(T) / rate_unit
        per volume and time, down to `floor` or the table's lowest temperature. None removes it."""
        if temperatures is None:
            self._call("operator_set_cooling", 0, ffi.NULL, ffi.NULL, 1, 1, 0)
            return
        shape = real_array("temperatures", temperatures).shape
        if len(shape) != 1 or shape == (0,) or real_array("rates", rates).shape != shape:
            raise ValueError("temperatures and rates must be lists of the same length, at least 2")
        self._call("operator_set_cooling", shape[0],
                   address(packed("temperatures", temperatures, shape)),
                   address(packed("rates", rates, shape)), temperature_unit, rate_unit, floor)

    def set_diffusivity(self, kind: str, value: float) -> None:
        """Sets the diffusivity of "viscosity", "resistivity", "conduction", "parallel_conduction"
        or "scalars". 0 removes it."""
        self._call("operator_set_diffusivity", kind, value)

    def set_driving(self, power: float, *, k_min: float = 1, k_max: float = 2,
                    correlation_time: float = 1, solenoidal: float = 1, seed: int = 0) -> None:
        """Stirs a periodic box with a random force that adds the energy `power` in unit time, by
        waves of which `k_min` to `k_max` fit its length along x. A power of 0 removes it."""
        self._call("operator_set_driving", power, k_min, k_max, correlation_time, solenoidal, seed)

    def set_self_gravity(self, four_pi_g: float) -> None:
        """Lets the gas feel its own gravity, whose potential has the Laplacian `four_pi_g` rho. The
        mass repeats along a periodic axis, and ends at an outflow. 0 removes it."""
        self._call("operator_set_self_gravity", four_pi_g)

    def potential(self, state: State, *, subcells: int = 1) -> Array:
        """Self-gravity's potential, averaged as State.fields averages."""
        if not 1 <= integer("subcells", subcells) <= lib.POSDIV_MAX_SUBCELLS:
            raise ValueError(f"subcells is {subcells}; it must be 1 to {lib.POSDIV_MAX_SUBCELLS}")
        potential = np.empty([subcells * n for n in self.mesh.shape])
        self._call("operator_export_potential", state, subcells, address(potential), ffi.NULL)
        return potential

    def gravitational_energy(self, state: State) -> float:
        """Half the integral of the density times self-gravity's potential."""
        return float(self._get("operator_gravitational_energy", "double", state))

    def write_snapshot(self, state: State, path: PathLike, *, subcells: int = 1,
                       current: bool = False, vorticity: bool = False) -> None:
        """As State.write_snapshot, with self-gravity's "gravitational_potential"."""
        extras = (switch("current", current) * lib.POSDIV_SNAPSHOT_CURRENT
                  + switch("vorticity", vorticity) * lib.POSDIV_SNAPSHOT_VORTICITY)
        self._call("operator_write_snapshot", state, path, subcells, extras)

    def signal_rate(self, state: State) -> float:
        """The sum over the axes of the largest signal speed over the cell size."""
        return float(self._get("operator_signal_rate", "double", state))

    def theorem_step(self, state: State, theta: float) -> float:
        """The longest stage that is certain to keep the averages positive."""
        return float(self._get("operator_theorem_step", "double", state, theta))

    def euler_stage(self, state: State, length: float, theta: float, *,
                    positivity: Optional[Limiter] = None, out: Optional[State] = None) -> None:
        """Takes one forward Euler stage, in place or into `out`, for an integrator of your own.

        `theta`, in (0, 1], is the weight of the other mesh.
        """
        self._call("operator_euler_stage", ffi.NULL if positivity is None else positivity, state,
                   length, theta, state if out is None else out)


class Limiter(Handle):
    """Made by `Limiter.cos` or `Limiter.positivity`. By default a Stepper makes its own."""

    _kind = "limiter"
    _attributes = ("operator",)

    operator: Operator

    def __init__(self, *_: object) -> None:
        raise TypeError("make a limiter with Limiter.cos or Limiter.positivity")

    @classmethod
    def _made(cls, function: str, operator: Operator) -> Limiter:
        limiter = cls.__new__(cls)
        limiter.operator = operator
        limiter._create(family_of("operator", "operator", operator), function, operator)
        return limiter

    @classmethod
    def cos(cls, operator: Operator, *, variant: Optional[str] = None,
            strength: Optional[float] = None) -> Limiter:
        """Damps oscillations at shocks. `variant` is "tuned", the default, or "paper", and
        `strength` multiplies its constant."""
        limiter = cls._made("limiter_create_cos", operator)
        if variant is not None:
            limiter._call("limiter_set_cos_variant", variant)
        if strength is not None:
            limiter._call("limiter_set_cos_strength", strength)
        return limiter

    @classmethod
    def positivity(cls, operator: Operator, *, energy_repayment: bool = True) -> Limiter:
        """Keeps density and pressure positive, and by default takes back any energy it adds."""
        limiter = cls._made("limiter_create_positivity", operator)
        limiter._call("limiter_set_energy_repayment", energy_repayment)
        return limiter

    def apply(self, state: State, length: float) -> None:
        """Limits a state's polynomials; COS damps them as over a time `length`."""
        self._call("limiter_apply", state, length)
