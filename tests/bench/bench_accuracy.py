"""Error against CPU time on one core, beside Athena++ if ATHENA names its binary."""

from __future__ import annotations

import os
import sys
from functools import partial
from pathlib import Path
from typing import Callable, Iterable, Optional

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import athena  # noqa: E402
import h5py  # noqa: E402
import numpy as np  # noqa: E402
import study  # noqa: E402
from matplotlib.figure import Figure  # noqa: E402
from references import Array, cells, coarsened, reference_density, relative_error  # noqa: E402

# CPU seconds and error, from the coarsest mesh on.
Curve = list[tuple[float, float]]

TARGETS = {"alfven": 2e-6, "orszag_tang": 6e-3, "rotor": 2.8e-2, "blast_i": 2.8e-2}
DEGREES = {"alfven": (2, 3, 4, 5, 7), "orszag_tang": (1, 2, 3), "rotor": (1, 2, 3),
           "blast_i": (1, 2, 3)}
SHORT_RUN = 1.0


def averages_of_modes(checkpoint: Path, count: int) -> Array:
    """The density's polynomials, averaged exactly over the cells of a mesh with `count` a side."""
    with h5py.File(checkpoint, "r") as file:
        modes, degrees = file["primal/density"][0], file["primal/density"].attrs["degrees"]
    side = len(modes)
    edges = np.clip(2 * (np.linspace(0, side, count + 1)[:, None] - np.arange(side)) - 1, -1, 1)
    shares = [np.diff(np.polynomial.Legendre.basis(m).integ()(edges), axis=0) * count / side / 2
              for m in range(degrees.max() + 1)]
    return np.asarray(sum(shares[my] @ modes[:, :, i] @ shares[mx].T
                          for i, (mx, my, _) in enumerate(degrees)))


def own_point(problem: str, degree: int, side: int) -> tuple[float, float]:
    smooth = problem == "alfven"
    result = study.run("accuracy", problem, cells(side, side), f"scheme.degree={degree}",
                       f"output.checkpoint={'off' if smooth else 'on'}", threads=1)
    if smooth:
        return result.summary["cpu_seconds"], result.summary["errors"]["bx"]["mean"]
    reference = reference_density(problem)
    return result.summary["cpu_seconds"], relative_error(
        averages_of_modes(result.checkpoint, len(reference)), reference)


def alfven_error(field_x: Array) -> float:
    side = len(field_x)
    phase = 2 * np.pi * (np.arange(side) + 0.5) / side
    exact = np.sqrt(0.5) * (1 - 0.1 * np.sinc(1 / side)**2 * np.sin(phase + phase[:, None]))
    return float(np.abs(field_x - exact).mean())


def peer_point(binary: Path, problem: str, scheme: str, side: int) -> tuple[float, float]:
    outcome = athena.run(binary, problem, side, scheme)
    if problem == "alfven":
        return outcome.cpu_seconds, alfven_error(outcome.field_x)
    reference = reference_density(problem)
    density = coarsened(outcome.density, len(reference))
    return outcome.cpu_seconds, relative_error(density, reference)


def trace(point: Callable[[int], tuple[float, float]], sides: Iterable[int],
          target: float) -> Curve:
    """Refines until the target is passed. A short run counts with the median of three."""
    curve: Curve = []
    for side in sides:
        runs = [point(side)]
        runs += [point(side), point(side)] if runs[0][0] < SHORT_RUN else []
        curve.append(sorted(runs)[len(runs) // 2])
        if len(curve) > 1 and curve[-1][1] <= target:
            break
    return curve


def seconds_to(curve: Curve, target: float) -> Optional[float]:
    """By the power law through the last two points; None if the target is far from them."""
    (coarse_time, coarse_error), (time, error) = curve[-2:]
    if not error / 1.5 < target < coarse_error * 1.5:
        return None
    power = np.log(target / error) / np.log(error / coarse_error)
    return float(time * (time / coarse_time)**power)


def measure(problem: str, binary: Optional[Path]) -> dict[str, Curve]:
    smooth, target = problem == "alfven", TARGETS[problem]
    curves = {}
    for degree in DEGREES[problem]:
        sides = [round((3 if smooth else 24) * 2**(i / 2)) for i in range(11 if smooth else 7)]
        curves[f"degree {degree}"] = trace(partial(own_point, problem, degree), sides, target)
    if binary is None:
        return curves
    for scheme in athena.SCHEMES:
        base = 0 if smooth else len(reference_density(problem))
        sides = [64, 128, 256, 512] if smooth else [base, 2 * base, 3 * base]
        point = partial(peer_point, binary, problem, scheme)
        curves[f"Athena++ {scheme}"] = trace(point, sides, target)
    return curves


def report(problem: str, curves: dict[str, Curve]) -> None:
    print(f"{problem}: CPU seconds to an error of {TARGETS[problem]:g}, then seconds:error by mesh")
    best: dict[bool, float] = {}
    for name, curve in curves.items():
        seconds = seconds_to(curve, TARGETS[problem])
        print(f"{name:>22} {'-' if seconds is None else f'{seconds:.3g}':>7}  "
              + " ".join(f"{time:.3g}:{error:.2e}" for time, error in curve), flush=True)
        if seconds is not None:
            peer = name.startswith("Athena")
            best[peer] = min(seconds, best.get(peer, seconds))
    if len(best) == 2:
        print(f"    the better scheme of Athena++ takes {best[True] / best[False]:.3g} times as "
              "long as the best degree")


def plot(results: dict[str, dict[str, Curve]], path: Path) -> None:
    figure = Figure(figsize=(11, 8), layout="constrained")
    for axes, (problem, curves) in zip(figure.subplots(2, 2).flat, results.items()):
        for name, curve in curves.items():
            style = ("ks--" if "PLM" in name else "k^:") if name.startswith("Athena") else "o-"
            axes.loglog(*zip(*curve), style, label=name, markersize=4)
        axes.axhline(TARGETS[problem], color="grey", linewidth=0.6)
        axes.set(title=problem, xlabel="CPU seconds",
                 ylabel="mean error of Bx" if problem == "alfven" else "relative density error")
        axes.legend(fontsize=8)
    figure.savefig(path, dpi=90)


def main() -> int:
    binary = Path(os.environ["ATHENA"]) if os.environ.get("ATHENA") else None
    results = {}
    for problem in TARGETS:
        results[problem] = measure(problem, binary)
        report(problem, results[problem])
    path = study.BUILD / "studies" / "time-to-accuracy.png"
    plot(results, path)
    print(f"The plot is {path}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
