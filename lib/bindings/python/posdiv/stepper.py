"""Advancing a state in time."""

from __future__ import annotations

from typing import Any, Callable, Iterable, Iterator, NamedTuple, Optional

from ._arguments import wrong_type
from ._handle import Handle, family_of
from ._headers import name_of
from ._library import ffi
from .mesh import Mesh
from .scheme import Limiter, Operator
from .state import LentState, State

Hook = Callable[[State], object]


class Settings(NamedTuple):
    """A stepper's settings in force."""

    integrator: str
    cfl: float
    theta: float
    alternating: bool


def _hook_callback(mesh: Mesh, hook: Optional[Hook]) -> Any:
    if hook is not None and not callable(hook):
        raise wrong_type("a hook", "a function", hook)

    def body(pointer: Any) -> None:
        if hook is not None:
            with LentState(mesh, pointer) as state:
                hook(state)

    return mesh._family.callback("posdiv_hook_fn", body)


class Stepper(Handle):
    """Takes time steps, checks them, and redoes those that fail.

    `integrator` is "default", "euler", "ssprk2", "ssprk3", "ssprk43" or "ssprk104". Without
    `limiters` it has both, as posdiv-run does; an empty list gives none. The other options have
    setters below.

    After an exception or Ctrl-C the state is that of the last whole step, and can go on.
    """

    _kind = "stepper"
    _attributes = ("operator",)

    def __init__(self, operator: Operator, integrator: str = "default", *,
                 limiters: Optional[Iterable[Limiter]] = None, cfl: Optional[float] = None,
                 theta: Optional[float] = None) -> None:
        self.operator = operator
        self._create(family_of("operator", "operator", operator), "stepper_create", operator,
                     integrator)
        if limiters is None:
            limiters = Limiter.cos(operator), Limiter.positivity(operator)
        if not isinstance(limiters, Iterable):
            raise wrong_type("limiters", "a list", limiters)
        for limiter in limiters:
            self._call("stepper_add_limiter", limiter)
        if cfl is not None:
            self.set_cfl(cfl)
        if theta is not None:
            self.set_theta(theta)
        self.set_step_hook(None)

    def set_cfl(self, cfl: float) -> None:
        """Fixes the CFL number of one Euler stage. By default it is as large as is stable."""
        self._call("stepper_set_cfl", cfl)

    def set_theta(self, theta: float) -> None:
        """Fixes the weight, in (0, 1], of the other mesh, which sets the dissipation."""
        self._call("stepper_set_theta", theta)

    def set_guaranteed(self, enabled: bool) -> None:
        """Keeps every stage to the positivity theorem's step, which is several times shorter."""
        self._call("stepper_set_guaranteed", enabled)

    def set_alternating(self, enabled: bool) -> None:
        """Updates the two meshes in turn. A CFL number, theta or guaranteed steps overrule it."""
        self._call("stepper_set_alternating", enabled)

    @property
    def settings(self) -> Settings:
        """The settings in force, with the defaults filled in."""
        integrator, numbers = ffi.new("posdiv_integrator *"), ffi.new("double[2]")
        self._call("stepper_get_settings", integrator, numbers, numbers + 1)
        return Settings(name_of("posdiv_integrator", integrator[0]), numbers[0], numbers[1],
                        bool(self._get("stepper_get_alternating", "int")))

    def set_step_hook(self, hook: Optional[Hook]) -> None:
        """Calls `hook(state)` after each step. It may read and write out that state, but not keep
        it. To stop the run it raises an exception, such as Stopped. None removes it."""
        # Even without a hook Python gets a turn after each step, in which it sees Ctrl-C.
        self._install("stepper_set_step_hook", _hook_callback(self.operator.mesh, hook))

    def set_stage_hook(self, hook: Optional[Hook]) -> None:
        """As `set_step_hook`, after each stage. An exception abandons the stage's step."""
        self._install("stepper_set_stage_hook",
                      ffi.NULL if hook is None else _hook_callback(self.operator.mesh, hook))

    def stable_step(self, state: State) -> float:
        """The length that the next step would try."""
        return float(self._get("stepper_stable_step", "double", state))

    def advance(self, state: State, time: float) -> None:
        """Takes steps until the state's time is exactly `time`."""
        self._call("stepper_advance", state, time)

    def step(self, state: State, length: float) -> None:
        """Advances by exactly `length`, in one step if that is stable and else in several."""
        self._call("stepper_step", state, length)

    def step_towards(self, state: State, time: float) -> None:
        """Takes one step, cut short if it would pass `time`."""
        self._call("stepper_step_towards", state, time)

    def steps(self, state: State, time: float) -> Iterator[float]:
        """Takes the steps of `advance` in a loop, and yields the time after each. The loop's body
        may do anything to the state."""
        while state.time != time:
            self.step_towards(state, time)
            yield state.time
