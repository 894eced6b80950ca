"""Every degree: its order, its stability over 20 periods, and the calibration of its COS."""

import math
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import numpy as np  # noqa: E402
import study  # noqa: E402
from references import brio_wu_density, cells, relative_error  # noqa: E402
from waves import SHAPES, alfven, field_error, long_study, order_study  # noqa: E402


def wave_error(*arguments: str) -> float:
    return field_error(study.run("degrees", *arguments).summary)


def check_shape(verdicts: study.Verdicts, dimension: int, degree: int) -> None:
    coarse, fine = (wave_error(*arguments) for arguments in order_study(dimension, degree))
    order = math.log2(coarse / fine)
    first, last = (wave_error(*arguments) for arguments in long_study(dimension, degree))
    verdicts.check(order >= degree + 0.7 and last < 25 * first,
                   f"{dimension}D, degree {degree}: order {order:.2f}; the error after 20 periods "
                   f"is {last / first:.1f} times that after one")


def check_calibration(verdicts: study.Verdicts, degree: int, variant: str) -> None:
    """The constant must leave a smooth wave alone, and be near the best for a shock tube."""
    scheme = [f"scheme.degree={degree}", f"scheme.cos_variant={variant}"]
    wave = [*alfven(2, 16 if degree < 3 else 6), *scheme]
    smooth = wave_error(*wave) / wave_error(*wave, "scheme.cos=off")
    errors, variations = [], []
    for strength in (0.1, 1, 10):
        density = study.run("degrees", "brio_wu", cells(256), *scheme,
                            f"scheme.cos_strength={strength}").field("density")[0, 0]
        errors.append(relative_error(density, brio_wu_density(256)))
        variations.append(np.abs(np.diff(density)).sum())
    verdicts.check(smooth < 1.1 and errors[1] < 1.5 * min(errors),
                   f"COS {variant}, degree {degree}: smooth error {smooth:.3f} of that without; "
                   "Brio-Wu error and variation at strength 0.1, 1, 10: "
                   + ", ".join(f"{e:.1e} {v:.2f}" for e, v in zip(errors, variations)))


def main() -> int:
    verdicts = study.Verdicts()
    for degree in range(1, 8):
        check_calibration(verdicts, degree, "tuned")
        if degree > 3:
            check_calibration(verdicts, degree, "paper")
    for dimension, degree in SHAPES:
        check_shape(verdicts, dimension, degree)
    return verdicts.status()


if __name__ == "__main__":
    sys.exit(main())
