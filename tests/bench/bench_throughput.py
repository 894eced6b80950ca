"""The cost of a stage by dimension, degree, instruction set, threads and ranks, and memory."""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
from functools import partial
from math import comb, log2
from pathlib import Path
from typing import Any, Callable, Mapping, TypeVar

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import athena  # noqa: E402
import posdiv_run  # noqa: E402
from study import BUILD  # noqa: E402
from waves import SHAPES  # noqa: E402

Name = TypeVar("Name")

# Assumed, for a rank's share of a cluster's network.
NETWORK_LATENCY = 2e-6
NETWORK_BYTES_PER_SECOND = 0.5e9


def start(dimension: int, degree: int, side: int, steps: int, threads: int = 1, ranks: int = 0,
          isa: str = "", cuts: int = 1) -> subprocess.Popen[str]:
    launcher = [*posdiv_run.MPIRUN, "-n", str(ranks)] if ranks else []
    return subprocess.Popen(
        [*launcher, BUILD / "bench" / "stage_cost",
         *map(str, (dimension, degree, side, steps, cuts))],
        env=posdiv_run.environment(threads, {"POSDIV_ISA": isa}), stdout=subprocess.PIPE,
        stderr=subprocess.PIPE, text=True)


def finish(process: subprocess.Popen[str]) -> dict[str, Any]:
    printed, complaint = process.communicate()
    if process.returncode != 0:
        raise RuntimeError(complaint)
    found: dict[str, Any] = json.loads(printed)
    return found


def cost(*arguments: Any, **options: Any) -> float:
    return float(finish(start(*arguments, **options))["median_ns"])


def fastest(cases: Mapping[Name, Callable[[], float]], rounds: int = 11) -> dict[Name, float]:
    """The cases take turns, and each counts with its best round. A shared host slows some rounds
    by a third, so a ratio of medians would mix disturbed runs with undisturbed ones."""
    found = [{name: measure() for name, measure in cases.items()} for _ in range(rounds)]
    return {name: min(one[name] for one in found) for name in cases}


def operations(dimension: int, degree: int) -> int:
    """Per cell and stage, on both meshes, counted from the loops of the evaluation, the fluxes and
    the transfer of the fluid variables. It leaves out COS, limiting and the field's transfer."""
    half = 2 if degree == 2 else degree // 2 + 2
    line = 2 * half - 1
    total = line**dimension * (25 + 14 * dimension)
    for axis in range(dimension):
        across = line**(dimension - 1 - axis)
        lines, outputs = (comb(degree + done, done) * across for done in (axis, axis + 1))
        arrays = dimension - axis
        total += 8 * ((outputs - lines) * line + lines * (line - 1))
        total += (8 - dimension) * ((arrays + 1) * (lines * (line - 1) + outputs * 2 * line)
                                    + arrays * outputs)
    return 2 * total


def by_shape() -> None:
    isa = finish(start(1, 1, 8, 1))["isa"]
    peak = float(subprocess.check_output([BUILD / "bench" / "peak", isa]))
    print(f"One core, {isa}, measured peak {peak:.1f} Gflop/s")
    print("dimension degree   cells  ns/cell/stage  share of peak")
    sides = {(dimension, degree): {1: 16384, 2: 128 if degree < 4 else 64,
                                   3: 32 if degree < 3 else 16}[dimension]
             for dimension, degree in SHAPES}
    found = fastest({shape: partial(cost, *shape, side, 9 if shape[0] == 1 or shape[1] < 3 else 2)
                     for shape, side in sides.items()}, rounds=5)
    for (dimension, degree), value in found.items():
        print(f"{dimension:9} {degree:6} {sides[dimension, degree]:5}^{dimension} {value:14.0f} "
              f"{operations(dimension, degree) / value / peak:14.0%}", flush=True)


def two_at_once() -> float:
    return statistics.mean(finish(process)["median_ns"]
                           for process in [start(2, 2, 256, 15) for _ in range(2)]) / 2


def by_hardware() -> None:
    cases: dict[str, Callable[[], float]] = {"one core": lambda: cost(2, 2, 256, 15)}
    for isa in ("baseline", "avx2", "avx512"):
        if start(1, 1, 8, 1, isa=isa).wait() == 0:
            cases[isa] = partial(cost, 2, 2, 256, 15, isa=isa)
    cases["2 threads"] = lambda: cost(2, 2, 256, 15, threads=2)
    if posdiv_run.MPIRUN:
        cases["2 ranks"] = lambda: cost(2, 2, 256, 15, ranks=2)
    cases["2 independent runs"] = two_at_once
    found = fastest(cases)
    print("Orszag-Tang 256^2, degree 2: ns/cell/stage, and the speed-up")
    for name, value in found.items():
        over = "baseline" if name.startswith(("avx", "baseline")) else "one core"
        if over in found:
            print(f"{name:>20} {value:6.0f} {found[over] / value:5.2f} over {over}")


