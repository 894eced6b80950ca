"""Owning a handle of the library, and calling its functions."""

from __future__ import annotations

from typing import Any, ClassVar, TypeVar

from ._arguments import converted, wrong_type
from ._family import Family
from ._headers import HANDLES, PARAMETERS, Parameter
from ._library import ffi, lib
from .errors import _error_for

Self = TypeVar("Self", bound="Handle")


def call(function: str, *arguments: Any) -> None:
    """Calls posdiv_FUNCTION, with the arguments converted as its declaration asks."""
    assert len(arguments) == len(PARAMETERS[function])
    values = [_argument(*pair) for pair in zip(PARAMETERS[function], arguments)]
    status = getattr(lib, f"posdiv_{function}")(*values)
    if status != lib.POSDIV_OK:
        raise _error_for(status)


class Handle:
    """Owns one handle of the library, which is freed with the object or by `close`."""

    _kind: ClassVar[str]
    _attributes: ClassVar[tuple[str, ...]]
    _family: Family
    _cell: Any = None

    def _create(self, family: Family, function: str, *arguments: Any) -> None:
        self._family = family
        self._installed: dict[str, list[Any]] = {}
        self._cell = ffi.new(f"posdiv_{self._kind} **")
        self._in_turn(function, *arguments, self._cell)

    def _in_turn(self, function: str, *arguments: Any) -> None:
        only_reads = all(kind.startswith("const") for kind, _ in PARAMETERS[function]
                         if kind in HANDLES)
        self._family.run(lambda: call(function, *arguments), only_reads)

    def _call(self, function: str, *arguments: Any) -> None:
        self._in_turn(function, self, *arguments)

    def _get(self, function: str, kind: str, *arguments: Any) -> Any:
        """The result that a function leaves in its last argument."""
        result = ffi.new(f"{kind} *")
        self._call(function, *arguments, result)
        return result[0]

    def _install(self, function: str, callback: Any, *where: Any) -> None:
        """Sets a callback, and lets go of the one before only once the library has."""
        kept = self._installed.setdefault(f"{function}{where}", [])
        kept.append(callback)
        self._call(function, *where, callback, ffi.NULL)
        del kept[:-1]

    def close(self) -> None:
        """Frees the handle now. What was made from it goes on working, so any order will do."""
        cell, self._cell = self._cell, None
        if cell is not None:
            self._family.release(getattr(lib, f"posdiv_{self._kind}_destroy"), cell)

    def __del__(self) -> None:
        self.close()

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __setattr__(self, name: str, value: Any) -> None:
        """Or `stepper.cfl = 0.1` would pass, and do nothing."""
        if not (name.startswith("_") or isinstance(getattr(type(self), name, None), property)
                or name in self._attributes and name not in vars(self)):
            setters = ", ".join(method for method in dir(self) if method.startswith("set_"))
            raise AttributeError(f"the {self._kind}'s {name!r} cannot be assigned; "
                                 f"its setters are: {setters or 'none'}")
        super().__setattr__(name, value)

    def __reduce__(self) -> Any:
        raise TypeError(f"a {type(self).__name__} cannot be pickled or copied; State.copy and "
                        "State.write_checkpoint keep a solution")


def pointer(name: str, kind: str, value: Any) -> Any:
    """That of an open handle of this kind, such as "mesh"."""
    if not (isinstance(value, Handle) and value._kind == kind):
        raise wrong_type(name, f"a posdiv.{kind.capitalize()}", value)
    if value._cell is None:
        raise ValueError(f"the {kind} is closed")
    return value._cell[0]


def family_of(name: str, kind: str, value: Any) -> Family:
    pointer(name, kind, value)
    family: Family = value._family
    return family


def _argument(parameter: Parameter, value: Any) -> Any:
    if parameter.type in HANDLES and value is not ffi.NULL:
        return pointer(parameter.name, HANDLES[parameter.type], value)
    return converted(parameter, value)
