"""The eigenfunctions of a run, as Lagrange cells, from all of its VTU files."""
import math
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from . import simplex
from .folder import Folder, reading

Array = Any
# The boundary id of a face inside the domain.
NO_PART = -1


class Block(NamedTuple):
    """Cells of one degree. The nodes are evenly spaced: in a simplex as VTK has them, and otherwise x runs fastest."""

    is_simplex: bool
    degree: int
    # The points are indexed by cell, node and direction, and the values by cell, node, function and component.
    points: Array
    values: Array
    # These ids are indexed by cell, and by cell and face, with the faces in the order of `face_nodes`.
    materials: Array
    boundary_ids: Array

    def only(self, cells: Array) -> "Block":
        return Block(self.is_simplex, self.degree, self.points[cells], self.values[cells], self.materials[cells],
                     self.boundary_ids[cells])


def face_nodes(block: Block) -> list[Array]:
    """A simplex's faces lack its vertices in turn, and a cube's lie at x = 0, x = 1, y = 0, … of its own axes.

    The nodes of a plane cell's side follow each other along it.
    """
    dimension = block.points.shape[2]
    if block.is_simplex:
        steps = np.arange(block.degree + 1)
        face = simplex.lattice(2, block.degree) if dimension == 3 else np.stack([steps, steps[::-1]], axis=1)
        return [simplex.places(np.insert(face, corner, 0, axis=1)) for corner in range(dimension + 1)]
    grid = np.arange(block.points.shape[1]).reshape((block.degree + 1,) * dimension)
    return [np.take(grid, end, axis).ravel() for axis in reversed(range(dimension)) for end in (0, -1)]


def names_simplex(kind: str) -> bool:
    return bool(re.search("triangle|tetra", kind, re.IGNORECASE))


def row_by_row(cells: Any, dimension: int) -> Array:
    """A block of meshio's, with the nodes of a quadrilateral or a hexahedron ordered so that x runs fastest."""
    if names_simplex(cells.type):
        return cells.data
    line = round(cells.data.shape[1] ** (1 / dimension))
    # VTK's order: vertices, edges, faces, interior. Along x, y and z each is at the start, at the end, or between.
    parts = ("00 10 11 01 -0 1- -1 0- --" if dimension == 2 else
             "000 100 110 010 001 101 111 011 -00 1-0 -10 0-0 -01 1-1 -11 0-1 00- 10- 01- 11- "
             "0-- 1-- -0- -1- --0 --1 ---")
    spans = {"0": slice(1), "1": slice(-1, None), "-": slice(1, -1)}
    grid = np.arange(line ** dimension).reshape((line,) * dimension)
    order = np.concatenate([grid[tuple(spans[mark] for mark in reversed(part))].ravel() for part in parts.split()])
    return cells.data[:, np.argsort(order)]


def cell_pattern(kind: str, size: int) -> tuple[Array, Array]:
    """The triangles that fill one cell, and its outline, as places in its list of points."""
    if names_simplex(kind):
        degree, steps = simplex.degree_with(2, size), np.eye(3, dtype=int)
        upright = simplex.lattice(2, degree - 1)[:, None] + steps
        hanging = simplex.lattice(2, degree - 2)[:, None] + 1 - steps
        along = np.arange(degree)[:, None]
        rim = np.concatenate([(degree - along) * steps[i] + along * steps[(i + 1) % 3] for i in range(3)])
        return simplex.places(np.concatenate([upright, hanging])), simplex.places(rim)
    grid = np.arange(size).reshape(-1, math.isqrt(size))
    a, b, c, d = (corner.ravel() for corner in (grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]))
    return (np.concatenate([np.stack([a, b, c], 1), np.stack([a, c, d], 1)]),
            np.concatenate([grid[0], grid[:, -1], grid[-1, ::-1], grid[::-1, 0]]))


def read_piece(folder: Folder, paths: list[Path]) -> tuple[list[Block], list[str]]:
    """Files with the same cells, and different functions."""
    import meshio

    grids = []
    for path in paths:
        with reading(path):
            grids.append(meshio.vtu.read(str(path)))
    fields = {name: values.reshape(len(values), -1) for grid in grids for name, values in grid.point_data.items()}
    dimension = folder.results["dimension"]
    functions = [name[:-4] for name in fields if name.endswith("_abs")]
    values = np.stack([(fields[name + "_re"] + 1j * fields[name + "_im"])[:, :dimension] for name in functions], axis=1)
    blocks = []
    labels = grids[0].cell_data
    for place, block in enumerate(grids[0].cells):
        cells = row_by_row(block, dimension)
        is_simplex, size = names_simplex(block.type), cells.shape[1]
        degree = simplex.degree_with(dimension, size) if is_simplex else round(size ** (1 / dimension)) - 1
        # Older files have neither array.
        ids = ((labels["material_id"][place].ravel(), labels["boundary_ids"][place]) if "boundary_ids" in labels
               else (np.zeros(len(cells), int), np.full((len(cells), 2 * dimension), NO_PART)))
        blocks.append(Block(is_simplex, degree, grids[0].points[cells, :dimension].astype(float), values[cells], *ids))
    return blocks, functions


def pieces_of(folder: Folder, name: str) -> list[str]:
    """The files that a .pvtu file joins."""
    path = folder.file(name)
    return re.findall(r'Source="([\w.-]+)"', path.read_text()) if path else []


def read_cells(folder: Folder) -> tuple[list[Block], list[str]]:
    """The blocks, and the names of the functions. Under mpirun each process has written a piece."""
    pieces: dict[str, list[Path]] = {}
    for name in folder.names():
        match = re.fullmatch(r"(?:eigenfunctions|solution)(?:-\d+)?(\.\d+|)\.vtu", name)
        if match and (path := folder.file(name)):
            pieces.setdefault(match[1], []).append(path)
        elif name.endswith(".pvtu") and any(piece not in folder.names() for piece in pieces_of(folder, name)):
            return [], []  # an older run, whose results.json lists only the first process's pieces
    read = [read_piece(folder, paths) for paths in pieces.values()]
    return [block for blocks, _ in read for block in blocks], read[0][1] if read else []
