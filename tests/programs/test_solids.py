"""Tetrahedra, triangles of high degree, and CAD solids."""
import itertools

import gmsh
import numpy as np
import pytest
from scipy.special import jnp_zeros

import simplices
from harness import HEXAHEDRA, disk_spectrum, errors, mesh, mpirun, reference
from problems import descending
from turned_parts import TurnedPart, quiet
from vector_exact import elastic_ball, maxwell_ball

STATIC = {"Medium/Wavenumber": 0, "Search/Sign": "classical", "Search/Count": 3}
SIMPLICES = {"Discretization/Cells": "simplices"}
BALL = "Sphere(1) = {0,0,0, 1};"
CONE = "Cone(1) = {0,0,0, 0,0,20, 10,0};"
# From the sections, by simplices.revolved.
OF_CONE = [0, 0.0562031384, 0.0665941852, 0.0665941852]
TURNED = {"cone": (CONE, OF_CONE),
          "tube": ("Cylinder(1) = {0,0,0, 0,0,40, 10}; Cylinder(2) = {0,0,0, 0,0,40, 9};"
                   "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}",
                   [0, 0.0029343377, 0.0054003667, 0.0054003667]),
          "pin": ("Cylinder(1) = {0,0,0, 0,0,30, 10}; Fillet{1}{1}{2}", [0, 0.0315592250, 0.0809093987, 0.0809093987])}
# Of the unit cube, by separation of variables.
OF_CUBE = [0, 1.063018, 1.063018, 1.063018]


def solid(path):
    return {"Dimension": 3, "Geometry/Model": "mesh file", "Geometry/Mesh file/File name": path}


def script(programs, text):
    return programs.write("solid.geo", f'SetFactory("OpenCASCADE");\n{text}\n')


def as_step(path):
    with simplices.session(), quiet():
        gmsh.open(str(path))
        gmsh.write(str(path.with_suffix(".step")))
    return path.with_suffix(".step")


def estimates(run):
    return np.array([row["error_estimate"] for row in run.results["eigenvalues"] for _ in range(row["multiplicity"])])


@pytest.mark.parametrize("name", TURNED)
def test_a_step_part_with_no_settings(programs, name):
    text, expected = TURNED[name]
    run = programs.steklov({**solid(as_step(script(programs, text))), **STATIC, "Search/Count": 4})
    assert run.values == pytest.approx(expected, rel=1e-4, abs=1e-12) and run.stderr == ""
    assert (abs(run.values - expected) < estimates(run) + 1e-10).all()


@pytest.mark.parametrize("tolerance", [0, 3e-3, 1e-6])
def test_a_cone_keeps_its_shape_up_to_the_tip(programs, tolerance):
    run = programs.steklov({**solid(script(programs, CONE)), **STATIC, "Search/Count": 4,
                            "Refinement/Tolerance": tolerance})
    misses = abs(run.values[:4] - OF_CONE)
    assert (misses < estimates(run)[:4] + 1e-10).all() and misses.max() < (tolerance or 2e-5)


def test_a_tank_meets_its_closed_form_on_two_processes(programs):
    tank = 'Cylinder(1) = {0,0,0, 0,0,1, 1}; Physical Volume(1) = {1}; Physical Surface("wall") = {1, 3};'
    run = programs.steklov({**solid(script(programs, tank)), **STATIC, "Boundary/Neumann": "wall",
                            "Refinement/Tolerance": 1e-6}, prefix=mpirun(2))
    root = jnp_zeros(1, 1)[0]
    assert run.values == pytest.approx([0, *[root * np.tanh(root)] * 2], abs=1e-6) and run.results["dofs"] < 10000


@pytest.mark.parametrize("seed", [3, 4, 21])
@pytest.mark.slow
def test_seeded_solids_of_revolution(programs, seed):
    part = TurnedPart(seed, programs.folder)
    values = programs.steklov(part.settings()).values
    assert len(values) >= part.count and abs(values - part.values(len(values))).max() < part.tolerance


