"""Error against CPU time on one core, beside Athena++ if ATHENA names its binary."""

from __future__ import annotations

import os
import sys
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Callable, Iterable, Optional, Sequence

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import athena  # noqa: E402
import h5py  # noqa: E402
import numpy as np  # noqa: E402
import study  # noqa: E402
from matplotlib.figure import Figure  # noqa: E402
from posdiv_run import PROBLEMS, ROOT, Result  # noqa: E402
from references import Array, cells, reference_density, relative_error  # noqa: E402

# CPU seconds and error, from the coarsest mesh on.
Curve = list[tuple[float, float]]

SHORT_RUN = 1.0
LONGEST_RUN = 40
BLOCKS_3D = 16


@dataclass(frozen=True)
class Contest:
    name: str
    target: float
    degrees: Sequence[int]
    sides: Sequence[int]
    peer_sides: Sequence[int]
    variable: str = "density"
    finest_peer: int = 128

    @property
    def dimension(self) -> int:
        return 3 if self.name.endswith("_3d") else 2


SIDES_2D = (48, 62, 78, 94, 110, 126, 158)
SIDES_3D = (14, 21, 29, 37, 45)
PEER_3D = (32, 48, 64, 80, 96)
CONTESTS = [Contest("alfven", 2e-6, (3, 4, 5), (4, 6, 8, 12, 17, 24), (128, 256, 512)),
            Contest("orszag_tang", 3.6e-3, (2,), SIDES_2D, (128, 256, 384)),
            Contest("rotor", 1.65e-2, (2,), SIDES_2D, (100, 200, 300)),
            Contest("blast_i", 1.2e-2, (2,), SIDES_2D, (100, 200, 300)),
            Contest("orszag_tang_3d", 7e-3, (2,), SIDES_3D, PEER_3D),
            Contest("blast_i_3d", 5e-3, (2,), SIDES_3D, PEER_3D),
            Contest("turbulence_3d", 3e-2, (2,), SIDES_3D, PEER_3D, "momentum_x", 96)]


def averages_of_modes(checkpoint: Path, contest: Contest, count: int) -> Array:
    """The polynomials, averaged exactly over the cells of a mesh with `count` a side."""
    with h5py.File(checkpoint, "r") as file:
        stored = file[f"primal/{contest.variable}"]
        modes, degrees = stored[...], stored.attrs["degrees"]
    side = modes.shape[2]
    edges = np.clip(2 * (np.linspace(0, side, count + 1)[:, None] - np.arange(side)) - 1, -1, 1)
    shares = [np.diff(np.polynomial.Legendre.basis(m).integ()(edges), axis=0) * count / side / 2
              for m in range(degrees.max() + 1)]
    return np.asarray(sum(
        np.tensordot(shares[mz] if contest.dimension == 3 else np.eye(1),
                     shares[my] @ modes[..., i] @ shares[mx].T, 1)
        for i, (mx, my, mz) in enumerate(degrees))).squeeze()


