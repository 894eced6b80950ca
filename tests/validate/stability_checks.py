"""Reads the table of CFL limits, and tries it on waves that the search did not choose."""
import re
from pathlib import Path

import numpy as np

from fourier_symbols import Array
from stability import HALF_TURN, INTEGRATORS, THETAS, Method, eigenvalues

HEADER = Path(__file__).parents[2] / "lib" / "scheme" / "stability_table.h"
# The search is local, so round-off can lead it to another wave, with a limit this much apart.
ACCURACY = 0.03


def stored(name: str, header: Path = HEADER) -> Array:
    text = re.sub(r"/\*.*?\*/", "", header.read_text(), flags=re.DOTALL)
    body = text.split(name + "[")[1].split("=")[1].split(";")[0]
    return np.array([float(number) for number in re.findall(r"[^\s,{}]+", body)])


def stored_table() -> Array:
    return stored("pd_stable_cfl").reshape(len(INTEGRATORS), 3, 7, len(THETAS))


def growing_waves(limits: Array, dimension: int, degree: int, count: int) -> list[str]:
    """Draws waves, with speeds up to the limit of one method each, and tries each on every method
    whose limit it keeps. Describes those that grow."""
    random = np.random.default_rng([dimension, degree])
    methods = [Method(integrator, theta) for integrator in INTEGRATORS for theta in THETAS]
    ratios = limits[:, dimension - 1, degree - 1].ravel() / [method.theta for method in methods]
    found = []
    for _ in range(count):
        numbers = tuple(random.uniform(-HALF_TURN, HALF_TURN, dimension) * random.choice([1, 0.3]))
        direction = random.dirichlet(np.full(dimension, 0.5)) * random.choice([-1, 1], dimension)
        ratio = random.choice(ratios) * min(random.uniform(0.05, 2), 1)
        spectrum = eigenvalues(degree, numbers, ratio * direction / np.linalg.norm(direction))
        found += [f"{method.integrator.name}, theta {method.theta}, CFL {method.theta * ratio:.4g} "
                  f"of {method.theta * limit:.4g}: wave {numbers}, direction {direction}"
                  for method, limit in zip(methods, ratios)
                  if ratio <= limit and method.excess_of([spectrum], method.theta * ratio)[0] > 0]
    return found
