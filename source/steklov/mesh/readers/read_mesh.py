"""Reads a mesh with VTK or meshio, and writes it as the tables that python.cc takes in.

Usage: read_mesh.py FILE FOLDER GROUP_ARRAY TABLES. FILE is a copy; what it cites lies in FOLDER.
"""
import contextlib
import io
import os
import re
import sys
from pathlib import Path
from typing import Any, Iterator, NamedTuple, Optional, TextIO

Array = Any

# Arrays in which Gmsh, meshio, deal.II, FreeFEM, FEniCS and Salome keep a cell's group, by preference.
GROUP_ARRAYS = ["gmsh:physical", "cellentityids", "materialid", "materialids", "material_id", "material", "medit:ref",
                "avsucd:material", "label", "region", "name_to_read", "cell_tags", "familyidcell", "gmsh:geometrical"]
# Whole numbers that are no groups.
BOOKKEEPING = re.compile(r"vtk|manifold|level|subdomain$|proc_writing|gmsh:|numidcell|global", re.IGNORECASE)

POINT_TYPES = {0, 1, 2}
LAGRANGE_TYPES = {3, 5, 9, 10, 12, 21, 22, 23, 24, 25, 28, 29, 35, 68, 69, 70, 71, 72}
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


def read_with_vtk(path: Path) -> Grid:
    from vtkmodules import vtkCommonCore, vtkFiltersCore, vtkIOLegacy, vtkIOXML
    from vtkmodules.util.numpy_support import vtk_to_numpy

    # VTK reports damage, and then goes on with what it has.
    complaints = vtkCommonCore.vtkStringOutputWindow()
    vtkCommonCore.vtkOutputWindow.SetInstance(complaints)
    if path.suffix == ".vtk":
        path.write_bytes(tidied_legacy_file(path.read_bytes()))
        reader = vtkIOLegacy.vtkDataSetReader()
        reader.ReadAllScalarsOn()
        reader.ReadAllFieldsOn()
    else:
        reader = vtkIOXML.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    if complaints.GetOutput() or grid is None or grid.GetNumberOfCells() == 0:
        lines = complaints.GetOutput().splitlines()[1:2] or ["it has no cells"]
        cause = re.sub(r"^\w+ \(0x\w+\): ", "", lines[0]).replace(str(path), "the file")
        raise BadInput(f"it is truncated or damaged; VTK says: {cause}")
    if not grid.IsA("vtkUnstructuredGrid"):
        converter = vtkFiltersCore.vtkAppendFilter()
        converter.SetOutputPointsPrecision(converter.DOUBLE_PRECISION)
        converter.AddInputData(grid)
        converter.Update()
        grid = converter.GetOutput()
    data = grid.GetCellData()
    arrays = [data.GetArray(i) for i in range(data.GetNumberOfArrays())]
    return Grid(vtk_to_numpy(grid.GetPoints().GetData()).copy(), vtk_to_numpy(grid.GetCellTypesArray()).copy(),
                vtk_to_numpy(grid.GetCells().GetOffsetsArray()).copy(),
                vtk_to_numpy(grid.GetCells().GetConnectivityArray()).copy(),
                {array.GetName(): vtk_to_numpy(array).copy() for array in arrays if array and array.GetName()}, {})


def tidied_legacy_file(content: bytes) -> bytes:
    if not re.match(rb".*\n.*\n\s*ASCII", content, re.IGNORECASE):
        return content
    # Coordinates that are typed in full keep their digits, although the file calls them float.
    content = re.sub(rb"(?im)^(\s*POINTS\s+\d+\s+)float", rb"\1double", content.lstrip(b" "))
    return content + b"\n"


