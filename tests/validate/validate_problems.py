"""All the paper's problems, with pictures: at half their size, or at full size with SIZE=full."""

import os
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import numpy as np  # noqa: E402
import study  # noqa: E402
from posdiv_run import Result  # noqa: E402
from references import FASTEST_JET, JETS, cells  # noqa: E402

SQUARE = {"orszag_tang": 200, "rotor": 400, "blast_i": 320, "blast_ii": 320, "blast_iii": 320,
          "shock_cloud": 300}
DIVISORS = {"half": 2, "full": 1}


def check_field_of_jet(verdicts: study.Verdicts, result: Result) -> None:
    across, along = (result.field(f"mag_field_{axis}")[0] / 20000**0.5 for axis in "xy")
    largest, flux = np.hypot(across, along).max(), np.abs(along[0]).mean()
    verdicts.check(largest < 15 and abs(flux - 1) < 0.1,
                   f"its largest field is {largest:.2f} times the first, and the unsigned flux "
                   f"through its base {flux:.3f} times")


def main() -> int:
    size = os.environ.get("SIZE") or "half"
    if size not in DIVISORS:
        print(f"SIZE is '{size}'; it must be half or full", file=sys.stderr)
        return 2
    divisor = DIVISORS[size]
    runs: dict[str, tuple[str, ...]] = {name: (name, cells(side // divisor, side // divisor))
                                        for name, side in SQUARE.items()}
    runs |= {f"jet_{name}": ("jet", cells(400 // divisor, 600 // divisor), *constants)
             for name, constants in JETS.items()}
    verdicts = study.Verdicts()
    for name, arguments in runs.items():
        result = study.run(name, *arguments, picture=True)
        verdicts.check_sound(name, result)
        if arguments[2:] == FASTEST_JET:
            check_field_of_jet(verdicts, result)
    print(f"The pictures are {study.BUILD}/studies/*/final.png")
    return verdicts.status()


if __name__ == "__main__":
    sys.exit(main())
