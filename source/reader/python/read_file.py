"""Reads a mesh file with VTK, meshio or xdmf.py, and writes its tables.

Usage: read_file.py FILE FOLDER GROUP_ARRAY TABLES. FILE is a copy; what it cites lies in FOLDER.
"""
import contextlib
import io
import re
import sys
from pathlib import Path

from read_mesh import BadInput, Grid, grid_of, one_line, write_tables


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
        kind = re.search(rb"<VTKFile[^>]*?\stype=[\"'](\w+)", path.read_bytes()[:4096])
        if kind and kind[1] != b"UnstructuredGrid":
            raise BadInput(f"it is VTK's {kind[1].decode()}, and a .vtu file must hold an UnstructuredGrid")
        reader = vtkIOXML.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    if complaints.GetOutput():
        cause = re.sub(r"^\w+ \((0x)?\w+\): ", "", "".join(complaints.GetOutput().splitlines()[1:2]))
        raise BadInput(f"it is truncated or damaged; VTK says: {cause.replace(str(path), 'the file')}")
    if grid is None or grid.GetNumberOfCells() == 0:
        raise BadInput("it has no cells")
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


def read_with_meshio(path: Path) -> Grid:
    import meshio

    with contextlib.redirect_stderr(io.StringIO()) as complaints:
        mesh = (meshio.medit if path.suffix == ".meshb" else meshio.gmsh).read(path)
    # meshio passes over kinds of elements that it does not know, and over a missing end.
    if lost := re.search(r"Gmf(Edges|Triangles|Quadrilaterals|Tetrahedra|Hexahedra|Prisms|Pyramids)[PQ]\d"
                         r"|End-of-file|not closed", complaints.getvalue()):
        raise BadInput("the file is truncated" if lost[1] is None else f"meshio cannot read its {lost[0][3:]}")
    return grid_of(mesh)


def read(path: Path, folder: Path) -> tuple[list[Grid], str]:
    """The grids, and a remark on what was passed over."""
    if path.suffix in (".xdmf", ".xmf"):
        from xdmf import read_xdmf

        return read_xdmf(path.read_text(encoding="utf-8", errors="replace"), folder)
    return [read_with_vtk(path) if path.suffix in (".vtk", ".vtu") else read_with_meshio(path)], ""


def main() -> None:
    path, folder, wanted, tables = Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3], Path(sys.argv[4])
    out = io.StringIO()
    try:
        grids, remark = read(path, folder)
        write_tables(grids, wanted, out, remark)
        cause = ""
    except BadInput as error:
        cause = str(error)
    except ImportError as error:
        cause = f"this format needs Python's NumPy, VTK, meshio and h5py, and one does not load: {error}"
    except MemoryError:
        cause = "reading it takes more memory than there is; is a count in it wrong?"
    except Exception as error:
        cause = f"it is truncated, or has something that the reader does not know: {type(error).__name__}: {error}"
    tables.write_text(f"error {one_line(cause)}\n" if cause else out.getvalue(), encoding="utf-8", errors="replace")


if __name__ == "__main__":
    main()
