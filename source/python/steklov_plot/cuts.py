"""Plane cuts through a solid. A cell is split into linear tetrahedra between its nodes, and those are cut."""
from functools import lru_cache
from itertools import permutations, product
from typing import Optional

import numpy as np

from . import simplex
from .cells import NO_PART, Array, Block
from .sheet import Sheet, joined, tagged

# By the number of a tetrahedron's vertices above the plane, which come first: the triangles of its cut, each as the
# three edges on which its corners lie.
CUT_EDGES = {1: [[(0, 1), (0, 2), (0, 3)]],
             2: [[(0, 2), (0, 3), (1, 3)], [(0, 2), (1, 3), (1, 2)]],
             3: [[(0, 3), (1, 3), (2, 3)]]}


@lru_cache
def small_tetrahedra(is_simplex: bool, degree: int) -> Array:
    """Kuhn's: six for each small cube, along the paths from its lowest corner to its highest.

    Those within x ≥ y ≥ z fill a simplex.
    """
    paths = np.array([np.cumsum([(0, 0, 0), *steps], axis=0) for steps in permutations(np.eye(3, dtype=int))])
    x, y, z = (np.array(list(product(range(degree), repeat=3)))[:, None, None] + paths).reshape(-1, 4, 3).T
    if not is_simplex:
        return (x + (degree + 1) * (y + (degree + 1) * z)).T
    barycentric = np.stack([degree - x, x - y, y - z, z]).T
    return simplex.places(barycentric[(barycentric >= 0).all(axis=(1, 2))])


def cut_block(block: Block, axis: int, level: float) -> Optional[Sheet]:
    is_above = block.points[..., axis] > level
    block = block.only(is_above.any(axis=1) & ~is_above.all(axis=1))
    cells, nodes, _ = block.points.shape
    if cells == 0:
        return None
    points, values = block.points.reshape(-1, 3), block.values.reshape(-1, *block.values.shape[2:])
    heights = points[:, axis] - level
    vertices = (nodes * np.arange(cells)[:, None, None] + small_tetrahedra(block.is_simplex, block.degree))
    vertices = vertices.reshape(-1, 4)
    vertices = np.take_along_axis(vertices, np.argsort(-heights[vertices], axis=1), axis=1)
    counts = (heights[vertices] > 0).sum(axis=1)
    edges = np.concatenate([vertices[counts == count][:, np.array(own)].reshape(-1, 3, 2)
                            for count, own in CUT_EDGES.items()])
    names, corners = np.unique(edges[..., 0] * len(points) + edges[..., 1], return_inverse=True)
    top, bottom = np.divmod(names, len(points))
    share = heights[top] / (heights[top] - heights[bottom])
    materials = block.materials[edges[:, 0, 0] // nodes]
    return Sheet(points[top] + share[:, None] * (points[bottom] - points[top]),
                 values[top] + share[:, None, None].astype(np.float32) * (values[bottom] - values[top]),
                 tagged(corners.reshape(-1, 1, 3), materials, np.full(len(materials), NO_PART)))


def cut(blocks: list[Block], axis: int, level: float) -> Optional[Sheet]:
    """None if the plane misses the solid, as it may between two bodies."""
    sheets = [sheet for block in blocks if (sheet := cut_block(block, axis, level))]
    return joined(sheets) if sheets else None
