"""The dye's error in `viscous_shear` against CPU time on one core, beside Athena++ if
ATHENA_SHEAR names its binary. doc/diffusion.md says which. Every run is kept, and not repeated."""

from __future__ import annotations

import os
import resource
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Callable

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import h5py  # noqa: E402
import numpy as np  # noqa: E402
import spectral_shear  # noqa: E402
import study  # noqa: E402
from bench_accuracy import Curve, seconds_to  # noqa: E402
from matplotlib.figure import Figure  # noqa: E402
from references import Array, cells  # noqa: E402

# Integrator, reconstruction and CFL number.
SCHEMES = {"RK3+WENO-Z": ("rk3", "wenoz", 1), "VL2+PLM": ("vl2", "2", 0.5)}
SIDES = {"libposdiv": (32, 48, 64, 96), "RK3+WENO-Z": (64, 96, 128, 192), "VL2+PLM": (64,)}
REFERENCE_SIDES = (192, 256)
TARGETS = (8e-2, 4e-2, 2e-2)
FINE = 256


def kept(name: str, compute: Callable[[], tuple[float, Array]]) -> tuple[float, Array]:
    """CPU seconds, and the dye's mass."""
    path = study.BUILD / "studies" / f"viscous_shear_{name}.npz"
    if not path.exists():
        seconds, dye = compute()
        path.parent.mkdir(exist_ok=True)
        np.savez(path, seconds=seconds, dye=dye)
    with np.load(path) as file:
        return float(file["seconds"]), file["dye"]


def peer_parameters(scheme: str, side: int) -> str:
    integrator, order, cfl = SCHEMES[scheme]
    mesh: dict[str, object] = {
        "nx1": side, "x1min": -0.5, "x1max": 0.5, "nx2": 2 * side, "x2min": -1, "x2max": 1,
        "nx3": 1, "x3min": 0, "x3max": 1,
        **{f"{end}x{axis}_bc": "periodic" for end in "io" for axis in (1, 2)}}
    blocks: dict[str, dict[str, object]] = {
        "job": {"problem_id": "run"}, "mesh": mesh, "hydro": {"gamma": 5 / 3},
        "time": {"cfl_number": cfl, "tlim": 4, "integrator": integrator, "xorder": order,
                 "correct_ic": "true", "ncycle_out": 0},
        "output1": {"file_type": "vtk", "variable": "cons", "dt": 40},
        "problem": {"iprob": 4, "amp": 0.01, "vflow": 1,
                    **dict.fromkeys(("nu_iso", "kappa_iso", "nu_scalar_iso"), 2e-5)}}
    return "".join(f"<{name}>\n" + "".join(f"{key} = {value}\n" for key, value in block.items())
                   for name, block in blocks.items())


def peer_run(binary: Path, scheme: str, side: int) -> tuple[float, Array]:
    """One mesh block. The dye is the last array of its snapshot."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "parameters").write_text(peer_parameters(scheme, side))
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run([binary.absolute(), "-i", "parameters"], cwd=folder, check=True,
                       capture_output=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        written = (Path(folder) / "run.block0.out1.00001.vtk").read_bytes()
    dye = np.frombuffer(written[-8 * side * side:], ">f4").reshape(2 * side, side)
    if np.ptp(dye, axis=1).max() < 0.1:
        raise RuntimeError(f"Athena++ has not moved its dye with {scheme}; see doc/diffusion.md")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, dye.astype(float)


def own_run(side: int) -> tuple[float, Array]:
    """Two rows fewer fill the vectors."""
    result = study.run("viscous_shear", "viscous_shear", cells(side, 2 * side - 2),
                       "output.checkpoint=on", threads=1)
    return result.summary["cpu_seconds"], averages_of_modes(result.checkpoint)


def averages_of_modes(checkpoint: Path) -> Array:
    """The polynomials, averaged exactly over finer cells."""
    with h5py.File(checkpoint, "r") as file:
        stored = file["primal/scalar_dye"]
        modes, degrees = stored[0], stored.attrs["degrees"]

    def shares(degree: int, side: int, count: int) -> Array:
        edges = np.clip(2 * (np.linspace(0, side, count + 1)[:, None] - np.arange(side)) - 1, -1, 1)
        integrals = np.polynomial.Legendre.basis(degree).integ()(edges)
        return np.asarray(np.diff(integrals, axis=0) * count / side / 2)

    return np.asarray(sum(shares(my, modes.shape[0], 2 * FINE) @ modes[..., i]
                          @ shares(mx, modes.shape[1], FINE).T
                          for i, (mx, my, _) in enumerate(degrees)))


def spectral_run(side: int) -> tuple[float, Array]:
    return 0, spectral_shear.dye_mass(side)


def error(dye: Array, reference: Array) -> float:
    return float(np.abs(dye - spectral_shear.averages(reference, dye.shape[1])).mean())


def seconds_between(curve: Curve, target: float) -> float:
    """NaN unless two runs bracket the target."""
    found = (seconds_to(curve[:end], target) for end in range(2, len(curve) + 1))
    return next((seconds for seconds in found if seconds is not None), np.nan)


def plot(dyes: dict[str, Array], curves: dict[str, Curve], path: Path) -> None:
    figure = Figure(figsize=(13, 4.6), layout="constrained")
    *pictures, graph = figure.subplots(1, len(dyes) + 1, width_ratios=[1] * len(dyes) + [1.7])
    for axes, (name, dye) in zip(pictures, dyes.items()):
        axes.imshow(dye, "RdBu_r", vmin=0, vmax=1, origin="lower", extent=(0, 1, 0, 2))
        axes.set(title=name, xticks=[], yticks=[])
    for name, curve in curves.items():
        graph.loglog(*zip(*curve), "o-", label=name, markersize=4)
    graph.set(xlabel="CPU seconds", ylabel="mean error of the dye")
    graph.legend()
    figure.savefig(path, dpi=90)


def main() -> int:
    coarser, reference = (kept(f"spectral_{side}", partial(spectral_run, side))[1]
                          for side in REFERENCE_SIDES)
    print(f"The reference is {error(spectral_shear.averages(coarser, FINE), reference):.1e} from "
          "a coarser one")
    runs: dict[str, Callable[[int], tuple[float, Array]]] = {"libposdiv": own_run}
    if os.environ.get("ATHENA_SHEAR"):
        binary = Path(os.environ["ATHENA_SHEAR"])
        runs |= {name: partial(peer_run, binary, name) for name in SCHEMES}
    dyes = {"Fourier reference": spectral_shear.averages(reference, FINE)}
    curves: dict[str, Curve] = {}
    for name, run in runs.items():
        results = [kept(f"{name}_{side}", partial(run, side)) for side in SIDES[name]]
        label = f"Athena++ {name}" if name in SCHEMES else name
        curves[label] = curve = [(seconds, error(dye, reference)) for seconds, dye in results]
        if len(dyes) < 3:
            dyes[f"{label}, {results[-1][0]:.0f} s"] = results[-1][1]
        print(f"{label}: seconds:error by mesh", *(f"{t:.3g}:{e:.2e}" for t, e in curve))
        print("    seconds to", *(f"{e:g}:{seconds_between(curve, e):.3g}" for e in TARGETS))
    path = study.BUILD / "studies" / "viscous_shear.png"
    plot(dyes, curves, path)
    print(f"The plot is {path}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
