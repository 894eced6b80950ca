"""The manual's examples work as written. `make check-install` also follows the installation."""

import os
import re
import sys

import posdiv
import posdiv_run
import pytest
import tutorial
from PIL import Image


def test_the_tutorial_makes_its_figures(tmp_path):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/python").write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    (tmp_path / "bin/python").chmod(0o755)
    path = os.pathsep.join([f"{tmp_path}/bin", str(posdiv_run.BINARY.parent), os.environ["PATH"]])
    environment = {**os.environ, "PATH": path}
    printed = "".join(block.follow(tmp_path, environment) for block in tutorial.LESSONS)
    assert float(re.search(r"div B: (\S+)", printed)[1]) < 1e-12
    assert 0 < float(re.search(r"difference: (\S+) %", printed)[1]) < 5
    for name in "vortex.png", "cut.png":
        assert len(Image.open(tmp_path / name).getcolors(2**24)) > 200


def test_the_first_script_is_short():
    assert len(tutorial.SCRIPTS["vortex.py"].splitlines()) < 25


def test_the_python_pages_examples_run_in_turn(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in tutorial.blocks_of("doc/python.md"):
        if block.language == "python":
            exec(block.text, names)
    assert names["snapshot"].time == 0.2
    through_the_nozzle = 10 * 0.4 * 0.01
    assert names["jet"].measure("total_mass") - 4 == pytest.approx(through_the_nozzle, rel=0.3)


def test_the_readmes_example_runs():
    names = {}
    exec(*(block.text for block in tutorial.blocks_of("README.md") if block.language == "python"),
         names)
    assert names["density"][[0, -1]] == pytest.approx([1, 0.125])


def test_the_ported_problem_runs(tmp_path):
    (block,) = tutorial.blocks_of("doc/porting.md")
    (tmp_path / "ported.ini").write_text(block.text)
    folder = tmp_path / "out"
    posdiv_run.run(tmp_path / "ported.ini", "mesh.cells=8 16", "time.end=0.1", folder=folder)
    assert abs(posdiv.read(folder / "final.h5")["vy"]).max() < 0.02