def by_size(dimension: int, side: int, larger: int) -> None:
    cases: dict[str, Callable[[], float]] = {"small": lambda: cost(dimension, 2, side, 9),
                                             "large": lambda: cost(dimension, 2, larger, 3)}
    binary = os.environ.get("ATHENA")
    if binary:
        cases["peer"] = partial(athena.zone_cycle_ns, Path(binary), dimension, side)
    found = fastest(cases, rounds=7 if dimension == 2 else 3)
    memory = finish(start(dimension, 2, larger, 1))["bytes_per_cell"]
    print(f"{dimension}D, degree 2: {found['small']:.0f} ns/cell/stage at {side}^{dimension}, and "
          f"{found['large'] / found['small']:.2f} times that at {larger}^{dimension}, where the "
          f"peak memory is {memory} bytes a cell")
    if binary:
        print(f"    a VL2+PLM zone-cycle of Athena++ takes {found['peer']:.0f} ns, so a stage "
              f"costs {found['small'] / found['peer']:.2f} of one")


def by_patches(dimension: int, patch: int, cuts: int, steps: int) -> None:
    side = patch * cuts
    found = fastest({"whole": partial(cost, dimension, 2, side, steps),
                     "cut": partial(cost, dimension, 2, side, steps, cuts=cuts)},
                    rounds=7 if dimension == 2 else 2)
    print(f"{cuts**dimension} patches of {patch}^{dimension} cost "
          f"{found['cut'] / found['whole']:.2f} times as much as the whole mesh")


def of_increment(dimension: int, side: int) -> None:
    found = finish(start(dimension, 2, side, 3))
    print(f"An increment in {dimension}D costs {found['increment_ns'] / found['least_ns']:.2f} "
          "of a stage")


def small_block() -> None:
    found = fastest({"small": partial(cost, 3, 2, 16, 15), "usual": partial(cost, 3, 2, 40, 3),
                     "2 threads": partial(cost, 3, 2, 40, 3, threads=2),
                     **({"2 ranks": partial(cost, 3, 2, 40, 3, ranks=2)}
                        if posdiv_run.MPIRUN else {})}, rounds=5)
    print(f"A cell of 16^3 costs {found.pop('small') / found['usual']:.2f} times one of 40^3")
    print("The speed-up at 40^3 is " + ", ".join(
        f"{found['usual'] / value:.2f} on {name}" for name, value in found.items()
        if name != "usual"))


def scaling_model(dimension: int, side: int) -> None:
    """Weak scaling with a block of side^dimension a rank, and no credit for overlap."""
    stage = cost(dimension, 2, side, 5) * 1e-9 * side**dimension
    one_axis = finish(start(dimension, 2, side, 3, ranks=2))
    volume, messages = dimension * one_axis["halo_bytes"], dimension * one_axis["messages"]
    halo = volume / NETWORK_BYTES_PER_SECOND + messages * NETWORK_LATENCY
    efficiency = {ranks: stage / (stage + halo + one_axis["reductions"] * 2 * log2(ranks)
                                  * NETWORK_LATENCY) for ranks in (64, 1024, 16384)}
    print(f"Model, {side}^{dimension} a rank: a stage takes {1e3 * stage:.2f} ms, "
          f"{volume / 1e3:.0f} kB in {messages:.1f} messages, and "
          f"{one_axis['reductions']:.1f} reductions; efficiency "
          + ", ".join(f"{value:.0%} on {ranks}" for ranks, value in efficiency.items()))


def main() -> int:
    by_shape()
    by_hardware()
    by_size(2, 256, 810)
    by_size(3, 40, 86)
    small_block()
    by_patches(2, 64, 4, 9)
    by_patches(3, 32, 3, 1)
    of_increment(2, 256)
    of_increment(3, 40)
    for dimension, side in ((2, 32), (2, 128), (3, 16), (3, 32)) if posdiv_run.MPIRUN else ():
        scaling_model(dimension, side)
    return 0


if __name__ == "__main__":
    sys.exit(main())
