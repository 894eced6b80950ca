"""Fourier symbols of the central DG scheme for linear advection, on cells of size 1.

A stage is U <- (1 - theta) U + (theta P + h sum_d a_d L_d) V, where V is the other mesh. A symbol
is the stack of matrices [P, L_0, ...] for one wave vector. Every unknown carries the phase of the
centre of its cell or face, so the same symbol serves both meshes.
"""
from functools import lru_cache
from itertools import product
from typing import Any, Sequence

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

Array = NDArray[Any]
Mode = tuple[int, ...]

# In place of a Legendre degree: the value on the faces normal to that axis.
FACE = -1


@lru_cache(maxsize=None)
def modes(dimension: int, degree: int) -> list[Mode]:
    return [m for m in product(range(degree + 1), repeat=dimension) if sum(m) <= degree]


def with_entry(mode: Mode, axis: int, entry: int) -> Mode:
    return mode[:axis] + (entry,) + mode[axis + 1:]


@lru_cache(maxsize=None)
def half_cell(degree: int, side: int) -> Array:
    """[projection, weak -d/dx] from the donor cell on one side (-1 or 1) of the target."""
    nodes, weights = legendre.leggauss(degree + 1)
    x = (nodes + side) / 2
    source = legendre.legvander(x - side, degree) * weights[:, None] / 2
    values = legendre.legvander(x, degree).T
    slopes = legendre.legval(x, legendre.legder(np.eye(degree + 1)))
    edge = side * legendre.legvander(side, degree).T @ legendre.legvander(0, degree)
    norm = 2 * np.arange(degree + 1)[:, None] + 1
    return np.array([norm * (values @ source) / 2, norm * (slopes @ source - edge)])


def line_symbol(degree: int, wavenumber: float) -> Array:
    """[projection, weak -d/dx] in 1D. The last row, FACE, takes the donor's central value."""
    both = sum(np.exp(0.5j * side * wavenumber) * half_cell(degree, side) for side in (-1, 1))
    centre = legendre.legvander(0, degree)
    return np.concatenate([both, np.array([centre, 0 * centre])], axis=1)


def tensor_symbol(rows: list[Mode], degree: int, wave: Sequence[float]) -> Array:
    """[projection, weak -d/dx_0, ...] from all modes up to `degree` to the moments `rows`."""
    columns = np.array(modes(len(wave), degree))
    symbol = np.ones((len(wave) + 1, len(rows), len(columns)), complex)
    for axis, wavenumber in enumerate(wave):
        line = line_symbol(degree, wavenumber)[:, np.array(rows)[:, axis, None], columns[:, axis]]
        symbol *= line[[int(part == axis + 1) for part in range(len(wave) + 1)]]
    return symbol


def scalar_symbol(degree: int, wave: Sequence[float]) -> Array:
    return tensor_symbol(modes(len(wave), degree), degree, wave)


def field_moments(dimension: int, degree: int, axis: int) -> list[Mode]:
    """The unknowns of one component of the field: face moments, then cell moments."""
    faces = [with_entry(m, axis, FACE) for m in modes(dimension, degree) if m[axis] == 0]
    return faces + modes(dimension, degree - 2)


def reconstruction(degree: int, wave: Sequence[float]) -> Array:
    """The coefficients [component, mode up to degree + 1] as linear forms in all the unknowns."""
    dimension = len(wave)
    place = {mode: i for i, mode in enumerate(modes(dimension, degree + 1))}
    unknowns = [(d, m) for d in range(dimension) for m in field_moments(dimension, degree, d)]
    field = np.zeros((dimension, len(place), len(unknowns)), complex)
    for column, (d, mode) in enumerate(unknowns):
        across = sum(with_entry(mode, d, 0))
        highest = max(degree - across, 1)
        if mode[d] != FACE:
            field[d, place[mode], column] = 1
            same_parity = highest - (highest - mode[d]) % 2
            field[d, place[with_entry(mode, d, same_parity)], column] = -1
            continue
        by_parity = (np.cos(wave[d] / 2), 1j * np.sin(wave[d] / 2))
        for along in (highest - 1, highest):
            field[d, place[with_entry(mode, d, along)], column] = by_parity[along % 2]
        for other in range(dimension):
            if across == degree and mode[other] > 0:
                # This cancels the divergence of the highest face moments, and is 0 on the faces.
                share = by_parity[1] * mode[other] / degree / (2 * mode[other] + 1)
                for shift in (-1, 1):
                    moved = with_entry(with_entry(mode, d, 0), other, mode[other] + shift)
                    field[other, place[moved], column] -= shift * share
    return field


