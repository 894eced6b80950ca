"""Runs of posdiv-run in which a write fails on one rank; see tests/driver/write_faults.c."""

from __future__ import annotations

import errno
import os
import shutil
import subprocess
import time
from pathlib import Path

import posdiv_run

PROBLEM = ("orszag_tang", "mesh.cells=56 56", "output.every=2e-3", "output.checkpoint_every=2e-3",
           "output.history_every=1e-3", "output.keep_checkpoints=2")
FIRST_END, END = "time.end=2e-3", "time.end=4e-3"
HANG_SECONDS = 120


class Trials:
    """Each continues a run, in a copy of its folder, and writes every kind of file."""

    def __init__(self, folder: Path, ranks: int) -> None:
        self.ranks = ranks
        self.out = folder.resolve() / "out"
        self.library = folder / "write_faults.so"
        self.log = folder / "points.txt"
        source = posdiv_run.ROOT / "tests" / "driver" / "write_faults.c"
        subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", self.library, source,
                        "-ldl"], check=True)
        self.first = posdiv_run.run(*PROBLEM, FIRST_END, folder=folder / "first")
        self.checksum = self.finish(self.first.checkpoint)

    def finish(self, checkpoint: Path) -> str:
        rest = posdiv_run.run(None, END, "--overwrite", restart=checkpoint,
                              folder=self.out.with_name("rest"))
        return str(rest.summary["checksum"])

    def launch(self, rank: int, *settings: str) -> subprocess.CompletedProcess[str]:
        shutil.rmtree(self.out, ignore_errors=True)
        shutil.copytree(self.first.folder, self.out)
        faulty = ["env", f"LD_PRELOAD={self.library}", f"FAULT_FOLDER={self.out}/", *settings,
                  f"ASAN_OPTIONS={os.environ.get('ASAN_OPTIONS', '')}:verify_asan_link_order=0"]
        driver = posdiv_run.command(["--quiet", "--restart", self.out / "checkpoint.h5", END,
                                     f"output.dir={self.out}", "output.picture=on"])
        command = [*posdiv_run.MPIRUN] if self.ranks > 1 else [*faulty, *driver]
        for other in range(self.ranks if self.ranks > 1 else 0):
            command += [*([":"] if other else []), "-n", "1", *(faulty if other == rank else []),
                        *driver]
        # Open MPI otherwise waits two seconds after any exit status but 0.
        variables = posdiv_run.environment(extra={"OMPI_MCA_odls_base_sigkill_timeout": "0"})
        return subprocess.run(command, env=variables, stdin=subprocess.DEVNULL, text=True,
                              capture_output=True, timeout=HANG_SECONDS)

    def points(self, rank: int) -> list[str]:
        """The call and file of each point of a rank, in a run without a fault."""
        self.log.unlink(missing_ok=True)
        ended = self.launch(rank, "FAULT_POINT=0", f"FAULT_LOG={self.log}")
        assert ended.returncode == 0, ended.stderr
        return self.log.read_text().splitlines()

    def check(self, rank: int, index: int, lasts: bool) -> float:
        """Fails a point, asserts that the run ends well, and gives the seconds that it took."""
        start = time.monotonic()
        ended = self.launch(rank, f"FAULT_POINT={index + 1}", *(["FAULT_LASTS=1"] if lasts else []))
        seconds = time.monotonic() - start
        messages = [line for line in ended.stderr.splitlines() if line.startswith("posdiv-run: ")]
        report = f"rank {rank}, point {index + 1}: status {ended.returncode}\n{ended.stderr}"
        assert ended.returncode in (1, 2) and len(messages) == 1, report
        assert os.strerror(errno.EDQUOT) in messages[0] and "HDF5" not in ended.stderr, report
        assert not list(self.out.glob("*.tmp")), report
        assert self.finish(self.out / "checkpoint.h5") == self.checksum, report
        return seconds