def split_mixed_topology(data: Array) -> list[Any]:
    """Stands in for meshio's function, which does not know the curved cells that meshio writes."""
    import meshio
    from meshio.xdmf.common import xdmf_idx_to_meshio_type

    sizes = {"vertex": 1, "line": 2, "triangle": 3, "quad": 4, "tetra": 4, "pyramid": 5, "wedge": 6, "hexahedron": 8}
    runs: list[tuple[str, list[Array]]] = []
    data, place = data.ravel(), 0
    while place < len(data):
        name = xdmf_idx_to_meshio_type[data[place]]
        size = sizes.get(name) or int(re.sub(r"\D", "", name))
        if name in ("vertex", "line"):  # these state their size
            place += 1
            if data[place] != size:
                raise BadInput("it has polylines or sets of vertices; only single ones can be used")
        if not runs or runs[-1][0] != name:
            runs.append((name, []))
        runs[-1][1].append(data[place + 1:place + 1 + size])
        place += 1 + size
    return [meshio.CellBlock(name, cells) for name, cells in runs]


def read_with_meshio(path: Path, folder: Path) -> Grid:
    import meshio

    is_xdmf = path.suffix in (".xdmf", ".xmf")
    if is_xdmf:
        # The copy is in UTF-8, and meshio looks for heavy data beside it.
        content = re.sub(r"^\s*<\?xml[^>]*>", "", path.read_text(encoding="utf-8"))
        for name in set(re.findall(r">\s*([^<>:\n]+):[^<>]*</DataItem", content)):
            if not (folder / name).is_file():
                raise BadInput(f"its data are in {name}, which does not exist")
            link = path.with_name(f"heavy-{len(os.listdir(path.parent))}.h5")
            link.symlink_to(folder / name)
            content = re.sub(rf">\s*{re.escape(name)}:", f">{link.name}:", content)
        path.write_text(content, encoding="utf-8")
        meshio.xdmf.main.translate_mixed_cells = split_mixed_topology
        os.chdir(folder)
    with contextlib.redirect_stderr(io.StringIO()) as complaints:
        mesh = (meshio.xdmf if is_xdmf else meshio.medit if path.suffix == ".meshb" else meshio.gmsh).read(path)
    # meshio passes over kinds of elements that it does not know, and over a missing end.
    if lost := re.search(r"Gmf(Edges|Triangles|Quadrilaterals|Tetrahedra|Hexahedra|Prisms|Pyramids)[PQ]\d"
                         r"|End-of-file|not closed", complaints.getvalue()):
        raise BadInput("the file is truncated" if lost[1] is None else f"meshio cannot read its {lost[0][3:]}")
    return grid_of(mesh)


def grid_of(mesh: Any) -> Grid:
    """From a meshio.Mesh. The Python module calls it too."""
    import numpy as np
    from meshio._vtk_common import meshio_to_vtk_type

    sizes = [np.full(len(block.data), block.data.shape[1]) for block in mesh.cells]
    return Grid(np.pad(mesh.points, ((0, 0), (0, 3 - mesh.points.shape[1]))),
                np.concatenate([np.full(len(block.data), meshio_to_vtk_type[block.type]) for block in mesh.cells]),
                np.cumsum(np.concatenate([[0], *sizes])), np.concatenate([block.data.ravel() for block in mesh.cells]),
                {name: np.concatenate(parts) for name, parts in mesh.cell_data.items()},
                {(int(dimension), int(number)): name for name, (number, dimension) in mesh.field_data.items()})


def choose_groups(grid: Grid, wanted: str) -> tuple[Optional[str], str]:
    """The array of the groups, and what to say of that choice."""
    whole = [name for name, array in grid.arrays.items() if array.size == len(grid.types) and (array % 1 == 0).all()]
    listed = ", ".join(f"'{name}'" for name in sorted(whole))
    if wanted and wanted not in whole:
        raise BadInput(f"it has no cell array '{wanted}' of whole numbers; it has: {listed or 'none'}")
    known = [name for preferred in GROUP_ARRAYS for name in whole if name.lower() == preferred]
    others = [name for name in whole if not BOOKKEEPING.match(name)]
    if wanted or known or len(others) == 1:
        name = wanted or (known or others)[0]
        return name, f"groups from the array '{name}'"
    return None, f"no groups; set Group array to one of {listed}" if others else ""


