"""The public headers stand alone, and the library exports what they declare and nothing else."""
import re
from pathlib import Path

import pytest
from toolchain import (BASE_HEADERS, BUILD, SOURCE, declarations, exported_symbols,
                       public_constants, public_functions, run, tool)

SHARED = BUILD / "lib/libposdiv.so"
LAYERS = ["core", "numerics", "physics", "mesh", "block", "kernels", "state", "terms", "boundary",
          "exchange", "scheme", "io"]


@pytest.mark.parametrize("compiler, language, standard",
                         [("CC", "c", "c99"), ("CXX", "c++", "c++11")])
def test_each_header_compiles_alone(compiler: str, language: str, standard: str) -> None:
    run(*tool(compiler), "-x", language, f"-std={standard}", "-pedantic", "-Wall", "-Wextra",
        "-Werror", "-fsyntax-only", "-I", SOURCE / "include", *BASE_HEADERS)


def test_headers_need_no_other_library() -> None:
    included = set(re.findall(r"#include <(?!posdiv/)(.*)>", declarations(*BASE_HEADERS)))
    assert included == {"stddef.h", "stdint.h"}


def test_main_header_includes_the_others() -> None:
    included = re.findall(r"<posdiv/(.*)>", declarations(SOURCE / "include/posdiv/posdiv.h"))
    assert {"posdiv.h", *included} == {path.name for path in BASE_HEADERS}


def test_enumerators_have_written_values() -> None:
    bodies = re.findall(r"enum \w+ \{(.*?)\}", declarations(*BASE_HEADERS), flags=re.S)
    assert set(re.findall(r"POSDIV_\w+", "".join(bodies))) <= set(public_constants())


def test_exports_are_the_declared_functions_with_versions() -> None:
    exported = exported_symbols(SHARED)
    assert {re.sub(r"@@POSDIV_[\d.]+$", "", name) for name in exported} == public_functions()
    assert not exported & public_functions()


def test_soname_is_the_major_version() -> None:
    major = public_constants()["POSDIV_VERSION_MAJOR"]
    assert re.search(rf"SONAME\s+libposdiv\.so\.{major}\n", run("objdump", "-p", SHARED))


def test_library_needs_nothing_of_the_driver_or_of_fortran() -> None:
    needed = " ".join(re.findall(r"NEEDED\s+(\S+)", run("objdump", "-p", SHARED)))
    assert not re.findall("inih|muparser|cairo|jansson|fortran", needed)


def test_library_cannot_print_exit_or_abort() -> None:
    imported = set(re.findall(r" U (\w+)", run("nm", "-D", "--undefined-only", SHARED)))
    assert "calloc" in imported
    assert not imported & {"printf", "__printf_chk", "puts", "putchar", "perror", "stdout",
                           "stderr", "exit", "_exit", "abort", "__assert_fail", "MPI_Abort"}


def test_static_library_keeps_to_its_prefixes() -> None:
    names = re.findall(r" [TDRB] (\S+)", run("nm", "-g", BUILD / "lib/libposdiv.a"))
    assert "posdiv_version" in names
    assert [name for name in names if not name.startswith(("posdiv_", "pd_"))] == []


def test_library_has_no_mutable_globals() -> None:
    table = run("objdump", "-t", BUILD / "lib/libposdiv.a")
    assert re.findall(r" O \.(?:bss|data(?!\.rel\.ro))\S*\s+\w+ (\S+)", table) == []


def included_layers(path: Path) -> list[str]:
    return re.findall(r'#include "(\w+)/', path.read_text())


@pytest.mark.parametrize("layer", LAYERS)
def test_includes_point_one_way(layer: str) -> None:
    allowed = LAYERS[:LAYERS.index(layer) + 1]
    for path in SOURCE.glob(f"lib/{layer}/**/*.[ch]"):
        assert set(included_layers(path)) <= set(allowed), path
