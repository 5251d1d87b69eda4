"""Writes a mesh as the tables that mesh_tables.cc takes in. It serves read_file.py and the Python module."""
import io
import re
from typing import Any, Iterator, NamedTuple, Optional, TextIO

Array = Any

# Arrays in which Gmsh, meshio, deal.II, FreeFEM, FEniCS and Salome keep a cell's group, by preference.
GROUP_ARRAYS = ["gmsh:physical", "cellentityids", "materialid", "materialids", "material_id", "material", "medit:ref",
                "avsucd:material", "label", "region", "name_to_read", "cell_tags", "familyidcell", "gmsh:geometrical"]
# Whole numbers that are no groups.
BOOKKEEPING = re.compile(r"vtk|manifold|level|subdomain$|proc_writing|gmsh:|numidcell|global", re.IGNORECASE)

POINT_TYPES = {0, 1, 2}
LAGRANGE_TYPES = {3, 5, 9, 10, 12, 21, 22, 23, 24, 25, 28, 29, 35, 68, 69, 70, 71, 72}
# The prism and the pyramid, with their numbers of corners.
STRAIGHT_TYPES = {13: 6, 14: 5}
POLY_LINE, POLYGON, PIXEL, VOXEL = 4, 7, 8, 11


class BadInput(Exception):
    """The message names the cause."""


class Grid(NamedTuple):
    """Cell c has VTK's type types[c], and the nodes connectivity[offsets[c]:offsets[c + 1]]."""
    points: Array
    types: Array
    offsets: Array
    connectivity: Array
    arrays: dict[str, Array]
    # The name of each (dimension, number), where the file has any.
    names: dict[tuple[int, int], str]


def grid_of(mesh: Any) -> Grid:
    """Converts a meshio.Mesh."""
    import numpy as np
    from meshio._vtk_common import meshio_to_vtk_type

    sizes = [np.full(len(block.data), block.data.shape[1]) for block in mesh.cells]
    return Grid(np.pad(mesh.points, ((0, 0), (0, 3 - mesh.points.shape[1]))),
                np.concatenate([np.full(len(block.data), meshio_to_vtk_type[block.type]) for block in mesh.cells]),
                np.cumsum(np.concatenate([[0], *sizes])), np.concatenate([block.data.ravel() for block in mesh.cells]),
                {name: np.concatenate(parts) for name, parts in mesh.cell_data.items()},
                {(int(dimension), int(number)): name for name, (number, dimension) in mesh.field_data.items()})


def whole_arrays(grid: Grid) -> list[str]:
    return [name for name, array in grid.arrays.items() if array.size == len(grid.types) and (array % 1 == 0).all()]


def listed(names: list[str]) -> str:
    return ", ".join(f"'{name}'" for name in sorted(names))


def wanted_arrays(grids: list[Grid], wanted: str) -> list[str]:
    """The names in the key Group array, checked."""
    whole = [name for grid in grids for name in whole_arrays(grid)]
    names = [wanted] if wanted in whole else [name.strip() for name in wanted.split(",") if name.strip()]
    for name in names:
        if name not in whole:
            raise BadInput(f"it has no cell array '{name}' of whole numbers; it has: {listed(whole) or 'none'}")
    return names


def choose_groups(grid: Grid, wanted: list[str]) -> tuple[Optional[str], str]:
    """The array of the groups, and what to say of that choice."""
    whole = whole_arrays(grid)
    known = [name for preferred in GROUP_ARRAYS for name in whole if name.lower() == preferred]
    others = [name for name in whole if not BOOKKEEPING.match(name)]
    if chosen := [name for name in wanted if name in whole] or known or (others if len(others) == 1 else []):
        return chosen[0], f"groups from the array '{chosen[0]}'"
    return None, f"no groups; set Group array to one of {listed(whole)}" if others else ""


def reference_element(cell_type: int, size: int) -> tuple[int, int, int, Array, list[int]]:
    """The dimension, the corners, the order, the nodes' reference coordinates, and where each node stands."""
    import numpy as np
    from vtkmodules.vtkCommonDataModel import vtkCellTypes, vtkGenericCell

    places = [0, 1, 3, 2, 4, 5, 7, 6][:size] if cell_type in (PIXEL, VOXEL) else list(range(size))
    cell_type = {(POLY_LINE, 2): 3, (POLYGON, 3): 5, (POLYGON, 4): 9, (PIXEL, 4): 9, (VOXEL, 8): 12}.get(
        (cell_type, size), cell_type)
    name = vtkCellTypes.GetClassNameFromTypeId(cell_type)
    if cell_type in STRAIGHT_TYPES:
        if size != STRAIGHT_TYPES[cell_type]:
            raise BadInput(f"a {name} has {size} nodes")
        return 3, size, 1, np.zeros((size, 3)), places
    if cell_type not in LAGRANGE_TYPES:
        raise BadInput(f"it has elements of the kind '{name}'; only triangles, quadrilaterals, tetrahedra, "
                       "hexahedra, and straight prisms and pyramids can be used")
    generic = vtkGenericCell()
    generic.SetCellType(cell_type)
    cell = generic.GetRepresentativeCell()
    dimension = cell.GetCellDimension()
    if dimension == 1:  # the cells tell which of a line's nodes are its ends
        return 1, 2, size - 1, np.zeros((size, 3)), places
    corners = cell.GetNumberOfEdges() if dimension == 2 else 4 if cell.GetNumberOfFaces() == 4 else 8
    if "Lagrange" in name:
        nodes = lagrange_nodes(cell, dimension, corners, size)
    elif size == cell.GetNumberOfPoints():
        nodes = np.reshape(cell.GetParametricCoords(), (-1, 3))
    else:
        raise BadInput(f"a {name} has {size} nodes")
    order = len(np.unique(nodes[:, 0].round(9))) - 1
    if corners > dimension + 1:
        nodes[:, :dimension] = 2 * nodes[:, :dimension] - 1
    return dimension, corners, order, nodes, places


