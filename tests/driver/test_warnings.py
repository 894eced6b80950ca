"""Input that is allowed, but probably not what was meant, gets a warning."""

import pytest

from samples import STILL

INFLOW = STILL.replace("4 4", "10 10") + """\
[boundary]
all = outflow
[inflow.y_lower]
rho = 1
p = 1
vy = 2
"""
CUBE = ["mesh.cells=10 2 10", "mesh.lower=0 0 0", "mesh.upper=1 1 1"]
WHERE = "inflow.y_lower.where="


@pytest.mark.parametrize("constants, overrides, words", [
    ("", ["source.heating=-rho^2*sqrt(T)"], "'T' is the time t, as letter case does not count; for "
                                            "p / rho, write 'temperature'"),
    ("", ["initial.p=1 + T"], "'temperature'"),
    ("", ["source.heating=-Z*rho^2"], "'Z' is the coordinate z"),
    ("", ["source.heating=rho*Gamma"], "'Gamma' is the gas's gamma"),
    ("gamma = 2", ["physics.gamma=1.4"], "gamma of 2, but the gas has physics.gamma = 1.4"),
    ("cfl = 0.1", [], "does not set scheme.cfl"),
    ("", [WHERE + "abs(x - 0.5) < 0.01"], "x = 0.45 is narrower than a cell, and the mesh misses"),
    ("", [WHERE + "abs(x - 0.55) < 0.01"], "0.55 is narrower than a cell, and the mesh widens"),
    ("", [WHERE + "x < 0.3 or abs(x - 0.8) < 0.01"], "near x = 0.75"),
    ("", [WHERE + "abs(x - 0.5) < 1e-9"], "misses the inflow"),
    ("", [WHERE + "t > 0.05 and abs(x - 0.5) < 0.01"], "misses it"),
    ("", [*CUBE, WHERE + "hypot(x - 0.5, z - 0.5) < 0.04"], "near x = 0.45, z = 0.45"),
    ("", [*CUBE, WHERE + "abs(z - 0.55) < 0.01"], "widens it"),
    ("", ["inflow.y_lower.vy=abs(x - 0.5) < 0.01 ? 800 : 0"], "spans 0 to 800, but only 0 to 0"),
], ids=str)
def test_warning(run, problem_file, constants, overrides, words):
    path = problem_file(f"[constants]\n{constants}\n{INFLOW}")
    result = run(path, *overrides, "time.max_steps=0")
    [warning] = result.summary["warnings"]
    assert words in warning and result.stderr == f"warning: {warning}\n"


@pytest.mark.parametrize("constants, overrides", [
    ("", ["source.heating=-rho^2*sqrt(temperature)*t"]),
    ("", ["initial.p=1 + SIN(X)"]),
    ("gamma = 2\ncfl = 0.1", ["physics.gamma=gamma", "scheme.cfl=cfl"]),
    ("", [WHERE + "abs(x - 0.5) < 0.06"]),
    ("", [WHERE + "abs(x - 0.55) <= 0.05"]),
    ("", [WHERE + "t > 1", "inflow.y_lower.vy=exp(-((x - 0.5)/0.1)^2)"]),
    ("", [*CUBE, WHERE + "hypot(x - 0.5, z - 0.5) < 0.16", "inflow.y_lower.vx=z"]),
], ids=str)
def test_no_warning(run, problem_file, constants, overrides):
    path = problem_file(f"[constants]\n{constants}\n{INFLOW}")
    result = run(path, *overrides, "time.max_steps=0")
    assert result.summary["warnings"] == [] and result.stderr == ""


def test_a_warning_comes_with_the_refusal_that_it_explains(run, problem_file):
    lines = run(problem_file(STILL), "initial.p=2*T", status=2).stderr.splitlines()
    assert "'T' is the time" in lines[0] and "the pressure is 0" in lines[1]
