"""Repeats the Fourier analysis for the whole table of CFL limits, and tries it on random waves."""
import sys

import numpy as np

from stability import HIGHEST_DEGREE, NORMS, table
from stability_checks import growing_waves, stored_table

WAVES_PER_SHAPE = 600


def faults(norm: int) -> list[str]:
    limits, expected = stored_table(norm), table(norm)
    found = [f"entry {index} is {limits[tuple(index)]}, not {expected[tuple(index)]}"
             for index in np.argwhere(limits != expected)]
    for dimension, highest in HIGHEST_DEGREE.items():
        for degree in range(1, highest + 1):
            found += [f"{dimension}D, degree {degree}: {wave} grows"
                      for wave in growing_waves(limits, norm, dimension, degree, WAVES_PER_SHAPE)]
    return found


def main() -> int:
    failed = False
    for norm, name in NORMS.items():
        found = faults(norm)
        print("\n".join([f"{name}: {len(found)} faults", *found]))
        failed = failed or bool(found)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
