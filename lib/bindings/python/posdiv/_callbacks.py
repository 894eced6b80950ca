"""Python functions as the library's callbacks."""

from __future__ import annotations

import ctypes
from typing import Any, Callable, Mapping, Optional, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, shaped, wrong_type
from ._family import Family
from ._library import ffi
from .fields import CONSERVED, PRIMITIVE, Fields, by_long_name

GasFunction = Callable[[Array, Array, Array, float], Mapping[str, ArrayLike]]
VectorFunction = Callable[[Array, Array, Array, float], Sequence[ArrayLike]]
SourceFunction = Callable[[Array, Array, Array, float, Fields], Mapping[str, ArrayLike]]
EosFunction = Callable[[Array, Array], Sequence[ArrayLike]]


def _required(family: Family) -> tuple[str, ...]:
    return ("density",) if family.isothermal else ("density", "pressure")


def _adapt(family: Family, kind: str, what: str, function: Any, body: Callable[..., None]) -> Any:
    """None is no callback, and a compiled function is called directly."""
    if function is None:
        return ffi.NULL
    if not callable(function):
        raise wrong_type(what, "a function", function)
    if not isinstance(function, getattr(ctypes, "_CFuncPtr")):
        return family.callback(kind, body)
    wanted = len(ffi.typeof(kind).args)
    if function.argtypes is not None and len(function.argtypes) != wanted:
        raise TypeError(f"{what} is compiled, so it must take the {wanted} arguments of {kind}")
    pointer = ffi.cast(kind, ctypes.cast(function, ctypes.c_void_p).value or 0)
    return ffi.gc(pointer, lambda _, kept=function: None)


def _rows(pointer: Any, rows: int, count: int) -> Array:
    """The library's own memory, so a host's function may only see a copy."""
    return np.frombuffer(ffi.buffer(pointer, 8 * rows * count)).reshape(rows, count)


def _store_named(what: str, given: Mapping[str, Any], names: Sequence[str], rows: Array) -> None:
    for name, value in given.items():
        rows[names.index(name)] = shaped(f"{name!r} of {what}", value, rows.shape[1:])


def _store_three(what: str, given: Any, rows: Sequence[Array]) -> None:
    if not isinstance(given, (tuple, list, np.ndarray)):
        raise wrong_type(f"the result of {what}", "3 arrays or numbers", given)
    if getattr(given, "ndim", 1) == 0 or len(given) != 3:
        raise ValueError(f"the result of {what} must be 3 arrays or numbers")
    for index, row in enumerate(rows):
        row[:] = shaped(f"entry {index} of {what}", given[index], row.shape)


def gas(family: Family, what: str, function: GasFunction) -> Any:
    def body(time: float, count: int, points: Any, values: Any) -> None:
        x, y, z = _rows(points, 3, count).copy()
        names = PRIMITIVE + family.scalars
        given = by_long_name(f"the result of {what}", function(x, y, z, time), names,
                             _required(family))
        _store_named(what, given, names, _rows(values, len(names), count))

    return _adapt(family, "posdiv_field_fn", what, function, body)


def vector(family: Family, what: str, function: Optional[VectorFunction]) -> Any:
    def body(time: float, count: int, points: Any, values: Any) -> None:
        assert function is not None
        x, y, z = _rows(points, 3, count).copy()
        _store_three(what, function(x, y, z, time), list(_rows(values, 3, count)))

    return _adapt(family, "posdiv_field_fn", what, function, body)


def inflow(family: Family, function: Optional[GasFunction]) -> Any:
    def body(time: float, count: int, points: Any, values: Any, active: Any) -> None:
        assert function is not None
        x, y, z = _rows(points, 3, count).copy()
        names = PRIMITIVE + family.scalars
        given = by_long_name("the result of the inflow", function(x, y, z, time),
                             (*names, "where"), _required(family))
        where = shaped("'where' of the inflow", given.pop("where", True), (count,))
        np.frombuffer(ffi.buffer(active, count * ffi.sizeof("int")), np.intc)[:] = where != 0
        _store_named("the inflow", given, names, _rows(values, len(names), count))

    return _adapt(family, "posdiv_inflow_fn", "the inflow", function, body)


def source(family: Family, function: Optional[SourceFunction]) -> Any:
    def body(time: float, count: int, points: Any, primitives: Any, rates: Any) -> None:
        assert function is not None
        x, y, z = _rows(points, 3, count).copy()
        names = PRIMITIVE + family.scalars
        fields = Fields(zip(names, _rows(primitives, len(names), count).copy()))
        given = by_long_name("the result of the source", function(x, y, z, time, fields), CONSERVED)
        _store_named("the source", given, CONSERVED, _rows(rates, len(CONSERVED), count))

    return _adapt(family, "posdiv_source_fn", "the source", function, body)


def eos(family: Family, function: EosFunction) -> Any:
    def body(count: int, *arrays: Any) -> None:
        density, energy, *results = (_rows(array, 1, count)[0] for array in arrays)
        _store_three("the equation of state", function(density.copy(), energy.copy()), results)

    return _adapt(family, "posdiv_eos_fn", "the equation of state", function, body)
