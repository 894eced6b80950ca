"""What the long studies and the benchmarks share: runs, a folder for results, and verdicts."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import posdiv_run

BUILD = Path(os.environ.get("POSDIV_BUILD") or posdiv_run.ROOT / "build")


def run(name: str, problem: str, *overrides: str, **options: Any) -> posdiv_run.Result:
    """Runs into build/studies/NAME, on all cores and with no checkpoint unless told otherwise."""
    options.setdefault("threads", None)
    return posdiv_run.run(problem, "output.overwrite=on", "output.checkpoint=off", *overrides,
                          folder=BUILD / "studies" / name, **options)


class Verdicts:
    """Prints each finding with whether it holds, and gives the script's exit status."""

    def __init__(self) -> None:
        self.failed = 0

    def check(self, holds: bool, finding: str) -> None:
        self.failed += not holds
        print(f"{'ok  ' if holds else 'FAIL'} {finding}", flush=True)

    def check_sound(self, name: str, result: posdiv_run.Result) -> None:
        """The run finished with positive averages and a divergence-free field."""
        summary = result.summary
        self.check(summary["status"] == "finished" and summary["min_density"] > 0
                   and summary["min_pressure"] > 0 and summary["div_b"] < 1e-12,
                   f"{name}: least density {summary['min_density']:.2g} and pressure "
                   f"{summary['min_pressure']:.2g}, div_b {summary['div_b']:.1e}, "
                   f"{summary['steps']} steps, {summary['retries']} retries")

    def status(self) -> int:
        return 1 if self.failed else 0
