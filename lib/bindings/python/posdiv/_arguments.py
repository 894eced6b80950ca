"""Python values as C arguments. A refusal names the argument and says what it takes."""

from __future__ import annotations

import difflib
import numbers
import os
from typing import Any, Callable, Collection, Union

import numpy as np
from numpy.typing import NDArray

from ._headers import ENUMS, Parameter
from ._library import ffi

Array = NDArray[np.float64]
PathLike = Union[str, "os.PathLike[str]"]


def wrong_type(name: str, wanted: str, value: object) -> TypeError:
    return TypeError(f"{name} must be {wanted}, not {type(value).__name__}")


def unknown(name: str, value: object, known: Collection[str]) -> str:
    nearest = difflib.get_close_matches(str(value), known, n=1)
    guess = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return f"{name} is {value!r}, which is none of: {', '.join(known)}.{guess}"


def _scalar(value: Any) -> Any:
    return value[()] if isinstance(value, np.ndarray) and value.ndim == 0 else value


def integer(name: str, value: Any) -> int:
    if not isinstance(_scalar(value), numbers.Integral):
        raise wrong_type(name, "a whole number", value)
    if abs(int(value)) >= 2**31:
        raise ValueError(f"{name} is {value}, which is too large")
    return int(value)


def real(name: str, value: Any) -> float:
    if not isinstance(_scalar(value), numbers.Real):
        raise wrong_type(name, "a real number", value)
    return float(value)


def switch(name: str, value: Any) -> int:
    """Not any truth value, as "off" is true."""
    if not isinstance(value, (bool, np.bool_)):
        raise wrong_type(name, "True or False", value)
    return int(value)


def choice(enum: str, name: str, value: Any) -> int:
    if not isinstance(value, str):
        raise wrong_type(name, f"a name, such as {next(iter(ENUMS[enum]))!r}", value)
    if value not in ENUMS[enum]:
        raise ValueError(unknown(name, value, ENUMS[enum]))
    return ENUMS[enum][value]


def string(name: str, value: Any) -> Any:
    if not isinstance(value, (str, bytes, os.PathLike)):
        raise wrong_type(name, "a string or a path", value)
    encoded = os.fsencode(value)
    if b"\0" in encoded:
        raise ValueError(f"{name} may not hold a null character")
    return ffi.new("char[]", encoded)


def per_axis(name: str, values: Any, convert: Callable[[str, Any], Any]) -> list[Any]:
    """A lone number stands for a list of one."""
    listed = values if np.iterable(values) and not isinstance(values, str) else [values]
    return [convert(f"each entry of {name}", value) for value in listed]


def real_array(name: str, value: Any) -> Array:
    try:
        array = np.asarray(value)
    except ValueError as cause:
        raise ValueError(f"{name} is not an array: {cause}") from None
    if array.dtype.kind not in "biuf":
        found = array.dtype if array.ndim else type(value).__name__
        raise TypeError(f"{name} must hold real numbers, not {found}")
    if isinstance(value, np.ma.MaskedArray) and value.mask.any():
        raise ValueError(f"{name} has masked entries; fill them first")
    return array.astype(np.float64, copy=False)


def shaped(name: str, value: Any, shape: tuple[int, ...]) -> Array:
    """An array of this shape, or one number. Broadcasting more would hide a swap of axes."""
    array = real_array(name, value)
    if array.ndim and array.shape != shape:
        hint = "; x is the last index" if array.shape == shape[::-1] else ""
        raise ValueError(f"{name} has the shape {array.shape}, but must have {shape} or be one "
                         f"number{hint}")
    return array


def packed(name: str, value: Any, shape: tuple[int, ...]) -> Array:
    return np.require(np.broadcast_to(shaped(name, value, shape), shape), requirements=["C", "A"])


def address(array: Array) -> Any:
    return ffi.from_buffer("double[]", array)


def converted(parameter: Parameter, value: Any) -> Any:
    """By the type and name that the header gives. What needs no check is left to cffi."""
    kind, name = parameter
    if kind == "int":
        return switch(name, value) if name == "enabled" else integer(name, value)
    if kind == "double":
        return real(name, value)
    if kind in ENUMS and not isinstance(value, ffi.CData):
        return choice(kind, name, value)
    if kind == "const char *" and value is not ffi.NULL:
        return string(name, value)
    return value
