"""The eigenfunctions of a run, as Lagrange cells, from all of its VTU files."""
import math
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .folder import Folder, reading

Array = Any


class Block(NamedTuple):
    """Cells of one degree. The nodes of a quadrilateral or a hexahedron are evenly spaced, with x running fastest."""

    is_triangle: bool
    degree: int
    # By cell, node and direction; by cell, node, function and component.
    points: Array
    values: Array


def cell_pattern(kind: str, size: int) -> tuple[Array, Array]:
    """For one cell: the triangles that fill it and its outline, as places in its list of points."""
    if kind.startswith("triangle"):
        if size == 3:
            return np.array([[0, 1, 2]]), np.arange(3)
        return np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]), np.array([0, 3, 1, 4, 2, 5])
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
    for block in grids[0].cells:
        # Each cell has points of its own, stored row by row.
        cells = np.sort(block.data, axis=1)
        is_triangle = block.type.startswith("triangle")
        degree = cells.shape[1] // 3 if is_triangle else round(cells.shape[1] ** (1 / dimension)) - 1
        blocks.append(Block(is_triangle, degree, grids[0].points[cells, :dimension].astype(float), values[cells]))
    return blocks, functions


def read_cells(folder: Folder) -> tuple[list[Block], list[str]]:
    """The blocks, and the names of the functions. Under mpirun each process has written a piece."""
    pieces: dict[str, list[Path]] = {}
    for name in folder.names():
        match = re.fullmatch(r"((?:eigenfunctions|solution)(?:-\d+)?)\.(p?)vtu", name)
        if match and (path := folder.file(name)):
            for file in re.findall(r'Source="([\w.-]+)"', path.read_text()) if match[2] else [name]:
                # results.json lists only the first process's pieces.
                if piece := folder.file(file) or (folder.path / file if (folder.path / file).is_file() else None):
                    pieces.setdefault(file[len(match[1]):], []).append(piece)
    read = [read_piece(folder, paths) for paths in pieces.values()]
    return [block for blocks, _ in read for block in blocks], read[0][1] if read else []
