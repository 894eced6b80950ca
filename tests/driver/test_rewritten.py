"""Checkpoints that HDF5's tools have opened or rewritten."""

import shutil
import subprocess

import h5py
import pytest

PROBLEM = ("jet", "mesh.cells=8 10")


def open_for_writing(path):
    h5py.File(path, "r+").close()


def annotate(path):
    with h5py.File(path, "r+") as file:
        file.attrs["remark"] = "for the second figure"
        file["mine"] = range(100)


def repack(path):
    if not shutil.which("h5repack"):
        pytest.skip("h5repack is missing; install hdf5-tools")
    packed = path.with_suffix(".packed")
    subprocess.run(["h5repack", "-f", "GZIP=1", path, packed], check=True)
    packed.replace(path)


def drop_what_the_first_release_lacks(path):
    with h5py.File(path, "r+") as file:
        for name in ("/", "note", "outside"):
            del file[name].attrs["checksum"]


@pytest.mark.parametrize("tool", [open_for_writing, annotate, repack,
                                  drop_what_the_first_release_lacks])
def test_a_whole_checkpoint_loads(run, tool):
    half = run(*PROBLEM, "time.max_steps=2")
    whole = run(*PROBLEM, "time.max_steps=4")
    tool(half.checkpoint)
    rest = run(None, "time.max_steps=4", restart=half.checkpoint)
    assert rest.summary["checksum"] == whole.summary["checksum"]


def change_a_coefficient(file):
    file["dual/energy"][0, 1, 1, 1] += 1e-3


def change_the_note(file):
    file["note"][()] = file["note"][()].replace(b"8 10", b"8 11")


def replace_the_note(file):
    text = file.pop("note")[()]
    file["note"] = text.decode()


@pytest.mark.parametrize("change, cause", [(change_a_coefficient, "checksum of /dual/energy"),
                                           (change_the_note, "at note: it has been changed"),
                                           (replace_the_note, "not text of a fixed length")])
def test_a_changed_checkpoint_is_refused(run, refused, change, cause):
    half = run(*PROBLEM, "time.max_steps=2")
    with h5py.File(half.checkpoint, "r+") as file:
        change(file)
    assert cause in refused(None, restart=half.checkpoint)
