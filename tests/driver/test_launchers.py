"""When posdiv-run starts MPI, and what it says under the wrong launcher."""

import os
import shlex
import subprocess

import pytest

import posdiv_run

TINY = ("brio_wu", "mesh.cells=8", "time.max_steps=1")
SEVERAL = {"PMI_RANK": {"PMI_RANK": "0", "PMI_SIZE": "2"},
           "PMI_ID": {"PMI_ID": "1"},
           "SLURM_PROCID": {"SLURM_PROCID": "0", "SLURM_STEP_NUM_TASKS": "2"}}
BINDING = {"OMP_PROC_BIND": "true", "OMP_PLACES": "threads"}
# Open MPI leaks, and check-sanitize exempts only the processes that its launcher starts.
STARTS_MPI = {"LSAN_OPTIONS": "detect_leaks=0"}
ONCE = shlex.join(posdiv_run.command([*TINY, "output.picture=off", "--overwrite"]))


def launch_script(ranks, script, folder):
    return subprocess.run([*posdiv_run.MPIRUN, "-n", str(ranks), "sh", "-c", script], cwd=folder,
                          env=posdiv_run.environment(), stdin=subprocess.DEVNULL,
                          capture_output=True, text=True, timeout=300)


@pytest.mark.parametrize("variable", SEVERAL)
def test_another_launcher_does_not_give_serial_copies(run, variable):
    result = run(*TINY, env={**SEVERAL[variable], **STARTS_MPI}, status=1)
    assert (variable if posdiv_run.MPIRUN else "no MPI") in result.stderr
    assert "POSDIV_MPI=off" in result.stderr and not result.folder.exists()
    assert run(*TINY, env={**SEVERAL[variable], "POSDIV_MPI": "off"}).summary["ranks"] == 1


def test_the_script_of_a_batch_job_is_no_launcher(run):
    assert run(*TINY, env={"SLURM_PROCID": "0", "SLURM_NTASKS": "4"}).summary["ranks"] == 1


def test_the_switch_takes_only_its_words(run):
    assert "on, off or auto" in run(*TINY, env={"POSDIV_MPI": "maybe"}, status=1).stderr


@pytest.mark.mpi
def test_the_switch_starts_mpi_whatever_the_variables_say(tmp_path):
    script = f"OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=1 POSDIV_MPI=on {ONCE}"
    assert "each of 2 ranks" in launch_script(2, script, tmp_path).stdout


def test_a_rank_takes_its_cores_although_openmp_has_bound_it(run):
    variables = {"POSDIV_MPI": "on", **BINDING, **STARTS_MPI}
    if posdiv_run.MPIRUN:
        threads = run(*TINY, env=variables, threads=None).summary["threads"]
        assert threads == len(os.sched_getaffinity(0))
    else:
        assert "no MPI" in run(*TINY, env=variables, status=1).stderr


@pytest.mark.mpi
def test_ranks_bound_to_one_core_are_warned_of(run):
    result = run(*TINY, env=BINDING, threads=None, ranks=2)
    assert result.stderr.count("bound several ranks") == (len(os.sched_getaffinity(0)) > 1)


@pytest.mark.mpi
def test_a_second_run_in_one_launch_runs_or_names_the_cause(tmp_path):
    alone = launch_script(1, f"{ONCE} && {ONCE}", tmp_path)
    assert alone.returncode == 0 and alone.stdout.count("time.max_steps") == 2
    both = launch_script(2, f"{ONCE} && {ONCE}", tmp_path)
    if both.returncode == 0:
        assert both.stdout.count("each of 2 ranks") == 2
    else:
        assert "only once under one launcher" in both.stderr