@lru_cache(maxsize=None)
def divergence(dimension: int, degree: int) -> Array:
    """The modes of the divergence from the coefficients [component, mode]."""
    slope = legendre.legder(np.eye(degree + 1))
    return np.array([[slope[row[d], mode[d]] * (with_entry(mode, d, row[d]) == row)
                      for d in range(dimension) for mode in modes(dimension, degree)]
                     for row in modes(dimension, degree - 1)])


def missed_cubics(field: Array) -> Array:
    """The three Radau nodes of degree 2 see P_3 as -P_1 / 4. This is the part that they miss."""
    dimension = len(field)
    missed = np.zeros_like(field)
    for d in range(dimension):
        linear, cubic = (modes(dimension, 3).index(with_entry((0,) * dimension, d, n))
                         for n in (1, 3))
        missed[d, linear] = field[d, cubic] / 4
        missed[d, cubic] = field[d, cubic]
    return missed


def solenoidal_fields(degree: int, wave: Sequence[float]) -> tuple[Array, Array]:
    """An orthonormal basis of the unknowns that have no divergence, and their coefficients."""
    field = reconstruction(degree, wave)
    _, sizes, directions = np.linalg.svd(
        divergence(len(wave), degree + 1) @ field.reshape(-1, field.shape[2]))
    basis = directions[np.count_nonzero(sizes > 1e-10):].conj().T
    return basis, field @ basis


def induction_symbol(degree: int, wave: Sequence[float]) -> Array:
    """The symbol of dB/dt = curl(a x B) on the divergence-free fields."""
    dimension = len(wave)
    basis, field = solenoidal_fields(degree, wave)
    components = []
    for d in range(dimension):
        weak = tensor_symbol(field_moments(dimension, degree, d), degree + 1, wave)
        # The flux of B_d along axis o is a_o B_d - a_d B_o.
        part = weak @ field[d]
        part[d + 1] = -sum(weak[o + 1] @ field[o] for o in range(dimension) if o != d)
        components.append(part)
    images = np.concatenate(components, axis=1)
    symbol: Array = basis.conj().T @ images
    if np.abs(basis @ symbol - images).max() > 1e-9:
        raise ArithmeticError(f"a stage of degree {degree} makes divergence at wave vector {wave}")
    return symbol


def system_symbol(degree: int, wave: Sequence[float], jacobians: Array, three_nodes: bool) -> Array:
    """[P, sum of L_d] for a system whose first variables are the field, the constrained components
    over their cell sizes. jacobians[d] is that of the flux along d, over the cell size. With
    `three_nodes`, only the induction flux sees the whole of the field's cubic."""
    dimension = len(wave)
    basis, field = solenoidal_fields(degree, wave)
    own = modes(dimension, degree)
    widen = np.array([[wide == mode for mode in own] for wide in modes(dimension, degree + 1)])
    free = jacobians.shape[1] - dimension
    fields = basis.shape[1]
    values = np.zeros((dimension + free, len(widen), fields + free * len(own)), complex)
    values[:dimension, :, :fields] = field
    values[dimension:, :, fields:] = np.kron(np.eye(free), widen).reshape(free, len(widen), -1)
    missed = missed_cubics(values[:dimension]) if three_nodes else 0 * values[:dimension]
    values[:dimension] -= missed
    fluxes = np.tensordot(jacobians, values, 1)
    for d in range(dimension):
        fluxes[d, :3] += jacobians[d, :3, d, None, None] * missed[d]
    rows = []
    for v, value in enumerate(values):
        moments = field_moments(dimension, degree, v) if v < dimension else own
        weak = tensor_symbol(moments, degree + 1, wave)
        rows.append(np.array([weak[0] @ value, (weak[1:] @ fluxes[:, v]).sum(axis=0)]))
    constrained = basis.conj().T @ np.concatenate(rows[:dimension], axis=1)
    return np.concatenate([constrained, *rows[dimension:]], axis=1)
