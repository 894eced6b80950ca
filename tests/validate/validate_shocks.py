"""Problems of gas dynamics with known answers, at degrees 1 to 4.

COS's constants were chosen on the first half. The second half played no part in that.
"""

import itertools
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Callable

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import gas_problems as gas  # noqa: E402
import numpy as np  # noqa: E402
import study  # noqa: E402
from exact import random_riemann  # noqa: E402
from gas_problems import Runner  # noqa: E402
from posdiv_run import Result  # noqa: E402
from references import cells, relative_error  # noqa: E402

DEGREES = (1, 2, 3, 4)


def self_error(run: Runner, name: str, count: int) -> float:
    """There is no exact solution, so a run on 8 times the cells at degree 2 stands in."""
    fine = gas.density(run(gas.problem(name), cells(8 * count), "scheme.degree=2"))
    found = gas.density(run(gas.problem(name), cells(count)))
    return relative_error(found, fine.reshape(count, -1).mean(1))


def riemann(run: Runner, seeds: range, of_errors: Callable[[list[float]], float]) -> float:
    return float(of_errors([gas.tube(run, random_riemann(seed)) for seed in seeds]))


# The name, the error, and its bounds at degree 1 and above.
Case = tuple[str, Callable[[Runner], float], float, float]
CHOSEN_ON: list[Case] = [
    ("Sedov 1D, 65", lambda run: gas.sedov(run, 1, 65), 0.14, 0.07),
    ("Sedov 2D, 65", lambda run: gas.sedov(run, 2, 65), 0.08, 0.04),
    ("Noh 1D, 96", lambda run: gas.noh(run, 1, 96), 0.06, 0.03),
    ("Noh 2D, 48", lambda run: gas.noh(run, 2, 48), 0.16, 0.08),
    ("slow shock's ripple", gas.ripple, 0.014, 0.007),
    ("Gresho at Mach 0.03, 32", lambda run: gas.gresho(run, 0.03), 0.2, 0.03),
    ("12 Riemann problems, worst", lambda run: riemann(run, range(12), max), 0.12, 0.06),
]
HELD_OUT: list[Case] = [
    ("Sedov 3D, octant of 12", lambda run: gas.sedov_octant(run, 12), 0.14, 0.07),
    ("Noh 3D, 15", lambda run: gas.noh(run, 3, 15), 0.5, 0.3),
    ("Shu-Osher, 200", lambda run: self_error(run, "shu_osher", 200), 0.04, 0.02),
    ("two blasts, 400", lambda run: self_error(run, "two_blasts", 400), 0.14, 0.07),
    ("Gresho at Mach 0.01, 24", lambda run: gas.gresho(run, 0.01, cells(24, 24)), 0.5, 0.08),
    ("40 more Riemann problems, median",
     lambda run: riemann(run, range(100, 140), np.median), 0.02, 0.01),
    ("the same, worst", lambda run: riemann(run, range(100, 140), max), 0.12, 0.06),
]


def error_of(case: Case, degree: int) -> float:
    numbers = itertools.count()

    def run(problem: str, *settings: str) -> Result:
        return study.run(f"shocks_{degree}_{next(numbers) % 2}", problem,
                         f"scheme.degree={degree}", *settings, threads=1)

    return case[1](run)


def main() -> int:
    verdicts = study.Verdicts()
    for title, cases in (("chosen on", CHOSEN_ON), ("held out", HELD_OUT)):
        for case in cases:
            with ThreadPoolExecutor(2) as pool:
                errors = list(pool.map(error_of, [case] * len(DEGREES), DEGREES[::-1]))[::-1]
            verdicts.check(errors[0] < case[2] and max(errors[1:]) < case[3],
                           f"{title}: {case[0]}: " + ", ".join(f"{e:.2g}" for e in errors))
    return verdicts.status()


if __name__ == "__main__":
    sys.exit(main())
