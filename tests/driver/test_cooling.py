"""Cooling from a table: its curve, its floor, Field's instability, and the files that hold it."""

import numpy as np
import posdiv_run
import pytest
from gas_problems import problem
from references import cells

BOX = """
[mesh]
cells = 4
lower = 0
upper = 1
[time]
end = 0.5
[initial]
rho = 2
p = 16
vx = 0.5
by = 1
[cooling]
table = curve.txt
"""
# The rate is T^3 up to 1, T up to 2, 8 / T^2 up to 4, and 1/2 above.
CURVE = "0.1 0.001\n1 1\n2 2\n4 0.5\n6 0.5\n"
SQUARE = [cells(9, 5), "mesh.lower=0 0", "mesh.upper=1 1"]
CUBE = [cells(2, 3, 2), "mesh.lower=0 0 0", "mesh.upper=1 1 1"]


def exact_temperature(time):
    left = time * 2 * (5 / 3 - 1)
    for needed, curve in [(8, lambda s: 8 - s / 2), (56 / 24, lambda s: np.cbrt(64 - 24 * s)),
                          (np.log(2), lambda s: 2 * np.exp(-s))]:
        if left <= needed:
            return curve(left)
        left -= needed
    return max((1 + 2 * left)**-0.5, 0.1)


@pytest.fixture
def box(problem_file):
    def write(table=CURVE):
        problem_file(table, "curve.txt")
        return problem_file(BOX)

    return write


@pytest.mark.parametrize("time, end", [(3, 1e-3), (7, 1e-3), (8, 1e-3), (20, 1e-3), (1e3, 1e-3),
                                       (20, 2)])
def test_uniform_gas_follows_the_exact_curve_at_any_step(run, box, time, end):
    result = run(box(), f"time.end={end}", f"cooling.rate_unit={end / time!r}")
    assert (result.summary["steps"] == 1) == (end < 1)
    assert result.field("pressure") == pytest.approx(2 * exact_temperature(time), rel=1e-10)


@pytest.mark.parametrize("shape", [SQUARE, CUBE, [*SQUARE, "scheme.preset=paper"],
                                   ["scheme.degree=5"], [*SQUARE, "boundary.all=outflow"]])
def test_it_does_so_in_any_box(run, box, shape):
    result = run(box(), *shape, "time.end=0.2", "cooling.rate_unit=0.01")
    assert result.field("pressure") == pytest.approx(2 * exact_temperature(20), rel=1e-10)
    assert result.field("velocity_x") == pytest.approx(0.5, rel=1e-10)


def test_units_scale_the_table_and_its_floor(run, box):
    scaled = box("".join(f"{float(t) * 1e4} {float(rate) * 1e-22}\n"
                         for t, rate in map(str.split, CURVE.splitlines())))
    units = ["cooling.temperature_unit=1e4", "cooling.rate_unit=1e-22/40"]
    assert run(scaled, *units).field("pressure") == pytest.approx(2 * exact_temperature(20))
    assert run(scaled, *units, "cooling.floor=1.5e4").field("pressure") == pytest.approx(3)
    assert run(scaled, *units, "cooling.floor=9e3", "initial.p=1").field(
        "pressure") == pytest.approx(1)
    assert "set cooling.rate_unit" in run(scaled).stderr


def test_cooling_stops_above_a_rate_of_zero(run, box):
    result = run(box("1 1\n2 0\n3 1\n4 1\n"), "cooling.rate_unit=1e-9")
    assert result.field("pressure") == pytest.approx(6)


@pytest.mark.parametrize("rate, shape", [(1, []), (8, []), (100, []),
                                         (8, [cells(16, 2), "mesh.lower=0 0", "mesh.upper=1 1"])])
def test_thermal_instability_grows_at_fields_rate(run, box, rate, shape):
    """The rate is T^-1/2, and the heating goes with the density. At 100 the cooling time is shorter
    than a step of the fluxes."""
    gamma, k, slope = 5 / 3, 2 * np.pi, -0.5
    growth = max(np.roots([1, rate * slope, gamma * k**2, rate * (slope - 1) * k**2]).real)
    size, end = 1e-6, float(2 / growth)
    result = run(box("0.01 10\n100 0.1\n"), cells(16), *shape, f"time.end={end}", "initial.by=0",
                 f"cooling.rate_unit={(gamma - 1) / rate}",
                 f"source.heating={rate / (gamma - 1)}*rho", f"initial.rho=1 + {size}*cos(2*pi*x)",
                 f"initial.vx={-size * growth / k}*sin(2*pi*x)",
                 f"initial.p=1 - {size * (growth / k)**2}*cos(2*pi*x)")
    wave = 2 * np.mean(result.field("density") * np.cos(k * (np.arange(16) + 0.5) / 16))
    measured = np.log(wave / (size * np.sinc(1 / 16))) / end
    assert measured == pytest.approx(growth, rel=0.02)


def test_a_smooth_flow_converges_to_the_same_cooling_as_a_source(run, box):
    def difference(count):
        flow = [box("0.1 0.01\n10 100\n"), cells(count, count), *SQUARE[1:], "time.end=0.2",
                "initial.rho=1 + 0.3*sin(2*pi*(x + y))", "initial.p=1 + 0.3*cos(2*pi*y)"]
        source = run(*flow, "cooling.table=off", "source.heating=-p^2")
        return np.abs(run(*flow).field("pressure") - source.field("pressure")).mean()

    coarse, fine = difference(12), difference(24)
    assert fine < coarse / 3.5 < 1e-3


