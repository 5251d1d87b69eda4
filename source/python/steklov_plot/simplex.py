"""The evenly spaced nodes of a triangle or a tetrahedron, in VTK's order."""
from functools import lru_cache
from itertools import count
from math import comb
from typing import Any

import numpy as np

Array = Any
# The corners of the vertices, edges, faces and interior.
_PARTS = {1: "0 1 01", 2: "0 1 2 01 12 20 012", 3: "0 1 2 3 01 12 20 03 13 23 013 231 032 021 0123"}


@lru_cache
def lattice(dimension: int, degree: int) -> Array:
    """For each node, the degree times its barycentric coordinates."""
    blocks = [np.zeros((int(degree == 0), dimension + 1), int)]
    for part in _PARTS[dimension].split():
        if len(part) > degree:
            continue
        if len(part) == 1:
            inner = np.array([[degree]])
        elif len(part) == 2:
            inner = np.stack([np.arange(degree - 1, 0, -1), np.arange(1, degree)], axis=1)
        else:
            inner = lattice(len(part) - 1, degree - len(part)) + 1
        blocks.append(inner @ np.eye(dimension + 1, dtype=int)[[int(corner) for corner in part]])
    return np.concatenate(blocks)


def degree_with(dimension: int, nodes: int) -> int:
    return next(degree for degree in count(1) if comb(degree + dimension, dimension) >= nodes)


def places(indices: Array) -> Array:
    """The places of the nodes that have these rows of the lattice."""
    own = lattice(indices.shape[-1] - 1, int(indices.sum(axis=-1).max()))
    return (indices[..., None, :] == own).all(axis=-1).argmax(axis=-1)


def shape_functions(degree: int, points: Array) -> Array:
    """A row for each point of the unit simplex, and a column for each node."""
    weights = degree * np.concatenate([1 - points.sum(axis=1, keepdims=True), points], axis=1)
    steps = np.arange(degree)
    factors = np.cumprod(np.insert((weights[..., None] - steps) / (steps + 1), 0, 1, axis=2), axis=2)
    return factors[:, np.arange(weights.shape[1]), lattice(points.shape[1], degree)].prod(axis=2)
