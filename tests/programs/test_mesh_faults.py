"""Meshes that are not what they seem: they get their right eigenvalues, a warning with the place, or a refusal."""
import subprocess

import numpy as np
import pytest

from harness import HEXAHEDRA, errors, from_file, medium, mesh

# Laplace's eigenvalues on the unit square: 0, −2t tanh t for the root of tan t tanh t = 1, and −2.
SQUARE = np.array([0, -1.3765054846724, -1.3765054846724, -2])
LAPLACE = {**medium(0, 0), "Search/Count": 4}


def msh(points, cells, sides=()):
    """Format 2.2, with the number 1 for every element. `sides` are pairs of a group and its nodes."""
    is_solid = len(points[0]) == 3 and len({point[2] for point in points}) > 1
    types = {2: 1, 3: 2, 4: 4 if is_solid else 3, 8: 5}
    rows = [f"{i + 1} {' '.join(map(str, (*point, 0)[:3]))}" for i, point in enumerate(points)]
    elements = [f"1 {types[len(nodes)]} 1 {group} {' '.join(map(str, nodes))}"
                for group, nodes in [*((1, nodes) for nodes in cells), *sides]]
    return "\n".join(["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(rows)), *rows, "$EndNodes",
                      "$Elements", str(len(elements)), *elements, "$EndElements", ""])


def box(x0, y0, x1, y1):
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def cube(x=0, y=0, z=0, size=1):
    return [(x + size * a, y + size * b, z + size * c) for c in (0, 1) for a, b in box(0, 0, 1, 1)]


def solve(programs, content, name="a.msh", status=0, degree=8, **settings):
    return programs.steklov({**from_file(programs.write(name, content), degree), **LAPLACE, **settings}, status=status)


TWO_QUADRILATERALS = [(1, 2, 3, 4), (5, 6, 7, 8)]
TWO_HEXAHEDRA = [range(1, 9), range(9, 17)]


@pytest.mark.parametrize("points,cells,cause", [
    (box(0, 0, 2, 1) + box(1, 0, 3, 1), TWO_QUADRILATERALS, "overlaps element 1"),
    (box(0, 0, 3, 3) + box(1, 1, 2, 2), TWO_QUADRILATERALS, "overlaps element 1"),
    (box(0, 0, 1, 1) + box(0, 0, 1, 1), TWO_QUADRILATERALS, "overlaps element 1"),
    (box(0, 1, 100, 2) + box(3, -50, 4, 70), TWO_QUADRILATERALS, "near (3.5, 1)"),
    (box(0, 0, 1, 1) + box(1, 0.3, 2, 0.6), TWO_QUADRILATERALS, "node 5 at (1, 0.3) lies inside an edge"),
    # The node hangs in the middle of a mesh that is joined elsewhere.
    (box(0, 0, 1, 1) + [(2, 0), (2, 0.333333), (2, 1), (1, 0.333333), (0, 2), (1, 2), (2, 2)],
     [(1, 2, 3, 4), (2, 5, 6, 8), (8, 6, 7, 3), (4, 3, 10, 9), (3, 7, 11, 10)], "node 8 at (1, 0.3333) lies inside"),
    (cube() + cube(0.5, 0.5, 0.5), TWO_HEXAHEDRA, "overlaps"),
    (cube() + cube(1, 0.25, 0.25, 0.5), TWO_HEXAHEDRA, "node 9 at (1, 0.25, 0.25) lies inside"),
    ([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0.5, 0.5, 1), (0.5, 0.5, -1)],
     [(1, 2, 3, 5), (1, 3, 4, 5), (1, 2, 4, 6), (2, 3, 4, 6)], "do not match"),
], ids=["shifted", "within", "twice", "crossing", "attached", "hanging", "cubes", "on a face", "diagonals"])
def test_cells_that_do_not_fit_are_refused(programs, points, cells, cause):
    assert cause in solve(programs, msh(points, cells), status=2, Dimension=len(points[0])).stderr


