"""Problem files as people save them give the clean file's result, or an error that says why not."""

import codecs
import math

import pytest

import posdiv_run
from samples import STILL, TUBE


def edited(old, new):
    assert old in TUBE
    return TUBE.replace(old, new)


@pytest.fixture(scope="module")
def clean_checksum(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    (folder / "tube.ini").write_text(TUBE)
    return posdiv_run.run(folder / "tube.ini", folder=folder / "out").summary["checksum"]


SAME_MEANING = {
    "utf8 mark": codecs.BOM_UTF8 + TUBE.encode(),
    "utf16 from notepad": codecs.BOM_UTF16_LE + edited("\n", "\r\n").encode("utf-16-le"),
    "utf16 big endian": codecs.BOM_UTF16_BE + TUBE.encode("utf-16-be"),
    "utf16 unmarked": TUBE.encode("utf-16-le"),
    "utf32": TUBE.encode("utf-32"),
    "latin1 comment": ("; Alfv\xe9n\n" + edited("1.4", "1.4 ; \xb0")).encode("latin-1"),
    "crlf": edited("\n", "\r\n"),
    "cr": edited("\n", "\r"),
    "no last line end": TUBE.rstrip(),
    "dos end mark": TUBE + "\x1a",
    "indented": edited("\n", "\n    "),
    "tabs": edited(" ", "\t").replace("\n", "\t\n\t"),
    "upper case": TUBE.upper(),
    "spaced headings": edited("[", "[ ").replace("]", " ]"),
    "semicolon comments": edited("\n", " ; a = b, [c]\n"),
    "hash comments": edited("\n", " # 1,5\n"),
    "touching comments": edited("\n", ";note\n"),
    "long comment": edited("1.4\n", "1.4 ; " + "c" * 9000 + "\n;" + "p = 2 " * 2000 + "\n"),
    "long expression": edited("p = 1.5", "p = " + "0 + " * 900 + "1.5"),
    "long padding": edited("rho = ", " " * 300 + "rho" + " " * 300 + "=" + " " * 9000),
    "fortran exponents": edited("1e-3", "1d-3").replace("1.5", "1.5D0").replace("1.4", "14.d-1"),
    "fortran power": edited("p = 1.5", "p = 6/2**2"),
    "name like an exponent": edited("jump", "x1d2"),
    "typographic": edited("-0.5", "\u22120.5").replace(" ", "\u00a0"),
    "quoted": edited("outflow", '"outflow" ; why').replace("1.4", "'1.4'"),
    "colons": edited(" = ", ": "),
    "section twice": edited("by = b0\n", "") + "[initial]\nby = b0\n",
    "constants last": TUBE[TUBE.index("[mesh]"):] + TUBE[:TUBE.index("[mesh]")],
    "spaced list item": edited("-0.5", "- 1 / 2").replace("= 8", "= 2 * (1 + 2) + 2"),
}


@pytest.mark.parametrize("name", SAME_MEANING)
def test_same_result_as_the_clean_file(run, problem_file, clean_checksum, name):
    assert run(problem_file(SAME_MEANING[name])).summary["checksum"] == clean_checksum


def test_the_checksum_would_notice_a_misreading(run, problem_file, clean_checksum):
    assert run(problem_file(edited("1e-3", "1e-4"))).summary["checksum"] != clean_checksum


# What is changed, to what, the line to blame, and words of the cause.
MISTAKES = [
    ("gamma =", "gama =", 9, "unknown key 'gama' in [physics]; the nearest is 'gamma'"),
    ("gamma = 1.4", "cfl = 0.1", 9, "belongs in [scheme]"),
    ("[physics]", "[physic]", 8, "the nearest is [physics]"),
    ("outflow\n", "outflow\n[ouptut]\n", 18, "the nearest is [output]"),
    ("[physics]\n", "[physics] ", 8, "alone on its line"),
    ("[physics]", "[physics", 8, "a heading is [section]"),
    ("[constants]\n", "", 1, "before any [section]"),
    ("p = 1.5", "p = 1,5", 14, "write decimals with a point"),
    ("p = 1.5", "p = max(1,5, 1)", 14, "write decimals with a point"),
    ("p = 1.5", "p = 2*(1,5)", 14, "initial.p"),
    ("cells = 8", "cells = 8, 8", 5, "separate a list by spaces"),
    ("cells = 8", "cells = 8; 8", 5, "separate a list by spaces"),
    ("x < 0 ?", "x = 0 ?", 13, "assignment"),
    ("x < 0 ?", "-0.2 < x < 0 ?", 13, "chained"),
    ("p = 1.5", "p = 1.5\nP = 2", 15, "repeated: line 14"),
    ("p = 1.5", "p = 1.5\n    + 2", 15, "cannot continue"),
    ("p = 1.5", "p = ; none", 14, "no value"),
    ("p = 1.5", "p = 1 5", 14, "initial.p"),
    ("p = 1.5", "p = 2pi", 14, "a product needs *"),
    ("p = 1.5", "p = (1.5", 14, "parenthesis"),
    ("p = 1.5", "p = '1.5", 14, "quote"),
    ("p = 1.5", "p = 2\u00d71.5", 14, "position 2"),
    ("p = 1.5", "p = " + "1+" * 2000 + "1", 14, "the limit is 4000"),
    ("p = 1.5", "p = " + "(" * 65 + "1" + ")" * 65, 14, "limit of 64"),
    ("p = 1.5", "p = -1", 14, "the pressure is -1"),
    ("p = 1.5", "p = sqrt(-1)", 14, "NaN"),
    ("p = 1.5", "p = sqrt(x)", 14, "the pressure is nan"),
    (": 0.5", ": 0", 13, "the density is 0"),
    ("by = b0", "by = bo", 15, "unknown name 'bo'; the nearest that is defined by here is 'b0'"),
    ("by = b0", "by = rho", 15, "'rho' cannot be used"),
    ("1e-3", "b0", 2, "unknown name 'b0'"),
    ("1e-3", "x", 2, "'x' cannot be used"),
    ("1e-3", "1/0", 2, "infinite"),
    ("jump = ", "T = ", 2, "cannot name a constant"),
    ("jump = ", "2nd = ", 2, "cannot name a constant"),
    ("gamma = 1.4", "gamma = 1", 9, "greater than 1"),
    ("cells = 8", "cells = 0", 5, "at least 1"),
    ("cells = 8", "cells = 8.5", 5, "whole"),
    ("cells = 8", "cells = 1e10", 5, "the limit is 16777216"),
    ("cells = 8", "cells = 1e6 1e6 1e6", 5, "too many"),
    ("cells = 8", "cells = 2 2 2 2", 5, "more than 3"),
    ("cells = 8", "cells = 8 8", 6, "mesh.cells is a list of 2"),
    ("upper = 0.5", "upper = -0.5", 7, "must exceed"),
    ("end = 0.01", "end = -1", 11, "negative"),
    ("outflow", "open", 17, "periodic, outflow, wall, mirror"),
    ("all =", "x_lower =", 17, "both periodic or neither"),
    ("all =", "y_lower =", 17, "a 1D mesh has no side y_lower"),
    ("all = outflow", "[inflow.x_lower]\nrho = 1\np = 1", 18, "periodic side"),
    ("outflow\n", "outflow\n[inflow.x_lower]\nrho = 1\np = -2\n", 20, "the pressure is -2"),
    ("[mesh]", "<mesh>", 4, "write [mesh]"),
    ("[mesh]", "&mesh", 4, "write [mesh]"),
    ("[mesh]", "[Grid]", 4, "write [mesh]"),
    ("[mesh]", "// cells = 8", 4, "a comment starts with ; or #"),
    ("cells = 8", "cells   8", 5, "put = after a key"),
    ("cells = 8", "cells = 64x64", 5, "cells = 64 64"),
    ("cells = 8", "cells = 64 \u00d7 64", 5, "cells = 64 64"),
    ("cells = 8", "cells = [64 64]", 5, "cells = 64 64"),
    ("cells = 8", "cells = (64, 64)", 5, "cells = 64 64"),
    ("cells = 8", "nx1 = 8", 5, "cells = 64 64"),
    ("end =", "tlim =", 11, "write 'end'"),
    ("rho =", "density =", 13, "write 'rho'"),
    ("p = 1.5", "pressure = 1.5", 14, "write 'p'"),
    ("p = 1.5", "p = sin^2(x)", 14, "write sin(x)^2"),
    ("p = 1.5", "p = cos**2(x)", 14, "write cos(x)^2"),
    ("p = 1.5", "p = exp x", 14, "write exp(...)"),
    ("p = 1.5", "p = np.exp(x)", 14, "leave out 'np.'"),
    ("p = 1.5", "p = arctan(x)", 14, "write atan(a)"),
    ("p = 1.5", "p = sqr2(x)", 14, "the nearest is 'sqrt'"),
    ("p = 1.5", "p = b0(1 + x)", 14, "a product needs *"),
    ("p = 1.5", "p = (1 + x)(1 - x)", 14, "a product needs *"),
    ("p = 1.5", "p = 1 if x < 0 else 2", 14, "condition ? a : b"),
    ("p = 1.5", "p = (x < 0) & (x > -1)", 14, "write && or 'and'"),
    ("p = 1.5", "p = x % 2", 14, "write mod(a, b)"),
    ("p = 1.5", "p = 1 + r", 14, "sqrt(x^2 + y^2)"),
    ("p = 1.5", "p = 1 + time", 14, "write t"),
    ("p = 1.5", "p = temperature", 14, "cannot be used in this key"),
    ("p = 1.5", "p = 1 + random()", 14, "write random(1)"),
    ("1e-3", "random(1)", 2, "cannot be used in this key"),
    ("all = outflow", "x_lower = inflow", 17, "a section [inflow.x_lower]"),
    ("outflow", "reflecting", 17, "write wall for a conductor"),
]


@pytest.mark.parametrize("old, new, line, cause", MISTAKES, ids=[m[1][:30] for m in MISTAKES])
def test_mistake_names_file_line_and_cause(refused, problem_file, old, new, line, cause):
    path = problem_file(edited(old, new))
    message = refused(path)
    assert f"{path}:{line}: " in message and cause in message


@pytest.mark.parametrize("content, cause", [
    ("", "mesh.cells is missing"),
    (edited("p = 1.5\n", ""), "initial.p is missing"),
    (edited("end = 0.01\n", ""), "time.end is missing"),
    (edited("by = b0", "bx = x"), "potential"),
    (b"\x89HDF\r\n\x1a\n\0\0", "not a text file"),
    (TUBE.encode() + b"[output]\ndir = caf\xe9\n", "save the file as UTF-8"),
    (TUBE + ";" * 2**20, "the limit is 1048576 bytes"),
    ("[constants]\n" + "".join(f"c{i} = 1\n" for i in range(257)), "limit of 256"),
    ("[constants]\ngamma = 1.4\n" + STILL, "does not set the gas"),
], ids=lambda value: value[:24] if isinstance(value, str) else "bytes")
def test_unusable_file(refused, problem_file, content, cause):
    message = refused(problem_file(content))
    assert "problem.ini" in message and cause in message


def test_mesh_beyond_memory(refused):
    message = refused("blast_3d", "mesh.cells=8000 8000 8000")
    assert "mesh" in message and "memory" in message


def test_fields_take_their_own_coordinates_and_the_curl_of_the_potential(run, problem_file):
    result = run(problem_file(STILL), "mesh.cells=2 1 1", "mesh.lower=0 -1 2 * 2",
                 "mesh.upper=4 0 6", "boundary.all=outflow", "time.end=0", "initial.p=1000",
                 "initial.rho=1 + x + 10*y + 100*z", "initial.bx=1", "initial.az=2*y",
                 "initial.ax=5*z", "initial.ay=7*x")
    assert result.field("density").ravel() == pytest.approx([497, 499])
    field = [result.field(f"mag_field_{axis}").mean() for axis in "xyz"]
    assert field == pytest.approx([3, 5, 7])


def test_sources_from_several_threads(run, problem_file):
    problem = (problem_file(STILL), "mesh.cells=24 24", "time.end=0.02", "initial.rho=2")
    uniform = run(*problem, "source.gy=-6*t", "source.heating=-rho*p/(gamma - 1)", threads=2)
    assert uniform.field("velocity_y") == pytest.approx(-3 * 0.02**2, rel=1e-6)
    assert uniform.field("pressure") == pytest.approx(math.exp(-2 * 0.02), rel=1e-6)
    varying = (*problem, "source.gx=sin(2*pi*x)*cos(2*pi*y)", "source.heating=p*x + rho*y")
    assert run(*varying, threads=3).summary["checksum"] == run(*varying).summary["checksum"]


def test_inflow_acts_only_where_and_when_it_is_told(run, problem_file):
    problem = (problem_file(STILL), "mesh.cells=16 8", "boundary.all=outflow", "time.end=0.01",
               "inflow.y_upper.rho=x < 0.4 ? 5 : -1", "inflow.y_upper.p=1", "inflow.y_upper.vy=-4")
    density = run(*problem, "inflow.y_upper.where=x < 0.25").field("density")[0]
    assert density[-1, 1] > 1.5
    assert density[0, 1] == pytest.approx(1, abs=1e-3) == density[-1, 12]
    assert run(*problem, "inflow.y_upper.where=t > 1").field("density") == pytest.approx(1)
