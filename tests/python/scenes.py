"""Small problems that the tests of the Python package share."""

import numpy as np
import posdiv

GAMMA = 5 / 3


def vortex(x, y, z, t):
    """Orszag-Tang's, as the shipped problem has it."""
    return {"density": GAMMA**2, "pressure": GAMMA, "velocity_x": -np.sin(y),
            "velocity_y": np.sin(x), "mag_field_x": -np.sin(y), "mag_field_y": np.sin(2 * x)}


def at_rest(x, y, z, t):
    return {"rho": 1, "p": 1}


def ideal_gas(density, energy):
    return (GAMMA - 1) * density * energy, (GAMMA - 1) * energy, (GAMMA - 1) * density


def square(cells=(12, 8), **options):
    return posdiv.Mesh(cells, (0, 0), (2 * np.pi, 2 * np.pi), **options)


def started(mesh=None, initial=vortex, degree=2, eos=None, **terms):
    """A filled state, and a stepper for it."""
    mesh = mesh or square()
    state = posdiv.State(mesh, degree, eos=eos)
    state.project(initial)
    return state, posdiv.Stepper(posdiv.Operator(mesh, degree, **terms))
