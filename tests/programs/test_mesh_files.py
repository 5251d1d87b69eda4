import subprocess

import meshio
import numpy as np
import pytest

from harness import HEXAHEDRA, SEVEN, PRM, disk_spectrum, errors, from_file, inside, medium, mesh, reference, region

SQUARE = """
Point(1) = {0, -1, 0, 0.5}; Point(2) = {1, 0, 0, 0.5}; Point(3) = {0, 1, 0, 0.5}; Point(4) = {-1, 0, 0, 0.5};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1}; Line(5) = {1, 3};
Curve Loop(1) = {1, 2, -5}; Plane Surface(1) = {1}; Curve Loop(2) = {5, 3, 4}; Plane Surface(2) = {2};
"""
GROUPS = """
Physical Surface("east", 7) = {1}; Physical Surface("west", 8) = {2}; Physical Surface("all", 9) = {1, 2};
Physical Curve("east rim", 3) = {1, 2}; Physical Curve("seam", 4) = {5};
"""
QUADRILATERALS = "Mesh.SubdivisionAlgorithm = 1;\n"
DISK = 'SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Mesh.CharacteristicLengthMax = 0.3;\n'
BOX = """SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Mesh.CharacteristicLengthMin = 2;
Physical Volume(1) = {1}; Physical Surface("walls") = {1:5};
"""


def gmsh(programs, script, *options):
    path = programs.folder / f"mesh-{programs.runs}.msh"
    subprocess.run(["gmsh", programs.write("script.geo", script), "-3", "-o", path, *options], check=True,
                   capture_output=True)
    return path


def square_error(programs, path, **keywords):
    run = programs.steklov({**from_file(path, **keywords), **region(-3, 1, 0, 3)})
    return errors(run.values, reference("square", 4 + 4j)).max()


@pytest.mark.parametrize("binary", [[], ["-bin"]], ids=["ascii", "binary"])
@pytest.mark.parametrize("version", ["msh22", "msh41"])
@pytest.mark.parametrize("extra", ["", GROUPS, QUADRILATERALS, "Recombine Surface{1};\n" + GROUPS,
                                   "ReverseMesh Surface{2};\n", "ReverseMesh Surface{1, 2};\n" + QUADRILATERALS,
                                   "Mesh.ElementOrder = 2;\n" + GROUPS],
                         ids=["triangles", "groups", "quads", "mixed", "half reversed", "reversed", "second order"])
def test_every_form_gives_the_squares_eigenvalues(programs, extra, version, binary):
    assert square_error(programs, gmsh(programs, SQUARE + extra, "-format", version, *binary)) < 1e-8


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_scripts_and_meshes_as_windows_saves_them(programs, encoding):
    for name, content in [("a.geo", SQUARE), ("a.MSH", gmsh(programs, SQUARE).read_text())]:
        assert square_error(programs, programs.write(name, content.replace("\n", "\r\n").encode(encoding))) < 1e-8


def test_a_script_with_an_include_and_no_last_line_end(programs):
    programs.write("square.geo", SQUARE)
    assert square_error(programs, programs.write("main.geo", 'Include "square.geo";')) < 1e-8


def ucd_square(programs):
    return programs.write("square.inp", "4 3 0 0 0\n1 0 -1 0\n2 1 0 0\n3 0 1 0\n4 -1 0 0\n"
                                        "1 5 quad 1 2 3 4\n2 2 line 1 2\n3 2 line 2 3\n")


def test_small_files_typed_by_hand(programs):
    vtk = programs.write("square.vtk", "# vtk DataFile Version 3.0\nsquare\nASCII\nDATASET UNSTRUCTURED_GRID\n"
                                       "POINTS 4 double\n0 -1 0\n1 0 0\n0 1 0\n-1 0 0\n"
                                       "CELLS 2 8\n3 0 1 2\n3 0 2 3\nCELL_TYPES 2\n5 5\n")
    untidy = programs.write("untidy.vtk", vtk.read_text().replace("3.0", "4.2").replace("\n", " \n"))
    for path in (ucd_square(programs), vtk, untidy):
        assert square_error(programs, path, refinements=2) < 1e-8


