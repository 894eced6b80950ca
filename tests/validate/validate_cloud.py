"""A cloud in a wind, with cooling and without: the gallery's picture, and the mass of cold gas."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import numpy as np  # noqa: E402
import study  # noqa: E402
from matplotlib.colors import LogNorm  # noqa: E402
from matplotlib.figure import Figure  # noqa: E402
from posdiv_run import Result  # noqa: E402
from references import Array  # noqa: E402

CASES: dict[str, list[str]] = {"with cooling": [], "without": ["cooling.table=off"]}
SNAPSHOTS = 10
CRUSHING_TIMES = 5
COLD = 10 / 3  # a third of the cloud's first density
BOX = (-8, 36, -10, 10)


def run_case(index: int, keys: list[str]) -> Result:
    every = f"output.every={CRUSHING_TIMES / SNAPSHOTS}*sqrt(contrast)*radius/wind"
    return study.run(f"cloud_{index}", "cloud_in_wind", every, "output.subcells=3", *keys)


def cold_mass(result: Result) -> Array:
    """At each snapshot, over that at the first."""
    densities = (result.field("density", path.name)
                 for path in sorted(result.folder.glob("snap*.h5")))
    masses = np.array([density[density > COLD].sum() for density in densities])
    return np.asarray(masses / masses[0])


def draw(results: dict[str, Result], path: Path) -> None:
    figure = Figure(figsize=(10, 2.8), layout="constrained")
    picture, history = figure.subplots(1, 2, width_ratios=(2.4, 1))
    above, below = (result.field("density")[0] for result in results.values())
    shown = picture.imshow(np.vstack([below[::-1], above]), origin="lower", extent=BOX,
                           norm=LogNorm(0.03, 50), cmap="magma")
    picture.set(xlabel="x in pc", ylabel="y in pc")
    figure.colorbar(shown, label="particles per cm³")
    for (name, result), height in zip(results.items(), (8.4, -9.2)):
        picture.text(-7.4, height, name, color="white")
        masses = cold_mass(result)
        history.plot(np.arange(len(masses)) * CRUSHING_TIMES / SNAPSHOTS, masses, label=name)
    history.set(xlabel="crushing times", ylabel="mass of dense gas", ylim=(0, None))
    history.legend()
    figure.savefig(path, dpi=90)


def main() -> int:
    results = {name: run_case(index, keys) for index, (name, keys) in enumerate(CASES.items())}
    verdicts = study.Verdicts()
    for name, result in results.items():
        verdicts.check_sound(name, result)
        dye = result.field("cloud")
        verdicts.check(-1e-12 < dye.min() and dye.max() < 1 + 1e-12, "its dye lies in [0, 1]")
    cooled, plain = (cold_mass(result)[-1] for result in results.values())
    verdicts.check(cooled > plain, f"the dense gas ends at {cooled:.2f} times its mass with "
                                   f"cooling, and {plain:.2f} times without")
    path = study.BUILD / "studies" / "cloud_in_wind.png"
    draw(results, path)
    print(f"The picture is {path}")
    return verdicts.status()


if __name__ == "__main__":
    sys.exit(main())
