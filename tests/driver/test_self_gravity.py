"""Self-gravity's key, its outputs, its restarts and its refusals."""

import posdiv_run
import pytest
from references import cells

pytestmark = pytest.mark.skipif(not posdiv_run.FFTW, reason="configured without FFTW")
JEANS = ["jeans", cells(18, 17)]
SPHERE = ["collapse", cells(7, 6, 5)]


def test_the_potential_and_its_energy_are_written(run):
    result = run(*JEANS, "time.end=0.15", "scalars.dye=x", "output.subcells=2")
    first, last = result.history()[0], result.history()[-1]
    binding = (result.field("density") * result.field("gravitational_potential")).mean() / 2
    assert last["gravitational_energy"] == pytest.approx(binding, rel=0.03)
    assert last["energy"] - first["energy"] == pytest.approx(
        first["gravitational_energy"] - last["gravitational_energy"], rel=0.03)
    assert "gravitational_potential" in next(result.folder.glob("*.x*mf")).read_text()
    run(*JEANS, "scalars.dye=x", "time.max_steps=1", "--from", str(result.folder / "final.h5"))


@pytest.mark.long
@pytest.mark.parametrize("problem", [
    SPHERE, [*JEANS, "driving.power=1", "cooling.table=koyama_inutsuka",
             "cooling.temperature_unit=1e3", "cooling.rate_unit=1e-26", "source.gy=sin(k*y)"]])
def test_a_restart_on_another_partition_changes_no_bit(run, continues_exactly, problem):
    first = run(*problem, "time.end=9", "time.max_steps=2")
    continues_exactly(first.checkpoint, *problem, "time.end=9", threads=2,
                      ranks=3 if posdiv_run.MPIRUN else 0)


def test_a_restart_may_turn_it_on_and_off(run):
    result = run(*JEANS, "gravity.four_pi_g=0", "time.max_steps=1")
    for steps, strength in (2, 1), (3, 0):
        result = run(None, f"gravity.four_pi_g={strength}", f"time.max_steps={steps}",
                     restart=result.checkpoint, folder=result.folder)
        assert all(("gravitational_energy" in row) == strength for row in result.history())


def test_a_collapse_into_a_cell_gets_a_warning_when_its_energy_goes_wrong(run):
    def quadrant(end):
        result = run("collapse", cells(12, 12), "mesh.lower=0 0", "mesh.upper=1 1",
                     f"time.end={end}", "boundary.x_lower=mirror", "boundary.y_lower=mirror")
        first, *_, last = result.history()
        gain = sum(last[key] - first[key] for key in ("energy", "gravitational_energy"))
        return gain / last["energy"], result.summary["warnings"]

    gain, warnings = quadrant(1.2)
    assert abs(gain) < 0.05 and warnings == []
    gain, warnings = quadrant(2)
    assert abs(gain) > 0.1 and len(warnings) == 1 and "does not resolve" in warnings[0]


@pytest.mark.parametrize("keys, cause", [
    (["gravity.four_pi_g=-1"], "must not be negative"), (["gravity.gy=1"], "belongs in [source]"),
    (["scalars.gravitational_potential=1"], "cannot name a scalar"),
    (["boundary.all=wall"], "self-gravity has no meaning between the wall x_lower"),
    (["boundary.all=mirror", "inflow.x_upper.rho=1", "inflow.x_upper.p=1"], "no inflow")])
def test_meaningless_self_gravity_is_refused(refused, keys, cause):
    assert cause in refused(*SPHERE, *keys)
