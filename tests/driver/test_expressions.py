"""Expressions give what IEEE arithmetic gives, in every spelling, and reproducible noise."""

import math

import numpy
import pytest

from samples import STILL, TUBE


@pytest.mark.parametrize("expression, value", [
    ("pi", math.pi), ("_pi", math.pi), ("log(_e^2)", 2), ("5 + -2^2", 1), ("2^3^2", 512),
    ("-asinh(-1e9)", math.asinh(1e9)), ("floor(2.7) + erf(1)", 2 + math.erf(1)),
    ("max(0,1)", 1), ("gamma", 5 / 3), ("(1 <= 2) + (2 != 3) + (1 == 1 && 2 >= 3)", 2),
    ("(0.5 && 1) ? 2 : 1", 2), ("1 + (0 || -1e-9) + (1e10 and 2^32)", 3), ("exp (1)", math.e),
    ("pow(2, 3)", 8), ("x > 0 and y > 0 or 0", 1), ("mod(-1, 3) + hypot(3, 4) + ceil(0.5)", 8),
    ("1e20*atanh(1e-20)", 1), ("1 + floor(log2(2^29))", 30),
])
def test_value(run, problem_file, expression, value):
    summary = run(problem_file(STILL), f"initial.rho={expression}", "time.end=0").summary
    assert summary["min_density"] == pytest.approx(value, rel=1e-14)


def test_a_root_of_zero_at_the_side_is_not_rounded_below_it(run, problem_file):
    result = run(problem_file(TUBE), "mesh.lower=0", "mesh.upper=3", "source.gx=-sqrt((3 - x)/10)")
    assert result.field("velocity_x").max() < 0


def test_words_and_spaced_functions_in_a_list(run, problem_file):
    summary = run(problem_file(STILL), "mesh.cells=sqrt (9) 1 and 1 ? 2 : 5", "time.end=0").summary
    assert summary["cells"] == [3, 2]


def test_a_files_constants_win_over_new_names(run, problem_file):
    names = "temperature vx by random pow mod and or".split()
    constants = "[constants]\n" + "".join(f"{name} = {2**i}\n" for i, name in enumerate(names))
    result = run(problem_file(constants + STILL), "mesh.cells=mod (2)", "time.end=0.001",
                 f"source.heating={' + '.join(names)}")
    assert result.summary["cells"] == [32, 2]
    assert result.field("pressure") == pytest.approx(1 + 0.255 * 2 / 3)
    assert "'temperature' is the file's constant" in result.stderr


def test_heating_sees_the_local_gas(run, problem_file):
    """Each variable gives one digit of the rate."""
    gas = [f"initial.{key}" for key in "rho=0.5 vx=3 vy=4 vz=5 bx=6 by=7 bz=8".split()]
    rate = "temperature + 10*vx + 100*vy + 1e3*vz + 1e4*bx + 1e5*by + 1e6*bz"
    result = run(problem_file(STILL), *gas, "time.end=1e-9", f"source.heating=({rate})/(gamma - 1)")
    assert (result.field("pressure") - 1) / 1e-9 == pytest.approx(8765432, abs=0.1)
    assert result.stderr == ""


def test_kept_values_are_those_that_would_be_evaluated(run, problem_file):
    problem = (problem_file(STILL), "mesh.cells=20 18", "boundary.all=outflow", "time.max_steps=4",
               "source.gx=sin(5*x + y)*cos(9*t) + exp(y)", "source.gy=sin(5*x - y)",
               "source.heating=cos(x*y) - temperature*exp(x)", "inflow.x_lower.p=1",
               "inflow.x_lower.rho=2 + sin(3*y)*exp(-t)", "inflow.x_lower.vx=3 + y")
    sums = {run(*problem, *size, threads=threads).summary["checksum"]
            for size, threads in [((), 1), ((), 3), (["source.cache_mb=0"], 1)]}
    assert len(sums) == 1


def noise(run, problem_file, *overrides, **options):
    return run(problem_file(STILL), "time.end=0", "initial.rho=1 + random(1)", *overrides,
               **options)


def test_noise_is_uniform_and_uncorrelated(run, problem_file):
    result = noise(run, problem_file, "mesh.cells=64 64", "initial.p=1 + random(2)")
    first, second = result.field("density")[0] - 1, result.field("pressure")[0] - 1
    assert 0 <= first.min() and first.max() < 1
    counts = numpy.histogram(first, 8, (0, 1))[0]
    assert abs(counts - 512).max() < 4 * math.sqrt(512)
    for other in (second, numpy.roll(first, 1, 0), numpy.roll(first, 1, 1), first.T):
        assert abs(numpy.corrcoef(first.ravel(), other.ravel())[0, 1]) < 4 / 64


def test_noise_depends_on_the_cell_alone(run, problem_file):
    """Cell averages that do not change with the quadrature are those of a constant."""
    plain = noise(run, problem_file).field("density")
    other = noise(run, problem_file, "scheme.degree=3", "mesh.cells=7 5", "mesh.lower=-0.3 9",
                  "mesh.upper=0.1 11", "boundary.all=outflow").field("density")
    assert other[:, :4, :4] == pytest.approx(plain, rel=1e-14)


@pytest.mark.parametrize("options", [{"threads": 3},
                                     pytest.param({"ranks": 3}, marks=pytest.mark.mpi)], ids=str)
def test_noise_is_the_same_on_any_threads_and_ranks(run, problem_file, options):
    noisy = ("mesh.cells=4 5 9", "mesh.lower=0 0 0", "mesh.upper=1 1 1", "initial.vy=0.1*random(2)",
             "initial.az=0.01*random(3)", "source.gx=random(4 + floor(100*t))", "time.end=1",
             "time.max_steps=2")
    alone = noise(run, problem_file, *noisy).summary
    assert noise(run, problem_file, *noisy, **options).summary["checksum"] == alone["checksum"]
    assert alone["div_b"] < 1e-12