def coarsened(values: Array, count: int) -> Array:
    values = values.squeeze()
    blocks = values.reshape([count, len(values) // count] * values.ndim)
    return np.asarray(blocks.mean(tuple(range(1, blocks.ndim, 2))))


def own_run(contest: Contest, degree: int, side: int) -> Result:
    folder = PROBLEMS if (PROBLEMS / f"{contest.name}.ini").exists() else ROOT / "tests/problems"
    return study.run(f"accuracy_{contest.name}", str(folder / f"{contest.name}.ini"),
                     cells(*[side] * contest.dimension), f"scheme.degree={degree}",
                     "output.picture=off",
                     f"output.checkpoint={'off' if contest.name == 'alfven' else 'on'}", threads=1)


def solutions_3d(contest: Contest, binary: Path) -> Array:
    """Each code's on a fine mesh. They take minutes, so they are kept."""
    kept = study.BUILD / "studies" / f"{contest.name}.npy"
    if not kept.exists():
        own = averages_of_modes(own_run(contest, 2, 61).checkpoint, contest, BLOCKS_3D)
        peer = athena.run(binary, contest.name, contest.finest_peer, "RK3+WENO-Z")
        np.save(kept, [own, coarsened(peer.fields[contest.variable], BLOCKS_3D)])
    return np.asarray(np.load(kept))


def reference_of(contest: Contest, binary: Optional[Path]) -> Optional[Array]:
    if contest.dimension == 2 or binary is None:
        return None if contest.name == "alfven" else reference_density(contest.name)
    own, peer = solutions_3d(contest, binary)
    print(f"The reference is the mean of two solutions {relative_error(own, peer):.1e} apart")
    return np.asarray((own + peer) / 2)


def own_point(contest: Contest, reference: Optional[Array], degree: int,
              side: int) -> tuple[float, float]:
    result = own_run(contest, degree, side)
    if reference is None:
        return result.summary["cpu_seconds"], result.summary["errors"]["bx"]["mean"]
    return result.summary["cpu_seconds"], relative_error(
        averages_of_modes(result.checkpoint, contest, len(reference)), reference)


def alfven_error(field_x: Array) -> float:
    side = len(field_x)
    phase = 2 * np.pi * (np.arange(side) + 0.5) / side
    exact = np.sqrt(0.5) * (1 - 0.1 * np.sinc(1 / side)**2 * np.sin(phase + phase[:, None]))
    return float(np.abs(field_x - exact).mean())


def peer_point(contest: Contest, reference: Optional[Array], binary: Path, scheme: str,
               side: int) -> tuple[float, float]:
    outcome = athena.run(binary, contest.name, side, scheme)
    if reference is None:
        return outcome.cpu_seconds, alfven_error(outcome.fields["field_x"][0])
    return outcome.cpu_seconds, relative_error(
        coarsened(outcome.fields[contest.variable], len(reference)), reference)


def trace(point: Callable[[int], tuple[float, float]], sides: Iterable[int],
          target: float) -> Curve:
    """Refines until the target is passed or out of reach. Short runs give a median of three."""
    curve: Curve = []
    for side in sides:
        runs = [point(side)]
        runs += [point(side), point(side)] if runs[0][0] < SHORT_RUN else []
        curve.append(sorted(runs)[len(runs) // 2])
        seconds, error = curve[-1]
        if len(curve) > 1 and (error <= target or seconds * (error / target) > LONGEST_RUN):
            break
    return curve


def seconds_to(curve: Curve, target: float) -> Optional[float]:
    """By the power law through the last two points; None unless they bracket the target."""
    (coarse_time, coarse_error), (time, error) = curve[-2:]
    if not error <= target <= coarse_error:
        return None
    power = np.log(target / error) / np.log(error / coarse_error)
    return float(time * (time / coarse_time)**power)


def measure(contest: Contest, binary: Optional[Path]) -> dict[str, Curve]:
    reference = reference_of(contest, binary)
    curves = {f"degree {degree}": trace(partial(own_point, contest, reference, degree),
                                        contest.sides, contest.target)
              for degree in contest.degrees}
    if binary is not None:
        for scheme in athena.SCHEMES:
            point = partial(peer_point, contest, reference, binary, scheme)
            curves[f"Athena++ {scheme}"] = trace(point, contest.peer_sides, contest.target)
    return curves


def report(contest: Contest, curves: dict[str, Curve]) -> None:
    print(f"{contest.name}: CPU seconds to an error of {contest.target:g}, "
          "then seconds:error by mesh")
    best: dict[bool, float] = {}
    for name, curve in curves.items():
        seconds = seconds_to(curve, contest.target)
        print(f"{name:>22} {'-' if seconds is None else f'{seconds:.3g}':>7}  "
              + " ".join(f"{time:.3g}:{error:.2e}" for time, error in curve), flush=True)
        if seconds is not None:
            peer = name.startswith("Athena")
            best[peer] = min(seconds, best.get(peer, seconds))
    if len(best) == 2:
        print(f"    the better scheme of Athena++ takes {best[True] / best[False]:.3g} times as "
              "long as the best degree")


def plot(results: dict[Contest, dict[str, Curve]], path: Path) -> None:
    figure = Figure(figsize=(14, 7), layout="constrained")
    for place, (contest, curves) in enumerate(results.items(), 1):
        axes = figure.add_subplot(2, 4, place)
        for name, curve in curves.items():
            style = ("ks--" if "PLM" in name else "k^:") if name.startswith("Athena") else "o-"
            axes.loglog(*zip(*curve), style, label=name, markersize=4)
        axes.axhline(contest.target, color="grey", linewidth=0.6)
        axes.set(title=contest.name, xlabel="CPU seconds", ylabel="error")
        axes.legend(fontsize=8)
    figure.savefig(path, dpi=90)


def main() -> int:
    binary = Path(os.environ["ATHENA"]) if os.environ.get("ATHENA") else None
    results = {}
    for contest in CONTESTS:
        if contest.dimension == 2 or binary is not None:
            results[contest] = measure(contest, binary)
            report(contest, results[contest])
    path = study.BUILD / "studies" / "time-to-accuracy.png"
    plot(results, path)
    print(f"The plot is {path}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