@pytest.mark.parametrize("version", ["msh22", "msh41"])
def test_physical_names(programs, version):
    path = gmsh(programs, SQUARE + GROUPS, "-format", version)
    expected = programs.steklov({"Geometry/Model": "polygon", "Geometry/Polygon/Vertices": "0,-1; 1,0; 0,1; -1,0",
                                 "Boundary/Neumann": "1, 2", **mesh(6, 1)}).values
    for settings in [{"Boundary/Neumann": "east rim", "Medium/Materials": "all: 4+4i"},
                     {"Boundary/Neumann": "3", "Medium/Materials": "7: 4+4i | West: 4; 4"}]:
        run = programs.steklov({**from_file(path), **medium(1), **settings, "Discretization/Cells": "quadrilaterals"})
        assert errors(run.values, expected).max() < 1e-5
    by_name = programs.steklov({**from_file(path), "Medium/Materials": "east: 2"})
    by_formula = programs.steklov({**from_file(path), "Medium/Refractive index": "x > 0 ? 2 : 4+4i"})
    assert errors(by_name.values, by_formula.values).max() < 1e-12
    assert "it has: 7, 8, 9, all, east, west" in programs.refusal({**from_file(path), "Medium/Materials": "1: 2"})
    assert "it has: 0, 3, 4, east rim, seam" in programs.refusal({**from_file(path), "Boundary/Dirichlet": "rim"})
    assert "earlier entry" in programs.refusal({**from_file(path), "Medium/Materials": "all: 2 | east: 3"})


def test_groups_of_another_writer_that_share_one_entity(programs):
    path = programs.folder / "halves.msh"
    meshio.write(path, meshio.Mesh([[0, -1, 0], [1, 0, 0], [0, 1, 0], [-1, 0, 0]],
                                   [("triangle", [[0, 1, 2], [0, 2, 3]])],
                                   cell_data={"gmsh:physical": [[1, 2]], "gmsh:geometrical": [[1, 1]]}),
                 file_format="gmsh22", binary=False)
    by_name = programs.steklov({**from_file(path), "Medium/Materials": "1: 2"})
    by_formula = programs.steklov({**from_file(path), "Medium/Refractive index": "x > 0 ? 2 : 4+4i"})
    assert errors(by_name.values, by_formula.values).max() < 1e-12


@pytest.mark.parametrize("extra,bound", [("", 2e-4), ("Recombine Surface{1};\n", 2e-4),
                                         ("Recombine Surface{1}; Mesh.SecondOrderIncomplete = 1;\n", 2e-4),
                                         ("Mesh.ElementOrder = 4;\n", 1e-7)])
def test_curved_edges_stay_curved_under_refinement(programs, extra, bound):
    path = gmsh(programs, DISK + "Mesh.ElementOrder = 2;\n" + extra)
    expected = inside(disk_spectrum(4 + 4j), -3, 0.5, 0, 3.5)
    coarse, fine = (programs.steklov({**from_file(path, 6, level), **SEVEN}).values for level in (0, 1))
    assert errors(coarse, expected).max() < bound
    assert errors(coarse, fine).max() < 1e-6
    on_triangles = programs.steklov({**from_file(path, 2, 2), **SEVEN, "Discretization/Cells": "triangles"})
    assert errors(on_triangles.values, expected).max() < 3e-4


def test_adaptivity_on_a_curved_mesh_with_a_hole(programs):
    prm = PRM / "perforated-plate.prm"
    run = programs.steklov({"Refinement/Steps": "marked", "Refinement/Tolerance": 1e-7, **mesh(3, 0), **SEVEN}, prm=prm)
    assert len(run.results["cycles"]) > 1
    assert errors(run.values, programs.steklov({**mesh(7, 1), **SEVEN}, prm=prm).values).max() < 1e-7


def test_two_components_double_the_spectrum(programs):
    path = gmsh(programs, SQUARE + "Translate{3, 0, 0}{Duplicata{Surface{1, 2};}}\n")
    run = programs.steklov({**from_file(path), **region(-3, 1, 0, 3)})
    assert errors(run.values, np.repeat(reference("square", 4 + 4j), 2)).max() < 1e-8


@pytest.mark.parametrize("extra", ["", "Mesh.SubdivisionAlgorithm = 2;\n"], ids=["tetrahedra", "hexahedra"])
@pytest.mark.parametrize("settings", [{}, {"Refinement/Strategy": "adaptive", "Refinement/Cycles": 2,
                                           "Discretization/Degree": 3, "Refinement/Doerfler/Share": 0.3}],
                         ids=["uniform", "hanging nodes"])
