"""All terms at once, on any partition. tests/unit/test_all_terms.c has a host's patches."""

import posdiv_run
import pytest

LAYERS = """\
[mesh]
cells = 9 8
lower = 0 0
upper = 2*pi 2*pi
[time]
end = 9
[equilibrium]
rho = exp(cos(y)/2)
bx = 0.3
[initial]
rho = exp(cos(y)/2)*(1 + 0.3*sin(x)^8)
bx = 0.3
az = 0.1*sin(x + y)
[scalars]
dye = x < 2
metal = 0.02
[source]
gy = -sin(y)/2
[diffusion]
viscosity = 0.02
resistivity = 0.03
scalars = 0.04
[driving]
power = 0.5
"""
IDEAL = ["equilibrium.p=exp(cos(y)/2)", "initial.p=exp(cos(y)/2)", "source.heating=0.1*rho*dye",
         "diffusion.conduction=0.5", "diffusion.parallel_conduction=0.1",
         "cooling.table=koyama_inutsuka", "cooling.temperature_unit=1e3", "cooling.rate_unit=1e-25"]
ISOTHERMAL = ["physics.eos=isothermal", "physics.sound_speed=1"]


@pytest.mark.parametrize("gas", [pytest.param(IDEAL, marks=pytest.mark.long), ISOTHERMAL])
def test_threads_ranks_and_a_restart_change_no_bit(run, problem_file, gas):
    keys = [problem_file(LAYERS), *gas, *(["gravity.four_pi_g=0.2"] if posdiv_run.FFTW else [])]
    whole = run(*keys, "time.max_steps=4")
    first = run(*keys, "time.max_steps=2", ranks=3 if posdiv_run.MPIRUN and gas is IDEAL else 0)
    rest = run(None, "time.max_steps=4", restart=first.checkpoint, threads=2)
    assert rest.summary["checksum"] == whole.summary["checksum"]
    assert whole.summary["div_b"] < 1e-12 and abs(whole.summary["mass_drift"]) < 1e-13
    assert whole.history()[-1]["dye"] == pytest.approx(whole.history()[0]["dye"], rel=1e-13)
    assert abs(whole.field("metal") - 0.02).max() < 1e-13
