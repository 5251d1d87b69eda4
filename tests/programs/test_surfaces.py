"""The solid inside a closed surface of STL, OBJ, OFF or PLY."""
import itertools
import struct

import meshio
import numpy as np
import pytest

from harness import mesh

CORNERS = np.array(list(itertools.product([0., 1.], repeat=3)))
SQUARES = np.array([(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)])
TRIANGLES = np.vstack([SQUARES[:, :3], SQUARES[:, [0, 2, 3]]])
# Of the unit cube, by separation of variables.
OF_CUBE = [0, 1.063018, 1.063018, 1.063018]


def settings(path, count=4):
    return {"Dimension": 3, "Geometry/Model": "mesh file", "Geometry/Mesh file/File name": path, **mesh(5, 0),
            "Geometry/Mesh file/Relative mesh size": 0.45,
            "Discretization/Cells": "simplices", "Medium/Wavenumber": 0, "Search/Sign": "classical",
            "Search/Count": count}


def rows(table, start=""):
    return "".join(start + " ".join(map(str, row)) + "\n" for row in np.asarray(table).tolist())


def obj(*bodies, faces=SQUARES):
    return "".join(rows(points, "v ") + rows(faces - len(points), "f ") for points in bodies)


def stl(triangles, name=""):
    return "".join([f"solid {name}\n", *(f"facet normal 0 0 0\nouter loop\n{rows(each, 'vertex ')}endloop\nendfacet\n"
                                         for each in triangles), "endsolid\n"])


def binary_stl(triangles):
    return b"solid, as some programs begin it".ljust(80) + struct.pack("<I", len(triangles)) + b"".join(
        struct.pack("<12fH", 0, 0, 0, *each.ravel(), 0) for each in triangles)


def ply(form, body):
    return (f"ply\nformat {form} 1.0\ncomment a cube\nelement vertex 8\nproperty float x\nproperty float y\n"
            "property float z\nproperty uchar red\nelement face 6\nproperty list uchar int vertex_indices\n"
            "end_header\n").encode() + body


BIG_ENDIAN = ply("binary_big_endian", b"".join([*(struct.pack(">3fB", *point, 10) for point in CORNERS),
                                                *(struct.pack(">B4i", 4, *face) for face in SQUARES)]))
TEXT_PLY = ply("ascii", (rows(np.insert(CORNERS, 3, 7, axis=1)) + rows(SQUARES, "4 ")).encode())
OFF = "# a cube\nCOFF\n8 6 12\n" + rows(np.hstack([CORNERS, CORNERS])) + rows(SQUARES, "4 ")
FILES = {"a.stl": stl(CORNERS[TRIANGLES]), "b.STL": binary_stl(CORNERS[TRIANGLES]), "c.obj": obj(CORNERS), "d.off": OFF,
         "e.ply": BIG_ENDIAN, "f.ply": TEXT_PLY,
         "binary.off": b"NOFF BINARY\n" + struct.pack(">3i", 8, 6, 0) + b"".join([
             *(struct.pack(">6f", *point, 0, 0, 1) for point in CORNERS),
             *(struct.pack(">6i3f", 4, *face, 3, 1, 0, 0) for face in SQUARES)]),
         "meshlab.off": OFF.replace("COFF", "NCOFF"), "bare.off": OFF.replace("COFF", ""),
         "continued.obj": obj(CORNERS).replace(" -", " \\\n-").replace("v ", "v\\\n"),
         "t-junction.obj": rows([*CORNERS, (0, 0, 0.3), (0, 0, 0.7)], "v ") + "f 1 9 10 2 4 3\n"
         + rows(SQUARES[1:] + 1, "f "),
         "seam.stl": stl(CORNERS[TRIANGLES] + 3e-8 * np.arange(12)[:, None, None]).upper().replace("\n", "\r\n"),
         "far.obj": "mtllib a.mtl\nvn 0 0 1\n" + rows(CORNERS + 1e5, "v ") + "".join(
             "f " + " ".join(f"{corner + 1}//1" for corner in face) + "\n" for face in SQUARES[:, ::-1])}


@pytest.mark.parametrize("name", FILES)
def test_a_cube(programs, name):
    run = programs.steklov(settings(programs.write(name, FILES[name])))
    assert run.values == pytest.approx(OF_CUBE, abs=3e-6) and run.stderr == ""


@pytest.mark.parametrize("name", ["a.stl", "a.obj", "a.off", "a.ply"])
def test_what_meshio_writes(programs, name):
    meshio.write(programs.folder / name, meshio.Mesh(CORNERS, [("triangle", TRIANGLES.astype("int32"))]))
    assert programs.steklov(settings(programs.folder / name)).values == pytest.approx(OF_CUBE, abs=3e-6)


