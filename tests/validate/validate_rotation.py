"""The shearing box at degrees 2 and 3: the magnetorotational rate, the epicycle, shearing waves."""

import sys
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import numpy as np  # noqa: E402
import shearing_waves  # noqa: E402
import study  # noqa: E402
from references import cells  # noqa: E402

run = partial(study.run, "rotation", threads=1)
WAVE = str(shearing_waves.PROBLEMS / "shearing_wave.ini")
MRI_IN_3D = [cells(2, 2, 8), "mesh.lower=-0.125 0 0", "mesh.upper=0.125 0.25 1",
             "rotation.azimuth=y", "initial.vx=a*sin(k*z)", "initial.vy=-1.5*x + a*sin(k*z)",
             "initial.vz=0", "initial.bx=a*sqrt(15)/3*cos(k*z)",
             "initial.by=-a*sqrt(15)/3*cos(k*z)", "initial.bz=b0"]


def check_degree(verdicts: study.Verdicts, degree: int) -> None:
    scheme = f"scheme.degree={degree}"
    cases: dict[str, list[str]] = {"2D": [], "3D": MRI_IN_3D}
    for name, keys in cases.items():
        rate = shearing_waves.mri_rate(run, degree, *keys)
        verdicts.check(abs(rate / 0.75 - 1) < 0.01, f"degree {degree}, {name}: rate {rate:.7f}")
    loss = shearing_waves.epicycle_loss(run, degree)
    verdicts.check(abs(loss) < 1e-3, f"degree {degree}: the epicycle loses {loss:.1e}")
    errors = [shearing_waves.error(run(WAVE, scheme, cells(n, n))) for n in (8, 16, 32)]
    verdicts.check(errors[0] < 0.01 and errors[-1] < 0.002,
                   f"degree {degree}: the wave's errors on 8, 16 and 32 cells are "
                   + ", ".join(f"{error:.1e}" for error in errors))
    error = shearing_waves.error(run(WAVE, scheme, *shearing_waves.cube(8, 8, 8)), 2 * np.pi)
    verdicts.check(error < 0.02, f"degree {degree}: the wave's error in 3D is {error:.1e}")


def main() -> int:
    verdicts = study.Verdicts()
    for degree in 2, 3:
        check_degree(verdicts, degree)
    return verdicts.status()


if __name__ == "__main__":
    sys.exit(main())
