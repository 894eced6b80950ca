"""What an outflow side reflects, against the same cells of a domain twice as wide."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import numpy as np  # noqa: E402
import study  # noqa: E402
from references import cells, relative_error  # noqa: E402

SIDE = 64
# The problem, its end, its centre, and the bound on the pressure's difference. In the last case hot
# gas drains along the field at subsonic speed.
CASES = [("rotor", 0.6, 0.5, 0.02), ("blast_i", 0.03, 0, 0.02), ("blast_iii", 0.03, 0, 0.02),
         ("blast_ii", 0.003, 0, 0.02), ("blast_i", 0.15, 0, 0.1)]
GROUPS = {"density": ["density"], "pressure": ["pressure"],
          "velocity": ["velocity_x", "velocity_y"], "field": ["mag_field_x", "mag_field_y"]}


def main() -> int:
    verdicts = study.Verdicts()
    inner = slice(SIDE // 2, 3 * SIDE // 2)
    for problem, end, centre, bound in CASES:
        small, large = (study.run(f"outflow_{width}", problem, cells(width * SIDE, width * SIDE),
                                  "mesh.lower=" + f"{centre - width / 2} " * 2,
                                  "mesh.upper=" + f"{centre + width / 2} " * 2,
                                  "boundary.all=outflow", f"time.end={end}") for width in (1, 2))
        differences = {group: relative_error(
            np.array([small.field(name)[0] for name in names]),
            np.array([large.field(name)[0, inner, inner] for name in names]))
            for group, names in GROUPS.items()}
        # Gas that a boundary heats would show in its last layer of cells.
        rim = np.median(small.field("pressure")[0, :, -1]
                        / large.field("pressure")[0, inner, inner.stop - 1])
        verdicts.check(differences["pressure"] < bound and 0.7 < rim < 1.3,
                       f"{problem} at t = {end}: "
                       + ", ".join(f"{group} {value:.3f}" for group, value in differences.items())
                       + f"; median pressure on x_upper {rim:.2f} of the wide run's")
    return verdicts.status()


if __name__ == "__main__":
    sys.exit(main())