def test_a_radiative_shock_is_isothermal(run, box):
    """Streams at 3 times the isothermal sound speed meet, so m - 1 / m = 3 for the Mach number."""
    result = run(box("1 1\n2 1\n"), cells(400), "mesh.lower=-1", "boundary.all=outflow",
                 "initial.rho=1", "initial.p=1", "initial.by=0", "initial.vx=x < 0 ? 3 : -3",
                 "cooling.rate_unit=1e-9", "time.end=0.5")
    assert result.field("density")[..., 185:215].mean() == pytest.approx(
        ((3 + 13**0.5) / 2)**2, rel=0.02)
    assert result.summary["steps"] < 5000


def test_a_blast_at_low_beta_cools_to_its_floor_and_keeps_the_constraint(run, box, tmp_path):
    box("1e-3 1\n1e4 1e6\n")
    summary = run("blast_ii", cells(24, 24), f"cooling.table={tmp_path}/curve.txt",
                  "cooling.rate_unit=1e-3", "time.max_steps=20").summary
    assert 0 < summary["min_pressure"] < 2e-3 and summary["div_b"] < 1e-12


@pytest.mark.parametrize("table, keys", [
    ("# A curve\nT [K], rate [cgs]\r\n" + CURVE.replace(" ", ", ").replace("\n", " # row\r\n"), []),
    (("\ufeffT\tLambda\n\n" + CURVE.replace(" ", "\t")).encode("utf-16-le"), []),
    ("5\n" + "\n".join(reversed(CURVE.replace("0.001", "1.0D-3").splitlines())), []),
    ('"rate";"T"\n' + "".join(f'"{r}";"{t}"\n' for t, r in map(str.split, CURVE.splitlines())), []),
    ("".join(f"7 {r} {t}\n" for t, r in map(str.split, CURVE.splitlines())), ["columns=3 2"]),
    ("".join(f"{np.log10(float(t))} {np.log10(float(r))}\n"
             for t, r in map(str.split, CURVE.splitlines())), ["log=both"]),
    ("".join(f"{np.log10(float(t))} {r}\n" for t, r in map(str.split, CURVE.splitlines())),
     ["log=temperature"])], ids=range(7))
def test_tables_are_read_as_people_save_them(run, box, table, keys):
    result = run(box(table), "cooling.rate_unit=1/40", *(f"cooling.{key}" for key in keys))
    assert result.field("pressure") == pytest.approx(2 * exact_temperature(20), rel=1e-10)


@pytest.mark.parametrize("table, key, cause", [
    ("1 1\n3 1\n2 1\n4 1\n", "", "not sorted: row 3"), ("4 -22\n5 -21\n", "", "cooling.log"),
    ("1 1\n2 x\n", "", "curve.txt:2: 'x' is not a number"), ("T rate\n", "", "no rows"),
    ("1 1\n2 1 1\n", "", "curve.txt:2: this row has 3"), ("1,5;2,5\n2,5;3,5\n", "", "4 columns"),
    ("3\n1 1\n2 1\n", "", "but has 2 rows"), (CURVE, "columns=1 3", "cooling.columns"),
    (CURVE, "columns=1 1", "cooling.columns"), (CURVE, "table=lost.txt", "lost.txt"),
    (CURVE, "table=koyama_inutsuka", "temperature_unit")])
def test_meaningless_cooling_is_refused(refused, box, table, key, cause):
    assert cause in refused(box(table), *([f"cooling.{key}"] if key else []))


def test_an_isothermal_gas_is_refused(refused):
    assert "isothermal gas cannot cool" in refused(problem("isothermal_wave"), "cooling.table=a")


def test_the_shipped_curve_balances_its_heating(run):
    """By the formula, gas at 100 K is in balance at this density."""
    density = 1 / (1.4e-2 * 10 * np.exp(-0.92))
    result = run("thermal_instability", cells(2, 2), f"initial.rho={density}", "time.end=1",
                 f"constants.n0={density}", "constants.kelvin=300")
    kelvin = result.field("pressure") / density * 1.27 * 1.6726e-24 * 1e10 / 1.380649e-16
    assert kelvin == pytest.approx(100, rel=5e-3)


def test_a_restart_needs_no_table_file_and_any_partition_agrees(run, box, tmp_path):
    ranks = 2 if posdiv_run.MPIRUN else 0
    cooled = [box(), cells(13, 21), *SQUARE[1:], "initial.p=16 + 9*sin(2*pi*x)*y", "time.end=9",
              "boundary.y_lower=wall", "boundary.y_upper=outflow", "initial.by=0",
              "source.heating=30*rho", "cooling.rate_unit=0.01"]
    first, whole = (run(*cooled, f"time.max_steps={steps}") for steps in (3, 6))
    (tmp_path / "curve.txt").unlink()
    rest = run(None, "time.max_steps=6", restart=first.checkpoint, ranks=ranks, threads=2)
    assert rest.summary["checksum"] == whole.summary["checksum"]
    box("1 1\n2 1\n")
    changed = run(None, "time.max_steps=6", "cooling.table=curve.txt", restart=first.checkpoint)
    assert changed.summary["checksum"] != whole.summary["checksum"]
