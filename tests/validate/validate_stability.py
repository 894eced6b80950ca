"""Repeats the Fourier analysis for the whole table of CFL limits, tries the table on random waves,
and tries the default step on the linearised MHD system."""
import sys

import numpy as np

from alternating import ALTERNATING, limits, stored_limits
from mhd_stability import MARGIN, first_growth
from stability import HIGHEST_DEGREE, INTEGRATORS, Method, table
from stability_checks import ACCURACY, growing_waves, stored_table

SHAPES = [(d, k) for d, highest in HIGHEST_DEGREE.items() for k in range(1, highest + 1)]
WAVES_PER_SHAPE = 600


def table_faults() -> list[str]:
    return [f"entry {index} is {stored[tuple(index)]}, not {expected[tuple(index)]}"
            for stored, expected in ((stored_table(), table()), (stored_limits(), limits()))
            for index in np.argwhere(np.abs(stored - expected) > ACCURACY * expected)]


def wave_faults() -> list[str]:
    return [f"{dimension}D, degree {degree}: {wave} grows" for dimension, degree in SHAPES
            for wave in growing_waves(stored_table(), dimension, degree, WAVES_PER_SHAPE)]


def mhd_faults() -> list[str]:
    found = []
    for dimension, degree in SHAPES:
        theta = 0.5 if degree == 2 else 0.25
        default = Method(INTEGRATORS[2 if degree < 3 else 4], theta)
        count = 600 if degree <= 2 else 100 if dimension * degree <= 8 else 20
        ratios = [first_growth(default, dimension, degree, count)]
        if degree <= 3:
            ratios.append(first_growth(ALTERNATING, dimension, degree, count,
                                       stored_limits()[degree - 1]))
        line = f"MHD, {dimension}D, degree {degree}: growth from {ratios} of the limits"
        print(line, flush=True)
        found += [line] * (min(ratios) <= MARGIN)
    return found


def main() -> int:
    found = table_faults() + wave_faults() + mhd_faults()
    print("\n".join([f"stability: {len(found)} faults", *found]))
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
