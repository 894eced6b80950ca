"""A driven box: the gallery's picture, with spectra averaged over the steady part of the run."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import numpy as np  # noqa: E402
import study  # noqa: E402
from matplotlib.figure import Figure  # noqa: E402
from posdiv_run import Result  # noqa: E402
from references import Array  # noqa: E402

STEADY_SNAPSHOTS = 4  # the last ones, a quarter of a unit of time apart


def spectrum(components: list[Array]) -> Array:
    """Half the squared vector's mean, in shells of wavenumber 0, 1, ..."""
    count = len(components[0])
    k = np.meshgrid(*[np.fft.fftfreq(count, 1 / count)] * 3, indexing="ij", sparse=True)
    shell = np.rint(np.sqrt(k[0]**2 + k[1]**2 + k[2]**2)).astype(int)
    power = np.sum([np.abs(np.fft.fftn(values, norm="forward"))**2 for values in components], 0)
    return np.bincount(shell.ravel(), power.ravel() / 2)[:count // 2]


def mean_spectra(result: Result) -> dict[str, Array]:
    kinetic, magnetic = [], []
    for path in sorted(result.folder.glob("snap*.h5"))[-STEADY_SNAPSHOTS:]:
        root = np.sqrt(result.field("density", path.name))
        kinetic.append(spectrum([root * result.field(f"velocity_{c}", path.name) for c in "xyz"]))
        magnetic.append(spectrum([result.field(f"mag_field_{c}", path.name) for c in "xyz"]))
    return {"kinetic": np.mean(kinetic, axis=0), "magnetic": np.mean(magnetic, axis=0)}


def draw(result: Result, spectra: dict[str, Array], path: Path) -> None:
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    left, middle, right = figure.subplots(1, 3)
    density = result.field("density")
    half = len(density) // 2
    field = np.sqrt(np.sum([result.field(f"mag_field_{c}")[:, half]**2 for c in "xyz"], axis=0))
    for axes, values, title in (left, density[:, half], "density"), (middle, field, "|B|"):
        figure.colorbar(axes.imshow(values, origin="lower", extent=(0, 1, 0, 1)))
        axes.set(xlabel="x", ylabel="z", title=title)
    k = np.arange(1, half)
    for name, energies in spectra.items():
        right.loglog(k, energies[1:], label=name)
    right.loglog(k[1:12], 0.6 * k[1:12]**(-5 / 3), "k:", label="$k^{-5/3}$")
    right.set(xlabel="k / 2π", title="energy in a shell")
    right.legend()
    figure.savefig(path, dpi=90)


def main() -> int:
    result = study.run("turbulence", "turbulence", "output.every=0.25", "output.subcells=3")
    spectra = mean_spectra(result)
    verdicts = study.Verdicts()
    verdicts.check_sound("turbulence", result)
    drift = max(abs(row[f"momentum_{c}"]) for row in result.history() for c in "xyz")
    verdicts.check(drift < 1e-13, f"the net momentum is at most {drift:.1e}")
    k = np.arange(3, 11)
    slope = np.polyfit(np.log(k), np.log((spectra["kinetic"] + spectra["magnetic"])[k]), 1)[0]
    verdicts.check(-2.1 < slope < -1.2, f"from k = 3 to 10 their sum has the slope {slope:.2f}, at "
                                        f"Mach {np.sqrt(2 * spectra['kinetic'].sum()):.2f}")
    path = study.BUILD / "studies" / "turbulence.png"
    draw(result, spectra, path)
    print(f"The picture is {path}")
    return verdicts.status()


if __name__ == "__main__":
    sys.exit(main())