def test_layers_resolve_a_re_entrant_edge(programs):
    """With Neumann caps, the first values of a low prism are those of its section."""
    prism = ("Box(1) = {-1,-1,0, 2,2,0.6}; Box(2) = {0,0,0, 1,1,1}; BooleanDifference{Volume{1}; Delete;}"
             '{Volume{2}; Delete;} Physical Volume(1) = {1}; Physical Surface("caps") = '
             "{Surface In BoundingBox{-2,-2,-0.1, 2,2,0.1}, Surface In BoundingBox{-2,-2,0.5, 2,2,0.7}};")
    plane = programs.steklov({**STATIC, "Geometry/Model": "polygon", "Refinement/Tolerance": 1e-9,
                              "Geometry/Polygon/Vertices": "-1,-1; 1,-1; 1,0; 0,0; 0,1; -1,1"})
    run = programs.steklov({**solid(script(programs, prism)), **STATIC, "Boundary/Neumann": "caps",
                            "Refinement/Tolerance": 3e-5})
    assert errors(run.values, plane.values).max() < 3e-5 and run.results["dofs"] < 30000


def test_a_thin_bar_does_not_lock(programs):
    """The bounds are the values of quadratic elements on this mesh."""
    bar = script(programs, "Box(1) = {0,0,0, 300,30,2}; Mesh.MeshSizeMax = 4; Mesh.ElementOrder = 2;")
    run = programs.steklov({**solid(bar), **STATIC, "Search/Count": 8, "Equation/Model": "elasticity",
                            "Equation/Elasticity/Lame modulus": 121153.846,
                            "Equation/Elasticity/Shear modulus": 80769.231})
    assert run.values == pytest.approx([0] * 6 + [0.00396, 0.0301], rel=2e-3, abs=1e-7)
    assert estimates(run)[:6].max() < 1e-6


def test_a_mesh_that_is_too_coarse_for_the_waves_is_refined_by_default(programs):
    box = {**solid(script(programs, "Box(1) = {0,0,0, 1,1,1}; Mesh.MeshSizeMin = 1;")), "Search/Count": 3,
           "Medium/Wavenumber": 5}
    assert "too coarse" in programs.steklov({**box, **mesh(4, 0)}).stderr
    run = programs.steklov(box)
    cube = programs.steklov({**box, "Geometry/Model": "cube", **mesh(8, 1)})
    assert run.stderr == "" and run.values == pytest.approx(cube.values, rel=1e-3)


@pytest.mark.parametrize("cells", ["automatic", "quadrilaterals"])
@pytest.mark.parametrize("text", [
    "Point(1) = {0,0,0, 1}; Extrude{1,0,0}{Point{1};} s[] = Extrude{0,1,0}{Curve{1};};"
    "Extrude{0,0,1}{Surface{s[1]}; Layers{2}; Recombine;}",
    'SetFactory("OpenCASCADE"); Box(1) = {0,0,0, 1,1,1}; Transfinite Curve{:} = 3; Transfinite Surface{1};'
    "Recombine Surface{1};"], ids=["prisms", "pyramids"])
def test_cells_of_other_kinds(programs, text, cells):
    run = programs.steklov({**solid(programs.write("cube.geo", text + "\n")), **STATIC, "Discretization/Cells": cells,
                            "Refinement/Tolerance": 1e-4})
    assert run.values == pytest.approx(OF_CUBE, abs=1e-4)


def test_a_model_that_cannot_be_meshed_is_placed_and_not_blamed(programs):
    """Two boxes overlap, and are given as one volume's outer and inner side."""
    boxes = ("Box(1) = {0,0,0, 1,1,1}; Box(2) = {0.5,0.5,0.5, 1,1,1}; Delete{Volume{1, 2};}"
             "Surface Loop(5) = {1:6}; Surface Loop(6) = {7:12}; Volume(3) = {5, 6};")
    message = programs.refusal(solid(script(programs, boxes)))
    assert "we could not mesh the model in its volume 3, between (" in message and "Try" in message


def test_a_high_degree_gets_few_cells_in_a_drawn_domain(programs):
    rods = {"Geometry/Inclusions": "p: circle(0.3, 0.25, 0.3) | q: circle(-0.35, -0.2, 0.15)", "Search/Count": 7}
    run = programs.steklov({**rods, "Discretization/Degree": 8})
    assert run.results["dofs"] < 20000 and errors(run.values, descending(disk_spectrum(4 + 4j))[:7]).max() < 1e-9


@pytest.mark.parametrize("settings", [mesh(8, 1), {"Refinement/Tolerance": 1e-9}])
def test_triangles_of_high_degree(programs, settings):
    run = programs.steklov({**SIMPLICES, **settings, "Search/Count": 5})
    assert errors(run.values, descending(disk_spectrum(4 + 4j))[:5]).max() < 1e-9


