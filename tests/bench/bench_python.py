"""The tutorial's Python script beside posdiv-run, and the cost of a source written in Python."""

from __future__ import annotations

import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

import posdiv
import posdiv_run
import tutorial
from bench_throughput import fastest
from study import Verdicts
from toolchain import run

CELLS = 200
END = 3


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def whole_runs(folder: Path) -> dict[str, float]:
    """Wall time of each process on one thread, with its start and its picture."""
    script = tutorial.SCRIPTS["vortex.py"]
    assert "cells=(96, 96)" in script and f"time={END})" in script
    (folder / "vortex.py").write_text(script.replace("(96, 96)", f"({CELLS}, {CELLS})"))
    return fastest({
        "Python": lambda: seconds(lambda: run(sys.executable, "vortex.py", cwd=folder,
                                              env=posdiv_run.environment(threads=1))),
        "posdiv-run": lambda: seconds(lambda: posdiv_run.run(
            "orszag_tang", f"mesh.cells={CELLS} {CELLS}", f"time.end={END}", "output.overwrite=on",
            folder=folder / "out", picture=True))}, rounds=3)


def step_seconds(threads: int, source: Any) -> float:
    mesh = posdiv.Mesh((64, 64), (0, 0), (1, 1), threads=threads)
    state = posdiv.State(mesh)
    state.project(lambda x, y, z, t: {"density": 1, "pressure": 1})
    stepper = posdiv.Stepper(posdiv.Operator(mesh, source=source))
    return min(seconds(lambda: stepper.step_towards(state, 1)) for _ in range(3))


def main() -> int:
    verdicts = Verdicts()
    with tempfile.TemporaryDirectory() as folder:
        found = whole_runs(Path(folder))
    ratio = found["Python"] / found["posdiv-run"]
    verdicts.check(ratio < 1.1, f"Orszag-Tang on {CELLS}^2 cells: Python {found['Python']:.2f} s, "
                                f"posdiv-run {found['posdiv-run']:.2f} s, ratio {ratio:.3f}")
    for threads in 1, 2:
        cooled = step_seconds(threads, lambda x, y, z, t, gas: {"energy": -gas["pressure"]})
        print(f"a step with a Python source, on {threads} threads: {1e3 * cooled:.0f} ms, "
              f"{cooled / step_seconds(threads, None):.0f} times one without")
    return verdicts.status()


if __name__ == "__main__":
    sys.exit(main())