def lagrange_nodes(cell: Any, dimension: int, corners: int, size: int) -> Array:
    import numpy as np
    from math import comb

    is_simplex = corners == dimension + 1
    counts = [comb(order + dimension, dimension) if is_simplex else (order + 1) ** dimension for order in range(1, 11)]
    if size not in counts:
        raise BadInput(f"a {cell.GetClassName()} with {size} nodes cannot be used; it needs one order all round")
    cell.GetPointIds().SetNumberOfIds(size)
    cell.GetPoints().SetNumberOfPoints(size)
    if not is_simplex:
        cell.SetUniformOrderFromNumPoints(size)
    cell.Initialize()
    return np.reshape(cell.GetParametricCoords(), (-1, 3))


def groups_of(grid: Grid, array: Optional[str], dimension: int, number: int) -> Iterator[str]:
    if array is None or number == -1:  # which Gmsh and meshio write for a cell in no group
        return
    yield f"number {number}"
    if (dimension, number) in grid.names:
        yield f"name {one_line(grid.names[dimension, number])}"
    # meshio turns named sets into an array of their places, and joins the names into its name.
    elif "-" in array and 0 <= number <= grid.arrays[array].max() == array.count("-"):
        yield f"name {one_line(array.split('-')[number])}"


def check_cells(grid: Grid) -> None:
    import numpy as np

    sizes = np.diff(grid.offsets)
    if len(sizes) != len(grid.types) or (sizes < 0).any() or grid.offsets[-1] != len(grid.connectivity):
        raise BadInput("it is truncated or damaged: its lists of cells differ in length")
    if len(grid.connectivity) == 0:
        raise BadInput("it has no cells")
    if grid.connectivity.min() < 0 or grid.connectivity.max() >= len(grid.points):
        raise BadInput("a cell cites a node that does not exist")
    if not np.isfinite(grid.points[grid.connectivity]).all():
        raise BadInput("a node has a coordinate that is not finite")


def write_blocks(grid: Grid, array: Optional[str], out: TextIO) -> set[tuple[int, int]]:
    """Returns the dimension and the number of each group that has a cell."""
    import numpy as np

    sizes = np.diff(grid.offsets)
    numbers = grid.arrays[array].ravel().astype(int) if array else np.zeros(len(sizes), dtype=int)
    keys, block_of = np.unique(np.column_stack([grid.types, sizes, numbers]).astype(int), axis=0, return_inverse=True)
    filled = set()
    for block, (cell_type, size, number) in enumerate(keys.tolist()):
        if cell_type in POINT_TYPES:
            filled.add((0, number))
            continue
        dimension, corners, order, nodes, places = reference_element(cell_type, size)
        filled.add((dimension, number))
        cells = np.flatnonzero(block_of.ravel() == block)
        groups = list(groups_of(grid, array, dimension, number))
        print(dimension, corners, order, size, *nodes.ravel().tolist(), len(groups), file=out)
        print(*groups, len(cells), sep="\n", file=out)
        rows = grid.connectivity[grid.offsets[cells, None] + np.array(places)].astype(int)
        np.savetxt(out, np.column_stack([cells, rows]), fmt="%d")
    return filled


def write_tables(grids: list[Grid], wanted: str, out: TextIO, remark: str = "") -> None:
    """The grids have the same points and names, and each has an array of groups of its own."""
    import numpy as np

    names = wanted_arrays(grids, wanted)
    blocks, remarks, filled = io.StringIO(), [], set()
    for grid in grids:
        check_cells(grid)
        array, choice = choose_groups(grid, names)
        remarks.append(choice)
        filled |= write_blocks(grid, array, blocks)
    for group, name in grids[0].names.items():
        if group not in filled:
            print(f"warning the group '{one_line(name)}' is empty", file=out)
    print(f"mesh {one_line('; '.join(filter(None, [*remarks, remark])))}\n{len(grids[0].points)}", file=out)
    np.savetxt(out, np.nan_to_num(grids[0].points.astype(float)), fmt="%.17g")
    out.write(blocks.getvalue())


def one_line(text: str) -> str:
    return " ".join(text.split())
