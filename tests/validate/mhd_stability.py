"""Fourier analysis of the whole scheme for MHD, linearised about a uniform state of density 1."""
from dataclasses import dataclass

import numpy as np

from fourier_symbols import Array, system_symbol
from stability import INTEGRATORS, THETAS, Method
from stability_checks import stored_table

GAMMA = 5 / 3
MARGIN = 0.9  # the default step over the table's
# The coupled system has slow modes that grow at any step. This much per cell crossed is allowed.
TOLERANCE = 1e-3
FIELD, DENSITY, MOMENTUM, ENERGY = slice(0, 3), 3, slice(4, 7), 7


def flux(state: Array, axis: int) -> Array:
    field, momentum = state[FIELD], state[MOMENTUM]
    velocity = momentum / state[DENSITY]
    total = (GAMMA - 1) * (state[ENERGY] - (momentum @ velocity + field @ field) / 2)
    total += field @ field / 2
    return np.array([
        *(velocity[axis] * field - field[axis] * velocity), momentum[axis],
        *(momentum[axis] * velocity - field[axis] * field + total * np.eye(3)[axis]),
        velocity[axis] * (state[ENERGY] + total) - field[axis] * (velocity @ field)])


@dataclass(frozen=True)
class Flow:
    """Its speed of sound is 1."""
    velocity: Array
    field: Array
    spacing: Array

    def rate(self) -> float:
        """What the stepper divides its CFL number by."""
        dimension = len(self.spacing)
        fastest = 1 + self.field @ self.field
        fast = np.sqrt((fastest + np.sqrt(np.abs(fastest ** 2 - 4 * self.field ** 2))) / 2)
        flow = np.abs(self.velocity[:dimension]) / self.spacing
        return float(min(np.linalg.norm(flow + fast[:dimension] / self.spacing),
                         np.linalg.norm(flow) + np.sqrt(fastest) / self.spacing.min()))

    def jacobians(self) -> Array:
        """By complex steps, scaled as system_symbol takes them."""
        energy = 1 / GAMMA / (GAMMA - 1) + (self.velocity @ self.velocity
                                            + self.field @ self.field) / 2
        state = np.array([*self.field, 1, *self.velocity, energy])
        unit = np.ones(8)
        unit[:len(self.spacing)] = self.spacing
        return np.array([
            np.array([flux(state + 1e-30j * step, d).imag * 1e30 for step in np.diag(unit)]).T
            / unit[:, None] / dx for d, dx in enumerate(self.spacing)])


def draw_direction(random: np.random.Generator, dimension: int) -> Array:
    """Along an axis, along a diagonal of the mesh, or anywhere."""
    anywhere = random.normal(size=3)
    choices = [np.eye(3)[random.integers(3)], np.sign(anywhere) * (np.arange(3) < dimension)]
    vector = [*choices, anywhere][random.integers(3)]
    return np.array(vector / np.linalg.norm(vector))


def draw_flow(random: np.random.Generator, dimension: int) -> Flow:
    """Beta from 1e-3 to 1e3, up to 100 times the fast speed, and cells of aspect 1 or 8."""
    field = np.sqrt(2 / GAMMA / 10 ** random.uniform(-3, 3)) * draw_direction(random, dimension)
    mach = random.choice([0, 0.3, 1, 3, 10, 100]) * draw_direction(random, dimension)
    return Flow(mach * np.sqrt(1 + field @ field), field,
                random.choice([1.0, 8.0], dimension, p=[0.8, 0.2]))


def grows(method: Method, parts: Array, cfl: float) -> bool:
    values = np.linalg.eigvals(parts[0] + cfl / method.theta * parts[1])
    return bool(method.excess_of([np.concatenate([values, -values])], cfl)[0] > TOLERANCE)


def first_growth(method: Method, dimension: int, degree: int, count: int,
                 limit: float = 0) -> float:
    """The least multiple of `limit`, or else of the table's, in hundredths, at which a wave of a
    random flow was seen to grow. At degree 2 the draws take the two quadrature rules in turn."""
    random = np.random.default_rng([dimension, degree])
    limit = limit or stored_table()[INTEGRATORS.index(method.integrator), dimension - 1,
                                    degree - 1, THETAS.index(method.theta)]
    least = 150
    for draw in range(count):
        flow = draw_flow(random, dimension)
        wave = random.uniform(-np.pi, np.pi, dimension) * random.choice([0.05, 1], dimension)
        parts = system_symbol(degree, list(wave), flow.jacobians() / flow.rate(),
                              three_nodes=degree == 2 and dimension > 1 and draw % 2 == 0)
        # Slower cells of the same mesh take the same step.
        slower = int(random.integers(5, round(100 * MARGIN)))
        if draw % 3 == 0 and slower < least and grows(method, parts, slower / 100 * limit):
            least = slower
        while least > 1 and grows(method, parts, (least - 1) / 100 * limit):
            least -= 1
    return least / 100
