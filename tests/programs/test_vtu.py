"""The VTU files, as ParaView's own library reads them."""
import meshio
import numpy as np
import pytest
from scipy.special import jv, spherical_jn
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

from harness import mesh, mpirun, region

Z = np.sqrt(4 + 4j)
FIELDS = {"Output/Eigenfunctions": "true"}
BALL = {"Dimension": 3, "Geometry/Model": "ball", **region(-2, 1, 0, 3.5)}


def read(path):
    reader = vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


@pytest.mark.parametrize("dimension,model", [(2, "rectangle"), (3, "cube")])
def test_nodes_are_where_vtk_expects_them(programs, dimension, model):
    run = programs.steklov({**FIELDS, "Dimension": dimension, "Geometry/Model": model, **mesh(4, 0)})
    cell = read(run.folder / "eigenfunctions.vtu").GetCell(0)
    points = vtk_to_numpy(cell.GetPoints().GetData())
    place, weights = [0.] * 3, [0.] * len(points)
    cell.EvaluateLocation(reference(0), [0.13, 0.31, 0.77], place, weights)
    sides = points[[1, 3, 4][:dimension]] - points[0]
    assert place == pytest.approx(points[0] + [0.13, 0.31, 0.77][:dimension] @ sides, abs=1e-6)


def radial_mode(points, dimension):
    r = np.linalg.norm(points, axis=-1)
    return abs(jv(0, Z * r) / jv(0, Z) / np.sqrt(2 * np.pi) if dimension == 2 else
               spherical_jn(0, Z * r) / spherical_jn(0, Z) / np.sqrt(4 * np.pi))


@pytest.mark.parametrize("settings,ranks,accuracy", [
    (mesh(1, 4), 1, 2e-3), (mesh(2, 2), 1, 3e-4), (mesh(5, 1), 3, 1e-5), ({**BALL, **mesh(4, 0)}, 1, 1e-3),
    ({**mesh(2, 2), "Discretization/Cells": "triangles"}, 1, 1e-3),
    ({**mesh(7, 1), "Discretization/Cells": "triangles"}, 1, 1e-5),
    ({**BALL, **mesh(2, 1), "Discretization/Cells": "simplices"}, 1, 3e-3),
    ({**BALL, **mesh(6, 0), "Discretization/Cells": "simplices"}, 1, 1e-4)])
def test_vtk_interpolates_the_eigenfunction_within_the_cells(programs, settings, ranks, accuracy):
    run = programs.steklov({**FIELDS, **settings}, prefix=mpirun(ranks) if ranks > 1 else ())
    grid = read(run.folder / ("eigenfunctions.pvtu" if ranks > 1 else "eigenfunctions.vtu"))
    assert grid.GetNumberOfCells() == run.results["cells"]
    values = vtk_to_numpy(grid.GetPointData().GetArray(f"u{run.multiplicities.index(1) + 1}_abs"))
    for index in range(0, grid.GetNumberOfCells(), 7):
        cell = grid.GetCell(index)
        place, weights = [0.] * 3, [0.] * cell.GetNumberOfPoints()
        cell.EvaluateLocation(reference(0), [0.13, 0.31, 0.47], place, weights)
        value = values[[cell.GetPointId(i) for i in range(len(weights))]] @ weights
        assert value == pytest.approx(radial_mode(place, run.results["dimension"]), abs=accuracy)


@pytest.mark.parametrize("pencil", ["dense", "tree"])
def test_the_rounded_factors_of_a_large_run_keep_five_digits(programs, pencil):
    run = programs.steklov({**FIELDS, **mesh(4, 5), "Search/Pencil": pencil})
    grid = meshio.read(run.folder / "eigenfunctions.vtu")
    assert len(grid.points) == run.results["dofs"]
    assert abs(grid.point_data["u2_abs"].ravel() - radial_mode(grid.points.astype(float), 2)).max() < 2e-6


def test_n_jumps_between_materials(programs):
    run = programs.steklov({**FIELDS, **mesh(2, 0), "Geometry/Disk/Core radius": 0.5, "Medium/Materials": "core: 9"})
    grid = meshio.read(run.folder / "eigenfunctions.vtu")
    by_cell = grid.point_data["n_re"].ravel()[grid.cells[0].data]
    assert set(by_cell[:, 0]) == {4, 9} and (by_cell == by_cell[:, :1]).all()
