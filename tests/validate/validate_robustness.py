"""Hard problems at other degrees, presets and dimensions, on meshes too large for the tests."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import study  # noqa: E402
from references import FASTEST_JET, JETS, cells, reference_density, relative_error  # noqa: E402

BOUNDS = {"orszag_tang": 8e-3, "rotor": 3.5e-2, "blast_i": 3.2e-2}


def hard_runs() -> dict[str, tuple[str, ...]]:
    runs: dict[str, tuple[str, ...]] = {
        f"{name} 100^2": (name, cells(100, 100))
        for name in ("blast_i", "blast_ii", "blast_iii", "shock_cloud")}
    runs |= {f"jet {name} 100x150": ("jet", cells(100, 150), *constants)
             for name, constants in JETS.items()}
    for options in (["degree=1"], ["degree=3"], ["preset=paper"]):
        scheme = [f"scheme.{option}" for option in options]
        runs[f"blast_ii 100^2 {options[0]}"] = ("blast_ii", cells(100, 100), *scheme)
        runs[f"fastest jet 100x150 {options[0]}"] = ("jet", cells(100, 150), *FASTEST_JET, *scheme)
    return runs | {"blast_3d 32^3": ("blast_3d",), "jet_3d 20x30x20": ("jet_3d", cells(20, 30, 20))}


def main() -> int:
    verdicts = study.Verdicts()
    for name, arguments in hard_runs().items():
        verdicts.check_sound(name, study.run("robustness", *arguments))
    for problem, bound in BOUNDS.items():
        reference = reference_density(problem)
        for preset in ("default", "paper"):
            result = study.run("robustness", problem, cells(*reference.shape),
                               f"scheme.preset={preset}")
            error = relative_error(result.field("density")[0], reference)
            verdicts.check(error <= bound,
                           f"{problem}, preset {preset}: density error {error:.2e}, "
                           f"energy drift {result.summary['energy_drift']:.1e}")
    return verdicts.status()


if __name__ == "__main__":
    sys.exit(main())