def test_a_cavity_with_a_body_in_it(programs):
    """The hollow cube is compared with its CAD model."""
    path = programs.write("nest.obj", obj(CORNERS, 5 * CORNERS - 2, 3 * CORNERS - 1))
    model = programs.write("hollow.geo", 'SetFactory("OpenCASCADE"); Box(1) = {-2,-2,-2, 5,5,5};'
                           "Box(2) = {-1,-1,-1, 3,3,3}; BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}"
                           "Mesh.MeshSizeMin = 3;\n")
    run, hollow = programs.steklov(settings(path, 5)), programs.steklov(settings(model))
    assert "2 connected parts" in run.stdout
    assert run.values[:5] == pytest.approx([0, *hollow.values[:4]], rel=0.01, abs=1e-10)


def test_named_patches_are_boundary_parts(programs):
    is_top = CORNERS[TRIANGLES][:, :, 2].min(axis=1) == 1
    path = programs.write("tank.stl", stl(CORNERS[TRIANGLES[is_top]], "top") + stl(CORNERS[TRIANGLES[~is_top]], "wall"))
    run = programs.steklov({**settings(path, 3), **mesh(6, 0), "Boundary/Neumann": "wall"})
    assert run.values[:3] == pytest.approx([0, *[np.pi * np.tanh(np.pi)] * 2], abs=1e-4)


def test_a_polygon_that_is_not_convex(programs):
    """With Neumann caps, the first values of a low prism are those of its section."""
    outline = [(1, 0), (0, 0), (0, 1), (-1, 1), (-1, -1), (1, -1)]
    sides = [(i + 1, (i + 1) % 6 + 1, (i + 1) % 6 + 7, i + 7) for i in range(6)]
    path = programs.write("l.obj", rows([(x, y, z) for z in (0, 0.5) for x, y in outline], "v ") + rows(sides, "f ")
                          + "g caps\n" + rows(np.arange(1, 13).reshape(2, 6), "f "))
    plane = programs.steklov({"Geometry/Model": "polygon", "Medium/Wavenumber": 0, "Search/Count": 3,
                              "Geometry/Polygon/Vertices": "; ".join(f"{x}, {y}" for x, y in outline),
                              "Refinement/Tolerance": 1e-8})
    run = programs.steklov({**settings(path, 3), "Boundary/Neumann": "caps"})
    assert run.values == pytest.approx(-plane.values, rel=0.02, abs=1e-10)


def test_a_warped_polygon_is_told(programs):
    points = CORNERS + 0.1 * (np.arange(8) == 7)[:, None]
    assert "polygons are not flat" in programs.steklov(settings(programs.write("a.obj", obj(points)))).stderr


@pytest.mark.parametrize("name,content,cause", [
    ("a.obj", obj(CORNERS, faces=SQUARES[:5]), "the surface has a hole at the edge from (0, 0, 1) to (0, 1, 1)"),
    ("a.obj", obj(CORNERS, CORNERS + [0.5, 0.3, 0.4]), "the surface intersects itself at ("),
    ("a.obj", obj(CORNERS, CORNERS + [1, 1, 0]), "4 faces meet in the edge from (1, 1, 0) to (1, 1, 1)"),
    ("a.obj", obj(CORNERS) + "curv 0 1 1 2\n", "line 15: the statement 'curv' is not read"),
    ("a.obj", obj(CORNERS) + "f 1 2 9\n", "line 15: face 7 has a corner that is not among the 8 vertices"),
    ("a.obj", rows(CORNERS, "v "), "it has no faces"),
    ("a.obj", "v 0 0,5 0\n", "line 1: '0,5' is not a finite number"),
    ("a.stl", binary_stl(CORNERS[TRIANGLES])[:-60], "claims 12 triangles, but has the length of 10"),
    ("a.stl", binary_stl(CORNERS[TRIANGLES]) + b"x" * 50, "claims 12 triangles, but has the length of 13"),
    ("a.stl", stl(CORNERS[SQUARES]), "line 7: expected 'endloop', but found 'vertex'"),
    ("a.off", OFF + "3 0 1 2\n", "line 18: more follows the 6 faces"),
    ("a.ply", BIG_ENDIAN[:-3], "truncated"),
    ("a.ply", TEXT_PLY.replace(b"float y", b"float v"), "line 12: vertex 0 lacks a finite x, y or z")],
    ids=lambda value: value if isinstance(value, str) and len(value) < 70 else "")
def test_refusals(programs, name, content, cause):
    message = programs.refusal(settings(programs.write(name, content)))
    assert cause in message and name in message
