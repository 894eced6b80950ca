"""Waves of amplitude 1e-8 on a balanced atmosphere between walls: their errors and orders."""

import sys

import numpy as np
import posdiv_run
import study

AMPLITUDE = 1e-8
COLUMN = [str(posdiv_run.ROOT / "tests" / "problems" / "balanced_column.ini"),
          f"constants.a={AMPLITUDE}"]
WAVES = {"sound": (COLUMN, ["16", "32", "64"], ["mx"]),
         "gravity": (["gravity_wave", "time.end=2"], ["8 8", "16 16", "32 32"], ["mx", "my"])}


def main() -> int:
    verdicts = study.Verdicts()
    for name, (case, meshes, momenta) in WAVES.items():
        for degree in 1, 2:
            runs = [study.run("equilibrium", *case, f"mesh.cells={cells}",
                              f"scheme.degree={degree}", threads=1) for cells in meshes]
            errors = [sum(run.summary["errors"][key]["l1"] for key in momenta) / AMPLITUDE
                      for run in runs]
            order = np.log2(errors[-2] / errors[-1])
            verdicts.check(order > degree + 0.9, f"{name} wave, degree {degree}: errors "
                           f"{', '.join(f'{error:.1e}' for error in errors)}, order {order:.2f}")
    return verdicts.status()


if __name__ == "__main__":
    sys.exit(main())
