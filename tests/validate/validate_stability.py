"""Repeats the Fourier analysis for the whole table of CFL limits, tries the table on random waves,
and tries the default step on the linearised MHD system."""
import sys

import numpy as np

from mhd_stability import MARGIN, first_growth
from stability import HIGHEST_DEGREE, INTEGRATORS, Method, table
from stability_checks import ACCURACY, growing_waves, stored_table

SHAPES = [(d, k) for d, highest in HIGHEST_DEGREE.items() for k in range(1, highest + 1)]
WAVES_PER_SHAPE = 600


def table_faults() -> list[str]:
    limits, expected = stored_table(), table()
    return [f"entry {index} is {limits[tuple(index)]}, not {expected[tuple(index)]}"
            for index in np.argwhere(np.abs(limits - expected) > ACCURACY * expected)]


def wave_faults() -> list[str]:
    return [f"{dimension}D, degree {degree}: {wave} grows" for dimension, degree in SHAPES
            for wave in growing_waves(stored_table(), dimension, degree, WAVES_PER_SHAPE)]


def mhd_faults() -> list[str]:
    found = []
    for dimension, degree in SHAPES:
        theta = 0.5 if degree == 2 and dimension > 1 else 0.25
        default = Method(INTEGRATORS[2 if degree < 3 else 4], theta)
        count = 600 if degree <= 2 else 100 if dimension * degree <= 8 else 20
        ratio = first_growth(default, dimension, degree, count)
        line = f"MHD, {dimension}D, degree {degree}: growth from {ratio} of the limit"
        print(line, flush=True)
        found += [line] * (ratio <= MARGIN)
    return found


def main() -> int:
    found = table_faults() + wave_faults() + mhd_faults()
    print("\n".join([f"stability: {len(found)} faults", *found]))
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