@pytest.mark.parametrize("points,cells,cause", [
    (box(0, 0, 1, 1) + box(1, 1, 2, 2), [(1, 2, 3, 4), (3, 6, 7, 8)], "touch in node 3 at (1, 1)"),
    (box(0, 0, 1, 1) + box(1, 1, 2, 2), TWO_QUADRILATERALS, "node 3 at (1, 1) touches"),
    (box(0, 0, 1, 1) + box(1, 0, 2, 1), TWO_QUADRILATERALS, "node 2 at (1, 0) touches"),
    (box(0, 0, 1, 1) + [(1, 0.5), (1.6, -0.3), (2.4, 0.3), (1.8, 1.1)], TWO_QUADRILATERALS,
     "node 5 at (1, 0.5) touches"),
], ids=["one node", "two nodes", "unmerged side", "corner on a side"])
def test_parts_that_touch_are_solved_apart_with_a_warning(programs, points, cells, cause):
    run = solve(programs, msh(points, cells), **{"Search/Count": 8})
    assert errors(run.values, np.repeat(SQUARE, 2)).max() < 1e-8
    assert cause in run.stderr and cause in run.results["warnings"][0] and "2 connected parts" in run.stdout


def test_cubes_with_a_common_edge_are_solved_apart(programs):
    alone = solve(programs, msh(cube(), TWO_HEXAHEDRA[:1]), degree=4, Dimension=3).values
    run = solve(programs, msh(cube() + cube(1, 1), [range(1, 9), (3, 10, 11, 12, 7, 14, 15, 16)]), degree=4,
                Dimension=3, **{"Search/Count": 8})
    assert errors(run.values, np.repeat(alone, 2)).max() < 1e-10 and "touch in node 3 at (1, 1, 0)" in run.stderr


def test_an_intended_slit(programs):
    grid = [(x, y) for y in (-1, 0, 1) for x in (-1, 0, 1)]
    run = solve(programs, msh(grid + [(1, 0)], [(1, 2, 5, 4), (2, 3, 6, 5), (4, 5, 8, 7), (5, 10, 9, 8)]))
    built_in = programs.steklov({"Geometry/Model": "slit square", **mesh(8, 0), **LAPLACE})
    assert errors(run.values, built_in.values).max() < 1e-10
    assert run.stderr == "" and "1 connected part with a slit" in run.stdout

    unlike_sides = msh(grid + [(1, 0), (0.4, 0), (0.4, 1)],
                       [(1, 2, 5, 4), (2, 3, 6, 5), (4, 5, 8, 7), (5, 11, 12, 8), (11, 10, 9, 12)])
    run = solve(programs, unlike_sides)
    assert errors(run.values, built_in.values).max() < 1e-2 and "node 11 at (0.4, 0) lies inside" in run.stderr


def test_a_stray_node_repeated_numbers_and_a_thin_cell_do_no_harm(programs):
    points = box(0, 0, 1, 1) + [(1e-6, 0), (1e-6, 1), (0.5, 0.5, 7), (1e30, 0)]
    run = solve(programs, msh(points, [(1, 5, 6, 4), (5, 2, 3, 6)]))
    assert errors(run.values, SQUARE).max() < 1e-6
    assert "a.msh" not in run.stderr
    assert "Read 'a.msh': 2 cells, 1 connected part, extent [0, 1] x [0, 1]; materials: 1; boundary parts: 0\n" \
        in run.stdout


def test_a_boundary_element_that_is_no_side(programs):
    assert "is no side of a cell" in solve(programs, msh(box(0, 0, 1, 1), [(1, 2, 3, 4)], [(5, (1, 3))])).stderr


HALVES = """SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {1, 0, 0, 1, 1}; Coherence;
Physical Surface("left") = {1}; Mesh.MeshSizeMin = 0.5;
"""


@pytest.mark.parametrize("extra,extent", [("", "[0, 1] x [0, 1]"), ("Mesh.SaveAll = 1;\n", "[0, 2] x [0, 1]"),
                                          ("Mesh.ScalingFactor = 3;\n", "[0, 3] x [0, 3]")])
