"""Maxwell Steklov eigenvalues of a union of equal cubes, by dense matrices.

Edge elements of degree p, with hat functions and integrated Legendre polynomials. The matrices are sums of Kronecker
products on the whole grid. The projection is formed as M - D L^+ D^T, and LAPACK gets the whole semidefinite pencil.
"""
import itertools
from functools import reduce

import numpy as np
import scipy.linalg
from numpy.polynomial import Legendre


def line_matrices(cells, degree, h):
    """For each cell, the mass matrices of the continuous and the discontinuous functions; and the derivative."""
    t, w = np.polynomial.legendre.leggauss(degree + 1)
    shapes = [Legendre([.5, -.5]), *(Legendre.basis(i).integ(lbnd=-1) for i in range(1, degree)), Legendre([.5, .5])]
    size = cells * degree
    masses, derivative = [], np.zeros((size, size + 1))
    for cell in range(cells):
        nodal, broken = np.zeros((size + 1, len(t))), np.zeros((size, len(t)))
        first = cell * degree
        nodal[first:first + degree + 1] = [shape(t) for shape in shapes]
        broken[first:first + degree] = [Legendre.basis(i)(t) for i in range(degree)]
        masses.append([values * w * h / 2 @ values.T for values in (nodal, broken)])
        for j, shape in enumerate(shapes):
            slope = shape.deriv().trim().coef
            derivative[first:first + len(slope), first + j] = slope * 2 / h
    return masses, derivative


def kron(factors):
    return reduce(np.kron, factors)


def eigenvalues(indices, h, degree, k, conducts=lambda centre: False, modified=True):
    """`indices` has n for each cube of the grid, and 0 for a missing one. `conducts` picks boundary faces."""
    masses, slopes = zip(*(line_matrices(cells, degree, h) for cells in indices.shape))

    def derivative(along, broken):
        return kron([slopes[d] if d == along else np.eye(slopes[d].shape[d not in broken]) for d in range(3)])

    def mass(cube, broken, face=None):
        factors = [masses[d][cube[d]][d in broken] for d in range(3)]
        if face:
            point = np.arange(len(factors[face[0]])) == (cube[face[0]] + face[1]) * degree
            factors[face[0]] = np.outer(point, point) * (face[0] not in broken)
        return kron(factors)

    gradient = np.vstack([derivative(d, ()) for d in range(3)])
    parts = np.split(np.eye(len(gradient)), np.cumsum([len(derivative(d, ())) for d in range(2)]))
    cubes = list(zip(*np.nonzero(indices)))
    a = -k * k * scipy.linalg.block_diag(*(sum(indices[c] * mass(c, {d}) for c in cubes) for d in range(3)))
    for i, j in (0, 1), (1, 2), (2, 0):
        curl = derivative(i, {j}) @ parts[j] - derivative(j, {i}) @ parts[i]
        a = a + curl.T @ sum(mass(c, {i, j}) for c in cubes) @ curl
    m, free, potentials = np.zeros(a.shape), a.diagonal() != 0, np.ones(gradient.shape[1], bool)
    for cube, face in itertools.product(cubes, itertools.product(range(3), range(2))):
        step = (2 * face[1] - 1) * np.eye(3, dtype=int)[face[0]]
        if not np.pad(indices, 1)[tuple(cube + step + 1)]:
            own = scipy.linalg.block_diag(*(mass(cube, {d}, face) for d in range(3)))
            if conducts(h * (np.add(cube, .5) + step / 2)):
                free &= own.diagonal() == 0
                potentials &= mass(cube, (), face).diagonal() == 0
            else:
                m += own
    if modified:
        d = m @ gradient[:, potentials]
        m -= d @ scipy.linalg.pinvh(gradient[:, potentials].T @ d, rtol=1e-11) @ d.T
    inverses = scipy.linalg.eigvals(scipy.linalg.solve(a[np.ix_(free, free)], -m[np.ix_(free, free)]))
    values = 1 / inverses[abs(inverses) > 1e-5]
    return values[np.argsort(-values.real)]