def reference_element(cell_type: int, size: int) -> tuple[int, int, int, Array, list[int]]:
    """The dimension, the corners, the order, the nodes' reference coordinates, and where each node stands."""
    import numpy as np
    from vtkmodules.vtkCommonDataModel import vtkCellTypes, vtkGenericCell

    places = [0, 1, 3, 2, 4, 5, 7, 6][:size] if cell_type in (PIXEL, VOXEL) else list(range(size))
    cell_type = {(POLY_LINE, 2): 3, (POLYGON, 3): 5, (POLYGON, 4): 9, (PIXEL, 4): 9, (VOXEL, 8): 12}.get(
        (cell_type, size), cell_type)
    name = vtkCellTypes.GetClassNameFromTypeId(cell_type)
    if cell_type not in LAGRANGE_TYPES:
        raise BadInput(f"it has elements of the kind '{name}'; only triangles, quadrilaterals, tetrahedra and "
                       "hexahedra can be used")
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


def write_tables(grid: Grid, wanted: str, out: TextIO) -> None:
    import numpy as np

    sizes = np.diff(grid.offsets)
    if len(sizes) != len(grid.types) or (sizes < 0).any() or grid.offsets[-1] != len(grid.connectivity):
        raise BadInput("it is truncated or damaged: its lists of cells differ in length")
    if grid.connectivity.min() < 0 or grid.connectivity.max() >= len(grid.points):
        raise BadInput("a cell cites a node that does not exist")
    if not np.isfinite(grid.points[grid.connectivity]).all():
        raise BadInput("a node has a coordinate that is not finite")
    array, remark = choose_groups(grid, wanted)
    numbers = grid.arrays[array].ravel().astype(int) if array else np.zeros(len(sizes), dtype=int)
    print(f"mesh {one_line(remark)}\n{len(grid.points)}", file=out)
    np.savetxt(out, np.nan_to_num(grid.points.astype(float)), fmt="%.17g")
    keys, block_of = np.unique(np.column_stack([grid.types, sizes, numbers]).astype(int), axis=0, return_inverse=True)
    for block, (cell_type, size, number) in enumerate(keys.tolist()):
        if cell_type in POINT_TYPES:
            continue
        dimension, corners, order, nodes, places = reference_element(cell_type, size)
        cells = np.flatnonzero(block_of.ravel() == block)
        groups = list(groups_of(grid, array, dimension, number))
        print(dimension, corners, order, size, *nodes.ravel().tolist(), len(groups), file=out)
        print(*groups, len(cells), sep="\n", file=out)
        rows = grid.connectivity[grid.offsets[cells, None] + np.array(places)].astype(int)
        np.savetxt(out, np.column_stack([cells, rows]), fmt="%d")


def one_line(text: str) -> str:
    return " ".join(text.split())


def main() -> None:
    path, folder, wanted, tables = Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3], Path(sys.argv[4])
    try:
        grid = read_with_vtk(path) if path.suffix in (".vtk", ".vtu") else read_with_meshio(path, folder)
        with open(tables, "w", encoding="utf-8", errors="replace") as out:
            write_tables(grid, wanted, out)
        return
    except BadInput as error:
        cause = str(error)
    except ImportError as error:
        cause = f"this format needs Python's NumPy, VTK, meshio and h5py, and one does not load: {error}"
    except MemoryError:
        cause = "reading it takes more memory than there is; is a count in it wrong?"
    except Exception as error:
        cause = f"it is truncated or damaged, or meshio cannot read it: {type(error).__name__}: {error}"
    tables.write_text(f"error {one_line(cause)}\n", encoding="utf-8", errors="replace")


if __name__ == "__main__":
    main()