def test_a_script_gives_the_mesh_that_gmsh_writes(programs, extra, extent):
    run = solve(programs, HALVES + extra, "a.geo", degree=2)
    subprocess.run(["gmsh", "-2", programs.folder / "a.geo"], check=True, capture_output=True)
    saved = programs.steklov({**from_file(programs.folder / "a.msh", 2), **LAPLACE,
                              "Discretization/Cells": "quadrilaterals"})
    assert errors(run.values, saved.values).max() < 1e-12 and extent in run.stdout


def test_an_entity_that_meshio_has_left_out(programs):
    content = ("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Entities\n0 0 1 0\n1 0 0 0 0 0 0 1 5 0\n$EndEntities\n"
               "$Nodes\n1 4 1 4\n2 1 0 4\n1\n2\n3\n4\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n$EndNodes\n"
               "$Elements\n3 3 1 2\n2 1 2 1\n1 1 2 3\n2 2 2 1\n1 1 3 4\n1 7 1 1\n2 1 2\n$EndElements\n")
    run = solve(programs, content)
    assert errors(run.values, SQUARE).max() < 1e-8
    assert "materials: 0, 5; boundary parts: 0, 7" in run.stdout
    assert "does not list the entity 2 of dimension 2" in run.stderr


def step(programs, script):
    path = programs.folder / "model.step"
    subprocess.run(["gmsh", programs.write("model.geo", 'SetFactory("OpenCASCADE");\n' + script), "-0", "-o", path],
                   check=True, capture_output=True)
    return path.read_text()


def test_step_models(programs):
    disk = step(programs, "Disk(1) = {0, 0, 0, 1};\n")
    in_metres = disk.replace("SI_UNIT(.MILLI.,.METRE.)", "SI_UNIT($,.METRE.)")
    for content, unit in [(disk, "mm"), (in_metres, "m")]:
        run = solve(programs, content, "a.stp", degree=6)
        assert errors(run.values, [0, -1, -1, -2, -2]).max() < 1e-6
        assert f"lengths in {unit}\n" in run.stdout
    halves = step(programs, "Box(1) = {0, 0, 0, 0.5, 1, 1}; Box(2) = {0.5, 0, 0, 0.5, 1, 1};\n")
    run = solve(programs, halves, "a.step", degree=2, Dimension=3,
                **{"Geometry/Mesh file/Relative mesh size": 1, **HEXAHEDRA})
    assert errors(run.values, solve(programs, msh(cube(), TWO_HEXAHEDRA[:1]), Dimension=3).values).max() < 1e-3
    assert "1 connected part" in run.stdout and "materials: 1, 2" in run.stdout
    assert "truncated" in solve(programs, disk[:len(disk) // 2], "a.step", status=2).stderr


def vtk(*arrays):
    return ("# vtk DataFile Version 3.0\nhalves\nASCII\nDATASET POLYDATA\nPOINTS 6 float\n"
            "0 0 0 0.3 0 0 1 0 0 0 1 0 0.3 1 0 1 1 0\nPOLYGONS 2 10\n4 0 1 4 3\n4 1 2 5 4\nCELL_DATA 2\n"
            + "".join(f"SCALARS {name} {kind}\nLOOKUP_TABLE default\n{values}\n" for name, kind, values in arrays))


def test_the_array_of_the_groups(programs):
    arrays = ("zone", "int", "4 7"), ("stress", "double", "0.5 2"), ("colour", "int", "1 1")
    run = solve(programs, vtk(*arrays[:2]), "a.vtk")
    assert "materials: 4, 7; boundary parts: 0; groups from the array 'zone'" in run.stdout
    assert errors(run.values, SQUARE).max() < 1e-9
    assert "set Group array to one of 'colour', 'zone'" in solve(programs, vtk(*arrays), "a.vtk").stdout
    key = "Geometry/Mesh file/Group array"
    assert "materials: 1;" in solve(programs, vtk(*arrays), "a.vtk", **{key: "colour"}).stdout
    assert "no cell array 'stress'" in solve(programs, vtk(*arrays), "a.vtk", 2, **{key: "stress"}).stderr
    assert "truncated" in solve(programs, vtk(*arrays)[:-3], "a.vtk", 2).stderr
