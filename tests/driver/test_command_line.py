"""Options, overrides, presets and the shipped problems."""

import math
import os
import pty
import re
import shutil
import subprocess

import pytest

import posdiv_run
from samples import SMALL_ORSZAG_TANG, TUBE

SHIPPED = sorted(path.stem for path in posdiv_run.PROBLEMS.glob("*.ini"))
SHORT = (*SMALL_ORSZAG_TANG, "time.max_steps=3")


def test_help_and_version(invoke):
    usage, version = invoke("--help"), invoke("--version")
    assert usage.status == version.status == 0
    assert "--restart CHECKPOINT" in usage.stdout
    assert re.fullmatch(r"posdiv-run \d+\.\d+\.\d+\n", version.stdout)


def test_list_describes_every_shipped_problem(invoke):
    lines = [line.split(maxsplit=1) for line in invoke("--list").stdout.splitlines()]
    assert sorted(name for name, description in lines) == SHIPPED
    assert {"alfven", "vortex", "orszag_tang", "rotor", "blast_i", "blast_ii", "blast_iii", "jet",
            "shock_cloud", "brio_wu", "field_loop", "alfven_3d", "blast_3d"} <= set(SHIPPED)


@pytest.mark.parametrize("arguments, cause", [
    ([], "no PROBLEM"),
    (["time.end=1"], "no PROBLEM"),
    (["--fast", "jet"], "unknown option '--fast'"),
    (["-xq", "jet"], "unknown option '-x'"),
    (["--restart"], "--restart needs"),
    (["--restart", "none.h5"], "none.h5"),
    (["orszag-tang"], "the nearest is 'orszag_tang'"),
    (["./none.ini"], "cannot read './none.ini'"),
    (["./"], "directory"),
    (["jet", "mesh.cells=10", "15"], "quote a list"),
    (["jet", "cells=10"], "section.key=value; write mesh.cells=10"),
    (["jet", "time/end=1"], "write time.end=1"),
    (["jet", "constants.cfl=0.1"], "write scheme.cfl"),
    (["--restart", "jet.ini"], "write --restart DIR/checkpoint.h5"),
    (["jet", "physics.gama=1.4"], "the nearest is 'gamma'"),
    (["jet", "physics.gamma="], "no value"),
    (["jet", "constants.mahc=2000"], "the nearest is 'mach'"),
    (["jet", "scheme.degree=8"], "from 1 to 7"),
    (["blast_3d", "scheme.degree=5"], "scheme.degree"),
    (["jet", "scheme.cfl=0"], "scheme.cfl = 0: must be positive"),
    (["jet", "scheme.cfl=1e-300"], "at least 1e-06"),
    (["jet", "scheme.theta=1.5"], "at most 1"),
    (["jet", "scheme.integrator=rk4"], "ssprk104"),
    (["jet", "scheme.cos=maybe"], "on, off"),
    (["jet", "scheme.preset=guaranteed", "scheme.positivity=off"], "needs the positivity"),
    (["jet", "time.max_steps=-1"], "time.max_steps"),
    (["jet", "output.every=0"], "must be positive"),
    (["jet", "output.every=1e-300"], "limit of 100000"),
    (["brio_wu", "output.dir=/dev/null/out"], "cannot make the folder"),
    (["jet", "scheme.cad=\033[2J\n"], "scheme.cad =  [2j:"),
], ids=str)
def test_bad_command(invoke, tmp_path, arguments, cause):
    result = invoke(*arguments)
    assert result.status == 2 and result.stdout == ""
    assert cause in result.stderr and result.stderr.count("\n") == 1
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", SHIPPED)
def test_shipped_problem_starts(run, name):
    text = (posdiv_run.PROBLEMS / f"{name}.ini").read_text()
    if "[gravity]" in text and not posdiv_run.FFTW:
        pytest.skip("configured without FFTW")
    dimension = len(re.search(r"^cells = (.*)", text, re.M)[1].split())
    cells = {1: "32", 2: "20 20", 3: "6 6 6"}[dimension]
    summary = run(name, f"mesh.cells={cells}", "time.end=9", "time.max_steps=2").summary
    assert summary["steps"] == 2 and summary["status"] == "max_steps"
    assert summary["min_pressure"] > 0 and summary["div_b"] < 1e-12


@pytest.mark.parametrize("name, cells, end, most", [
    ("alfven", "12 12", 0.2, 1e-3), ("alfven_3d", "6 6 6", 0.1, 5e-3),
    ("vortex", "40 40", 0.3, 1e-3), ("field_loop", "24 12", 0.3, 5e-5),
])
def test_exact_solution_moves_with_the_flow(run, name, cells, end, most):
    """One that stood still, or went the other way, would be wrong by several times as much."""
    errors = run(name, f"mesh.cells={cells}", f"time.end={end}").summary["errors"]
    assert max(errors[field]["mean"] for field in ("bx", "by", "bz")) < most


@pytest.mark.parametrize("mach, end", [(800, 0.002), (2000, 0.00075), (1e6, 1.5e-6)])
def test_jet_ends_at_the_papers_time(run, mach, end):
    summary = run("jet", "mesh.cells=10 6", f"constants.mach={mach}").summary
    assert math.isclose(summary["time"], end, rel_tol=1e-15)


