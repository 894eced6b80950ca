"""The names of variables, and dictionaries of arrays by those names."""

from __future__ import annotations

from typing import Any, Collection, Dict, Mapping

from ._arguments import Array, choice, unknown, wrong_type

_FIELD = ("mag_field_x", "mag_field_y", "mag_field_z")

PRIMITIVE = ("density", "velocity_x", "velocity_y", "velocity_z", *_FIELD, "pressure")
"""The primitive variables as snapshots name them, in the library's order."""

CONSERVED = ("density", "momentum_x", "momentum_y", "momentum_z", *_FIELD, "energy")
"""The conserved variables. The energy is the total per volume."""

SHORT_NAMES = dict(zip("rho vx vy vz bx by bz p".split(), PRIMITIVE),
                   mx="momentum_x", my="momentum_y", mz="momentum_z")
"""The names of problem files, which serve wherever the long ones do."""


class Fields(Dict[str, Array]):
    """Arrays by name. A short name finds its long one: fields["rho"] is fields["density"]."""

    def __missing__(self, name: str) -> Array:
        if name not in self:
            raise KeyError(unknown("the name", name, self))
        return self[SHORT_NAMES[name]]

    def __contains__(self, name: Any) -> bool:
        return super().__contains__(SHORT_NAMES.get(name, name))

    def __setitem__(self, name: str, array: Array) -> None:
        super().__setitem__(SHORT_NAMES.get(name, name), array)

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else default


def names_of(form: str) -> tuple[str, ...]:
    choice("posdiv_form", "form", form)
    return CONSERVED if form == "conserved" else PRIMITIVE


def long_name(what: str, name: str, known: Collection[str]) -> str:
    if not isinstance(name, str):
        raise wrong_type(what, "a string", name)
    full = SHORT_NAMES.get(name, name)
    if full not in known:
        raise ValueError(unknown(what, name, known))
    return full


def by_long_name(what: str, given: Any, known: Collection[str],
                 required: Collection[str] = ()) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise wrong_type(what, "a dictionary by variable", given)
    found: dict[str, Any] = {}
    for name, value in given.items():
        full = long_name(f"a name in {what}", name, known)
        if full in found:
            raise ValueError(f"{full!r} is in {what} twice, by its long name and its short one")
        found[full] = value
    for name in required:
        if name not in found:
            raise ValueError(f"{name!r} is missing from {what}")
    return found