def test_sloshing_in_a_meshed_cube(programs, extra, settings):
    run = programs.steklov({**from_file(gmsh(programs, BOX + extra), 4), "Dimension": 3, "Boundary/Neumann": "walls",
                            "Search/Count": 3, "Refinement/Tolerance": 0, **HEXAHEDRA, **settings},
                           prm=PRM / "sloshing.prm")
    assert run.values == pytest.approx(np.array([0, 1, 1]) * np.pi * np.tanh(np.pi), abs=5e-4 if settings else 2e-5)


def test_a_ball_of_curved_tetrahedra(programs):
    path = gmsh(programs, 'SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1}; Mesh.ElementOrder = 2;\n'
                          "Mesh.CharacteristicLengthMin = 0.6; Mesh.CharacteristicLengthMax = 0.6;\n")
    run = programs.steklov({**from_file(path, 2), **HEXAHEDRA, "Dimension": 3, **region(-2, 1, 0, 3)})
    assert errors(run.values, reference("ball", 4 + 4j)).max() < 4e-3


def msh22(points, elements):
    rows = [f"{i + 1} {x} {y} 0" for i, (x, y) in enumerate(points)]
    cells = [f"{i + 1} {len(nodes) - 1} 2 0 1 {' '.join(map(str, nodes))}" for i, nodes in enumerate(elements)]
    return "\n".join(["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(rows)), *rows, "$EndNodes",
                      "$Elements", str(len(cells)), *cells, "$EndElements", ""])


TRIANGLE = msh22([(0, 0), (1, 0), (0, 1)], [(1, 2, 3)])


@pytest.mark.parametrize("name,content,cause", [
    ("a.msh", TRIANGLE[:-20], "line 12: the file is truncated"),
    ("a.msh", TRIANGLE.replace("$Nodes\n3", "$Nodes\n999999999999"), "line 5: $Nodes claims more"),
    ("a.msh", TRIANGLE.replace("$Elements\n1", "$Elements\n2"), "claims 2 entries, but has 1"),
    ("a.msh", TRIANGLE.replace("2 1 0 0", "2 nan 0 0"), "line 7: "),
    ("a.msh", TRIANGLE.replace("2 1 0 0", "2 1 0 1"), "plane of constant z"),
    ("a.msh", msh22([(0, 0), (1, 0), (0, 1)], [(1, 2, 9)]), "line 12: there is no node 9"),
    ("a.msh", msh22([(0, 0), (1, 0), (2, 0)], [(1, 2, 3)]), "element 1 at (0, 0) is degenerate"),
    ("a.msh", msh22([(0, 0), (1, 0), (0, 1), (1, 1)], [(1, 2, 3, 4)]), "tangled"),
    ("a.msh", msh22([(0, 0), (1, 0), (0, 1), (0.2, 0.2)], [(1, 2, 3), (2, 4, 3)]), "overlaps element 1"),
    ("a.msh", msh22([(0, 0), (1, 0)], [(1, 2)]), "no surface or volume elements"),
    ("a.msh", "Point(1) = {0, 0, 0};\n", "must begin with $MeshFormat"),
    ("a.geo", "Point(1) = {0, 0;\n", "line 1"),
    ("a.geo", BOX, "3 dimensions, but Dimension is 2"),
    ("a.inp", "4 1 0 0 0\n1 0 0 0\n", "truncated"),
    ("a.iges", "", "extension"),
    ("a.step", "", "not a STEP file"),
])
def test_bad_meshes(programs, name, content, cause):
    message = programs.refusal(from_file(programs.write(name, content)))
    assert name in message and cause in message and message.count("\n") == 1


@pytest.mark.parametrize("options", [["-format", "msh41"], ["-format", "msh41", "-bin"], ["-format", "msh22", "-bin"]])
def test_truncation_anywhere_is_noticed(programs, options):
    content = gmsh(programs, SQUARE + GROUPS, *options).read_bytes()
    for length in range(30, len(content) - 2, len(content) // 7):
        assert "truncated" in programs.refusal(from_file(programs.write("cut.msh", content[:length])))
