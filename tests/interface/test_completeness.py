"""The Fortran module and the Python package hold all of the C API, and the docs name no more."""
import inspect
import re
from pathlib import Path

import posdiv
import pytest
from toolchain import (BASE_HEADERS, BUILD, SOURCE, declarations, public_constants,
                       public_functions, run, tool)

PAGES = [SOURCE / "README.md", *SOURCE.glob("doc/*.md")]


def names_in(text: str) -> set[str]:
    return set(re.findall(r"\b(?:posdiv|POSDIV)_\w*[^_\W]\b", text))


def test_docs_name_no_symbol_that_does_not_exist() -> None:
    """The code counts as well as the headers, as it names the environment variables."""
    code = [path for folder in ("include", "lib", "examples", "tests")
            for path in (SOURCE / folder).rglob("*")
            if path.suffix in (".c", ".h", ".inc", ".map", ".mk", ".py")]
    known = names_in("\n".join(path.read_text() for path in code))
    for page in PAGES:
        assert names_in(page.read_text()) - known == set(), page.name


def test_docs_link_to_pages_and_headings_that_exist() -> None:
    def anchors(page: Path) -> set[str]:
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
                for heading in re.findall(r"^#+ (.*)", page.read_text(), flags=re.M)}

    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / (path or page.name)
            if not target.exists() or anchor and anchor not in anchors(target):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert not broken, broken


def test_citation_names_this_version() -> None:
    assert f"\nversion: {posdiv.__version__}\n" in (SOURCE / "CITATION.cff").read_text()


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


def test_python_package_reaches_every_function() -> None:
    """It names a function in a string or as an attribute, and a destructor by its handle's kind.
    Patches are for hosts in C and Fortran."""
    text = "".join(path.read_text() for path in SOURCE.glob("lib/bindings/python/posdiv/*.py"))
    reached = re.findall(r'(?:\("|, "|\.posdiv_)(\w+)', text)
    reached += [f"{kind}_destroy" for kind in re.findall(r'_kind = "(\w+)"', text)]
    wanted = declarations(*(path for path in BASE_HEADERS if path.name != "patches.h"))
    assert set(re.findall(r"\bposdiv_(\w+)\(", wanted)) - set(reached) == set()


def test_python_methods_are_described_and_tested() -> None:
    tests = "".join(path.read_text() for path in SOURCE.glob("tests/python/*.py"))
    for _, kind in inspect.getmembers(posdiv, inspect.isclass):
        assert kind.__doc__, kind
        for name, member in vars(kind).items():
            if isinstance(member, (property, classmethod, staticmethod)) or callable(member):
                if not name.startswith("_"):
                    assert inspect.getdoc(getattr(kind, name)), f"{name} has no docstring"
                    assert re.search(rf"\.{name}\b", tests), f"no test uses {name}"
