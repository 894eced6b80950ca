"""All the paper's problems, with pictures: at half their size, or at full size with SIZE=full."""

import os
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import study  # noqa: E402
from references import JETS, cells  # noqa: E402

SQUARE = {"orszag_tang": 200, "rotor": 400, "blast_i": 320, "blast_ii": 320, "blast_iii": 320,
          "shock_cloud": 300}
DIVISORS = {"half": 2, "full": 1}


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
        verdicts.check_sound(name, study.run(name, *arguments, picture=True))
    print(f"The pictures are {study.BUILD}/studies/*/final.png")
    return verdicts.status()


if __name__ == "__main__":
    sys.exit(main())