def test_the_built_in_ball_in_tetrahedra(programs):
    run = programs.steklov({"Dimension": 3, "Geometry/Model": "ball", **SIMPLICES, **mesh(4, 0), "Search/Count": 4})
    assert errors(run.values, reference("ball", 4 + 4j)[:4]).max() < 1e-4


VECTOR_FIELDS = {"elasticity": lambda: elastic_ball(1, 4 + 4j, 1, 1, 4), "Maxwell": lambda: maxwell_ball(1, 4 + 4j)}


def vector_problem(equation):
    moduli = {"Equation/Elasticity/Lame modulus": 1, "Equation/Elasticity/Shear modulus": 1}
    return {"Equation/Model": equation, "Search/Count": 3, **(moduli if equation == "elasticity" else {})}


@pytest.mark.parametrize("equation", VECTOR_FIELDS)
def test_vector_fields_on_a_ball_from_cad(programs, equation):
    run = programs.steklov({**solid(script(programs, BALL)), **vector_problem(equation), "Refinement/Tolerance": 1e-5})
    assert errors(run.values, descending(VECTOR_FIELDS[equation]())[:3]).max() < 1e-5


def shuffled_ball(programs, random):
    """Of order 6, with the nodes numbered at random, and each cell's corners in any order."""
    with simplices.session():
        gmsh.open(str(script(programs, BALL + "Mesh.MeshSizeMin = 0.7; Mesh.MeshSizeMax = 0.7;")))
        gmsh.model.mesh.generate(3)
        gmsh.model.mesh.setOrder(6)
        kind = gmsh.model.mesh.getElementType("Tetrahedron", 6)
        local = np.reshape(gmsh.model.mesh.getElementProperties(kind)[4], (-1, 3))
        tags, points, _ = gmsh.model.mesh.getNodes()
        cells = gmsh.model.mesh.getElementsByType(kind)[1].reshape(-1, len(local))
    lattice = np.rint(6 * np.column_stack([1 - local.sum(axis=1), local]))
    turns = [(lattice[:, None, order] == lattice).all(axis=2).argmax(axis=1)
             for order in itertools.permutations(range(4))]
    number = dict(zip(tags, random.permutation(len(tags)) + 1))
    nodes = [f"{number[tag]} {x:.17g} {y:.17g} {z:.17g}" for tag, (x, y, z) in zip(tags, points.reshape(-1, 3))]
    rows = [f"{i + 1} {kind} 2 1 1 " + " ".join(str(number[tag]) for tag in cell[turns[random.integers(24)]])
            for i, cell in enumerate(cells)]
    return programs.write("ball.msh", "\n".join([
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes", str(len(nodes)), *random.permutation(nodes),
        "$EndNodes\n$Elements", str(len(rows)), *rows, "$EndElements\n"]))


@pytest.mark.parametrize("equation", VECTOR_FIELDS)
def test_vector_fields_on_shuffled_nodes(programs, equation):
    run = programs.steklov({**solid(shuffled_ball(programs, np.random.default_rng(1))), **vector_problem(equation),
                            **SIMPLICES, **mesh(6, 0)})
    assert errors(run.values, descending(VECTOR_FIELDS[equation]())[:3]).max() < 1e-5


@pytest.mark.parametrize("text", [
    "Box(1) = {0,0,0, 1,1,1}; Mesh.MeshSizeMin = 1; Physical Volume(1) = {1}; Physical Surface(9) = {1, 2};",
    "Box(1) = {0,0,0, 3,3,1}; Box(2) = {1,1,0, 1,1,1}; BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}"
    "Mesh.MeshSizeMin = 3; Physical Volume(1) = {1}; Physical Surface(9) = {1};"], ids=["two plates", "a handle"])
def test_edge_elements_agree_on_both_kinds_of_cell(programs, text):
    settings = {**solid(script(programs, text)), "Equation/Model": "Maxwell", "Boundary/Dirichlet": 9,
                "Search/Count": 3}
    hexahedra = programs.steklov({**settings, **HEXAHEDRA, **mesh(3, 0)}).values
    tetrahedra = programs.steklov({**settings, **SIMPLICES, **mesh(6, 0)}).values
    assert errors(tetrahedra[:3], hexahedra[:3]).max() < 0.02 * abs(hexahedra[:3]).max()
