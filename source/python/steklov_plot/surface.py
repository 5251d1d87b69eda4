"""The eigenfunctions for the page: on the triangles that can be seen, with few enough numbers to keep it small."""
import base64
import re
from typing import Any, Optional

import numpy as np

from . import simplex
from .cells import Array, Block, cell_pattern, read_cells
from .folder import Folder, Record
from .revolved import is_far, solid_of

# Points times functions and components. At two bytes each, the page grows by 4 MB at most.
MOST_VALUES = 1_500_000
# More would not show in a picture of 600 pixels.
MOST_POINTS = 60_000


def face_nodes(block: Block) -> list[Array]:
    if block.is_simplex:
        return [simplex.places(np.insert(simplex.lattice(2, block.degree), corner, 0, axis=1)) for corner in range(4)]
    grid = np.arange(block.points.shape[1]).reshape((block.degree + 1,) * 3)
    return [np.take(grid, end, axis).ravel() for axis in range(3) for end in (0, -1)]


def outer_faces(blocks: list[Block]) -> list[Block]:
    """The faces that no other cell shares. Those at hanging nodes stay too, hidden behind the surface."""
    faces = [block._replace(points=block.points[:, nodes], values=block.values[:, nodes])
             for block in blocks for nodes in face_nodes(block)]
    corners = np.concatenate([face.points[:, [0, 1, 2] if face.is_simplex else [0, face.degree, -face.degree - 1, -1]]
                              for face in faces])
    steps = np.round(corners / np.ptp(corners) * 1e5).sum(axis=1)
    _, inverse, counts = np.unique(steps, axis=0, return_inverse=True, return_counts=True)
    is_outer = np.split(counts[inverse.ravel()] == 1, np.cumsum([len(face.points) for face in faces])[:-1])
    return [face._replace(points=face.points[own], values=face.values[own]) for face, own in zip(faces, is_outer)]


def around_obstacle(blocks: list[Block]) -> list[Block]:
    """Of an exterior domain: the obstacle's faces, and those of the cells below its middle, but for the far ones."""
    every = np.concatenate([block.points.reshape(-1, 3) for block in blocks])
    centre = (every.min(axis=0) + every.max(axis=0)) / 2
    lower = [block._replace(points=block.points[own], values=block.values[own]) for block in blocks
             for own in [block.points[..., 2].mean(axis=1) < centre[2]] if own.any()]
    faces = outer_faces(blocks) + outer_faces(lower)
    far = np.split(is_far(np.concatenate([face.points.mean(axis=1) for face in faces]), centre),
                   np.cumsum([len(face.points) for face in faces])[:-1])
    return [face._replace(points=face.points[~own], values=face.values[~own]) for face, own in zip(faces, far)]


def triangulated(blocks: list[Block]) -> tuple[Array, Array, Array]:
    """Points, triangles and values."""
    triangles, first = [], 0
    for block in blocks:
        cells, nodes, _ = block.points.shape
        filling, _ = cell_pattern("triangle" if block.is_simplex else "quadrilateral", nodes)
        triangles.append((first + nodes * np.arange(cells)[:, None, None] + filling).reshape(-1, 3))
        first += cells * nodes
    return (np.concatenate([block.points.reshape(-1, block.points.shape[2]) for block in blocks]),
            np.concatenate(triangles), np.concatenate([block.values.reshape(-1, *block.values.shape[2:])
                                                       for block in blocks]))


def thinned(points: Array, triangles: Array, values: Array) -> tuple[Array, Array, Array]:
    """Joins the points in each box of a grid, which grows coarser until they are few enough."""
    most = min(MOST_POINTS, MOST_VALUES // values[0].size)
    kept, renumbered, boxes = np.arange(len(points)), np.arange(len(points)), 1024.0
    while len(kept) > most:
        places = ((points - points.min(axis=0)) * boxes / np.ptp(points, axis=0).max()).astype(np.int64)
        _, kept, renumbered = np.unique(places @ 2048 ** np.arange(points.shape[1]), True, True)
        boxes /= max(1.2, (len(kept) / most) ** 0.5)
    triangles = renumbered[triangles]
    return points[kept], triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)], values[kept]


def packed(array: Array, kind: str) -> str:
    return base64.b64encode(np.ascontiguousarray(array).astype(kind).tobytes()).decode()


def surface_of(folder: Folder) -> Optional[Record]:
    blocks, names = read_cells(folder)
    if not blocks:
        return None
    results = folder.results
    if results["dimension"] == 3:
        blocks = around_obstacle(blocks) if results.get("exterior") else outer_faces(blocks)
    points, triangles, values = thinned(*triangulated(blocks))
    if results.get("revolved"):
        points, triangles, values = thinned(*solid_of(results, points, triangles, values))
    dimension = points.shape[1]
    points = points - (points.min(axis=0) + points.max(axis=0)) / 2
    # The page shows the cube from -1 to 1, which must hold a solid however it is turned.
    radius = np.linalg.norm(points, axis=1).max() if dimension == 3 else abs(points).max()
    functions: list[dict[str, Any]] = []
    for name, field in zip(names, np.nan_to_num(values).transpose(1, 0, 2)):
        peak = float(np.linalg.norm(field, axis=1).max()) or 1
        row = re.search(r"\d+", name)
        functions.append({"name": name, "row": int(row[0]) if row else 0, "peak": peak,
                          "values": packed(np.round(np.stack([field.real, field.imag]) * 127 / peak), "i1")})
    return {"dimension": dimension, "components": values.shape[2], "functions": functions,
            "points": packed(np.round(np.pad(points, ((0, 0), (0, 3 - dimension))) * 32767 / radius), "<i2"),
            "triangles": packed(triangles, "<u2")}
