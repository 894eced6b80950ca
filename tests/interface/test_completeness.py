"""The reference and the Fortran module hold all of the C API."""
import re
from pathlib import Path

import pytest
from toolchain import (BASE_HEADERS, BUILD, SOURCE, declarations, public_constants,
                       public_functions, run, tool)


def names_in(text: str) -> set[str]:
    return set(re.findall(r"\b(?:posdiv|POSDIV)_\w*[^_\W]\b", text))


def test_reference_names_every_symbol_and_no_other() -> None:
    headers = declarations(*SOURCE.glob("include/posdiv/*.h"))
    public = {name for name in names_in(headers) if not name.endswith("_H")}
    assert names_in((SOURCE / "doc/api.md").read_text()) == public | {"POSDIV_ISA"}


def test_reference_gives_the_declarations_of_the_headers() -> None:
    def signatures(text: str) -> set[str]:
        return set(re.findall(r"posdiv_\w+\)?\([^()]*\);", " ".join(text.split())))

    headers = declarations(*BASE_HEADERS)
    assert signatures(headers) - signatures((SOURCE / "doc/api.md").read_text()) == set()


@pytest.mark.skipif(not tool("FC"), reason="configured without Fortran")
def test_module_has_every_name_and_value(tmp_path: Path) -> None:
    constants = public_constants()
    callbacks = re.findall(r"\(\*(posdiv_\w+)\)", declarations(*BASE_HEADERS))
    names = [*public_functions(), *callbacks, *constants]
    lines = [f"use posdiv, only: {name}" for name in names]
    lines += [f"print *, {name}" for name in constants]
    (tmp_path / "names.f90").write_text("\n".join([*lines, "end\n"]))
    run(*tool("FC"), "-I", BUILD / "fortran", "names.f90", "-o", "names", cwd=tmp_path)
    values = [int(word) for word in run(tmp_path / "names").split()]
    assert dict(zip(constants, values)) == constants


def test_fortran_tests_call_every_function() -> None:
    """Only a call shows that a binding passes its arguments as C expects them."""
    text = "".join(path.read_text() for path in SOURCE.glob("tests/fortran/*.f90"))
    assert public_functions() - names_in(text) == set()