def test_paper_preset_is_its_documented_keys(run):
    paper = run(*SHORT, "scheme.preset=paper").summary
    assert (paper["integrator"], paper["cfl"], paper["theta"]) == ("ssprk3", 0.2, 1)
    blast = ("blast_ii", "mesh.cells=12 12", "time.max_steps=5")
    keys = "integrator=SSP-RK3 cfl=0.2 theta=1 cad=optimal cos_variant=paper energy_repayment=no"
    spelled = run(*blast, *(f"scheme.{key}" for key in keys.split()))
    assert spelled.summary["checksum"] == run(*blast, "scheme.preset=paper").summary["checksum"]


def test_every_scheme_key_has_an_effect(run):
    base = ("brio_wu", "mesh.cells=16", "initial.p=x < 0 ? 1 : 1e-3", "time.max_steps=6")
    keys = ["degree=2", "degree=3", "integrator=euler", "cfl=0.05", "theta=0.11", "cad=zhang_shu",
            "cos=off", "cos_strength=3", "cos_variant=paper", "preset=guaranteed"]
    assert len({run(*base, f"scheme.{key}").summary["checksum"] for key in keys}) == len(keys)


def test_overrides_apply_in_order_and_constants_follow(run, problem_file):
    path = problem_file(TUBE)
    overridden = run(path, "constants.jump=9", "CONSTANTS.Jump=0.25", "constants.later=2*jump",
                     "initial.p=later")
    written = TUBE.replace("1e-3", "0.25").replace("p = 1.5", "p = 0.5")
    assert overridden.summary["checksum"] == run(problem_file(written)).summary["checksum"]


def test_a_file_comes_before_a_shipped_problem_but_a_folder_does_not(run, problem_file, tmp_path):
    (tmp_path / "brio_wu").mkdir()
    assert run("brio_wu", "time.end=0").summary["cells"] == [256]
    problem_file(TUBE, name="rotor")
    assert run("rotor").summary["cells"] == [8]


def test_problem_from_a_pipe(run):
    assert run("/dev/stdin", input=TUBE).summary["time"] == 0.01


def test_problems_are_found_beside_a_moved_executable(tmp_path):
    problems = tmp_path / "share" / "posdiv" / "problems"
    problems.mkdir(parents=True)
    (problems / "own.ini").write_text("; Mine\n" + TUBE)
    (tmp_path / "lib").symlink_to(posdiv_run.BINARY.parents[1] / "lib")
    (tmp_path / "bin").mkdir()
    moved = shutil.copy(posdiv_run.BINARY, tmp_path / "bin")
    assert subprocess.check_output([moved, "--list"], text=True).split() == ["own", "Mine"]


def test_a_pipe_gets_plain_lines_and_quiet_gets_none(invoke, run):
    text = invoke(*SHORT, "output.picture=off").stdout
    assert "16 x 12 cells" in text and "out/orszag_tang" in text
    assert "\r" not in text and "\033" not in text
    quiet = run(*SHORT)
    assert quiet.stdout == quiet.stderr == ""


def test_a_terminal_gets_a_bar_with_the_time_left(tmp_path):
    ours, theirs = pty.openpty()
    subprocess.run(posdiv_run.command([*SHORT, "output.picture=off"]), cwd=tmp_path, stdout=theirs,
                   env=posdiv_run.environment(), check=True)
    text = os.read(ours, 4096).decode()
    os.close(ours)
    os.close(theirs)
    assert re.search(r"\r\[#{8} {16}\]  33% .* s left", text)


def test_a_closed_pipe_does_not_end_the_run(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    subprocess.run(posdiv_run.command([*SHORT, "output.picture=off"]), cwd=tmp_path, stdout=writer,
                   env=posdiv_run.environment(), check=True)
    os.close(writer)
    assert (tmp_path / "out" / "orszag_tang" / "final.h5").exists()


def test_a_file_of_the_wrong_kind_is_told_where_it_goes(run, refused):
    first = run(*SHORT)
    message = refused(None, restart=first.folder / "final.h5")
    assert f"a snapshot, which holds only averages; write --restart {first.checkpoint}" in message
    assert str(first.checkpoint) in refused(None, restart=first.folder)
    assert "write --restart before a checkpoint" in refused(first.checkpoint)


def test_a_tilde_is_the_home_folder(invoke, problem_file, tmp_path):
    problem_file(TUBE + "[output]\ndir = ~/runs\npicture = off\n")
    home = {"env": {"HOME": str(tmp_path)}, "folder": "runs"}
    assert invoke("~/problem.ini", **home).summary["time"] == 0.01
    assert invoke("--restart=~/runs/checkpoint.h5", "time.end=0.02", **home).summary["time"] == 0.02
    assert not (tmp_path / "~").exists()
    assert invoke("problem.ini", "output.dir=./~", folder="~").summary["warnings"] == []
    for name in ("$SCRATCH", "~no such user"):
        assert invoke("problem.ini", f"output.dir={name}", folder=name).summary["warnings"]


@pytest.mark.parametrize("problem", [
    ("blast_ii", "mesh.cells=12 12"), ("blast_ii", "mesh.cells=12 12", "scheme.degree=3"),
    ("blast_ii", "mesh.cells=12 12", "scheme.theta=0.7"), ("blast_3d", "mesh.cells=6 6 6"),
    ("brio_wu", "mesh.cells=16", "scheme.preset=paper"),
    ("brio_wu", "mesh.cells=16", "scheme.preset=guaranteed"),
], ids=str)
def test_the_summarys_settings_give_the_same_run(run, problem):
    first = run(*problem, "time.max_steps=6").summary
    for keys in (["cfl"], "degree preset integrator cfl theta alternating".split()):
        again = run(*problem, "time.max_steps=6", *(f"scheme.{key}={first[key]}" for key in keys))
        assert again.summary["checksum"] == first["checksum"], keys
