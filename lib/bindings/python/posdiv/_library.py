"""Finding and opening the shared library."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any, Iterator

import cffi

from ._headers import DECLARATIONS, PARAMETERS, VERSION

SONAME = f"libposdiv.so.{VERSION.split('.')[0]}"

_ADVICE = """\
To get it, run this in libposdiv's source folder, where ./quickstart run installs what it needs:
    make -j2 && make install prefix=$HOME/.local
For a library somewhere else, set POSDIV_LIBRARY to its path."""

ffi: Any = cffi.FFI()
ffi.cdef(DECLARATIONS)


def _places() -> Iterator[str]:
    """What the user has pointed to comes before what merely lies about."""
    chosen = os.environ.get("POSDIV_LIBRARY")
    if chosen:
        yield os.path.join(chosen, SONAME) if os.path.isdir(chosen) else chosen
        return
    yield os.path.join(sys.prefix, "lib", SONAME)
    yield SONAME
    if shutil.which("pkg-config"):
        folder = subprocess.run(["pkg-config", "--variable=libdir", "posdiv"], text=True,
                                capture_output=True).stdout.strip()
        if folder:
            yield os.path.join(folder, SONAME)
    driver = shutil.which("posdiv-run")
    if driver:
        yield str(Path(driver).resolve().parents[1] / "lib" / SONAME)
    yield os.path.expanduser(f"~/.local/lib/{SONAME}")
    yield f"/usr/local/lib/{SONAME}"


def _open(place: str) -> Any:
    if os.sep in place and not os.path.exists(place):
        raise OSError("no such file")
    # Never unloaded: MPI_Finalize calls into its HDF5 after Python has let go of the modules.
    library = ffi.dlopen(place, os.RTLD_NOW | os.RTLD_NODELETE)
    if not hasattr(library, "posdiv_version"):
        raise OSError("it is not libposdiv")
    version = ffi.string(library.posdiv_version()).decode()
    if not all(hasattr(library, f"posdiv_{function}") for function in PARAMETERS):
        raise OSError(f"its version, {version}, lacks functions that this package calls")
    if version.split(".")[0] != VERSION.split(".")[0]:
        raise OSError(f"its version, {version}, is of another series")
    return library


def _find() -> Any:
    tried = []
    for place in _places():
        try:
            return _open(place)
        except OSError as cause:
            reason = str(cause).partition(".  Additionally")[0].rpartition(f"{place}: ")[2]
            tried.append(f"    {place}: {reason}")
    raise ImportError("\n".join([f"posdiv needs the C library libposdiv {VERSION} or later, and "
                                 "tried:", *tried, _ADVICE]))


lib: Any = _find()


def text(string: Any) -> str:
    return os.fsdecode(ffi.string(string))


def library_version() -> str:
    """The version of the C library in use, which may be later than the package's."""
    return text(lib.posdiv_version())
