"""Triangles in the plane or in space, with the eigenfunctions at their points."""
from typing import NamedTuple

import numpy as np

from .cells import NO_PART, Array, Block, cell_pattern, face_nodes


class Sheet(NamedTuple):
    points: Array
    # The values are indexed by point, function and component.
    values: Array
    # A row has the corners, then the material's id and the boundary part's.
    triangles: Array
    # The same for the sides of a plane domain's boundary.
    segments: Array = np.empty((0, 4), int)


def tagged(corners: Array, materials: Array, parts: Array) -> Array:
    """The rows of a sheet, from corners by cell, facet and corner, and ids by cell."""
    ids = np.broadcast_to(np.stack([materials, parts], axis=-1)[:, None], (*corners.shape[:2], 2))
    return np.concatenate([corners, ids], axis=2).reshape(-1, corners.shape[2] + 2)


def renumbered(rows: Array, numbers: Array) -> Array:
    """Without those that lose a corner by it."""
    corners = numbers[rows[:, :-2]]
    return np.concatenate([corners, rows[:, -2:]], axis=1)[(corners != np.roll(corners, 1, axis=1)).all(axis=1)]


def joined(sheets: list[Sheet]) -> Sheet:
    starts = np.cumsum([0, *(len(sheet.points) for sheet in sheets)])
    moved = [[rows + np.repeat([start, 0], [rows.shape[1] - 2, 2]) for rows in (sheet.triangles, sheet.segments)]
             for sheet, start in zip(sheets, starts)]
    return Sheet(np.concatenate([sheet.points for sheet in sheets]), np.concatenate([sheet.values for sheet in sheets]),
                 np.concatenate([rows[0] for rows in moved]), np.concatenate([rows[1] for rows in moved]))


def triangulated(block: Block) -> Sheet:
    """The sheet of the cells of a plane domain, or of the faces of a solid, which have one boundary id each."""
    cells, nodes, dimension = block.points.shape
    firsts = nodes * np.arange(cells)[:, None, None]
    filling, _ = cell_pattern("triangle" if block.is_simplex else "quadrilateral", nodes)
    parts = block.boundary_ids[:, 0] if dimension == 3 else np.full(cells, NO_PART)
    segments = [np.empty((0, 4), int)]
    for side, ids in zip(face_nodes(block) if dimension == 2 else [], block.boundary_ids.T):
        own = ids != NO_PART
        segments.append(tagged(firsts[own] + np.stack([side[:-1], side[1:]], axis=1), block.materials[own], ids[own]))
    return Sheet(block.points.reshape(-1, dimension), block.values.reshape(-1, *block.values.shape[2:]),
                 tagged(firsts + filling, block.materials, parts), np.concatenate(segments))


def thinned(sheet: Sheet, most: int) -> Sheet:
    """Joins the points in each box of a grid, which grows coarser until they are few enough."""
    points = sheet.points
    kept, numbers, boxes = np.arange(len(points)), np.arange(len(points)), 1024.0
    while len(kept) > most:
        places = ((points - points.min(axis=0)) * boxes / np.ptp(points, axis=0).max()).astype(np.int64)
        _, kept, numbers = np.unique(places @ 2048 ** np.arange(points.shape[1]), True, True)
        boxes /= max(1.2, (len(kept) / most) ** 0.5)
    return Sheet(points[kept], sheet.values[kept], renumbered(sheet.triangles, numbers),
                 renumbered(sheet.segments, numbers))


def outlines_of(sheet: Sheet) -> Array:
    """The segments of a plane domain's boundary and of its interfaces between materials, by their two ends."""
    places = np.round((sheet.points - sheet.points.min(axis=0)) * 1e6 / np.ptp(sheet.points, axis=0).max())
    _, firsts, numbers = np.unique(places.astype(np.int64) @ [1, 2 ** 21], True, True)
    sides = np.sort(numbers[sheet.triangles[:, [0, 1, 1, 2, 2, 0]]].reshape(-1, 2), axis=1) @ [len(firsts), 1]
    order = np.argsort(sides)
    sides, materials = sides[order], np.repeat(sheet.triangles[:, 3], 3)[order]
    between = sides[1:][(sides[1:] == sides[:-1]) & (materials[1:] != materials[:-1])]
    interfaces = firsts[np.stack(np.divmod(between, len(firsts)), axis=1)]
    return sheet.points[np.concatenate([sheet.segments[:, :2], interfaces])]
